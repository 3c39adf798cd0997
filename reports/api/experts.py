from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.experts import actions
from elicitation.experts.erasing import erase_identity
from elicitation.experts.forms import EraseForm, ExpertForm
from elicitation.inputs import CONSENSUS, DIRECT
from elicitation.loading import load_people
from elicitation.models import Expert
from elicitation.models.experts import FormOfAnswer
from reports.api.fault_log import pks_of
from riskweb import limits
from riskweb.accounts.sharing import SharedLink
from riskweb.api.bodies import Body, cleaned, line, text
from riskweb.api.views import FACILITATORS, EditableEntries, opened
from riskweb.problems import InputError, Problem
from riskweb.studies.history import locked


class ExpertSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line(read_only=True)
    name = text(limits.NAME_LENGTH)
    email = text(limits.NAME_LENGTH)
    form = serializers.ChoiceField(FormOfAnswer.values, default=DIRECT)
    experience = text()
    interests = text()
    faults = serializers.ListField(
        child=line(), default=list, max_length=limits.FAULTS, help_text="None means all."
    )
    environments = serializers.ListField(child=line(), default=list, max_length=limits.ENVIRONMENTS)
    consented = serializers.DateField(read_only=True, allow_null=True)
    named = serializers.BooleanField(read_only=True)


class LinkSerializer(Body):
    url = serializers.CharField()


class ErasureSerializer(Body):
    spellings = serializers.ListField(
        child=line(),
        required=False,
        max_length=50,
        help_text="By default their name, their address, and the words that can only mean them.",
    )
    keep_reasons = serializers.BooleanField(default=False)


class Experts(EditableEntries):
    queryset = Expert.objects.exclude(code=CONSENSUS)
    serializer_class = ExpertSerializer
    roles = EditableEntries.roles | opened(FACILITATORS, "link", "revoke", "erase")
    even_archived = ["erase"]

    def described(self, rows: Iterable[Expert]) -> Iterable[dict[str, Any]]:
        people = {person.id: vars(person) for person in load_people(self.study)}
        return [people[row.code] | {"id": row.pk, "code": row.code} for row in rows]

    def save(self, entry: Expert | None, given: dict[str, Any]) -> Expert:
        assignments = {
            "faults": pks_of(self.study.faults, given["faults"], "faults"),
            "environments": pks_of(self.study.environments, given["environments"], "environments"),
        }
        values = cleaned(ExpertForm(self.study, given | assignments, expert=entry))
        with locked(self.study):
            if entry is None:
                entry = self._add(name=values["name"], email=values["email"])
            actions.edit_expert(self.study, self.user, entry, **values)
        return entry

    def _add(self, name: str, email: str) -> Expert:
        added = []
        if name:
            added = actions.add_experts(self.study, self.user, [(name, email)], DIRECT)
        if not added:
            message = "Give the name of someone who is not on the panel yet."
            raise InputError([Problem(message, column="name")])
        return added[0]

    def destroy(self, request: Request, **_: Any) -> Response:
        actions.remove_expert(self.study, self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses=LinkSerializer)
    @action(["post"], detail=True)
    def link(self, request: Request, **_: Any) -> Response:
        """A new personal link, which is not emailed. Earlier ones go on working."""
        token = actions.issue_link(self.study, self.user, self.get_object())
        link = SharedLink.of(request, token, label="", subject="")
        return Response({"url": link.url})

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, **_: Any) -> Response:
        expert = self.get_object()
        actions.revoke_links(self.study, self.user, expert)
        return self.shown(expert)

    @extend_schema(request=ErasureSerializer)
    @action(["post"], detail=True)
    def erase(self, request: Request, **_: Any) -> Response:
        """Erase the expert's name, address, profile and words. Their figures stay under a code.

        Reports already issued do not change.
        """
        expert = self.get_object()
        given = self.given(ErasureSerializer)
        if "spellings" in given:
            given["spellings"] = "\n".join(given["spellings"])
        erase_identity(self.study, self.user, expert, **cleaned(EraseForm(expert, given)))
        return self.shown(expert)
