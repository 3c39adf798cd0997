"""An expert's questionnaire as an Excel workbook, for answering with no link at all."""

import hashlib
from collections import defaultdict
from dataclasses import replace
from typing import Any

from elicitation.describing import in_full
from elicitation.files import answers
from elicitation.files.context import environment_ids
from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer, Quartiles
from elicitation.loading import load_environments
from elicitation.models import Expert
from elicitation.questionnaire.questions import Task
from riskweb.models import Study
from riskweb.numbers import typed_probability
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.writer import write_xlsx

FIGURES = ("probability", *Quartiles._fields)
GUIDE = "read me"
_DECLINED = Column("declined", columns.flag, optional=True)
_ABOUT = Column("description", columns.text, optional=True)
# Says which study a row came from, and what it held when it was downloaded.
_STAMP = Column("stamp", columns.identifier, optional=True)
_HOW = {
    DIRECT: "Give the probability that the fault leads to the vehicle's loss in that environment, your confidence "
    "from 1 (a guess) to 5 (sure), and your reason.",
    FORCED_CHOICE: "Under outcome, write S if the vehicle more likely survives or L if it is more likely lost. Then "
    "give the probability of that outcome, from 0.5 to 1.",
    QUARTILES: "Give the lowest and highest plausible probabilities first (lower, upper), then your median, then the "
    "quartiles q1 and q3, which split each half into two equally likely parts. Confidence is from 1 to 5.",
}


def _with_guidance(table: Table) -> Table:
    after_item = 1 + max(
        place for place, name in enumerate(table.header) if name in ("fault", "item")
    )
    *asked, round_column = (
        column for column in table.columns[after_item:] if column is not answers.MARK
    )
    # Bounds first, then the median, as on the page.
    asked.sort(
        key=lambda column: {"environment": 0, "lower": 1, "upper": 2, "median": 3}.get(
            column.name, 4
        )
    )
    return replace(
        table,
        columns=(*table.columns[:after_item], _ABOUT, *asked, _DECLINED, round_column, _STAMP),
    )


# With a column for declining, a row left empty is simply not answered yet.
TABLES = {form: _with_guidance(table) for form, table in answers.TABLES.items()}


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:8]


def study_stamp(study: Study) -> str:
    return f"s{_digest(study.created.timestamp())}"


def stamp(study: Study, answer: Answer) -> str:
    return f"{study_stamp(study)}-{_digest(answer)}"


def questionnaire_workbook(expert: Expert, tasks: list[Task]) -> bytes:
    """The expert's open questions, with the answers that they have saved in this round."""
    ids = environment_ids(load_environments(expert.study))
    rows: dict[str, list[list[Any]]] = defaultdict(list)
    briefs = {}
    for task in tasks:
        subject = task.subject
        facts = "; ".join(f"{label}: {value}" for label, value in subject.facts)
        about = f"{subject.description} ({facts})." if facts else subject.description
        for question in task.questions:
            if question.round is None:
                continue
            blank = Answer(expert.code, question.quantity, question.form, question.round.number)
            cells = answers.cells_of(question.saved.answer if question.saved else blank)
            cells["declined"] = "yes" if question.saved and question.saved.answer.declined else ""
            cells["stamp"] = (
                stamp(expert.study, question.saved.answer)
                if question.saved
                else study_stamp(expert.study)
            )
            # With their percent signs, so that no answer to a doubt about bare numbers can rescale them.
            cells |= {name: typed_probability(cells[name]) for name in FIGURES}
            cells["description"] = about
            if question.earlier:
                cells["description"] += (
                    f" In round {question.earlier.round} you answered: {in_full(question.earlier)}."
                )
            if question.query:
                cells["description"] += f" From the facilitator: {question.query.message}"
            if place := question.environment:
                briefs[place.name] = place.brief
                cells["environment"] = place.name if ids.find(place.name) == place.id else place.id
            else:
                cells["description"] += f" Judge the probability that {subject.event}."
            rows[question.form].append([cells[name] for name in TABLES[question.form].header])
    guide = [
        ("Study", f"{expert.study.title}. {expert.study.purpose}".strip()),
        *((f"Sheet {TABLES[form].name}", _HOW[form]) for form in rows),
        ("Probabilities", "Write 0.003, 0.3% or 1 in 300, as you prefer."),
        (
            "Unsure?",
            "Leave a row empty to answer it later. Write yes under declined if you cannot judge it.",
        ),
        ("Round and stamp", "Leave these two columns as they are."),
        (
            "When you have finished",
            "Upload this file from your task list, or send it to the facilitator.",
        ),
        *briefs.items(),
    ]
    sheets = {TABLES[form].name: (TABLES[form].header, body) for form, body in rows.items()}
    # As text, or Excel would turn 1/30 into a date.
    as_text = ("expert", "fault", "item", *FIGURES)
    return write_xlsx({GUIDE: (["topic", "guidance"], guide), **sheets}, text_columns=as_text)
