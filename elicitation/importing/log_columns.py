"""Asking about a log's unread columns, where faults or losses could lie unseen."""

from collections.abc import Sequence

from elicitation.files import lookouts
from elicitation.files.outcomes import outcome_asked_by
from elicitation.importing import column_looks as looks
from elicitation.importing.choices import Part
from elicitation.importing.column_choices import SKIP, Said
from elicitation.importing.column_questions import LEAVE_OUT, ColumnQuestion, Option
from elicitation.importing.log_rows import FAULTY
from elicitation.importing.no_faults import says_no_fault
from elicitation.inputs import LOST, RECOVERED
from riskweb.problems import Problem, quoted
from riskweb.wording import listed

_MOST_OFFERED = 6


def log_questions(part: Part, parts: Sequence[Part]) -> list[ColumnQuestion]:
    """`parts` are all the file's sheets, since another may hold what this one lacks."""
    if "mission" not in part.layout.positions:
        return []
    others = [other for other in parts if other.table and other is not part]
    columns = _unread_columns(part)
    if _has_faults(part):
        asked = _about_more_faults(part, columns)
    else:
        asked = _about_faults(part, columns, others)
    # Which rows have a fault is a clue to the outcomes, so that is settled first.
    return asked or _about_outcomes(part, columns, others)


def _has_faults(part: Part) -> bool:
    return bool(part.layout.positions.keys() & {"fault", "description"})


def _cells(part: Part, position: int) -> list[str]:
    """A column's cells, empty or not, but for those of a row that is only a line of text."""
    _, headings = part.sheet.rows[part.layout.header]
    found = []
    for _, cells in part.sheet.rows[part.layout.header + 1 :]:
        if cells != headings and sum(map(bool, cells)) > 1:
            found.append(cells[position] if position < len(cells) else "")
    return found


def _unread_columns(part: Part) -> dict[int, list[str]]:
    settled = {*part.layout.positions.values(), *part.layout.left_out}
    settled |= {*part.more_faults, *part.more_marks}
    places = [place for place in range(len(part.headings)) if place not in settled]
    return {place: _cells(part, place) for place in places}


def _about_faults(
    part: Part, columns: dict[int, list[str]], others: list[Part]
) -> list[ColumnQuestion]:
    has_a_sheet_of_faults = any(
        _has_faults(other) and "distance" not in other.layout.positions for other in others
    )
    places = _could_hold_faults(part, columns, has_a_sheet_of_faults)
    none: Said = {place: {"means": SKIP} for place in places}
    if not has_a_sheet_of_faults and _notes_could_be_faults(part):
        places.append(part.layout.positions["note"])
        none[places[-1]] = {"means": "note"}
    if not places:
        return []

    options = []
    first_stem = looks.stem(part.headings[places[0]])
    alike = [place for place in places if looks.stem(part.headings[place]) == first_stem]
    if len(alike) > 1:
        options.append(Option(f"Use {_names(part, alike, 'and')}", _as_faults(alike)))
    for place in places[:_MOST_OFFERED]:
        options.append(Option(f"Use {_names(part, [place], 'and')}", _as_faults([place])))
    options.append(Option("None: this sheet lists no faults", none))
    message = (
        "No column is read as faults, so which holds them? "
        f'If it is {_names(part, places, "or")}, head it "description".'
    )
    return [_question(part, "Faults", message, options)]


def _could_hold_faults(
    part: Part, columns: dict[int, list[str]], has_a_sheet_of_faults: bool
) -> list[int]:
    """The likeliest first."""
    named = []
    likely = []
    for place, cells in columns.items():
        heading = part.headings[place]
        if looks.names_trouble(heading) and looks.wordy(cells):
            named.append(place)
        elif looks.names_a_circumstance(heading) or lookouts.OUTCOME.sees(heading, []):
            continue
        elif looks.could_be_faults(cells) and not has_a_sheet_of_faults:
            likely.append(place)
    return named + likely


def _notes_could_be_faults(part: Part) -> bool:
    place = part.layout.positions.get("note")
    if place is None or "note" in part.layout.chosen:
        return False
    # Riskweb's own table of missions has this very heading.
    return part.headings[place] != "note" and bool(looks.wordy(_cells(part, place)))


