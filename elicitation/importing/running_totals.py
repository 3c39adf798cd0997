"""Where a running total stood before its first mission, since an odometer seldom starts at 0."""

from dataclasses import replace
from decimal import Decimal
from statistics import median

from elicitation.importing.choices import Part
from elicitation.importing.questions import Asker, Question
from elicitation.importing.steps import Plan
from riskweb.problems import Problem, quoted
from riskweb.tables import columns
from riskweb.tables.columns import Spelling
from riskweb.tables.reader import Row
from riskweb.tables.understanding import understand
from riskweb.wording import plain

# A first figure over this many times the usual step may hold earlier missions too.
_OUT_OF_SCALE = 3


def settle_starts(plan: Plan, unit: str, asker: Asker) -> None:
    """Take what each running total began with off its first mission. `unit` is the study's."""
    for part, rows in plan.read:
        reading = part.layout.readings.get("distance")
        missions = _by_mission(rows) if reading and reading.cumulative else []
        if not missions or not missions[0][0]["distance"]:
            continue
        firsts = [own_rows[0] for own_rows in missions]
        spelling = _spelling(part, firsts[0], unit)
        start = _start_in_a_column(part, firsts, spelling)
        if start is None and _may_start_above_zero(firsts):
            start = _asked_start(firsts[0], spelling, asker)
        if start:
            _take_off(start, missions[0], unit)


def _by_mission(rows: list[Row]) -> list[list[Row]]:
    """The rows that have a length. Neighbours that share one step of the total are together."""
    missions: list[list[Row]] = []
    for row in rows:
        if row["distance"] is None:
            continue
        above = missions[-1][0] if missions else None
        if above and row["distance"] == above["distance"] and _is_the_same(row, above):
            missions[-1].append(row)
        else:
            missions.append([row])
    return missions


def _is_the_same(row: Row, above: Row) -> bool:
    return row["mission"] in (above["mission"], None)


def _spelling(part: Part, first: Row, unit: str) -> Spelling:
    """How the first figure of the total is written."""
    assert part.table
    understood = understand(part.sheet, part.table, part.layout, unit).columns["distance"]
    own_unit = understood.units.get(first.number, "").rstrip(".") or understood.reading.unit
    own_unit = columns.own_unit(first.cells["distance"]) or own_unit
    return Spelling(unit=unit, reading=replace(understood.reading, unit=own_unit))


def _start_in_a_column(part: Part, firsts: list[Row], spelling: Spelling) -> float | None:
    """From an unread column in which each mission begins where the one above it ended."""
    first = firsts[0]
    # Otherwise the file writes its numbers in a way that `spelling` does not know.
    is_read_alike = _length(first.cells["distance"], spelling) == first["distance"]
    if len(firsts) < 2 or not is_read_alike:
        return None
    cells = dict(part.sheet.rows)
    ends = [row.cells["distance"] for row in firsts]
    for place in range(len(part.headings)):
        if place in part.layout.positions.values():
            continue
        starts = [dict(enumerate(cells[row.number])).get(place, "") for row in firsts]
        start = _length(starts[0], spelling)
        if starts[1:] == ends[:-1] and start is not None and start <= first["distance"]:
            return start
    return None


def _length(cell: str, spelling: Spelling) -> float | None:
    try:
        return columns.distance(cell, spelling)
    except ValueError:
        return None


def _may_start_above_zero(firsts: list[Row]) -> bool:
    first, *steps = (row["distance"] for row in firsts)
    return not steps or bool(first > _OUT_OF_SCALE * median(steps))


def _asked_start(first: Row, spelling: Spelling, asker: Asker) -> float | None:
    """None until the user has given one that will do."""
    total = str(first.cells["distance"])
    reading = spelling.reading
    unit = reading.unit or spelling.unit
    question = Question(
        kind="start",
        about=(first.text("mission"), total),
        text=(
            f"The running total under {quoted(first.headings['distance'])} is already {total} "
            "after its first mission. What did it read before that mission? It may be 0."
        ),
        unit=unit if reading.scale == 1 else f"times {plain(reading.scale)} {unit}",
    )
    said = asker.said(question).strip() or asker.recalled(question)
    start = _length(said, spelling) if said else None
    if start is not None and start <= first["distance"]:
        asker.note(first, "distance", replace(question, lasting=(said,)), answer=said)
        return start
    if said:
        remedy = f"{quoted(said)} will not do. Give a plain number from 0 to {total}."
        question = replace(question, text=f"{question.text} {remedy}")
    asker.note(first, "distance", question, answer="")
    return None


def _take_off(start: float, rows: list[Row], unit: str) -> None:
    first = rows[0]
    length = float(Decimal(repr(first["distance"])) - Decimal(repr(start)))
    for row in rows:
        row.values["distance"] = length
    message = (
        f"The running total starts at {plain(start)} {unit}, "
        f"so its first mission is {plain(length)} {unit} long."
    )
    first.findings.notices.append(Problem(message, first.file))
