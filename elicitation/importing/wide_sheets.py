"""Answers whose expert, environment or fault is named by a column's heading or by the sheet.

The readers of answers want all three in each row. So a wide sheet is read once for each column of
figures, with the rest filled in. Every column keeps its place and its heading.
"""

from collections.abc import Mapping
from dataclasses import replace

from elicitation.importing.choices import Choices, Part
from elicitation.importing.note_questions import note_questions
from elicitation.importing.wide_headings import FIGURE
from elicitation.importing.wide_questions import wide_questions
from elicitation.inputs import DIRECT, Elicitation
from elicitation.questionnaire.workbook import TABLES
from riskweb.problems import Findings, Problem
from riskweb.tables.notes import footnotes
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading
from riskweb.tables.references import Ids
from riskweb.tables.remarks import account_for
from riskweb.tables.sheets import Sheet, check_size


def names_in(study: Elicitation, experts: bool) -> dict[str, Ids]:
    """What a heading or a sheet may name, by the column that it stands for.

    Unless `experts`, it may name no expert.
    """
    environments = {environment.id: environment.name for environment in study.environments}
    people = {}
    if experts:
        people = {person.id: person.name or person.id for person in study.people}
    return {
        "environment": Ids("environment", ids=environments.keys(), names=environments),
        "expert": Ids("expert", ids=people.keys(), names=people),
        "fault": Ids("fault", ids=[fault.id for fault in study.faults]),
    }


def slices(part: Part, findings: Findings) -> list[Part]:
    """The part as sheets with a whole answer in each row, which keeps its number."""
    spread = part.spread
    for noun in spread.by_tab:
        message = f"The sheet's name was read as its {noun}."
        findings.notices.append(Problem(message, part.sheet.file))
    shared = spread.by_tab | spread.given
    if not spread.noun:
        return [_with_columns(_without_footnotes(part), shared)]

    check_size(len(part.sheet.rows) * len(spread.figures), 0, part.sheet.file)
    findings.notices.append(Problem("An empty cell is no answer.", part.sheet.file))
    sliced = []
    for named in spread.figures.values():
        about_one = _about(part, named.id)
        sliced.append(_with_columns(about_one, shared | {spread.noun: named.id}))
    return sliced


def _without_footnotes(part: Part) -> Part:
    """Those under a table of answers, which have been asked about or are harmless."""
    if not part.table or "expert" not in part.table.header:
        return part
    numbers = {note.row for note in footnotes(part.sheet, part.layout)}
    rows = list(part.sheet.rows)
    while rows[-1][0] in numbers:
        rows.pop()
    return replace(part, sheet=replace(part.sheet, rows=rows))


def _about(part: Part, code: str) -> Part:
    """With nothing that is about another, and only the rows that have this one's figure."""
    own = {place: named for place, named in part.spread.across.items() if named.id == code}
    own_positions = {named.column: place for place, named in own.items()}
    others = part.spread.across.keys() - own.keys()
    others |= {place for name, place in part.layout.positions.items() if name in own_positions}
    figure = own_positions[FIGURE]

    rows = part.sheet.rows[: part.layout.header]
    for number, cells in part.sheet.rows[part.layout.header :]:
        is_header = len(rows) == part.layout.header
        if is_header or (figure < len(cells) and cells[figure]):
            kept = ["" if place in others else cell for place, cell in enumerate(cells)]
            rows.append((number, kept))
    layout = replace(
        part.layout,
        positions=part.layout.positions | own_positions,
        chosen=part.layout.chosen | own_positions.keys(),
        words={named.column: named.words for named in own.values()},
    )
    return replace(part, sheet=replace(part.sheet, rows=rows), layout=layout)


def _with_columns(part: Part, values: Mapping[str, str]) -> Part:
    """With a new last column for each of `values`, which is the same in every row."""
    if not values:
        return part
    _, headings = part.sheet.rows[part.layout.header]
    width = len(headings)
    rows = part.sheet.rows[: part.layout.header]
    for number, cells in part.sheet.rows[part.layout.header :]:
        # The header may be repeated further down.
        added = values.keys() if cells == headings else values.values()
        padded = cells[:width] + [""] * (width - len(cells))
        # What overflows is kept, so that the reader can refuse it.
        rows.append((number, [*padded, *added, *cells[width:]]))
    positions = {name: place for place, name in enumerate(values, start=width)}
    layout = replace(
        part.layout,
        positions=part.layout.positions | positions,
        chosen=part.layout.chosen | values.keys(),
    )
    return replace(part, sheet=replace(part.sheet, rows=rows), layout=layout)


def lengthened(sheet: Sheet, names: Mapping[str, Ids], findings: Findings) -> Sheet:
    """One sheet of judgments with a whole answer in each row. If in doubt, the sheet as it is."""
    if not sheet.rows:
        return sheet
    (part,) = Choices({"0-table": TABLES[DIRECT].name}).parts([sheet], [TABLES[DIRECT]], "", names)
    if not part.spread.noun:
        return slices(part, findings)[0].sheet
    column = part.column(FIGURE)
    figures = part.spread.figures
    readings = {account_for(named.words, column, "").reading for named in figures.values()}
    is_plain = readings in ({AS_WRITTEN}, {Reading(scale=PERCENT)})
    has_companions = len(part.spread.across) > len(figures)
    asked = wide_questions(part, skips_unread=False, percent=False)
    asked += note_questions(part, known=(), unit="", percent=False)
    if not is_plain or has_companions or asked:
        return sheet

    sliced = slices(part, findings)
    rows = []
    for each in sliced:
        figure = each.layout.positions[FIGURE]
        for number, cells in each.sheet.rows[part.layout.header :]:
            shared = [cell for place, cell in enumerate(cells) if place not in figures]
            rows.append((number, [cells[figure], *shared]))
    header_number, (_, *shared_headings) = rows[0]
    heading = FIGURE if readings == {AS_WRITTEN} else f"{FIGURE} (%)"
    header = (header_number, [heading, *shared_headings])
    body = [row for row in rows if row[1][1:] != shared_headings]
    body.sort(key=lambda row: row[0])
    return replace(sheet, rows=[*sheet.rows[: part.layout.header], header, *body])
