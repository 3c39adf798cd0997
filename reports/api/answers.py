from collections.abc import Collection
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from elicitation.files.answers import MOST_ROUNDS, TABLES, cells_of
from elicitation.importing.actions import import_at_once
from elicitation.importing.choices import Choices
from elicitation.inputs import (
    CONSENSUS,
    DIRECT,
    EVENT,
    LOSS,
    MITIGATION,
    QUARTILES,
    Answer,
    Quantity,
    Quartiles,
)
from elicitation.loading import Saved, saved_answers
from elicitation.models import Expert, Upload
from elicitation.privacy import FACILITATOR, Detail, as_expert, may_see
from elicitation.questionnaire.actions import ConflictError, save_answer
from elicitation.questionnaire.forms import FORMS
from elicitation.questionnaire.subjects import Subject, subjects
from reports.api.fault_log import pks_of
from reports.api.files import PlanSerializer, SheetBody, import_sheet
from riskweb import limits
from riskweb.api.bodies import Body, cleaned, line, probability, text
from riskweb.api.errors import Conflict
from riskweb.api.views import FACILITATORS, StudyView, opened
from riskweb.models import Role
from riskweb.numbers import typed_probability
from riskweb.problems import InputError, Problem
from riskweb.tables.writer import write_csv

_FIGURES = ("probability", *Quartiles._fields)


class AnswerSerializer(Body):
    key = serializers.UUIDField(read_only=True, help_text="Names this version of the answer.")
    expert = line()
    kind = line(default=LOSS, help_text=f"{LOSS}, {MITIGATION} or {EVENT}.")
    item = line(help_text="A fault's code, or an event's name.")
    environment = text(limits.ID_LENGTH)
    round = serializers.IntegerField(min_value=1, max_value=MOST_ROUNDS)
    form = serializers.ChoiceField(list(FORMS), default=DIRECT)
    outcome = serializers.ChoiceField(["S", "L"], allow_blank=True, default="")
    confidence = serializers.IntegerField(min_value=1, max_value=5, allow_null=True, default=None)
    declined = serializers.BooleanField(default=False)
    reason = text()
    mark = line(read_only=True)
    replaces = serializers.UUIDField(
        write_only=True,
        required=False,
        help_text="For an expert who changes an answer: the key of the saved one.",
    )

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name in _FIGURES:
            fields[name] = probability(allow_null=True, default=None)
        return fields

    def to_representation(self, instance: Saved) -> dict[str, Any]:
        answer = instance.answer
        more = {"key": instance.key, "form": answer.form, "declined": answer.declined}
        return super().to_representation(cells_of(answer) | more)


def _answer(given: dict[str, Any]) -> Answer:
    """The answer in a body, checked by the questionnaire's own form."""
    figures = {name: typed_probability(given[name]) for name in _FIGURES}
    form_class = FORMS[given["form"]]
    form = form_class("", given | figures)
    wanted = {"reason"} if given["declined"] else form.fields
    _refuse_stray_values(given, wanted)
    if given["kind"] != LOSS and (given["form"] != QUARTILES or given["environment"]):
        message = "Anything but a loss is answered in quartiles, with no environment."
        raise InputError([Problem(message, column="form")])
    cleaned(form)
    quantity = Quantity(kind=given["kind"], item=given["item"], environment=given["environment"])
    return form.answer(given["expert"], quantity, given["form"], given["round"])


def _refuse_stray_values(given: dict[str, Any], wanted: Collection[str]) -> None:
    """They would be dropped unseen, and an outcome reverses a probability's meaning."""
    problems = []
    for name in (*_FIGURES, "outcome", "confidence"):
        if given[name] not in (None, "") and name not in wanted:
            message = "This form of answer has no place for it. Leave it out."
            problems.append(Problem(message, column=name))
    if problems:
        raise InputError(problems)


class Answers(StudyView):
    """A facilitator reads and enters anyone's.

    An expert reads and gives their own, and no other.
    """

    serializer_class = AnswerSerializer
    roles = {
        **opened([Role.FACILITATOR, Role.EXPERT], "list", "create"),
        **opened(FACILITATORS, "upload"),
    }

    def _own_seat(self) -> Expert | None:
        """The user's place on the panel, or None for a facilitator, who may act for anyone."""
        if Role.FACILITATOR in self.held:
            return None
        return get_object_or_404(self.study.experts, user=self.user)

    def list(self, request: Request, **_: Any) -> Response:
        seat = self._own_seat()
        viewer = as_expert(seat.code) if seat else FACILITATOR
        # The list holds every round, revealed or not.
        codes = self.study.experts.values_list("code", flat=True)
        seen = [code for code in codes if may_see(viewer, Detail.UNREVEALED_ANSWERS, code)]
        return self.listed(saved_answers(self.study, expert__code__in=seen))

    def create(self, request: Request, **_: Any) -> Response:
        given = self.given()
        seat = self._own_seat()
        answer = _answer(given)
        subject = self._subject(answer.quantity)
        if answer.quantity.kind == LOSS:
            pks_of(self.study.environments, [answer.quantity.environment], "environment")
        if seat:
            return self.shown(self._give(seat, subject, answer, given), 201)
        return self.shown(self._enter(answer), 201)

    def _subject(self, quantity: Quantity) -> Subject:
        for subject in subjects(self.study):
            if subject.kind == quantity.kind and subject.item == quantity.item:
                return subject
        message = "The study asks about no such thing. Check its kind and code."
        raise InputError([Problem(message, column="item")])

    def _give(self, seat: Expert, subject: Subject, answer: Answer, given: dict[str, Any]) -> Saved:
        """Save an expert's own answer, as their questionnaire does."""
        if answer.expert != seat.code:
            message = f"You can give only your own answers. Use {seat.code}."
            raise InputError([Problem(message, column="expert")])
        if not seat.consented:
            raise Conflict("Open your link and agree to take part first.")
        replaced_keys = [given["replaces"]] if "replaces" in given else []
        try:
            return save_answer(seat, self.user, subject, answer, replaced_keys)
        except ConflictError as error:
            message = f"Another answer is saved. To change it, send replaces: {error.saved.key}"
            raise Conflict(message) from None

    def _enter(self, answer: Answer) -> Saved:
        """Import a file of one row, which is how a facilitator enters answers given elsewhere."""
        if answer.expert != CONSENSUS:
            pks_of(self.study.experts, [answer.expert], "expert")
        table = TABLES[answer.form]
        cells = cells_of(answer)
        row = [cells[name] for name in table.header]
        content = write_csv(table.header, [row])
        upload = Upload(study=self.study, holds="answers", name="The answer", content=content)
        plan = import_at_once(upload, self.user, Choices({"decimal": ".", "0-table": table.name}))
        problems = plan.findings.problems
        if problems:
            # Without the file and the row, of which the caller knows nothing.
            raise InputError(
                Problem(problem.message, column=problem.column) for problem in problems
            )
        about_the_item = saved_answers(
            self.study,
            form=answer.form,
            expert__code=answer.expert,
            quantity__item=answer.quantity.item,
            round__number=answer.round,
        )
        matching = [saved for saved in about_the_item if saved.answer.quantity == answer.quantity]
        return matching[0]

    @extend_schema(request=SheetBody, responses=PlanSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def upload(self, request: Request, **_: Any) -> Response:
        """Import answers from CSV or Excel, wholly or not at all."""
        return import_sheet(self, "answers")
