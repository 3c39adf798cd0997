"""Direct answers laid out with a column for each environment."""

import re
from collections.abc import Sequence
from dataclasses import replace

from elicitation.files.answers import TABLES
from elicitation.inputs import DIRECT, Environment
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.headers import find_layout, says_percent
from riskweb.tables.references import Ids
from riskweb.tables.sheets import Sheet, check_size
from riskweb.wording import listed


def lengthened(sheet: Sheet, environments: Sequence[Environment], findings: Findings) -> Sheet:
    """Such a sheet with a row for each answer, which keeps its row's number. Any other is returned as it is."""
    layout = find_layout(sheet, TABLES[DIRECT])
    if not sheet.rows or layout.positions.keys() & {"environment", "probability"}:
        return sheet
    number, headings = sheet.rows[layout.header]
    known = Ids("environment", (each.id for each in environments), {each.id: each.name for each in environments})
    # Only a percent sign is overlooked. "Ice (survival)" must not be read as a chance of loss.
    places = {at: found for at, each in enumerate(headings) if (found := known.find(re.sub(r"\(%\)|%$", "", each)))}
    in_percent = {says_percent(headings[at]) for at in places}
    if len(in_percent) != 1:
        return sheet

    def others(cells: list[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells[: len(headings)]) if at not in places]

    header = [*others(headings), "environment", "probability (%)" if in_percent.pop() else "probability"]
    rows = [*sheet.rows[: layout.header], (number, header)]
    check_size(len(sheet.rows) * len(places), 0, sheet.file)
    for number, cells in sheet.rows[layout.header + 1 :]:
        padded = cells + [""] * (len(headings) - len(cells))
        if cells != headings:
            answers = ([place, padded[at]] for at, place in places.items() if padded[at])
            rows += [(number, [*others(padded), *answer, *cells[len(headings) :]]) for answer in answers]
    columns = listed(quoted(headings[at]) for at in places)
    message = f"Each figure under {columns} was read as the chance of loss there. An empty cell is no answer."
    findings.notices.append(Problem(message, sheet.file))
    return replace(sheet, rows=rows)
