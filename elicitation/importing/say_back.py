"""What was understood of each column of a sheet."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import SKIP, Meaning
from elicitation.importing.log_rows import FAULTY
from elicitation.importing.steps import Plan, ReadSheet
from riskweb.tables.columns import CHANCE, CODE, DATE, FIGURES, LENGTH, RATING, Column
from riskweb.tables.headers import filled_cells
from riskweb.tables.readings import PERCENT, Reading, Understood
from riskweb.tables.understanding import understand
from riskweb.wording import counted, exact_percent, listed, plain

_SAMPLE_ROWS = 50
_SAMPLE_CELLS = 3
_YES_OR_NO = {True: "yes", False: "no"}


@dataclass
class ColumnLine:
    """One of the file's columns. `column` is the table's that it is read as, if any.

    Only figures have a `reading`, which `how` puts into words. `values` sums up what was read.
    """

    position: int
    heading: str
    sample: str
    means: str = SKIP
    column: Column | None = None
    reading: Reading | None = None
    how: str = ""
    values: str = ""
    has_row_units: bool = False
    is_in_doubt: bool = False
    is_recalled: bool = False


@dataclass
class SheetLines:
    part: Part
    lines: list[ColumnLine] = field(default_factory=list)


def say_back(plan: Plan, unit: str, percent: bool) -> list[SheetLines]:
    """`unit` is the study's. `percent` says that the file's bare chances are percentages."""
    sheets = []
    for part in plan.parts:
        lines = _lines(plan, part, unit, percent) if part.table else []
        sheets.append(SheetLines(part, lines))
    return sheets


def _lines(plan: Plan, part: Part, unit: str, percent: bool) -> list[ColumnLine]:
    lines = _unread_lines(part)
    for question in plan.column_questions:
        if question.sheet == part.number:
            for position in question.positions & lines.keys():
                lines[position].is_in_doubt = True

    meanings = {position: Meaning(name) for name, position in part.layout.positions.items()}
    for position, named in part.spread.across.items():
        meanings[position] = Meaning(named.column, part.spread.noun, named.id)
    for position in part.more_faults:
        meanings[position] = Meaning("description")
    for position in part.more_marks:
        meanings[position] = Meaning(FAULTY)
    for position, meaning in meanings.items():
        lines[position].means = str(meaning)
        lines[position].column = part.column(meaning.column)

    slices = [read for read in plan.read if read.part.number == part.number]
    _add_what_was_read(lines, slices or [ReadSheet(part, [])], unit, percent)
    return list(lines.values())


def _add_what_was_read(
    lines: dict[int, ColumnLine], slices: list[ReadSheet], unit: str, percent: bool
) -> None:
    values: dict[int, dict[int, Any]] = {}
    for part, rows in slices:
        assert part.table
        understanding = understand(part.sheet, part.table, part.layout, unit)
        for name, understood in understanding.columns.items():
            if understood.position in lines:
                _add_reading(lines[understood.position], understood, unit, percent)
                by_row = values.setdefault(understood.position, {})
                by_row |= {row.number: row[name] for row in rows if not row.is_summary}
        if not part.spread.noun and not part.more_faults:
            accounted_for = {*part.layout.positions.values(), *understanding.left_out}
            for position in lines.keys() - accounted_for - set(part.more_marks):
                lines[position].how = "gives the unit"
    for position, by_row in values.items():
        lines[position].values = _summed_up(lines[position], by_row.values(), unit)


def _unread_lines(part: Part) -> dict[int, ColumnLine]:
    """A line for each column that has a heading or a cell."""
    _, cells = part.sheet.rows[part.layout.header]
    shown = {*filled_cells(part.sheet, part.layout), *part.layout.positions.values()}
    shown |= part.spread.across.keys()
    lines = {}
    for position, heading in enumerate(part.headings):
        if cells[position] or position in shown:
            different = dict.fromkeys(part.filled_cells(position, most_rows=_SAMPLE_ROWS))
            sample = " · ".join(list(different)[:_SAMPLE_CELLS])
            is_recalled = position in part.recalled
            lines[position] = ColumnLine(position, heading, sample, is_recalled=is_recalled)
    return lines


def _add_reading(line: ColumnLine, understood: Understood, unit: str, percent: bool) -> None:
    if not line.column or line.column.kind not in (LENGTH, CHANCE, RATING):
        return
    reading = understood.reading
    line.has_row_units = bool(understood.units)
    if line.column.kind == CHANCE and percent and reading.scale == 1 and not understood.is_chosen:
        reading = replace(reading, scale=PERCENT)
    if line.column.kind == LENGTH and not (reading.unit or line.has_row_units):
        reading = replace(reading, unit=unit)
    line.reading = reading

    line.how = str(reading)
    if line.column.kind == CHANCE:
        line.how = line.how.replace("turned round", "taken from 100%")
    elif line.has_row_units:
        line.how = "in each row's unit" + (f", {reading}" if reading.cumulative else "")


def _summed_up(line: ColumnLine, values: Iterable[Any], unit: str) -> str:
    """Such as "12.5 to 40 km". Blank if nothing was read."""
    present = [value for value in values if value not in (None, "", ())]
    if not present or not line.column:
        return ""
    kind = line.column.kind
    if kind == CODE:
        counts = Counter(_YES_OR_NO.get(value, value) for value in present)
        return listed((f"{count:,} {code}" for code, count in counts.most_common()), most=3)
    if kind not in (*FIGURES, DATE):
        return counted(len(set(present)), "value")
    ends = sorted({min(present), max(present)})
    if kind == DATE:
        return " to ".join(f"{end.day} {end:%b %Y}" for end in ends)
    if kind == CHANCE:
        return " to ".join(map(exact_percent, ends))
    numbers = " to ".join(plain(end, figures=4) for end in ends)
    return f"{numbers} {unit}" if kind == LENGTH else numbers
