from collections.abc import Iterable
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bbn import actions, inputs
from bbn.models import Scenario
from bbn.storage import load_scenarios
from riskweb import limits
from riskweb.api.bodies import Body, line, probability, text
from riskweb.api.views import EditableEntries, opened
from riskweb.forms import LineField
from riskweb.problems import InputError, Problem
from riskweb.studies.access import READERS
from riskweb.studies.history import locked


class ScenarioSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line(read_only=True)
    name = line()
    network = line(help_text="sea_ice, human_autonomy, or one of the study's own.")
    inputs = serializers.DictField(
        child=serializers.DictField(child=probability()),
        default=dict,
        help_text='For each input, the share of each state: {"vessel_class": {"PC3": 1}}.',
    )
    observed = serializers.DictField(child=line(), default=dict)
    target = text(limits.ID_LENGTH)
    revises = text(
        limits.ID_LENGTH, help_text="The code of the environment that it revises, if any."
    )
    premise_confirmed = serializers.BooleanField(
        required=False,
        help_text=(
            "The experts judged that environment for the network's reference conditions. "
            "Left out, it stays as it is. A change to `revises` or `network` ends a confirmation, "
            "even if this is sent back as true."
        ),
    )


def _scenario(code: str, given: dict[str, Any]) -> inputs.Scenario:
    """The scenario in a body. States with no share are left out of its inputs."""
    name = LineField().to_python(given["name"])
    if not name:
        raise InputError([Problem("Fill this in.", column="name")])
    mixes = []
    for node, shares in given["inputs"].items():
        mix = tuple((state, share) for state, share in shares.items() if share)
        mixes.append((node, mix))
    return inputs.Scenario(
        id=code,
        name=name,
        network=given["network"],
        inputs=tuple(mixes),
        observed=tuple(given["observed"].items()),
        target=given["target"],
        revises=given["revises"],
        premise_confirmed=given.get("premise_confirmed", False),
    )


class Scenarios(EditableEntries):
    queryset = Scenario.objects.all()
    serializer_class = ScenarioSerializer
    roles = EditableEntries.roles | opened(READERS, "list", "retrieve")

    def described(self, rows: Iterable[Scenario]) -> Iterable[dict[str, Any]]:
        scenarios = {scenario.id: scenario for scenario in load_scenarios(self.study)}
        described = []
        for row in rows:
            scenario = scenarios[row.code]
            more = {
                "id": row.pk,
                "code": row.code,
                "inputs": {node: dict(mix) for node, mix in scenario.inputs},
                "observed": dict(scenario.observed),
            }
            described.append(vars(scenario) | more)
        return described

    def save(self, entry: Scenario | None, given: dict[str, Any]) -> Scenario:
        code = entry.code if entry else ""
        scenario = _scenario(code, given)
        with locked(self.study):
            stored = load_scenarios(self.study, code=code)
            was_confirmed = any(earlier.premise_confirmed for earlier in stored)
            row = actions.save_scenario(self.study, self.user, scenario)
            # A value that was only read and sent back is nobody's word on the new premise.
            wanted = given.get("premise_confirmed", was_confirmed)
            if wanted and not was_confirmed:
                actions.confirm_premise(self.study, self.user, row)
            elif was_confirmed and not wanted:
                actions.withdraw_premise(self.study, self.user, row)
        return row

    def destroy(self, request: Request, **_: Any) -> Response:
        actions.delete_scenario(self.study, self.user, self.get_object())
        return Response(status=204)
