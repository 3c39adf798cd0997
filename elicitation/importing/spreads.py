"""Finding what a sheet of answers says by its name and its headings, rather than in each row."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from elicitation.importing.column_choices import SKIP, Meaning, Said
from elicitation.importing.wide_headings import COMPANIONS, FIGURE, Naming, naming
from riskweb.numbers import parse_probability
from riskweb.tables.columns import Table
from riskweb.tables.headers import Layout, filled_cells, find_layout
from riskweb.tables.names import find_name
from riskweb.tables.references import Ids
from riskweb.tables.sheets import Sheet

NOUNS = ("environment", "expert", "fault")
# What the user can give for a whole sheet that lacks it.
ASKED_FOR = frozenset({"expert", "environment"})
_CELLS_TRIED = 50


@dataclass(frozen=True)
class Spread:
    """The default is a sheet with a whole answer in each row.

    Attributes:
        by_tab: what the sheet's name gives to every row, by the column that it stands for.
        given: what the user gives to every row in that way.
        noun: what stands across the top, and `across` the headings that name one, by their places.
        strays: the places of other columns that hold figures.
        partial: the places of confidences that are about one figure while others have none, or
            only by where they stand.
    """

    by_tab: dict[str, str] = field(default_factory=dict)
    noun: str = ""
    across: dict[int, Naming] = field(default_factory=dict)
    strays: tuple[int, ...] = ()
    partial: tuple[int, ...] = ()
    given: dict[str, str] = field(default_factory=dict)

    @property
    def figures(self) -> dict[int, Naming]:
        return {place: named for place, named in self.across.items() if named.column == FIGURE}

    @property
    def supplies(self) -> set[str]:
        """The table's columns that it stands for."""
        return {*self.by_tab, *self.given, *([self.noun, FIGURE] if self.noun else [])}


def can_spread(table: Table) -> bool:
    return {*NOUNS, FIGURE} <= set(table.header)


def layout_of_answers(sheet: Sheet, table: Table) -> Layout:
    """A title such as "Probability of loss" may name more columns than a wide header does."""
    layout = find_layout(sheet, table)
    if layout.positions.keys() & set(NOUNS):
        return layout
    of_nouns = [column for column in table.columns if column.name in NOUNS]
    header = find_layout(sheet, replace(table, columns=tuple(of_nouns))).header
    below_titles = replace(sheet, rows=sheet.rows[header : header + 1])
    return Layout(header, find_layout(below_titles, table).positions)


def find_spread(
    sheet: Sheet, table: Table, layout: Layout, names: Mapping[str, Ids], said: Said
) -> tuple[Layout, Spread]:
    """The layout loses the columns that turn out to be about one expert, environment or fault."""
    missing = [noun for noun in names if noun not in layout.positions]
    noun, across = _across(sheet, table, layout, {noun: names[noun] for noun in missing}, said)
    by_tab = named_by_tab(sheet, {other: names[other] for other in missing if other != noun})
    unsupplied = [other for other in missing if other not in by_tab]

    # The study may know none of the headings, as when the experts are all new.
    lacks_one = not noun and len(unsupplied) == 1 and _may_be_wide(layout)
    shared = replace(_without(layout, {}), left_out=frozenset())
    if lacks_one and len(_strays(sheet, shared, {})) > 1:
        noun = unsupplied[0]
    if not noun:
        return layout, Spread(by_tab)
    layout = _without(layout, across)
    strays = _strays(sheet, layout, across)
    _, headings = sheet.rows[layout.header]
    return layout, Spread(by_tab, noun, across, strays, _partial(across, said, headings))


def named_by_tab(sheet: Sheet, names: Mapping[str, Ids]) -> dict[str, str]:
    """Nothing if the sheet's name could be that of two things."""
    found = {}
    for noun, known in names.items():
        named = known.find(sheet.tab)
        if named:
            found[noun] = named
    return found if len(found) == 1 else {}


def _may_be_wide(layout: Layout) -> bool:
    # A row that declines has no figure, and so would be lost.
    return FIGURE not in layout.chosen and "declined" not in layout.positions


