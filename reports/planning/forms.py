"""The planner's forms. A plan's fields are named for their places, as in `m0-l1-distance`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django import forms

from riskweb.forms import Form, LengthField, LineField, NumberField, ProbabilityField, WholeField
from riskweb.models import Study
from riskweb.numbers import typed, typed_probability
from survival.inputs import Campaign, Leg, PlannedMission


class _TypedLeg(NamedTuple):
    environment: str
    distance: str


class _TypedMission(NamedTuple):
    times_run: str
    legs: list[_TypedLeg]


# A plan as typed, and not yet checked.
Rows = list[_TypedMission]
_DETAILS = ("name", "acceptable_loss", "monitoring", "clean_trials")
_NEW_LEG = _TypedLeg(environment="", distance="")


def as_typed(campaign: Campaign | None) -> dict[str, str]:
    """The text of each of the form's fields. With no campaign, one mission of one blank leg."""
    if campaign is None:
        return _fields([_new_mission()])
    missions = []
    for mission in campaign.missions:
        legs = [_typed_leg(leg) for leg in mission.legs]
        missions.append(_TypedMission(times_run=str(mission.count), legs=legs))
    return _fields(missions) | {
        "name": campaign.name,
        "acceptable_loss": typed_probability(campaign.acceptable_loss),
        "monitoring": typed(campaign.monitoring),
        "clean_trials": "; ".join(map(typed, campaign.clean_trials)),
    }


def rearranged(data: Mapping[str, str], change: str) -> dict[str, str]:
    """Add or remove a mission or a leg, keeping all else as it was typed.

    `change` is `add` or `remove-M` for a mission, and `add-M` or `remove-M-L` for a leg, counting
    from 0. The only mission, and a mission's only leg, are never removed.
    """
    missions = _typed_missions(data)
    verb, *parts = change.split("-")
    places = [int(part) for part in parts if part.isdecimal()]
    match verb, places:
        case "add", []:
            missions.append(_new_mission())
        case "add", [mission] if mission < len(missions):
            missions[mission].legs.append(_NEW_LEG)
        case "remove", [mission]:
            _remove_unless_alone(missions, mission)
        case "remove", [mission, leg] if mission < len(missions):
            _remove_unless_alone(missions[mission].legs, leg)
    details = {name: data.get(name, "") for name in _DETAILS}
    return _fields(missions) | details


def _remove_unless_alone(items: list[Any], position: int) -> None:
    if len(items) > 1 and position < len(items):
        del items[position]


def _new_mission() -> _TypedMission:
    return _TypedMission(times_run="1", legs=[_NEW_LEG])


def _typed_leg(leg: Leg) -> _TypedLeg:
    return _TypedLeg(environment=leg.environment, distance=typed(leg.distance))


def _typed_missions(data: Mapping[str, str]) -> Rows:
    """The missions in the form's data, up to the first number that is missing. At least one."""
    missions = []
    mission = 0
    while f"m{mission}-count" in data:
        legs = _typed_legs(data, mission)
        missions.append(_TypedMission(times_run=data[f"m{mission}-count"], legs=legs))
        mission += 1
    return missions or [_new_mission()]


def _typed_legs(data: Mapping[str, str], mission: int) -> list[_TypedLeg]:
    legs = []
    leg = 0
    while f"m{mission}-l{leg}-distance" in data:
        environment = data.get(f"m{mission}-l{leg}-environment", "")
        distance = data[f"m{mission}-l{leg}-distance"]
        legs.append(_TypedLeg(environment=environment, distance=distance))
        leg += 1
    return legs or [_NEW_LEG]


def _fields(missions: Rows) -> dict[str, str]:
    fields = {}
    for mission, typed_mission in enumerate(missions):
        fields[f"m{mission}-count"] = typed_mission.times_run
        for leg, typed_leg in enumerate(typed_mission.legs):
            fields[f"m{mission}-l{leg}-environment"] = typed_leg.environment
            fields[f"m{mission}-l{leg}-distance"] = typed_leg.distance
    return fields


class CampaignForm(Form):
    """Its fields follow the missions and legs in `values`, which it checks only if `bound`."""

    name = LineField()
    acceptable_loss = ProbabilityField(
        required=False,
        label="Limit",
        help_text="The highest chance of loss that the owner accepts, such as 10%.",
    )
    monitoring = NumberField(
        required=False,
        help_text="For how much of each leg the vehicle is watched, ready to be recalled.",
    )
    clean_trials = forms.CharField(
        required=False,
        help_text=(
            "Trial missions that must run with no fault first. Their lengths, such as 15; 180."
        ),
    )

    def __init__(self, study: Study, values: dict[str, str], bound: bool) -> None:
        super().__init__(values if bound else None, initial=values)
        self.fields["monitoring"].label = f"Monitoring, in {study.unit}"
        self.fields["clean_trials"].label = f"Planned clean trials, in {study.unit}"
        environments = [("", "Choose…"), *study.environments.values_list("code", "name")]
        self._leg_counts = [len(mission.legs) for mission in _typed_missions(values)]
        for mission, leg_count in enumerate(self._leg_counts):
            self.fields[f"m{mission}-count"] = WholeField(positive=True, label="Times run")
            for leg in range(leg_count):
                self.fields[f"m{mission}-l{leg}-environment"] = forms.ChoiceField(
                    choices=environments, label=f"Leg {leg + 1}: where"
                )
                self.fields[f"m{mission}-l{leg}-distance"] = LengthField(
                    study.unit, positive=True, label=f"Length, in {study.unit}"
                )
        self.word_errors()

    def clean_clean_trials(self) -> tuple[float, ...]:
        # A comma between digits is a decimal mark and a space may group thousands, so neither
        # separates two lengths.
        parts = re.split(r";|,\s", self.cleaned_data["clean_trials"])
        return tuple(NumberField().clean(part) for part in parts if part.strip())

    def missions(self) -> Iterator[dict[str, Any]]:
        """For each mission, its field `count`, and its `legs` as pairs of fields."""
        for mission, leg_count in enumerate(self._leg_counts):
            legs = []
            for leg in range(leg_count):
                environment = self[f"m{mission}-l{leg}-environment"]
                distance = self[f"m{mission}-l{leg}-distance"]
                legs.append((environment, distance))
            yield {"count": self[f"m{mission}-count"], "legs": legs}

    def campaign(self, code: str) -> Campaign:
        """The plan in a valid form, with `code` as its id."""
        given = self.cleaned_data
        missions = []
        for mission, leg_count in enumerate(self._leg_counts):
            legs = []
            for leg in range(leg_count):
                environment = given[f"m{mission}-l{leg}-environment"]
                distance = given[f"m{mission}-l{leg}-distance"]
                legs.append(Leg(environment=environment, distance=distance))
            missions.append(PlannedMission(legs=tuple(legs), count=given[f"m{mission}-count"]))
        return Campaign(
            id=code,
            name=given["name"],
            missions=tuple(missions),
            acceptable_loss=given["acceptable_loss"],
            monitoring=given["monitoring"] or 0.0,
            clean_trials=given["clean_trials"],
        )


class LimitForm(Form):
    limit = ProbabilityField(
        label="Limit",
        help_text=(
            "The highest chance of losing the vehicle that you accept for this whole campaign. "
            "Write the percent sign, as in 10%."
        ),
    )
