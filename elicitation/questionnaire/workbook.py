"""An expert's questionnaire as an Excel workbook, for answering with no link at all."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from elicitation.describing import in_full
from elicitation.files import answers
from elicitation.files.context import environment_ids
from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer, Quartiles
from elicitation.loading import load_environments
from elicitation.models import Expert
from elicitation.questionnaire.long_texts import LongTexts, pieces
from elicitation.questionnaire.questions import Question, Task
from elicitation.questionnaire.subjects import Subject
from riskweb.models import Study
from riskweb.numbers import typed_probability
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.writer import write_xlsx

FIGURES = ("probability", *Quartiles._fields)
GUIDE = "read me"
_DECLINED = Column("declined", columns.flag, optional=True)
# It is only for the expert to read, so its length does not matter.
_ABOUT = Column("description", lambda cell, spelling: cell, optional=True, holds=columns.WORDS)
# Says which study a row came from, and what it held when it was downloaded.
_STAMP = Column("stamp", columns.identifier, optional=True)
_HOW = {
    DIRECT: (
        "Give the probability that the fault leads to the vehicle's loss in that environment, "
        "your confidence from 1 (a guess) to 5 (sure), and your reason."
    ),
    FORCED_CHOICE: (
        "Under outcome, write S if the vehicle more likely survives or L if it is more likely "
        "lost. Then give the probability of that outcome, from 0.5 to 1."
    ),
    QUARTILES: (
        "Give the lowest and highest plausible probabilities first (lower, upper), then your "
        "median, then the quartiles q1 and q3, which split each half into two equally likely "
        "parts. Confidence is from 1 to 5."
    ),
}
# Bounds first, then the median, as on the page.
_FIRST_COLUMNS = ("environment", "lower", "upper", "median")


def _place_on_sheet(column: Column) -> int:
    if column.name in _FIRST_COLUMNS:
        return _FIRST_COLUMNS.index(column.name)
    return len(_FIRST_COLUMNS)


def _with_guidance(table: Table) -> Table:
    """A table of answers as an expert fills it in."""
    naming = [place for place, name in enumerate(table.header) if name in ("fault", "item")]
    after_item = max(naming) + 1
    leading = table.columns[:after_item]
    asked = [column for column in table.columns[after_item:] if column is not answers.MARK]
    round_column = asked.pop()
    asked.sort(key=_place_on_sheet)
    return replace(table, columns=(*leading, _ABOUT, *asked, _DECLINED, round_column, _STAMP))


# With a column for declining, a row left empty is simply not answered yet.
TABLES = {form: _with_guidance(table) for form, table in answers.TABLES.items()}


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:8]


def study_stamp(study: Study) -> str:
    """The stamp of a row that was downloaded with no answer."""
    return f"s{_digest(study.created.timestamp())}"


def stamp(study: Study, answer: Answer) -> str:
    """The stamp of a row that was downloaded with this answer."""
    return f"{study_stamp(study)}-{_digest(answer)}"


def questionnaire_workbook(expert: Expert, tasks: list[Task]) -> bytes:
    """The expert's open questions, with the answers that they have saved in this round."""
    ids = environment_ids(load_environments(expert.study))
    rows_by_form: dict[str, list[list[Any]]] = defaultdict(list)
    briefs = {}
    long_texts = LongTexts(GUIDE)
    for task in tasks:
        about = long_texts.opening(_about(task.subject))
        for question in task.questions:
            if question.round is None:
                continue
            cells = _answer_cells(expert, question, question.round.number)
            cells["description"] = about + _remarks(task.subject, question, long_texts)
            place = question.environment
            if place:
                briefs[place.name] = place.brief
                name_is_clear = ids.find(place.name) == place.id
                cells["environment"] = place.name if name_is_clear else place.id
            header = TABLES[question.form].header
            rows_by_form[question.form].append([cells[name] for name in header])

    topics = _guide(expert.study, rows_by_form.keys(), briefs) + long_texts.by_heading()
    guide = [(topic, piece) for topic, text in topics for piece in pieces(text)]
    sheets: dict[str, Any] = {GUIDE: (["topic", "guidance"], guide)}
    for form, rows in rows_by_form.items():
        table = TABLES[form]
        sheets[table.name] = (table.header, rows)
    # As text, or Excel would turn 1/30 into a date.
    return write_xlsx(sheets, text_columns=("expert", "fault", "item", *FIGURES))


def _answer_cells(expert: Expert, question: Question, round_number: int) -> dict[str, Any]:
    if question.saved:
        answer = question.saved.answer
        cells = answers.cells_of(answer)
        cells["declined"] = "yes" if answer.declined else ""
        cells["stamp"] = stamp(expert.study, answer)
    else:
        blank = Answer(
            expert=expert.code, quantity=question.quantity, form=question.form, round=round_number
        )
        cells = answers.cells_of(blank)
        cells["declined"] = ""
        cells["stamp"] = study_stamp(expert.study)
    # With their percent signs, so that no answer to a doubt about bare numbers can rescale them.
    for name in FIGURES:
        cells[name] = typed_probability(cells[name])
    return cells


def _about(subject: Subject) -> str:
    if not subject.facts:
        return subject.description
    facts = "; ".join(f"{label}: {value}" for label, value in subject.facts)
    return f"{subject.description} ({facts})."


def _remarks(subject: Subject, question: Question, long_texts: LongTexts) -> str:
    """The sentences that follow the subject's description, each with a space before it."""
    remarks = ""
    if question.earlier:
        earlier = long_texts.opening(in_full(question.earlier))
        remarks += f" In round {question.earlier.round} you answered: {earlier}."
    if question.query:
        remarks += f" From the facilitator: {long_texts.opening(question.query.message)}"
    if not question.environment:
        remarks += f" Judge the probability that {subject.event}."
    return remarks


def _guide(study: Study, forms: Iterable[str], briefs: Mapping[str, str]) -> list[tuple[str, str]]:
    """The first sheet's rows. `briefs` go by the environment's name."""
    guide = [("Study", f"{study.title}. {study.purpose}".strip())]
    for form in forms:
        guide.append((f"Sheet {TABLES[form].name}", _HOW[form]))
    guide += [
        ("Probabilities", "Write 0.003, 0.3% or 1 in 300, as you prefer."),
        (
            "Unsure?",
            "Leave a row empty to answer it later. "
            "Write yes under declined if you cannot judge it.",
        ),
        ("Round and stamp", "Leave these two columns as they are."),
        (
            "When you have finished",
            "Upload this file from your task list, or send it to the facilitator.",
        ),
    ]
    guide.extend(briefs.items())
    return guide
