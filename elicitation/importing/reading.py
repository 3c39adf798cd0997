"""Reading one sheet of an upload as the user says, and asking what is still in doubt."""

from collections.abc import Collection
from dataclasses import replace

from elicitation.importing.choices import RECALL, Part
from elicitation.importing.column_choices import aspects_of, chosen_reading
from elicitation.importing.column_questions import ColumnQuestion, Option, question_for
from elicitation.importing.fault_columns import by_fault_column, with_one_column_of_marks
from elicitation.importing.log_columns import log_questions
from elicitation.importing.log_rows import LOG
from elicitation.importing.note_questions import note_questions
from elicitation.importing.steps import Plan, ReadSheet
from elicitation.importing.wide_questions import wide_questions
from elicitation.importing.wide_sheets import slices
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.columns import CHANCE, Spelling, is_bare, number
from riskweb.tables.hints import Hints
from riskweb.tables.reader import Row, read_rows
from riskweb.tables.readings import PERCENT
from riskweb.tables.remarks import account_for

# A sheet is no part of a log unless it has at least one of these columns.
_HEART_OF_A_LOG = {"distance", "fault", "description", "outcome"}


def read_part(
    plan: Plan, part: Part, hints: Hints, unit: str, known: Collection[str] = ()
) -> list[Row]:
    """The sheet's rows, or none if its columns will not do. `plan` gets all that was met.

    `known` are the words in the names of the study's own things.
    """
    findings = plan.findings
    if part.recalled:
        message = "The choices of an earlier import with these headings were used."
        findings.notices.append(Problem(message, part.sheet.file, doubt=RECALL))
    asked = wide_questions(part, skips_unread=hints.unread, percent=hints.percent)
    asked += note_questions(part, known, unit, hints.percent)
    try:
        _check_columns(part)
        sliced = [_with_readings(each, hints, unit) for each in slices(part, findings)]
    except InputError as error:
        findings.problems += error.problems
        return []
    if part.table is LOG:
        sliced = by_fault_column(with_one_column_of_marks(sliced[0]))
        if not hints.unread:
            asked += log_questions(part, plan.parts)
    for each in sliced:
        asked += _about_recalled_percent(each)
    findings.problems += [question.problem for question in asked]
    plan.column_questions += asked

    rows = []
    for each in sliced:
        own_rows = [] if asked else _rows(plan, each, hints, unit)
        plan.read.append(ReadSheet(each, own_rows))
        rows += own_rows
    return sorted(rows, key=lambda row: row.number)


def _check_columns(part: Part) -> None:
    positions = part.layout.positions
    if len(set(positions.values())) < len(positions):
        message = "One column is taken for two things. Choose it only once."
        raise InputError([Problem(message, part.sheet.file)])
    if part.table is LOG and not positions.keys() & _HEART_OF_A_LOG:
        message = "No column holds missions' lengths or faults' descriptions. Say which does."
        raise InputError([Problem(message, part.sheet.file)])


def _with_readings(part: Part, hints: Hints, unit: str) -> Part:
    """With those that the user chose. Raises InputError for one that will not do."""
    readings = {}
    for name, position in part.layout.positions.items():
        aspects = part.said.get(position, {})
        try:
            reading = chosen_reading(aspects, part.column(name), unit, hints.percent)
        except ValueError as error:
            column = part.headings[position][:60]
            raise InputError([Problem(str(error), part.sheet.file, column=column)]) from None
        if reading:
            readings[name] = reading
    return replace(part, layout=replace(part.layout, readings=readings))


def _about_recalled_percent(part: Part) -> list[ColumnQuestion]:
    """Two people may fill in one form, one in percent and the other from 0 to 1."""
    asked = []
    for name, reading in part.layout.readings.items():
        column = part.column(name)
        position = part.layout.positions[name]
        heading = part.headings[position]
        own = account_for(part.layout.words.get(name, heading), column, "").reading
        is_by_memory = position in part.recalled and own.scale != PERCENT
        if not (column.kind == CHANCE and reading.scale == PERCENT and is_by_memory):
            continue
        bare = [cell for cell in part.filled_cells(position) if is_bare(cell)]
        if bare and not any(map(_is_above_one, bare)):
            message = "These were in percent last time, but none is above 1. Add the % signs."
            row, _ = part.sheet.rows[part.layout.header]
            problem = Problem(message, part.sheet.file, row, column=heading[:60], doubt="reading")
            in_percent = aspects_of(reading, name)
            options = [
                Option("From 0 to 1", {position: in_percent | {"scale": "1"}}),
                Option("In percent", {position: in_percent}),
            ]
            asked.append(ColumnQuestion(problem, part.number, options))
    return asked


def _is_above_one(cell: str) -> bool:
    try:
        return number(cell, Spelling()) > 1
    except ValueError:
        return False


def _rows(plan: Plan, part: Part, hints: Hints, unit: str) -> list[Row]:
    assert part.table
    findings = plan.findings
    met_before = len(findings.problems)
    try:
        rows = read_rows(part.sheet, part.table, findings, hints, unit, part.layout)
    except InputError as error:
        findings.problems += error.problems
        rows = []
    already_asked = {question.problem for question in plan.column_questions}
    for problem in findings.problems[met_before:]:
        question = question_for(problem, part.number, part.sheet, part.layout)
        if question and problem not in already_asked:
            plan.column_questions.append(question)
    return rows


def without_repeats(findings: Findings) -> None:
    """The slices of a wide sheet share columns, and so meet the same things."""
    findings.problems[:] = dict.fromkeys(findings.problems)
    findings.notices[:] = dict.fromkeys(findings.notices)
