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
    """All that have a wording while a workshop is on them; else those in the questionnaire while it is open.

    An expert who is `finishing` in a workshop may still save after the room has moved on.
    """
    worded = study.calibration_questions.exclude(text="")
    attended = study.workshops.filter(
        items__quantity__kind=CALIBRATION, attendance__expert=finishing
    )
    if study.workshops.filter(current__quantity__kind=CALIBRATION).exists() or (
        finishing and attended.exists()
    ):
        return worded
    return (
        worded.filter(asked=True)
        if study.rounds.filter(open=True, asks=Round.Asks.ALL).exists()
        else worded.none()
    )


def save_question(study: Study, actor: User, question: CalibrationQuestion, **values: Any) -> None:
    with locked(study):
        answered_low = question.pk and question.answers.filter(q05__lte=0).exists()
        if values["scale"] == "log" and (values["true_value"] <= 0 or answered_low):
            raise InputError(
                [
                    Problem(
                        "A log scale needs the true value, and every answer, to be above 0.",
                        column="scale",
                    )
                ]
            )
        taken = set(map(folded, pks(study.calibration_questions)))
        question.study = study
        code = question.code or next(
            code for number in count(1) if folded(code := f"C{number:02}") not in taken
        )
        if changed := assign(question, code=code, **values):
            record(study, actor, f"Saved the calibration question {code}", **changed)


def delete_question(study: Study, actor: User, question: CalibrationQuestion) -> None:
    with locked(study):
        if question.answers.exists():
            raise InputError(f"Experts have answered {question}, so it stays on record.")
        question.delete()
        record(study, actor, f"Deleted the calibration question {question.code}")


def save_intervals(
    expert: Expert, actor: User, intervals: Mapping[CalibrationQuestion, tuple[float, float, float]]
) -> None:
    study = expert.study
    with locked(study):
        saved = {
            each.question: (each.q05, each.q50, each.q95)
            for each in load_calibration(study, expert=expert)
        }
        changed = {
            question: points
            for question, points in intervals.items()
            if saved.get(question.code) != points
        }
        for question, (q05, q50, q95) in changed.items():
            question.answers.create(expert=expert, q05=q05, q50=q50, q95=q95)
        if changed:
            record(
                study,
                actor,
                f"{expert.code} answered calibration questions",
                questions=[q.code for q in changed],
            )
