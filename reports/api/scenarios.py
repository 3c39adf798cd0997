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
        help_text="The experts judged that environment for the network's reference conditions. Left out, it stays "
        "as it is. A change to `revises` or `network` ends a confirmation, even if this is sent back as true.",
    )


class Scenarios(EditableEntries):
    queryset, serializer_class = Scenario.objects.all(), ScenarioSerializer
    roles = EditableEntries.roles | opened(READERS, "list", "retrieve")

    def described(self, rows: Iterable[Scenario]) -> Iterable[dict[str, Any]]:
        known = {
            each.id: vars(each)
            | {
                "inputs": {node: dict(mix) for node, mix in each.inputs},
                "observed": dict(each.observed),
            }
            for each in load_scenarios(self.study)
        }
        return [known[row.code] | {"id": row.pk, "code": row.code} for row in rows]

    def save(self, entry: Scenario | None, given: dict[str, Any]) -> Scenario:
        if not (name := LineField().to_python(given["name"])):
            raise InputError([Problem("Fill this in.", column="name")])
        mixes = tuple(
            (node, tuple(each for each in mix.items() if each[1]))
            for node, mix in given["inputs"].items()
        )
        values: dict[str, Any] = given | {
            "name": name,
            "inputs": mixes,
            "observed": tuple(given["observed"].items()),
        }
        scenario = inputs.Scenario(entry.code if entry else "", **values)
        with locked(self.study):
            was_confirmed = any(
                each.premise_confirmed for each in load_scenarios(self.study, code=scenario.id)
            )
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
