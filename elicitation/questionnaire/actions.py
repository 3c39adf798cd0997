"""What an expert does."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.utils import timezone

from elicitation import models
from elicitation.inputs import Answer
from elicitation.loading import Saved
from elicitation.questionnaire.counting import Contents
from elicitation.questionnaire.questions import tasks_of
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
    """Store an answer. `seen` holds the keys of the versions it builds on; any other saved version is a conflict."""
    with locked(expert.study):
        if key and (repeated := expert.answers.filter(key=key).first()):
            return Saved(answer, repeated.pk, key)
        questions = (
            question
            for task in tasks_of(expert, (subject.kind, subject.pk))
            for question in task.questions
        )
        question = next(
            (question for question in questions if question.quantity == answer.quantity), None
        )
        if not (question and question.round and question.round.number == answer.round):
            raise InputError(CLOSED)
        if question.form != answer.form:
            raise InputError(
                "The facilitator has changed the form of this question. Reload the page and answer again."
            )
        return append_answer(expert, actor, subject.title, answer, question.saved, seen, key)


def append_answer(
    expert: models.Expert,
    actor: User,
    title: str,
    answer: Answer,
    saved: Saved | None,
    seen: Collection[UUID],
    key: UUID | None,
) -> Saved:
    """Supersede `saved`, the expert's answer in this round so far. The caller holds the study's lock."""
    if saved and replace(saved.answer, mark=answer.mark) == answer:
        return saved
    if saved and saved.key not in seen:
        raise ConflictError(saved)
    (row,) = store_answers(expert.study, actor, [answer], key)
    record(expert.study, actor, f"{expert.code} answered on {title}", answer=row.pk)
    return Saved(answer, row.pk, row.key)


def give_consent(expert: models.Expert, actor: User, **profile: Any) -> None:
    with locked(expert.study):
        if assign(expert, consented=expert.consented or timezone.localdate(), **profile):
            record(
                expert.study,
                actor,
                f"{expert.code} gave consent and their profile",
                named=expert.named,
            )


def ask_for_detail(expert: models.Expert, actor: User, subject: Subject, question: str) -> None:
    with locked(expert.study):
        if expert.clarifications.get_or_create(
            fault_id=subject.fault_pk, question=question, reply=""
        )[1]:
            record(expert.study, actor, f"{expert.code} asked for detail on {subject.title}")


def send_answers(expert: models.Expert, actor: User) -> None:
    """Tell the facilitator that the expert has finished. Their answers count from when they were saved."""
    with locked(expert.study):
        if not (number := Contents(expert).open_round):
            raise InputError(
                "No round is open, so there is nothing to send. Your saved answers are on record."
            )
        if assign(expert, sent=number):
            record(
                expert.study,
                actor,
                f"{expert.code} sent their answers for round {number}",
                inputs=False,
            )
