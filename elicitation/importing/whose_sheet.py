"""A sheet of answers that does not say whose they are, or for which environment."""

from collections.abc import Mapping
from dataclasses import replace

from elicitation.importing.choices import Part, with_every_row
from elicitation.importing.column_questions import ColumnQuestion
from elicitation.importing.questions import OTHER, SETTLE, Question
from elicitation.importing.spreads import ASKED_FOR
from elicitation.importing.steps import Plan
from riskweb import limits
from riskweb.problems import Problem, quoted
from riskweb.tables.note_meanings import signed_by, words_in
from riskweb.tables.notes import notes_beside
from riskweb.tables.references import Ids

_MOST_OFFERED = 12


def settle_whose(
    plan: Plan, names: Mapping[str, Ids], given: Mapping[str, str], uploader: str
) -> None:
    """Give each sheet what it lacks, or ask. `uploader` is the code of an expert who uploads."""
    for index, part in enumerate(plan.parts):
        # With the environment known, the headings may turn out to be experts.
        for noun in ("environment", "expert"):
            if noun in _lacking(part):
                answer = _answer(plan, part, names[noun], given, uploader)
                part = with_every_row(part, noun, answer, names) if answer else part
        plan.parts[index] = part


def without_missing_columns(plan: Plan) -> None:
    """Ask for a column that an open question stands for only if the sheet may well have it."""
    open_ones = {(question.place, question.kind) for question in plan.open_questions}
    parts = {part.number: part for part in plan.parts}
    kept = []
    for question in plan.column_questions:
        is_asked = (question.problem.file, question.problem.about) in open_ones
        if not is_asked or _has_a_full_column(parts[question.sheet], question):
            kept.append(question)
    plan.column_questions = kept
    still_asked = {question.problem for question in kept}
    for index, problem in enumerate(plan.findings.problems):
        if (problem.file, problem.about) in open_ones and problem not in still_asked:
            plan.findings.problems[index] = replace(problem, doubt=SETTLE)


def _has_a_full_column(part: Part, question: ColumnQuestion) -> bool:
    fullest = max(len(part.filled_cells(place)) for place in range(len(part.headings)))
    return any(len(part.filled_cells(place)) >= fullest - 1 > 0 for place in question.positions)


def _lacking(part: Part) -> set[str]:
    if not part.table:
        return set()
    required = {column.name for column in part.table.columns if not column.optional}
    return (required & ASKED_FOR) - part.layout.positions.keys() - part.spread.supplies


def _answer(plan: Plan, part: Part, known: Ids, given: Mapping[str, str], uploader: str) -> str:
    """Blank while the question is open."""
    noun = known.noun
    if noun == "expert" and uploader:
        return uploader
    file = part.sheet.file
    subject = f"the sheet {quoted(part.sheet.tab)}" if len(plan.parts) > 1 else "this sheet"
    text = f"Whose answers are on {subject}?"
    if noun == "environment":
        text = f"Which environment is {subject} about?"
    question = Question(noun, (str(part.number),), text, _options(part, known), place=file)

    typed = given.get(f"{question.key}-{OTHER}", "").strip()
    said = " ".join((typed or given.get(question.key) or given.get(noun, "")).split())
    answer = known.find(said) or ""
    if noun == "expert":
        answer = answer or said[: limits.NAME_LENGTH]
    elif not said and len(known.ids) == 1:
        (answer,) = known.ids
    options = dict(question.options)
    if answer:
        name = known.names.get(answer, answer)
        options.setdefault(answer, name)
        message = f"Every row was read as being for the {noun} {quoted(name)}."
        plan.findings.notices.append(Problem(message, file))
    other = "Someone else" if noun == "expert" else ""
    plan.questions.append(replace(question, options=options, answer=answer, other=other))
    return answer


def _options(part: Part, known: Ids) -> dict[str, str]:
    """Those that the file mentions come first."""
    notes = [note.text for note in notes_beside(part.sheet, part.layout)]
    mentioned = words_in([*notes, part.sheet.file, part.sheet.tab])
    options = {}
    if known.noun == "expert":
        for name in filter(None, map(signed_by, notes)):
            if not known.find(name):
                options[name] = f"{name}, a new expert"
    codes = sorted(known.ids, key=lambda code: not words_in([known.names[code]]) & mentioned)
    for code in codes[:_MOST_OFFERED] if known.noun == "expert" else codes:
        options[code] = known.names[code]
    return options
