"""The tables `calibration_questions` and `calibration`.

A question that has answers needs no row of its own, since each answer's row repeats its scale and
its true value.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from elicitation.files.answers import EXPERT
from elicitation.files.context import Known
from elicitation.inputs import CalibrationAnswer, CalibrationQuestion, Elicitation
from elicitation.methods.quartiles import out_of_order
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Spellings, refuse_repeats

POINTS = ("q05", "q50", "q95")
_POINTS = tuple(Column(name, columns.number) for name in POINTS)
_QUESTION = Column("question", columns.line)
_TEXT = Column("text", columns.text, optional=True)
_SCALE = Column("scale", columns.choice("uniform", "log"))
_TRUTH = Column("true_value", columns.number)
_ASKED = Column("asked", columns.flag, optional=True)

QUESTIONS = Table("calibration_questions", (_QUESTION, _TEXT, _SCALE, _TRUTH, _ASKED))
ANSWERS = Table("calibration", (EXPERT, _QUESTION, _SCALE, *_POINTS, _TRUTH))
TABLES = (QUESTIONS, ANSWERS)


def read_calibration(
    known: Known, question_rows: list[Row], answer_rows: list[Row]
) -> tuple[list[CalibrationQuestion], list[CalibrationAnswer]]:
    """The questions, each from the first row of either table that names it, and the answers."""
    spellings = Spellings()
    first_rows: dict[str, Row] = {}
    for row in (*question_rows, *answer_rows):
        spellings.resolve(row, "question")
        if row.ok:
            first_row = first_rows.setdefault(row["question"], row)
            _check_question(row, first_row)
    for row in answer_rows:
        known.expert(row)
        if row.ok:
            _check_order(row)
    refuse_repeats(question_rows, ["question"])
    refuse_repeats(answer_rows, ["expert", "question"])

    questions = [
        CalibrationQuestion(
            id=row["question"],
            text=row.text("text"),
            scale=row["scale"],
            true_value=row["true_value"],
            asked=bool(row["asked"]),
        )
        for row in first_rows.values()
    ]
    answers = [
        CalibrationAnswer(
            expert=row["expert"],
            question=row["question"],
            q05=row["q05"],
            q50=row["q50"],
            q95=row["q95"],
        )
        for row in answer_rows
    ]
    return questions, answers


def _check_question(row: Row, first: Row) -> None:
    """That a row suits its scale, and agrees with the `first` row about the same question."""
    for name in ("q05", "true_value"):
        if row["scale"] == "log" and row[name] is not None and row[name] <= 0:
            row.refuse(
                name,
                "On a log scale every value must be above 0. Correct it, or use the scale uniform.",
            )
    for name in ("scale", "true_value"):
        if row[name] != first[name]:
            row.refuse(
                name,
                f"Row {first.number} of {first.file} gives {first.cells[name]} for this question. "
                "Make them agree.",
            )


def _check_order(row: Row) -> None:
    points = [row[name] for name in POINTS]
    for position in out_of_order(points):
        name = POINTS[position]
        row.refuse(name, f"{name} must be above {POINTS[position - 1]}.")


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    question_rows = []
    for question in study.calibration_questions:
        question_rows.append(QUESTIONS.row(asdict(question) | {"question": question.id}))
    yield QUESTIONS, question_rows

    questions = {question.id: question for question in study.calibration_questions}
    answer_rows = []
    for answer in study.calibration:
        question = questions[answer.question]
        cells = asdict(answer) | {"scale": question.scale, "true_value": question.true_value}
        answer_rows.append(ANSWERS.row(cells))
    yield ANSWERS, answer_rows
