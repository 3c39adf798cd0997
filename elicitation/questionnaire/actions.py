"""What an expert does."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.utils import timezone

from elicitation import models
from elicitation.experts.consent import assign_details
from elicitation.inputs import Answer, Quantity
from elicitation.loading import Saved
from elicitation.questionnaire.counting import Contents
from elicitation.questionnaire.questions import Question, tasks_of
from elicitation.questionnaire.subjects import Subject
from elicitation.storing import store_answers
from riskweb.models import User
from riskweb.problems import InputError
from riskweb.studies.history import assign, locked, record

CLOSED = "The round for this answer has closed. Ask the facilitator to open it again."


class ConflictError(Exception):
    """The question has an answer that the sender has not seen."""

    def __init__(self, saved: Saved) -> None:
        self.saved = saved


def save_answer(
    expert: models.Expert,
    actor: User,
    subject: Subject,
    answer: Answer,
    seen: Collection[UUID],
    key: UUID | None = None,
) -> Saved:
    """Store an answer, or do nothing if one with this `key` is stored already.

    `seen` holds the keys of the versions it builds on; any other saved version is a conflict.
    """
    with locked(expert.study):
        repeated = already_stored(expert, answer, key)
        if repeated:
            return repeated
        question = _question_about(expert, subject, answer.quantity)
        if question is None or question.round is None or question.round.number != answer.round:
            raise InputError(CLOSED)
        if question.form != answer.form:
            raise InputError(
                "The facilitator has changed the form of this question. "
                "Reload the page and answer again."
            )
        return append_answer(
            expert, actor, subject.title, answer, saved=question.saved, seen=seen, key=key
        )


def already_stored(expert: models.Expert, answer: Answer, key: UUID | None) -> Saved | None:
    """The answer as it was saved, if it has been sent before under this key."""
    if key is None:
        return None
    pk = models.Answer.objects.filter(expert=expert, key=key).values_list("pk", flat=True).first()
    if pk is None:
        return None
    return Saved(answer=answer, id=pk, key=key)


def _question_about(expert: models.Expert, subject: Subject, quantity: Quantity) -> Question | None:
    for task in tasks_of(expert, only=(subject.kind, subject.pk)):
        for question in task.questions:
            if question.quantity == quantity:
                return question
    return None


def append_answer(
    expert: models.Expert,
    actor: User,
    title: str,
    answer: Answer,
    saved: Saved | None,
    seen: Collection[UUID],
    key: UUID | None,
) -> Saved:
    """Supersede `saved`, the expert's answer in this round so far.

    The caller holds the study's lock. An answer that differs only in its mark is not stored again.
    """
    if saved and not supersedes(answer, saved, seen):
        return saved
    (row,) = store_answers(expert.study, actor, [answer], key)
    record(expert.study, actor, f"{expert.code} answered on {title}", answer=row.pk)
    return Saved(answer=answer, id=row.pk, key=row.key)


def supersedes(answer: Answer, saved: Saved, seen: Collection[UUID]) -> bool:
    """Whether they differ in more than a mark. If so, ConflictError unless `saved` was `seen`."""
    if replace(saved.answer, mark=answer.mark) == answer:
        return False
    if saved.key not in seen:
        raise ConflictError(saved)
    return True


def give_consent(expert: models.Expert, actor: User, **profile: Any) -> None:
    """Save the expert's profile. The date of their first consent is kept."""
    with locked(expert.study):
        consented = expert.consented or timezone.localdate()
        changed = assign_details(expert, consented=consented, **profile)
        if changed:
            summary = f"{expert.code} gave consent and their profile"
            record(expert.study, actor, summary, named=expert.named)


def ask_for_detail(expert: models.Expert, actor: User, subject: Subject, question: str) -> None:
    with locked(expert.study):
        _, created = expert.clarifications.get_or_create(
            fault_id=subject.fault_pk, question=question, reply=""
        )
        if created:
            record(expert.study, actor, f"{expert.code} asked for detail on {subject.title}")


def send_answers(expert: models.Expert, actor: User) -> None:
    """Tell the facilitator that the expert has finished.

    Their answers count from when they were saved.
    """
    with locked(expert.study):
        open_round = Contents(expert).open_round
        if not open_round:
            raise InputError(
                "No round is open, so there is nothing to send. Your saved answers are on record."
            )
        changed = assign(expert, sent=open_round)
        if changed:
            summary = f"{expert.code} sent their answers for round {open_round}"
            record(expert.study, actor, summary, inputs=False)
