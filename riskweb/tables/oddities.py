"""Figures that could be right, but look wrong beside the others."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from riskweb.problems import Problem, quoted
from riskweb.tables.columns import CHANCE, LENGTH, Column, Table, is_bare
from riskweb.tables.hints import Hints
from riskweb.tables.readings import PERCENT, Understood
from riskweb.tables.rows import Row
from riskweb.tables.sheets import Stored
from riskweb.wording import exact_percent, listed

# Six lengths in no special order rise throughout once in 720 logs.
_RISING = 6
_FEWEST_TO_COMPARE = 4
_NEARLY_ALL = 0.75
_MOST_NOTICES = 10
# Riskweb itself writes a bare number where no short percentage equals it.
_LONGEST_TYPED = 10


def only_rises(values: Sequence[float], fewest: int) -> bool:
    """Whether there are at least `fewest` different values, and none is below the one before."""
    steps = [value for value, _ in groupby(values)]
    return len(steps) >= fewest and all(before < after for before, after in pairwise(steps))


def nearly_all_high(chances: Sequence[float]) -> bool:
    """Whether one expert's chances of loss look more like chances of survival."""
    high = [chance for chance in chances if chance >= 0.5]
    return len(chances) >= _FEWEST_TO_COMPARE and len(high) >= _NEARLY_ALL * len(chances)


def note_odd_figures(
    rows: list[Row], present: list[Column], columns: Mapping[str, Understood], hints: Hints
) -> None:
    """Notices only: a file that Riskweb wrote may hold any of these, and must still be read."""
    in_fractions = []
    for column in present:
        understood = columns[column.name]
        if understood.is_chosen:
            continue
        if column.kind == LENGTH and column.name == "distance":
            _note_rising(rows, column)
        elif column.kind == CHANCE and understood.reading.scale == PERCENT:
            _note_small_percentages(rows, column)
        elif column.kind == CHANCE and not hints.percent:
            in_fractions.append(column)
    _note_missing_signs(rows, in_fractions)


def note_high_chances(rows: list[Row], table: Table) -> None:
    """For a folder's judgments, of which nobody can be asked."""
    if table.name != "judgments":
        return
    by_expert = defaultdict(list)
    for row in rows:
        if row["probability"] is not None:
            by_expert[row.text("expert")].append(row["probability"])
    experts = [quoted(code) for code, chances in by_expert.items() if nearly_all_high(chances)]
    if experts:
        message = (
            f"Nearly all the figures of {listed(experts, most=5)} make loss likelier than not. "
            "If they are chances of survival, write 100% less each."
        )
        rows[0].findings.notices.append(Problem(message, rows[0].file))


def _note_rising(rows: list[Row], column: Column) -> None:
    lengths = [row[column.name] for row in rows if row[column.name] is not None]
    if only_rises(lengths, _RISING):
        message = (
            f"The figures under {quoted(rows[0].headings[column.name])} only rise, and each was "
            "read as one mission's length. If they are a running total, give each mission's own."
        )
        rows[0].findings.notices.append(Problem(message, rows[0].file))


def _note_small_percentages(rows: list[Row], column: Column) -> None:
    chances = []
    for row in rows:
        if is_bare(row.cells[column.name]) and isinstance(row[column.name], float):
            chances.append(row[column.name])
    if len(chances) >= _FEWEST_TO_COMPARE and 0 < max(chances) <= PERCENT:
        message = (
            f"No figure under {quoted(rows[0].headings[column.name])} is above 1, and they were "
            "read as percentages. If 0.5 means a half, take the percent out of the heading."
        )
        rows[0].findings.notices.append(Problem(message, rows[0].file))


def _note_missing_signs(rows: list[Row], chances: list[Column]) -> None:
    """Where most figures have a percent sign, a bare one may have lost its own."""
    signed_count = 0
    bare = []
    for column in chances:
        for row in rows:
            cell = row.cells[column.name]
            if _shows_percent(cell):
                signed_count += 1
            elif cell:
                bare.append((row, column.name))
    if not signed_count:
        return
    bare = [(row, name) for row, name in bare if _may_lack_its_sign(row, name)]
    if len(bare) > signed_count:
        return
    for row, name in bare[:_MOST_NOTICES]:
        cell = str(row.cells[name])
        message = (
            f"Other figures have a percent sign. This has none, and was read as "
            f"{exact_percent(row[name])}. If it means {cell}%, add the sign."
        )
        notice = Problem(message, row.file, row.number, column=row.headings[name], found=cell)
        row.findings.notices.append(notice)


def _shows_percent(cell: str) -> bool:
    if isinstance(cell, Stored):
        return cell.is_percent or "%" in cell.label
    return cell.endswith("%")


def _may_lack_its_sign(row: Row, name: str) -> bool:
    cell = row.cells[name]
    is_a_chance = isinstance(row[name], float) and row[name] > 0
    return is_a_chance and is_bare(cell) and len(cell) <= _LONGEST_TYPED
