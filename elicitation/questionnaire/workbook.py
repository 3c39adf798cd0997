"""An expert's questionnaire as an Excel workbook, for answering with no link at all."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from elicitation.files import answers
from elicitation.files.context import environment_ids
from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer
from elicitation.loading import load_environments
from elicitation.models import Expert
from elicitation.questionnaire.questions import Task
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.writer import write_xlsx

GUIDE = "read me"
DECLINED = Column("declined", columns.flag, optional=True)
_ABOUT = Column("description", columns.text, optional=True)
_HOW = {
    DIRECT: "Give the probability that the fault leads to the vehicle's loss in that environment, your confidence "
    "from 1 (a guess) to 5 (sure), and your reason.",
    FORCED_CHOICE: "Under outcome, write S if the vehicle more likely survives or L if it is more likely lost. Then "
    "give the probability of that outcome, from 0.5 to 1.",
    QUARTILES: "Give the lowest and highest plausible probabilities first (lower, upper), then your median, then the "
    "quartiles q1 and q3, which split each half into two equally likely parts. Confidence is from 1 to 5.",
}


def _with_guidance(table: Table) -> Table:
    after_item = 1 + max(place for place, name in enumerate(table.header) if name in ("fault", "item"))
    *asked, round_column = table.columns[after_item:]
    return replace(table, columns=(*table.columns[:after_item], _ABOUT, *asked, DECLINED, round_column))


# With a column for declining, a row left empty is simply not answered yet.
TABLES = {form: _with_guidance(table) for form, table in answers.TABLES.items()}


def questionnaire_workbook(expert: Expert, tasks: list[Task]) -> bytes:
    """The expert's open questions, with the answers that they have saved in this round."""
    ids = environment_ids(load_environments(expert.study))
    rows: dict[str, list[list[Any]]] = defaultdict(list)
    briefs = {}
    for task in tasks:
        subject = task.subject
        about = " ".join([subject.description, *(f"{label}: {value}." for label, value in subject.facts)])
        for question in task.questions:
            if question.round is None:
                continue
            blank = Answer(expert.code, question.quantity, question.form, question.round.number)
            cells = answers.cells_of(question.saved.answer if question.saved else blank)
            cells["declined"] = "yes" if question.saved and question.saved.answer.declined else ""
            cells["description"] = about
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
        ("Unsure?", "Leave a row empty to answer it later. Write yes under declined if you cannot judge it."),
        ("When you have finished", "Upload this file from your task list, or send it to the facilitator."),
        *briefs.items(),
    ]
    sheets = {TABLES[form].name: (TABLES[form].header, body) for form, body in rows.items()}
    # As text, or Excel would turn 1/30 into a date.
    as_text = ("expert", "fault", "item", "probability", "lower", "q1", "median", "q3", "upper")
    return write_xlsx({GUIDE: (["topic", "guidance"], guide), **sheets}, text_columns=as_text)