def _about_more_faults(part: Part, columns: dict[int, list[str]]) -> list[ColumnQuestion]:
    first = part.layout.positions.get("description")
    read = [] if first is None else [first, *part.more_faults]
    stems = {looks.stem(part.headings[place]) for place in read}
    places = []
    for place, cells in columns.items():
        heading = part.headings[place]
        if (looks.names_trouble(heading) or looks.stem(heading) in stems) and looks.wordy(cells):
            places.append(place)
    if not places:
        return []
    left_out: Said = {place: {"means": SKIP} for place in places}
    options = [Option("Yes: each cell is a fault", _as_faults(read + places))]
    if read:
        instead = {place: {"means": SKIP} for place in read} | _as_faults(places)
        options.append(Option(f"Yes, and {_names(part, read, 'and')} holds none", instead))
    options.append(Option("No: leave it out", left_out))
    message = (
        f"Are there faults under {_names(part, places, 'and')}, which is not read? "
        "If so, give each fault a row of its own."
    )
    return [_question(part, "Faults", message, options)]


def _about_outcomes(
    part: Part, columns: dict[int, list[str]], others: list[Part]
) -> list[ColumnQuestion]:
    positions = part.layout.positions
    are_elsewhere = "distance" not in positions and any(
        "outcome" in other.layout.positions for other in others
    )
    if "outcome" in positions or are_elsewhere:
        return []
    eventful = _eventful(part)
    asked = []
    for place, cells in columns.items():
        heading = part.headings[place]
        filled = [cell for cell in dict.fromkeys(cells) if cell]
        if outcome_asked_by(heading) and looks.are_marks(filled):
            asked.append(_is_it_about_the_vehicle(part, place))
            continue
        # The reader itself stops at these.
        if lookouts.OUTCOME.sees(heading, filled):
            continue
        has_its_shape = looks.could_be_endings(cells, eventful)
        is_harmless = looks.names_a_circumstance(heading)
        if (has_its_shape and not is_harmless) or any(map(lookouts.hints_at_a_loss, filled)):
            asked.append(_is_it_the_outcome(part, place, filled))
    return asked


def _eventful(part: Part) -> list[bool]:
    """For each row, whether it has a fault or ends the log. Any may, if faults are elsewhere."""
    positions = part.layout.positions
    place = positions.get("description", positions.get("fault"))
    if place is None:
        return [True] * len(_cells(part, 0))
    marks = [not says_no_fault(cell) for cell in _cells(part, place)]
    return [*marks[:-1], True] if marks else []


def _is_it_the_outcome(part: Part, place: int, values: list[str]) -> ColumnQuestion:
    options = [Option("Yes: it says how each mission ended", {place: {"means": "outcome"}})]
    if looks.are_marks(values):
        # One that was only guessed would otherwise give way to this.
        places = {place, part.layout.positions.get(FAULTY, place)}
        as_marks = {each: {"means": FAULTY} for each in places}
        options.append(Option("It says whether there was a fault", as_marks))
    options.append(Option(LEAVE_OUT, {place: {"means": SKIP}}))
    message = (
        f"Does this column ({listed(map(quoted, values), most=4)}) say whether the vehicle came "
        'back? If so, head it "outcome". No loss may be missed.'
    )
    return _question(part, part.headings[place], message, options)


def _is_it_about_the_vehicle(part: Part, place: int) -> ColumnQuestion:
    """Data are lost too, and a vehicle may recover from a fault."""
    heading = part.headings[place]
    options = [
        Option("Yes: it says how each mission ended", {place: {"means": "outcome"}}),
        Option(LEAVE_OUT, {place: {"means": SKIP}}),
    ]
    ending = outcome_asked_by(heading)
    opposite = RECOVERED if ending == LOST else LOST
    message = (
        f"Does yes here mean that the vehicle was {ending}, and no that it was {opposite}? "
        'If so, give the missions a column "outcome" in its place. No loss may be missed.'
    )
    return _question(part, heading, message, options)


def _as_faults(places: list[int]) -> Said:
    return {place: {"means": "description"} for place in places}


def _names(part: Part, places: list[int], joiner: str) -> str:
    return listed((quoted(part.headings[place]) for place in places), joiner, most=_MOST_OFFERED)


def _question(part: Part, about: str, message: str, options: list[Option]) -> ColumnQuestion:
    row, _ = part.sheet.rows[part.layout.header]
    problem = Problem(message, part.sheet.file, row, column=about[:60], doubt="unread")
    return ColumnQuestion(problem, part.number, options)
