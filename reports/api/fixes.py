from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.inputs import Elicitation
from elicitation.loading import load_faults, load_missions
from elicitation.models import Fault
from reports.api.fault_log import KEPT, pks_of
from riskweb import limits
from riskweb.api.bodies import Body, Number, cleaned, line, probability, text
from riskweb.api.views import EditableEntries
from riskweb.numbers import typed, typed_probability
from riskweb.problems import InputError, Problem
from riskweb.studies.history import locked
from survival import actions
from survival.fixes import logged_trials
from survival.forms import MitigationForm
from survival.models import Mitigation
from survival.storage import mitigation_of


def _count(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=0, max_value=limits.COUNT, default=0, help_text=help_text
    )


class FixSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    fault = line(help_text="The code of a fault that is not a repeat.")
    action = text()
    probability = probability(allow_null=True, default=None, help_text="The chance that it works.")
    variance = Number(min_value=0, allow_null=True, default=None)
    asked = serializers.BooleanField(
        default=False, help_text="Whether the chance is put to the panel."
    )
    since = serializers.DateField(
        required=False, allow_null=True, help_text=f"The day it was fitted. {KEPT}"
    )
    trials = _count("Besides those that the log counts.")
    recurrences = _count("On how many of those the fault came back.")
    logged_trials = serializers.IntegerField(
        read_only=True, help_text="The missions dated on or after since."
    )
    logged_recurrences = serializers.IntegerField(
        read_only=True, help_text="Those of them that hold a repeat."
    )


class Fixes(EditableEntries):
    """The register. As on its page, the fixes of archived faults are left out."""

    queryset = Mitigation.objects.select_related("fault")
    serializer_class = FixSerializer

    def get_queryset(self) -> QuerySet[Any]:
        # The schema is made with no study.
        if not hasattr(self, "study"):
            return self.queryset.none()
        return self.queryset.filter(fault__study=self.study, fault__archived="")

    def described(self, rows: Iterable[Mitigation]) -> Iterable[dict[str, Any]]:
        fixes = {row.pk: mitigation_of(row) for row in rows}
        log = Elicitation(missions=load_missions(self.study), faults=load_faults(self.study))
        logged = logged_trials(log, fixes.values())
        for pk, fix in fixes.items():
            in_log = logged[fix.fault]
            yield asdict(fix) | {
                "id": pk,
                "logged_trials": in_log.trials,
                "logged_recurrences": in_log.recurrences,
            }

    def save(self, entry: Mitigation | None, given: dict[str, Any]) -> Mitigation:
        figures = {"probability": typed_probability(given["probability"])}
        if given["variance"] is not None:
            figures["variance"] = typed(given["variance"])
        values = cleaned(MitigationForm(given | figures))
        with locked(self.study):
            fault = self._fault(entry, given["fault"])
            actions.save_mitigation(self.study, self.user, fault, **values)
            return Mitigation.objects.get(fault=fault)

    def _fault(self, entry: Mitigation | None, code: str) -> Fault:
        """The fault that `code` names, if this fix may be its fix."""
        (pk,) = pks_of(self.study.faults, [code], "fault")
        fault = self.study.faults.get(pk=pk)
        problem = ""
        if fault.archived:
            problem = "This fault is archived. Restore it first."
        elif entry and entry.fault_id != pk:
            problem = (
                f"This is the fix of {entry.fault}, and cannot move. "
                f"Delete it, and add one for {fault}."
            )
        elif not entry and Mitigation.objects.filter(fault=fault).exists():
            problem = "This fault has a fix already. Change that one with PUT."
        if problem:
            raise InputError([Problem(problem, column="fault")])
        return fault

    def destroy(self, request: Request, **_: Any) -> Response:
        actions.delete_mitigation(self.study, self.user, self.get_object().fault)
        return Response(status=204)
