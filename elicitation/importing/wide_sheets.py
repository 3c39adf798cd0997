"""Answers whose expert or environment is named by a column's heading or by the sheet, and not in each row."""

import re
from collections.abc import Mapping
from dataclasses import replace

from elicitation.inputs import DIRECT, FORCED_CHOICE, Elicitation
from elicitation.questionnaire.workbook import TABLES
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.headers import find_layout, simplified
from riskweb.tables.references import Ids
from riskweb.tables.sheets import Sheet, check_size
from riskweb.wording import listed


def names_in(study: Elicitation, experts: bool) -> dict[str, Ids]:
    """What a heading or a sheet may name, by the column that it stands for."""
    named = {
        "environment": {each.id: each.name for each in study.environments},
        "expert": {each.id: each.name or each.id for each in study.people if experts},
    }
    return {column: Ids(column, own, own) for column, own in named.items()}


def lengthened(sheet: Sheet, names: Mapping[str, Ids], findings: Findings) -> Sheet:
    """The sheet with a whole answer in each row, which keeps its number. If in doubt, the sheet as it is."""
    layout = find_layout(sheet, TABLES[DIRECT])
    if "fault" not in layout.positions:
        return sheet
    missing = [column for column in names if column not in layout.positions]
    by_tab = [(column, found) for column in missing if (found := names[column].find(sheet.tab))]
    if len(by_tab) == 1:
        ((column, found),) = by_tab
        sheet = _with_column(sheet, layout.header, column, found)
        findings.notices.append(Problem(f"The sheet's name was read as its {column}.", sheet.file))
        missing.remove(column)
    if len(missing) == 1 and _holds_plain_figures(sheet):
        return _unpivoted(sheet, layout.header, names[missing[0]], findings)
    return sheet


def _with_column(sheet: Sheet, start: int, heading: str, value: str) -> Sheet:
    headings = sheet.rows[start][1]
    rows = [
        (number, [heading if cells == headings else value, *cells])
        for number, cells in sheet.rows[start:]
    ]
    return replace(sheet, rows=[*sheet.rows[:start], *rows])


def _holds_plain_figures(sheet: Sheet) -> bool:
    """False if a column would change what the figures mean."""
    layout = find_layout(sheet, TABLES[DIRECT])
    found = layout.positions.keys() | find_layout(sheet, TABLES[FORCED_CHOICE]).positions.keys()
    headings = sheet.rows[layout.header][1]
    # Such a column goes to every answer in its row, so it must not be about one of them.
    shared = [
        headings[at] for name, at in layout.positions.items() if name in ("confidence", "reason")
    ]
    alike = [each for each in headings if simplified(each) in map(simplified, shared)]
    particular = len(alike) > len(shared) or re.search(r"[(\[]\D", " ".join(shared))
    return not (particular or found & {"probability", "outcome", "declined"})


def _unpivoted(sheet: Sheet, start: int, known: Ids, findings: Findings) -> Sheet:
    number, headings = sheet.rows[start]
    places, in_percent = {}, set()
    for at, heading in enumerate(headings):
        # The whole heading first: "Ice cover 90%" says nothing of its figures. "Ice (survival)" names nothing.
        if found := (whole := known.find(heading)) or known.find(
            re.sub(r"(\(%\)|%)$", "", heading)
        ):
            places[at] = found
            in_percent.add(not whole)
    if len(in_percent) != 1:
        return sheet

    def others(cells: list[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells[: len(headings)]) if at not in places]

    header = [
        *others(headings),
        known.noun,
        "probability (%)" if in_percent.pop() else "probability",
    ]
    rows = [*sheet.rows[:start], (number, header)]
    check_size(len(sheet.rows) * len(places), 0, sheet.file)
    for number, cells in sheet.rows[start + 1 :]:
        padded = cells + [""] * (len(headings) - len(cells))
        if cells != headings:
            answers = ([place, padded[at]] for at, place in places.items() if padded[at])
            rows += [
                (number, [*others(padded), *answer, *cells[len(headings) :]]) for answer in answers
            ]
    columns = listed(quoted(headings[at]) for at in places)
    message = (
        f"Each figure under {columns} was read as a chance of loss. An empty cell is no answer."
    )
    findings.notices.append(Problem(message, sheet.file))
    return replace(sheet, rows=rows)
