"""The choices that the preview offers for each column."""

from typing import NamedTuple

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import SKIP, Meaning
from elicitation.importing.say_back import ColumnLine, SheetLines
from elicitation.importing.wide_headings import FIGURE
from riskweb.tables.columns import CHANCE, LENGTH, RATING
from riskweb.tables.readings import PERCENT
from riskweb.tables.units import TIME, dimension, same_unit, units_for
from riskweb.wording import plain, spoken

# What the preview calls a column, where its name alone would not be clear.
_LABELS = {
    "fault": "fault id",
    "mission": "mission id",
    "distance": "mission's length",
    "fix": "what was done to fix it",
    "since": "date of the fix",
    "repeats": "id of the fault that it repeats",
    "at": "how far into the mission",
    "counts_in": "where a loss counts",
    "had_a_fault": "whether there was a fault",
    "expert": "expert's code or name",
}
_SCALES = {1: "From 0 to 1", PERCENT: "In percent", 0.001: "Per thousand", 1e-6: "Per million"}
_TURNS = {
    LENGTH: "A running total",
    CHANCE: "The opposite chance",
    RATING: "1 is the highest",
}
_MOST_NAMES = 60


class Pick(NamedTuple):
    value: str
    label: str
    is_chosen: bool


class ColumnForm(NamedTuple):
    """Lengths have `units` and any `scale`. Chances have `scales`. `turn` labels a tick box."""

    line: ColumnLine
    meanings: list[Pick]
    units: list[Pick]
    scale: str
    scales: list[Pick]
    turn: str
    may_be_a_clock: bool


def column_forms(sheet: SheetLines, unit: str, percent: bool) -> list[ColumnForm]:
    """The arguments are as for `say_back`."""
    forms = []
    for line in sheet.lines:
        kind = line.column.kind if line.column and line.reading else ""
        form = ColumnForm(
            line=line,
            meanings=_meanings(sheet.part, line),
            units=_units(line, unit) if kind == LENGTH else [],
            scale=plain(line.reading.scale, figures=15) if line.reading else "",
            scales=_scales(line, percent) if kind == CHANCE else [],
            turn=_TURNS.get(kind, ""),
            may_be_a_clock=kind == LENGTH and dimension(unit) == TIME,
        )
        forms.append(form)
    return forms


def _meanings(part: Part, line: ColumnLine) -> list[Pick]:
    assert part.table
    meanings = [Meaning(name) for name in part.table.header if name not in part.spread.supplies]
    meanings += [Meaning(noun) for noun in (*part.spread.by_tab, *part.spread.given)]
    noun = part.spread.noun
    if noun:
        codes = list(part.known)[:_MOST_NAMES]
        is_new = line.heading not in (*part.known, *part.known.values())
        if noun == "expert" and is_new and line.means == SKIP:
            codes.append(line.heading)
        meanings = [*(Meaning(FIGURE, noun, code) for code in codes), *meanings, Meaning(noun)]
        if "confidence" in part.table.header:
            with_figures = [named.id for named in part.spread.figures.values()][:_MOST_NAMES]
            meanings += [Meaning("confidence", noun, code) for code in with_figures]
    labels = {SKIP: "Left out"} | {str(each): _label(part, each) for each in meanings}
    labels.setdefault(line.means, _label(part, Meaning.parse(line.means)))
    if line.means == SKIP and line.how:
        labels[SKIP] = "No column of its own"
    return [Pick(value, label, value == line.means) for value, label in labels.items()]


def _label(part: Part, meaning: Meaning) -> str:
    label = _LABELS.get(meaning.column, meaning.column)
    if meaning.column == FIGURE and part.table and "outcome" not in part.table.header:
        label = "chance of loss"
    if meaning.noun:
        return f"{spoken(label)}: {part.known.get(meaning.id, meaning.id)}"
    return spoken(label)


def _units(line: ColumnLine, unit: str) -> list[Pick]:
    assert line.reading
    picks = [Pick("", "Each row's own", True)] if line.has_row_units else []
    for name in units_for(unit):
        picks.append(Pick(name, name, same_unit(name, line.reading.unit)))
    return picks


def _scales(line: ColumnLine, percent: bool) -> list[Pick]:
    assert line.reading
    own = line.reading.scale
    labels = dict(_SCALES)
    labels.setdefault(own, f"Times {plain(own)}")
    picks = []
    for scale, label in labels.items():
        # Blank until the question on percentages is answered, so that its answer will count.
        value = "" if scale == 1 and not percent else repr(scale)
        picks.append(Pick(value, label, scale == own))
    return picks
