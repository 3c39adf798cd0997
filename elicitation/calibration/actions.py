"""Which calibration questions are open, and changes to them and their answers."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from django.db.models import QuerySet

from elicitation.inputs import CALIBRATION
from elicitation.loading import load_calibration
from elicitation.models import CalibrationQuestion, Expert, Round
from elicitation.storing import pks
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import assign, locked, record
from riskweb.tables.references import folded


def open_questions(study: Study, finishing: Expert | None = None) -> QuerySet[CalibrationQuestion]:
    """The questions that can be answered now.

    While a workshop is on them, that is all that have a wording. Otherwise it is those in the
    questionnaire, while it is open. An expert who is `finishing` in a workshop may still save after
    the room has moved on.
    """
    worded = study.calibration_questions.exclude(text="")
    if study.workshops.filter(current__quantity__kind=CALIBRATION).exists():
        return worded
    if finishing:
        attended = study.workshops.filter(
            items__quantity__kind=CALIBRATION, attendance__expert=finishing
        )
        if attended.exists():
            return worded
    if study.rounds.filter(open=True, asks=Round.Asks.ALL).exists():
        return worded.filter(asked=True)
    return worded.none()


def save_question(study: Study, actor: User, question: CalibrationQuestion, **values: Any) -> None:
    """Add or change a question. A new one gets the first free code."""
    with locked(study):
        answered_low = question.pk and question.answers.filter(q05__lte=0).exists()
        if values["scale"] == "log" and (values["true_value"] <= 0 or answered_low):
            message = "A log scale needs the true value, and every answer, to be above 0."
            raise InputError([Problem(message, column="scale")])
        taken = {folded(code) for code in pks(study.calibration_questions)}
        code = question.code or _free_code(taken)
        question.study = study
        changed = assign(question, code=code, **values)
        if changed:
            record(study, actor, f"Saved the calibration question {code}", **changed)


def _free_code(taken: set[str]) -> str:
    numbered = (f"C{number:02}" for number in count(1))
    free = (code for code in numbered if folded(code) not in taken)
    return next(free)


def delete_question(study: Study, actor: User, question: CalibrationQuestion) -> None:
    with locked(study):
        if question.answers.exists():
            raise InputError(f"Experts have answered {question}, so it stays on record.")
        question.delete()
        record(study, actor, f"Deleted the calibration question {question.code}")


def save_intervals(
    expert: Expert, actor: User, intervals: Mapping[CalibrationQuestion, tuple[float, float, float]]
) -> None:
    """Store those of the expert's 5%, 50% and 95% points that differ from what they last gave."""
    study = expert.study
    with locked(study):
        saved = {}
        for answer in load_calibration(study, expert=expert):
            saved[answer.question] = (answer.q05, answer.q50, answer.q95)
        changed = []
        for question, points in intervals.items():
            if saved.get(question.code) != points:
                q05, q50, q95 = points
                question.answers.create(expert=expert, q05=q05, q50=q50, q95=q95)
                changed.append(question.code)
        if changed:
            summary = f"{expert.code} answered calibration questions"
            record(study, actor, summary, questions=changed)
