"""The tables `calibration_questions` and `calibration`. A question that has answers needs no row of its own."""

from collections.abc import Iterator
from dataclasses import astuple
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
_QUESTION, _TRUTH = Column("question", columns.line), Column("true_value", columns.number)
_SCALE = Column("scale", columns.choice("uniform", "log"))
_TEXT, _ASKED = (
    Column("text", columns.text, optional=True),
    Column("asked", columns.flag, optional=True),
)

TABLES = QUESTIONS, ANSWERS = (
    Table("calibration_questions", (_QUESTION, _TEXT, _SCALE, _TRUTH, _ASKED)),
    Table(
        "calibration",
        (EXPERT, _QUESTION, _SCALE, *(Column(name, columns.number) for name in POINTS), _TRUTH),
    ),
)


def read_calibration(
    known: Known, question_rows: list[Row], answer_rows: list[Row]
) -> tuple[list[CalibrationQuestion], list[CalibrationAnswer]]:
    spellings = Spellings()
    first: dict[str, Row] = {}
    for row in (*question_rows, *answer_rows):
        spellings.resolve(row, "question")
        if row.ok:
            _check_question(row, first.setdefault(row["question"], row))
    for row in answer_rows:
        known.expert(row)
        for position in out_of_order([row[name] for name in POINTS]) if row.ok else ():
            row.refuse(
                POINTS[position], f"{POINTS[position]} must be above {POINTS[position - 1]}."
            )
    refuse_repeats(question_rows, ["question"])
    refuse_repeats(answer_rows, ["expert", "question"])
    questions = [
        CalibrationQuestion(
            code, row.text("text"), row["scale"], row["true_value"], bool(row["asked"])
        )
        for code, row in first.items()
    ]
    return questions, [
        CalibrationAnswer(*(row[name] for name in ("expert", "question", *POINTS)))
        for row in answer_rows
    ]


def _check_question(row: Row, first: Row) -> None:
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
                f"Row {first.number} of {first.file} gives {first.cells[name]} for this question. Make them agree.",
            )


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    yield QUESTIONS, [astuple(question) for question in study.calibration_questions]
    asked = {question.id: question for question in study.calibration_questions}
    yield (
        ANSWERS,
        [
            (
                each.expert,
                each.question,
                asked[each.question].scale,
                each.q05,
                each.q50,
                each.q95,
                asked[each.question].true_value,
            )
            for each in study.calibration
        ],
    )