def _across(
    sheet: Sheet, table: Table, layout: Layout, names: Mapping[str, Ids], said: Said
) -> tuple[str, dict[int, Naming]]:
    """The one of `names` with the most columns of figures, and its columns. The user may say."""
    if not _may_be_wide(layout):
        return "", {}
    meanings = {place: Meaning.parse(aspects.get("means", "")) for place, aspects in said.items()}
    nouns = [meaning.noun for meaning in meanings.values() if meaning.noun in names]
    best_noun = nouns[0] if nouns else ""
    best: dict[int, Naming] = {}
    most = 0
    for noun in nouns[:1] or names:
        across = _named(sheet, table, layout, names[noun], meanings)
        count = sum(named.column == FIGURE for named in across.values())
        if count > most:
            best_noun, best, most = noun, across, count
    return best_noun, best


def _named(
    sheet: Sheet, table: Table, layout: Layout, known: Ids, meanings: Mapping[int, Meaning]
) -> dict[int, Naming]:
    """The columns that are about one of `known`. Of two with one meaning, only the first."""
    _, headings = sheet.rows[layout.header]
    taken = set()
    for name, position in layout.positions.items():
        if name in layout.chosen or name not in (FIGURE, *COMPANIONS):
            taken.add(position)

    chosen = {}
    guessed = {}
    for position, heading in enumerate(headings):
        meaning = meanings.get(position, Meaning(""))
        named = naming(heading, known, table)
        is_in_table = meaning.column in (FIGURE, *COMPANIONS) and meaning.column in table.header
        if is_in_table and meaning.noun == known.noun and meaning.id:
            words = named.words if named and named.column == meaning.column else heading
            chosen[position] = Naming(meaning.column, meaning.id, words)
        elif named and position not in taken and meaning.column != SKIP:
            guessed[position] = named

    settled = taken | {place for place, meaning in meanings.items() if meaning.column}
    guessed |= _companions_by_place(headings, table, chosen | guessed, settled)

    across = {}
    seen = set()
    for position, named in (chosen | guessed).items():
        if (named.column, named.id) not in seen:
            seen.add((named.column, named.id))
            across[position] = named
    # A confidence is of no use without its figure.
    kept = [place for place, named in across.items() if (FIGURE, named.id) in seen]
    return {place: across[place] for place in sorted(kept)}


def _companions_by_place(
    headings: list[str], table: Table, named: Mapping[int, Naming], settled: set[int]
) -> dict[int, Naming]:
    """A plain "Confidence" between two figures, and any after it, is the figure's to its left."""
    figures = sorted(place for place, each in named.items() if each.column == FIGURE)
    found = {}
    for column in table.columns:
        if column.name not in COMPANIONS or not figures:
            continue
        places = []
        for place, heading in enumerate(headings):
            if (place not in named or place in settled) and find_name(heading, column):
                places.append(place)
        if not places or not figures[0] < places[0] < figures[-1]:
            continue
        for place in set(places) - settled:
            figure = max(each for each in figures if each < place)
            found[place] = Naming(column.name, named[figure].id, headings[place])
    return found


def _without(layout: Layout, across: Mapping[int, Naming]) -> Layout:
    """With only the columns that all of a row's figures share."""
    positions = {}
    for name, position in layout.positions.items():
        if name != FIGURE and position not in across:
            positions[name] = position
    return replace(layout, positions=positions)


def _strays(sheet: Sheet, layout: Layout, across: Mapping[int, Naming]) -> tuple[int, ...]:
    _, headings = sheet.rows[layout.header]
    accounted_for = {*layout.positions.values(), *layout.left_out, *across}
    strays = []
    for position, cells in sorted(filled_cells(sheet, layout).items()):
        is_open = position < len(headings) and position not in accounted_for
        if is_open and any(_could_be_a_chance(cell) for cell in cells[:_CELLS_TRIED]):
            strays.append(position)
    return tuple(strays)


def _could_be_a_chance(cell: str) -> bool:
    try:
        parse_probability(cell, bare_percent=True)
    except ValueError:
        return False
    return True


def _partial(across: Mapping[int, Naming], said: Said, headings: list[str]) -> tuple[int, ...]:
    """Giving such a confidence to one figure or to all would weigh the answers differently."""
    figures = [place for place, named in across.items() if named.column == FIGURE]
    ratings = [place for place, named in across.items() if named.column == "confidence"]
    if len(ratings) == len(figures):
        ratings = [place for place in ratings if across[place].words == headings[place]]
    return tuple(place for place in ratings if not said.get(place, {}).get("means"))
