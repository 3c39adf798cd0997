"""Direct answers laid out with a column for each environment."""

import re
from collections.abc import Sequence
from dataclasses import replace

from elicitation.inputs import DIRECT, FORCED_CHOICE, Environment
from elicitation.questionnaire.workbook import TABLES
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.headers import find_layout, simplified
from riskweb.tables.references import Ids
from riskweb.tables.sheets import Sheet, check_size
from riskweb.wording import listed


def lengthened(sheet: Sheet, environments: Sequence[Environment], findings: Findings) -> Sheet:
    """Such a sheet with a row for each answer, which keeps its row's number. Any other is returned as it is."""
    if (start := _header_of_plain_answers(sheet)) is None:
        return sheet
    number, headings = sheet.rows[start]
    places, in_percent = _environment_columns(headings, environments)
    if len(in_percent) != 1:
        return sheet

    def others(cells: list[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells[: len(headings)]) if at not in places]

    header = [*others(headings), "environment", "probability (%)" if in_percent.pop() else "probability"]
    rows = [*sheet.rows[:start], (number, header)]
    check_size(len(sheet.rows) * len(places), 0, sheet.file)
    for number, cells in sheet.rows[start + 1 :]:
        padded = cells + [""] * (len(headings) - len(cells))
        if cells != headings:
            answers = ([place, padded[at]] for at, place in places.items() if padded[at])
            rows += [(number, [*others(padded), *answer, *cells[len(headings) :]]) for answer in answers]
    columns = listed(quoted(headings[at]) for at in places)
    message = f"Each figure under {columns} was read as the chance of loss there. An empty cell is no answer."
    findings.notices.append(Problem(message, sheet.file))
    return replace(sheet, rows=rows)


def _header_of_plain_answers(sheet: Sheet) -> int | None:
    """None if the sheet is long already, or if a column would change what its figures mean."""
    layout = find_layout(sheet, TABLES[DIRECT])
    found = layout.positions.keys() | find_layout(sheet, TABLES[FORCED_CHOICE]).positions.keys()
    if not {"expert", "fault"} <= found or found & {"environment", "probability", "outcome", "declined"}:
        return None
    headings = sheet.rows[layout.header][1]
    # Such a column goes to every answer in its row, so it must not be about one environment.
    shared = [headings[at] for name, at in layout.positions.items() if name in ("confidence", "reason")]
    alike = [each for each in headings if simplified(each) in map(simplified, shared)]
    return None if len(alike) > len(shared) or re.search(r"[(\[]\D", " ".join(shared)) else layout.header


def _environment_columns(headings: list[str], environments: Sequence[Environment]) -> tuple[dict[int, str], set[bool]]:
    """Each such column's environment, and whether they are in percent. "Ice (survival)" is no such column."""
    known = Ids("environment", (each.id for each in environments), {each.id: each.name for each in environments})
    places, in_percent = {}, set()
    for at, heading in enumerate(headings):
        # The whole heading first, since a name such as "Ice cover 90%" says nothing of its figures.
        if found := (whole := known.find(heading)) or known.find(re.sub(r"(\(%\)|%)$", "", heading)):
            places[at] = found
            in_percent.add(not whole)
    return places, in_percent
