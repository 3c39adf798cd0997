"""Asking how to read the figures, where words beside the table may change their meaning."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import aspects_of
from elicitation.importing.column_questions import ColumnQuestion, Option
from riskweb.problems import quoted
from riskweb.tables.cells import Note
from riskweb.tables.columns import CHANCE, Column
from riskweb.tables.note_doubts import QUOTED_LENGTH, Doubt, Figures, about_chances, about_lengths
from riskweb.tables.note_meanings import of_chances
from riskweb.tables.notes import notes_beside
from riskweb.tables.readings import PERCENT, Reading
from riskweb.tables.remarks import account_for
from riskweb.tables.units import MILES, same_unit, units_for
from riskweb.wording import listed, plain

_MOST_QUOTED = 6
_SCALES = {1: "from 0 to 1", PERCENT: "in percent", 0.001: "per thousand"}


def note_questions(
    part: Part, known: Collection[str], unit: str, percent: bool
) -> list[ColumnQuestion]:
    """`known` are the words in the study's own names. `percent` says that bare chances are so."""
    notes = notes_beside(part.sheet, part.layout)
    asked = _about_lengths(part, notes, unit)
    notes += _notes_in_names(part)
    alike: dict[tuple[Reading, ...], dict[int, Column]] = {}
    doubts: dict[tuple[Reading, ...], list[Doubt]] = {}
    for position, figures in chances_in(part).items():
        # The answer settles the whole reading, so what is odd in the heading is shown too.
        account = account_for(figures.words, figures.column, unit)
        odd = [Note(part.headings[position])] if account.unknown or account.turning else []
        own = figures.reading()
        if percent and own.scale == 1:
            own = replace(own, scale=PERCENT)
            figures = figures._replace(cells=[])
        found = about_chances(notes, figures, known)
        if found and part.said.get(position, {}).get("read") != figures.column.name:
            readings = readings_of(figures, [doubt.reading for doubt in found], own)
            alike.setdefault(readings, {})[position] = figures.column
            doubts.setdefault(readings, []).extend(found + [Doubt(note, own) for note in odd])
    for readings, columns in alike.items():
        options = chance_options(readings, columns)
        asked.append(_question(part, doubts[readings], list(columns), options))
    return asked


def chances_in(part: Part) -> dict[int, Figures]:
    """Its columns of probabilities that are not empty, by their places."""
    names = {place: (name, part.headings[place]) for name, place in part.layout.positions.items()}
    for place, named in part.spread.figures.items():
        names[place] = named.column, named.words
    found = {}
    for place, (name, words) in names.items():
        column = part.column(name)
        cells = part.filled_cells(place) if column.kind == CHANCE else []
        if cells:
            found[place] = Figures(column, words, cells)
    return found


def readings_of(figures: Figures, suggested: list[Reading], own: Reading) -> tuple[Reading, ...]:
    """All that the column could have, with what is `suggested` first."""
    scales = [own.scale]
    if figures.may_be_scaled:
        scales = [*(each.scale for each in suggested if each.scale != 1), own.scale, 1, PERCENT]
    directions = [False]
    if figures.may_be_turned:
        is_turned = own.opposite or any(each.opposite for each in suggested)
        directions = [is_turned, not is_turned]
    readings = [Reading(scale=scale, opposite=turn) for scale in scales for turn in directions]
    return tuple(dict.fromkeys(readings))


def chance_options(readings: tuple[Reading, ...], columns: dict[int, Column]) -> list[Option]:
    """Each reading, for all of these columns at once."""
    has_a_choice_of_scale = len({reading.scale for reading in readings}) > 1
    options = []
    for reading in readings:
        label = "Chances of survival" if reading.opposite else "Chances of loss"
        if not all(column.name == "probability" for column in columns.values()):
            label = "The opposite chances" if reading.opposite else "Chances as headed"
        if has_a_choice_of_scale:
            label += ", " + _SCALES.get(reading.scale, f"times {plain(reading.scale)}")
        says = {}
        for position, column in columns.items():
            says[position] = aspects_of(reading, column.name)
            if has_a_choice_of_scale:
                says[position]["scale"] = repr(reading.scale)
        options.append(Option(label, says))
    return options


def _notes_in_names(part: Part) -> Iterator[Note]:
    """A sheet, a file or the corner of a wide table may have any name that says nothing of this."""
    names = [part.sheet.file.removesuffix(f", sheet {part.sheet.tab}").replace("_", " ")]
    if not part.spread.by_tab:
        names.append(part.sheet.tab)
    for name in names:
        said = of_chances(name)
        if said.survival or said.scale != 1:
            yield Note(name)
    for noun in ("expert", "fault", "environment"):
        if part.spread.noun and noun in part.layout.positions:
            corner = part.headings[part.layout.positions[noun]]
            if len(corner.split()) > 2 or "(" in corner or "%" in corner:
                yield Note(corner)


def _about_lengths(part: Part, notes: list[Note], unit: str) -> list[ColumnQuestion]:
    position = part.layout.positions.get("distance")
    if position is None or part.said.get(position, {}).get("read") == "distance":
        return []
    figures = Figures(part.column("distance"), part.headings[position], part.filled_cells(position))
    doubts = about_lengths(notes, figures, unit)
    if not doubts:
        return []
    own = figures.reading(unit)
    likeliest = doubts[0].reading.unit or unit
    if likeliest in MILES:
        likeliest = "nmi"
    options = []
    for name in sorted(units_for(unit), key=lambda name: not same_unit(name, likeliest)):
        says = {position: aspects_of(replace(own, unit=name), "distance")}
        options.append(Option(f"In {name}", says))
    thousands = replace(own, unit=likeliest, scale=1000)
    says = {position: aspects_of(thousands, "distance")}
    options.append(Option(f"In thousands of {likeliest}", says))
    return [_question(part, doubts, [position], options)]


def _question(
    part: Part, doubts: list[Doubt], positions: list[int], options: list[Option]
) -> ColumnQuestion:
    doubts = sorted(doubts, key=lambda doubt: not doubt.is_plain)
    # A quotation mark would end the question's first sentence early.
    notes = [quoted(doubt.note.text.replace('"', "'"), QUOTED_LENGTH) for doubt in doubts]
    notes = list(dict.fromkeys(notes))
    message = (
        f"The file says {listed(notes, most=_MOST_QUOTED)}, "
        "so how are these figures to be read? Say it in the heading, and delete the note."
    )
    problem = part.doubt_about_reading(positions, message)
    return ColumnQuestion(problem, part.number, options)
