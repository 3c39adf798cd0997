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
from elicitation.inputs import OUTCOMES
from elicitation.models import Environment, Fault, Mission
from elicitation.storing import pks
from reports.api.files import PlanSerializer, SheetBody, import_sheet
from riskweb import limits
from riskweb.api.bodies import Body, Number, cleaned, line, text
from riskweb.api.views import FACILITATORS, EditableEntries, opened
from riskweb.numbers import typed
from riskweb.problems import InputError, Problem, quoted

# Said of fields that the first release lacked, whose scripts must not wipe them.
KEPT = "If it is left out, it stays as it is."


def pks_of(rows: Any, codes: Iterable[str], field: str) -> list[int]:
    """Bodies name things by their codes, which mean nothing outside their own study."""
    known = pks(rows)
    if unknown := [code for code in codes if code not in known]:
        raise InputError(
            [
                Problem(
                    f"This study has no {quoted(unknown[0])}. Use a code that it has.", column=field
                )
            ]
        )
    return [known[code] for code in codes]


class EnvironmentSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line(read_only=True)
    name = line()
    brief = text()
    combines = serializers.ListField(child=line(), default=list, max_length=limits.ENVIRONMENTS)
    revises = line(read_only=True, help_text="Set if a scenario makes this environment.")


class MissionSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line()
    distance = Number(min_value=0)
    date = serializers.DateField(allow_null=True, default=None)
    note = text()
    outcome = serializers.ChoiceField(
        OUTCOMES,
        required=False,
        help_text=KEPT,
        error_messages={"invalid_choice": "Write recovered, aborted or lost."},
    )
    counts_in = serializers.ListField(
        child=line(),
        required=False,
        max_length=limits.ENVIRONMENTS,
        help_text=f"The codes of the environments in which a loss counts. None means all. {KEPT}",
    )
    vehicle = line(required=False, allow_blank=True, help_text=KEPT)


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
    queryset, serializer_class = Environment.objects.all(), EnvironmentSerializer

    def save(self, entry: Environment | None, given: dict[str, Any]) -> Environment:
        entry = entry or Environment()
        pks_of(self.study.environments, given["combines"], "combines")
        combines = list(dict.fromkeys(given["combines"]))
        values: dict[str, Any] = cleaned(EnvironmentForm(self.study, entry, given)) | {
            "combines": combines
        }
        actions.save_environment(self.study, self.user, entry, **values)
        return entry


class Missions(_Deletable):
    queryset, serializer_class = Mission.objects.all(), MissionSerializer

    def save(self, entry: Mission | None, given: dict[str, Any]) -> Mission:
        entry = entry or Mission()
        pks_of(self.study.environments, given.get("counts_in", ()), "counts_in")
        values = cleaned(MissionForm(self.study, given | {"distance": typed(given["distance"])}))
        # On a page, no ticks means everywhere. Here, no field means no change.
        values.pop("counts_in", None)
        if "counts_in" in given:
            values["counts_in"] = list(dict.fromkeys(given["counts_in"]))
        actions.save_mission(self.study, self.user, entry, **values)
        return entry


class Faults(EditableEntries):
    queryset, serializer_class = Fault.objects.select_related("mission", "repeats"), FaultSerializer
    roles = EditableEntries.roles | opened(FACILITATORS, "archive", "restore", "upload")

    def save(self, entry: Fault | None, given: dict[str, Any]) -> Fault:
        entry = entry or Fault()
        sent = dict(given)
        for name, rows in (("mission", self.study.missions), ("repeats", self.study.faults)):
            if given.get(name):
                (sent[name],) = pks_of(rows, [given[name]], name)
        if given.get("at") is not None:
            sent["at"] = typed(given["at"])
        actions.save_fault(
            self.study, self.user, entry, **cleaned(FaultForm(self.study, sent, fault=entry))
        )
        return entry

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def archive(self, request: Request, **_: Any) -> Response:
        fault = self.get_object()
        actions.archive_fault(
            self.study, self.user, fault, **cleaned(ArchiveForm(self.given(ReasonSerializer)))
        )
        return self.shown(fault)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def restore(self, request: Request, **_: Any) -> Response:
        actions.archive_fault(self.study, self.user, fault := self.get_object(), "")
        return self.shown(fault)

    @extend_schema(request=SheetBody, responses=PlanSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request, **_: Any) -> Response:
        """Import a fault log from CSV or Excel, wholly or not at all."""
        return import_sheet(self, "log")
