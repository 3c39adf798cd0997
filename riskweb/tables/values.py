"""Reading the cells of one column, as its heading was understood."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from riskweb.numbers import AmbiguousError
from riskweb.problems import Problem, quoted
from riskweb.tables.columns import CHANCE, FIGURES, LENGTH, Column, Spelling, own_unit
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading, Understood
from riskweb.tables.remarks import account_for
from riskweb.tables.rows import Row
from riskweb.tables.sheets import Stored, Unreadable
from riskweb.tables.units import convertible, same_unit
from riskweb.wording import listed


def read_column(
    column: Column, rows: list[Row], spelling: Spelling, understood: Understood, key: str
) -> None:
    """Give each row its value, or refuse it. `key` is the column that says what a row is about."""
    # Most columns repeat a few values thousands of times.
    known: dict[str, Any] = {}
    for row in rows:
        if not _has_a_value(row, column):
            continue
        cell = row.cells[column.name]
        try:
            if understood.units:
                own_spelling = _in_unit(understood.units[row.number], cell, spelling)
                value = column.read(cell, own_spelling)
            elif isinstance(cell, Stored):
                # A stored number equals the same digits as text, but may mean something else.
                value = _read_stored(cell, column, spelling, understood.is_chosen)
            elif cell in known:
                value = known[cell]
            else:
                value = known[cell] = column.read(cell, spelling)
            row.values[column.name] = value
        except ValueError as error:
            _refuse_cell(row, column, error)

    if spelling.reading.cumulative:
        _take_differences(column, rows, key)
    _say_conversions(column, rows, spelling, understood)


def _has_a_value(row: Row, column: Column) -> bool:
    """If not, and the cell must have one, the row is refused."""
    cell = row.cells[column.name]
    if isinstance(cell, Unreadable):
        row.refuse(column.name, cell.reason)
        return False
    if cell and not column.is_filler(cell):
        return True
    if not (column.blank or column.optional):
        row.refuse(column.name, "This cell is empty. Fill it in, or delete the row.")
    return False


def _in_unit(unit: str, cell: str, spelling: Spelling) -> Spelling:
    """For a row whose unit stands in a column of its own."""
    unit = unit.rstrip(".") or own_unit(cell)
    if not unit:
        raise ValueError("The other rows give their unit, and this does not. Fill it in.")
    if not convertible(unit, spelling.unit):
        raise ValueError(
            f"Its unit, {quoted(unit)}, cannot be turned into the study's unit, {spelling.unit}. "
            "Convert the row."
        )
    return replace(spelling, reading=Reading(unit=unit))


def _read_stored(cell: Stored, column: Column, spelling: Spelling, is_chosen: bool) -> Any:
    """What a cell's format prints is accounted for, as a heading's words are."""
    if not cell.label or column.kind not in FIGURES:
        return column.read(cell, spelling)
    account = account_for(f"{column.name} ({cell.label})", column, spelling.unit)
    is_harmless = not account.unknown and account.reading == AS_WRITTEN
    if is_harmless or is_chosen:
        unlabelled = Stored(cell)
        unlabelled.is_percent = cell.is_percent
        return column.read(unlabelled, spelling)
    shows = f"Its format shows {quoted(cell.label)}."
    if column.kind not in (LENGTH, CHANCE):
        raise ValueError(f"{shows} Give the cell a plain number format, if that changes nothing.")
    try:
        return column.read(cell, spelling)
    except ValueError as error:
        raise ValueError(f"{shows} {error}") from None


def _refuse_cell(row: Row, column: Column, error: ValueError) -> None:
    message = str(error)
    doubt = error.doubt if isinstance(error, AmbiguousError) else ""
    if doubt == "percent":
        message += f' If the column is in percent, head it "{column.name} (%)".'
    row.refuse(column.name, message, doubt)


def _take_differences(column: Column, rows: list[Row], key: str) -> None:
    """Turn a running total into each row's own part. Rows about one thing share theirs."""
    total_above = 0.0
    part = 0.0
    subject = None
    for row in rows:
        total = row[column.name]
        if total is None:
            continue
        if total < total_above:
            row.refuse(column.name, "A running total cannot fall. Put the rows in their order.")
            continue
        is_the_same_again = total == total_above and row.cells.get(key) in (subject, "")
        if not is_the_same_again:
            part = float(Decimal(repr(total)) - Decimal(repr(total_above)))
            subject = row.cells.get(key)
        row.values[column.name] = part
        total_above = total


def _say_conversions(
    column: Column, rows: list[Row], spelling: Spelling, understood: Understood
) -> None:
    if not any(row.cells[column.name] for row in rows):
        return
    reading = spelling.reading
    if same_unit(reading.unit, spelling.unit) and not (reading.clock and reading.unit == "min"):
        reading = replace(reading, unit="", clock=False)
    heading = quoted(understood.heading)
    messages = []
    if reading not in (AS_WRITTEN, Reading(scale=PERCENT)):
        converted = f", and converted to {spelling.unit}" if reading.unit else ""
        messages.append(f"The column {heading} was read {reading}{converted}.")

    others = _other_units(column, rows, spelling, understood) if column.kind == LENGTH else []
    if others:
        messages.append(
            f"Under {heading}, figures whose unit is {listed(others, 'or', most=5)} "
            f"were converted to {spelling.unit}."
        )
    for message in messages:
        rows[0].findings.notices.append(Problem(message, rows[0].file))


def _other_units(
    column: Column, rows: list[Row], spelling: Spelling, understood: Understood
) -> list[str]:
    """Those that single rows gave, and from which they were converted."""
    units = set()
    for row in rows:
        cell = row.cells[column.name]
        is_overruled = understood.is_chosen and isinstance(cell, Stored)
        if row[column.name] is not None and not is_overruled:
            units.add(own_unit(cell) or understood.units.get(row.number, ""))
    known = [unit for unit in units if convertible(unit, spelling.unit)]
    return sorted(unit for unit in known if not same_unit(unit, spelling.unit))
