from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.fault_log import actions
from elicitation.fault_log.forms import ArchiveForm, EnvironmentForm, FaultForm, MissionForm
from elicitation.files.outcomes import outcome_in
from elicitation.inputs import OUTCOMES
from elicitation.models import Environment, Fault, Mission
from elicitation.storing import pks
from reports.api.files import PlanSerializer, SheetBody, import_sheet
from riskweb import limits
from riskweb.api.bodies import Body, Number, cleaned, line, text
from riskweb.api.views import FACILITATORS, EditableEntries, opened
from riskweb.numbers import typed
from riskweb.problems import InputError, Problem, quoted

# Said of optional fields, which a script that does not know of them must not wipe.
KEPT = "If it is left out, it stays as it is."


def pks_of(rows: Any, codes: Iterable[str], field: str) -> list[int]:
    """The primary key of each code among a study's `rows`. An unknown code is refused at `field`.

    Bodies name things by their codes, which mean nothing outside their own study.
    """
    known = pks(rows)
    for code in codes:
        if code not in known:
            message = f"This study has no {quoted(code)}. Use a code that it has."
            raise InputError([Problem(message, column=field)])
    return [known[code] for code in codes]


class EnvironmentSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line(read_only=True)
    name = line()
    brief = text()
    combines = serializers.ListField(child=line(), default=list, max_length=limits.ENVIRONMENTS)
    revises = line(read_only=True, help_text="Set if a scenario makes this environment.")


class _Outcome(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str):
            data = outcome_in(data) or data
        return super().to_internal_value(data)


class MissionSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line()
    distance = Number(min_value=0)
    date = serializers.DateField(allow_null=True, default=None)
    note = text()
    outcome = _Outcome(
        OUTCOMES,
        required=False,
        help_text=f"Usual words for these, such as “not recovered”, are read too. {KEPT}",
        error_messages={"invalid_choice": "Write recovered, aborted or lost."},
    )
    counts_in = serializers.ListField(
        child=line(),
        required=False,
        max_length=limits.ENVIRONMENTS,
        help_text=f"The codes of the environments in which a loss counts. None means all. {KEPT}",
    )
    vehicle = line(required=False, allow_blank=True, help_text=KEPT)
    estimated = serializers.BooleanField(
        required=False, help_text=f"Whether the distance is a guess. {KEPT}"
    )


class FaultSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line()
    mission = line(
        allow_null=True, help_text="Its mission's code, or null for a fault found on the bench."
    )
    description = serializers.CharField(max_length=limits.TEXT_LENGTH, allow_blank=True)
    subsystem = text(limits.NAME_LENGTH)
    archived = line(read_only=True, help_text="The reason why it no longer counts, if any.")
    repeats = line(
        required=False, allow_null=True, help_text=f"Its original's code, if it is a repeat. {KEPT}"
    )
    at = Number(
        min_value=0,
        required=False,
        allow_null=True,
        help_text=f"The distance into its mission. {KEPT}",
    )


class ReasonSerializer(Body):
    reason = line()


class _Deletable(EditableEntries):
    def destroy(self, request: Request, **_: Any) -> Response:
        actions.delete_entry(self.study, self.user, self.get_object())
        return Response(status=204)


class Environments(_Deletable):
    queryset = Environment.objects.all()
    serializer_class = EnvironmentSerializer

    def save(self, entry: Environment | None, given: dict[str, Any]) -> Environment:
        entry = entry or Environment()
        pks_of(self.study.environments, given["combines"], "combines")
        values = cleaned(EnvironmentForm(self.study, entry, given))
        values["combines"] = list(dict.fromkeys(given["combines"]))
        actions.save_environment(self.study, self.user, entry, **values)
        return entry


class Missions(_Deletable):
    queryset = Mission.objects.all()
    serializer_class = MissionSerializer

    def save(self, entry: Mission | None, given: dict[str, Any]) -> Mission:
        entry = entry or Mission()
        pks_of(self.study.environments, given.get("counts_in", ()), "counts_in")
        as_typed = given | {"distance": typed(given["distance"])}
        values = cleaned(MissionForm(self.study, as_typed))
        # On a page, no ticks means everywhere. Here, no field means no change.
        values.pop("counts_in", None)
        if "estimated" not in given:
            values.pop("estimated", None)
        if "counts_in" in given:
            values["counts_in"] = list(dict.fromkeys(given["counts_in"]))
        actions.save_mission(self.study, self.user, entry, **values)
        return entry


class Faults(EditableEntries):
    queryset = Fault.objects.select_related("mission", "repeats")
    serializer_class = FaultSerializer
    roles = EditableEntries.roles | opened(FACILITATORS, "archive", "restore", "upload")

    def save(self, entry: Fault | None, given: dict[str, Any]) -> Fault:
        entry = entry or Fault()
        as_typed = dict(given)
        if given.get("mission"):
            (as_typed["mission"],) = pks_of(self.study.missions, [given["mission"]], "mission")
        if given.get("repeats"):
            (as_typed["repeats"],) = pks_of(self.study.faults, [given["repeats"]], "repeats")
        if given.get("at") is not None:
            as_typed["at"] = typed(given["at"])
        values = cleaned(FaultForm(self.study, as_typed, fault=entry))
        actions.save_fault(self.study, self.user, entry, **values)
        return entry

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def archive(self, request: Request, **_: Any) -> Response:
        fault = self.get_object()
        values = cleaned(ArchiveForm(self.given(ReasonSerializer)))
        actions.archive_fault(self.study, self.user, fault, **values)
        return self.shown(fault)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def restore(self, request: Request, **_: Any) -> Response:
        fault = self.get_object()
        actions.archive_fault(self.study, self.user, fault, reason="")
        return self.shown(fault)

    @extend_schema(request=SheetBody, responses=PlanSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request, **_: Any) -> Response:
        """Import a fault log from CSV or Excel, wholly or not at all."""
        return import_sheet(self, "log")
