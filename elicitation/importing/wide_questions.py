"""What has to be asked about a wide sheet, whose headings seldom say what its figures are."""

from difflib import SequenceMatcher

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import SKIP, Meaning
from elicitation.importing.column_questions import LEAVE_OUT, ColumnQuestion, Option
from elicitation.importing.note_questions import chance_options
from elicitation.importing.wide_headings import FIGURE
from riskweb import limits
from riskweb.problems import Problem, quoted
from riskweb.tables.columns import is_bare
from riskweb.tables.readings import PERCENT, Reading
from riskweb.tables.remarks import Account, account_for
from riskweb.wording import listed

_MOST_OFFERED = 4


def wide_questions(part: Part, skips_unread: bool, percent: bool) -> list[ColumnQuestion]:
    """`skips_unread` and `percent` are the user's answers to those doubts about the whole file."""
    if not part.spread.noun:
        return []
    asked = [_about_partial(part, position) for position in part.spread.partial]
    if not (skips_unread and part.spread.figures):
        asked += [_about_stray(part, position) for position in part.spread.strays]
    return asked + _about_readings(part, percent)


def _problem(part: Part, message: str, headings: list[str], doubt: str) -> Problem:
    number, _ = part.sheet.rows[part.layout.header]
    column = listed((heading[:60] for heading in headings), most=3)
    return Problem(message, part.sheet.file, row=number, column=column, doubt=doubt)


def _about_stray(part: Part, position: int) -> ColumnQuestion:
    noun = part.spread.noun
    heading = part.headings[position]
    taken = {named.id for named in part.spread.figures.values()}
    free = {code: name for code, name in part.known.items() if code not in taken}

    def likeness(code: str) -> float:
        return SequenceMatcher(None, heading.casefold(), free[code].casefold()).ratio()

    offered = sorted(free, key=likeness, reverse=True)[:_MOST_OFFERED]
    labels = {code: f"It is {free[code]}" for code in offered}
    is_new = heading not in (*part.known, *part.known.values())
    if noun == "expert" and is_new and len(heading) <= limits.ID_LENGTH:
        labels[heading] = "It is a new expert"
    options = []
    for code, label in labels.items():
        options.append(Option(label, {position: {"means": str(Meaning(FIGURE, noun, code))}}))
    options.append(Option(LEAVE_OUT, {position: {"means": SKIP}}))
    message = (
        f"This column holds figures, but Riskweb cannot tell for which {noun}. "
        f"Head it with the name of one of the study's {noun}s, each once, or delete it."
    )
    return ColumnQuestion(_problem(part, message, [heading], "unread"), part.number, options)


def _about_partial(part: Part, position: int) -> ColumnQuestion:
    noun = part.spread.noun
    named = part.spread.across[position]
    name = part.known.get(named.id, named.id)
    only = Meaning(named.column, noun, named.id)
    options = [
        Option(f"Only for {name}", {position: {"means": str(only)}}),
        Option(LEAVE_OUT, {position: {"means": SKIP}}),
    ]
    message = (
        f"This seems to give the confidence for one {noun} alone. "
        f'Give each {noun} a column such as "confidence [{name}]", or all one at the end.'
    )
    problem = _problem(part, message, [part.headings[position]], "column")
    return ColumnQuestion(problem, part.number, options)


def _about_readings(part: Part, percent: bool) -> list[ColumnQuestion]:
    """What the headings leave in doubt. Columns that are in the same doubt share a question."""
    column = part.column(FIGURE)
    figures = part.spread.figures
    accounts = {place: account_for(named.words, column, "") for place, named in figures.items()}
    alike: dict[tuple[str, tuple[Reading, ...]], list[int]] = {}
    for position in figures:
        cells = part.filled_cells(position)
        if not cells or part.said.get(position, {}).get("read") == FIGURE:
            continue
        account = accounts[position]
        turning = ""
        if account.reading.opposite:
            words = quoted(", ".join(account.turning))
            turning = f"{words} suggests chances of survival, and not of loss."
        scales, scaling = _scales(account, cells, list(accounts.values()))
        if percent and not account.unknown and set(scales) <= {1, PERCENT}:
            scales, scaling = [PERCENT], ""
        if turning or scaling:
            directions = [True, False] if turning else [False, True]
            if not (turning or account.unknown):
                directions = [False]
            readings = [Reading(scale=s, opposite=turn) for s in scales for turn in directions]
            message = " ".join(filter(None, [turning, scaling]))
            alike.setdefault((message, tuple(readings)), []).append(position)
    return [_about_reading(part, *doubt, positions) for doubt, positions in alike.items()]


def _about_reading(
    part: Part, message: str, readings: tuple[Reading, ...], positions: list[int]
) -> ColumnQuestion:
    options = chance_options(readings, dict.fromkeys(positions, part.column(FIGURE)))
    message += (
        " Give chances of loss, each with its % sign, and delete any words that say otherwise."
    )
    headings = [part.headings[position] for position in positions]
    return ColumnQuestion(_problem(part, message, headings, "reading"), part.number, options)


def _scales(
    account: Account, cells: list[str], neighbours: list[Account]
) -> tuple[list[float], str]:
    """Those that the column could be in, and why that is in doubt, if it is."""
    scale = account.reading.scale
    if account.unknown:
        words = quoted(" ".join(account.unknown))
        return list(dict.fromkeys([scale, 1, PERCENT])), f"Riskweb cannot tell what {words} means."
    if scale != 1 or not any(is_bare(cell) for cell in cells):
        return [scale], ""
    for other in neighbours:
        if other.reading.scale != 1:
            reason = "Another column's heading gives a scale, and this none."
            return [other.reading.scale, 1], reason
    return [scale], ""
