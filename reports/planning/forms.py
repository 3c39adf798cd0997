import re
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms

from riskweb.forms import Form, LengthField, LineField, NumberField, ProbabilityField, WholeField
from riskweb.models import Study
from riskweb.numbers import typed, typed_probability
from survival.inputs import Campaign, Leg, PlannedMission

# A plan as typed: for each mission its count and its legs, each an environment and a length.
Rows = list[tuple[str, list[tuple[str, str]]]]
_DETAILS = ("name", "acceptable_loss", "monitoring", "clean_trials")
_NEW_LEG = ("", "")


def as_typed(campaign: Campaign | None) -> dict[str, str]:
    if campaign is None:
        return _fields([("1", [_NEW_LEG])])
    rows = [
        (str(each.count), [(leg.environment, typed(leg.distance)) for leg in each.legs])
        for each in campaign.missions
    ]
    return _fields(rows) | {
        "name": campaign.name,
        "acceptable_loss": typed_probability(campaign.acceptable_loss),
        "monitoring": typed(campaign.monitoring),
        "clean_trials": "; ".join(map(typed, campaign.clean_trials)),
    }


def rearranged(data: Mapping[str, str], change: str) -> dict[str, str]:
    """Add or remove a mission or a leg, keeping all else as it was typed."""
    rows, (verb, *places) = _rows(data), change.split("-")
    match verb, [int(place) for place in places if place.isdecimal()]:
        case "add", []:
            rows.append(("1", [_NEW_LEG]))
        case "add", [mission] if mission < len(rows):
            rows[mission][1].append(_NEW_LEG)
        case "remove", [mission] if mission < len(rows) > 1:
            del rows[mission]
        case "remove", [mission, leg] if mission < len(rows) and leg < len(rows[mission][1]) > 1:
            del rows[mission][1][leg]
    return _fields(rows) | {name: data.get(name, "") for name in _DETAILS}


def _rows(data: Mapping[str, str]) -> Rows:
    rows: Rows = []
    while (mission := f"m{len(rows)}") + "-count" in data:
        legs: list[tuple[str, str]] = []
        while (leg := f"{mission}-l{len(legs)}") + "-distance" in data:
            legs.append((data.get(f"{leg}-environment", ""), data[f"{leg}-distance"]))
        rows.append((data[f"{mission}-count"], legs or [_NEW_LEG]))
    return rows or [("1", [_NEW_LEG])]


def _fields(rows: Rows) -> dict[str, str]:
    fields = {}
    for mission, (count, legs) in enumerate(rows):
        fields[f"m{mission}-count"] = count
        for leg, (environment, length) in enumerate(legs):
            fields |= {
                f"m{mission}-l{leg}-environment": environment,
                f"m{mission}-l{leg}-distance": length,
            }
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
        help_text="Trial missions that must run with no fault first. Their lengths, such as 15; 180.",
    )

    def __init__(self, study: Study, values: dict[str, str], bound: bool) -> None:
        super().__init__(values if bound else None, initial=values)
        self.fields["monitoring"].label = f"Monitoring, in {study.unit}"
        self.fields["clean_trials"].label = f"Planned clean trials, in {study.unit}"
        environments = [("", "Choose…"), *study.environments.values_list("code", "name")]
        self._legs = [len(legs) for _, legs in _rows(values)]
        for mission, legs in enumerate(self._legs):
            self.fields[f"m{mission}-count"] = WholeField(positive=True, label="Times run")
            for leg in range(legs):
                self.fields[f"m{mission}-l{leg}-environment"] = forms.ChoiceField(
                    choices=environments, label=f"Leg {leg + 1}: where"
                )
                self.fields[f"m{mission}-l{leg}-distance"] = LengthField(
                    study.unit, positive=True, label=f"Length, in {study.unit}"
                )
        self.word_errors()

    def clean_clean_trials(self) -> tuple[float, ...]:
        # A comma between digits is a decimal mark, and a space may group thousands, so neither separates.
        parts = re.split(r";|,\s", self.cleaned_data["clean_trials"])
        return tuple(NumberField().clean(part) for part in parts if part.strip())

    def missions(self) -> Iterator[dict[str, Any]]:
        for mission, legs in enumerate(self._legs):
            fields = [
                (self[f"m{mission}-l{leg}-environment"], self[f"m{mission}-l{leg}-distance"])
                for leg in range(legs)
            ]
            yield {"count": self[f"m{mission}-count"], "legs": fields}

    def campaign(self, code: str) -> Campaign:
        given = self.cleaned_data
        missions = tuple(
            PlannedMission(
                tuple(
                    Leg(given[environment.name], given[length.name])
                    for environment, length in mission["legs"]
                ),
                given[mission["count"].name],
            )
            for mission in self.missions()
        )
        return Campaign(
            code,
            given["name"],
            missions,
            given["acceptable_loss"],
            given["monitoring"] or 0.0,
            given["clean_trials"],
        )


class LimitForm(Form):
    limit = ProbabilityField(
        label="Limit",
        help_text="The highest chance of losing the vehicle that you accept for this whole campaign. "
        "Write the percent sign, as in 10%.",
    )
