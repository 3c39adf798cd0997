"""What has to be asked about a wide sheet, whose headings seldom say what its figures are."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import SKIP, Meaning, aspects_of
from elicitation.importing.column_questions import LEAVE_OUT, ColumnQuestion, Option
from elicitation.importing.wide_headings import FIGURE, Naming
from riskweb import limits
from riskweb.problems import Problem, quoted
from riskweb.tables.columns import is_bare
from riskweb.tables.names import plain_heading
from riskweb.tables.readings import PERCENT, Reading
from riskweb.tables.remarks import Account, account_for
from riskweb.wording import listed

_MOST_OFFERED = 4
_OF_SURVIVAL = re.compile(
    r"\b(surviv|succe|recover|safe\b|safely|reliab|(com(e|es|ing)|gets?|getting) (back|home)"
    r"|(no|not|never|without)( be| being)? (los[est]|losing)|returns\b|returning|(of|will) return)"
)
# A sign after a number, as in "90% ice cover", is no scale, unless that ends the range 0-100.
_IN_PERCENT = re.compile(r"(?<!\d)(?<!\d )%|per ?cent|\bpct\b|0 ?(-|to) ?100\b|out of 100\b")
_IN_THOUSANDTHS = re.compile(r"‰|per ?mille|(per|out of) (1,?000|thousand)")
_SCALES = {1: "from 0 to 1", PERCENT: "in percent", 0.001: "per thousand"}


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
        f"This gives a confidence for one {noun}, and another has none. "
        f'Give each {noun} such a column, or head this one "confidence".'
    )
    problem = _problem(part, message, [part.headings[position]], "column")
    return ColumnQuestion(problem, part.number, options)


def _about_readings(part: Part, percent: bool) -> list[ColumnQuestion]:
    """Columns that are in the same doubt share a question."""
    column = part.column(FIGURE)
    figures = part.spread.figures
    accounts = {place: account_for(named.words, column, "") for place, named in figures.items()}
    surroundings = list(_surroundings(part))
    alike: dict[tuple[str, tuple[Reading, ...]], list[int]] = {}
    for position, named in figures.items():
        cells = part.filled_cells(position)
        if not cells or part.said.get(position, {}).get("read") == FIGURE:
            continue
        account = accounts[position]
        turning = _why_opposite(account, named, surroundings)
        scales, scaling = _scales(account, cells, surroundings, list(accounts.values()))
        if percent and not account.unknown and set(scales) == {1, PERCENT}:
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
    has_a_choice_of_scale = len({reading.scale for reading in readings}) > 1
    options = []
    for reading in readings:
        label = "Chances of survival" if reading.opposite else "Chances of loss"
        aspects = aspects_of(reading, FIGURE)
        if has_a_choice_of_scale:
            label += f", {_SCALES.get(reading.scale, replace(reading, opposite=False))}"
            aspects["scale"] = repr(reading.scale)
        options.append(Option(label, dict.fromkeys(positions, aspects)))
    message += (
        " Give chances of loss, each with its % sign, and delete any words that say otherwise."
    )
    headings = [part.headings[position] for position in positions]
    return ColumnQuestion(_problem(part, message, headings, "reading"), part.number, options)


def _surroundings(part: Part) -> Iterator[str]:
    """The sheet's titles, the heading in its corner, its footnotes, and its name and file's."""
    yield from part.titles
    for name in ("expert", "fault", "environment"):
        if name in part.layout.positions:
            yield part.headings[part.layout.positions[name]]
    for _, cells in part.sheet.rows[part.layout.header + 1 :]:
        filled = set(cells) - {""}
        if len(filled) == 1:
            yield filled.pop()
    if not part.spread.by_tab:
        yield part.sheet.tab
    yield part.sheet.file.removesuffix(f", sheet {part.sheet.tab}").replace("_", " ")


def _why_opposite(account: Account, named: Naming, surroundings: list[str]) -> str:
    if account.reading.opposite:
        words = quoted(", ".join(account.turning))
        return f"{words} suggests chances of survival, and not of loss."
    if re.search(r"\b(loss|lost)\b", plain_heading(named.words)):
        return ""
    for text in surroundings:
        if _OF_SURVIVAL.search(text.casefold()):
            return f"{quoted(text)} suggests chances of survival, and not of loss."
    return ""


def _scales(
    account: Account, cells: list[str], surroundings: list[str], neighbours: list[Account]
) -> tuple[list[float], str]:
    """Those that the column could be in, and why that is in doubt, if it is."""
    scale = account.reading.scale
    if account.unknown:
        words = quoted(" ".join(account.unknown))
        return list(dict.fromkeys([scale, 1, PERCENT])), f"Riskweb cannot tell what {words} means."
    if scale != 1 or not any(is_bare(cell) for cell in cells):
        return [scale], ""
    for text in surroundings:
        if _IN_THOUSANDTHS.search(text.casefold()):
            return [0.001, 1], f"{quoted(text)} suggests figures per thousand."
        if _IN_PERCENT.search(text.casefold()):
            return [PERCENT, 1], f"{quoted(text)} suggests percentages."
    for other in neighbours:
        if other.reading.scale != 1:
            return [
                other.reading.scale,
                1,
            ], "Another column's heading gives a scale, and this none."
    return [scale], ""
