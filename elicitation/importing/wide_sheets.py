"""Answers whose expert or environment is named by a column's heading or by the sheet.

The readers of answers want both in each row, so such a sheet is rearranged first.
"""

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
    }


def lengthened(sheet: Sheet, names: Mapping[str, Ids], findings: Findings) -> Sheet:
    """The sheet with a whole answer in each row, which keeps its number.

    If in doubt, the sheet as it is.
    """
    layout = find_layout(sheet, TABLES[DIRECT])
    if "fault" not in layout.positions:
        return sheet
    missing = [column for column in names if column not in layout.positions]

    named_by_tab = {}
    for column in missing:
        found = names[column].find(sheet.tab)
        if found:
            named_by_tab[column] = found
    if len(named_by_tab) == 1:
        column, found = named_by_tab.popitem()
        sheet = _with_column(sheet, layout.header, heading=column, value=found)
        findings.notices.append(Problem(f"The sheet's name was read as its {column}.", sheet.file))
        missing.remove(column)

    if len(missing) == 1 and _holds_plain_figures(sheet):
        return _unpivoted(sheet, layout.header, names[missing[0]], findings)
    return sheet


def _with_column(sheet: Sheet, header: int, heading: str, value: str) -> Sheet:
    """With a new first column, which holds `value` in every row under the header."""
    _, headings = sheet.rows[header]
    rows = list(sheet.rows[:header])
    for number, cells in sheet.rows[header:]:
        # The header may be repeated further down.
        new_cell = heading if cells == headings else value
        rows.append((number, [new_cell, *cells]))
    return replace(sheet, rows=rows)


def _holds_plain_figures(sheet: Sheet) -> bool:
    """False if a column would change what the figures mean."""
    direct = find_layout(sheet, TABLES[DIRECT])
    forced = find_layout(sheet, TABLES[FORCED_CHOICE])
    recognised = direct.positions.keys() | forced.positions.keys()
    if recognised & {"probability", "outcome", "declined"}:
        return False

    # A confidence or a reason goes to every answer in its row, so it must not be about one of
    # them, as "Confidence (ice)" is.
    _, headings = sheet.rows[direct.header]
    shared = []
    for name, position in direct.positions.items():
        if name in ("confidence", "reason"):
            shared.append(headings[position])
    simplified_shared = {simplified(heading) for heading in shared}
    alike = [heading for heading in headings if simplified(heading) in simplified_shared]
    comes_twice = len(alike) > len(shared)
    has_a_remark = re.search(r"[(\[]\D", " ".join(shared))
    return not (comes_twice or has_a_remark)


def _figure_columns(headings: list[str], known: Ids) -> tuple[dict[int, str], set[str]]:
    """The id that each heading names, by its position, and the headings that the figures need.

    Those are "probability", "probability (%)", both, or neither if no heading names anything.
    """
    ids = {}
    figure_headings = set()
    for position, heading in enumerate(headings):
        # The whole heading first: "Ice cover 90%" says nothing of its figures.
        # "Ice (survival)" names nothing.
        found = known.find(heading)
        figure_heading = "probability"
        if not found:
            found = known.find(re.sub(r"(\(%\)|%)$", "", heading))
            figure_heading = "probability (%)"
        if found:
            ids[position] = found
            figure_headings.add(figure_heading)
    return ids, figure_headings


def _unpivoted(sheet: Sheet, header: int, known: Ids, findings: Findings) -> Sheet:
    """With a row for each figure under a heading that names one of `known`.

    If there is no such heading, or only some are in percent, the sheet as it is.
    """
    header_number, headings = sheet.rows[header]
    ids, figure_headings = _figure_columns(headings, known)
    if len(figure_headings) != 1:
        return sheet
    check_size(len(sheet.rows) * len(ids), 0, sheet.file)

    other_positions = [position for position in range(len(headings)) if position not in ids]
    other_headings = [headings[position] for position in other_positions]
    rows = list(sheet.rows[:header])
    rows.append((header_number, [*other_headings, known.noun, figure_headings.pop()]))
    for number, cells in sheet.rows[header + 1 :]:
        if cells == headings:
            continue
        padded = cells + [""] * (len(headings) - len(cells))
        other_cells = [padded[position] for position in other_positions]
        # Kept, so that the reader can refuse a row that is longer than the header.
        overflow = cells[len(headings) :]
        for position, id_ in ids.items():
            if padded[position]:
                rows.append((number, [*other_cells, id_, padded[position], *overflow]))

    columns = listed(quoted(headings[position]) for position in ids)
    message = (
        f"Each figure under {columns} was read as a chance of loss. An empty cell is no answer."
    )
    findings.notices.append(Problem(message, sheet.file))
    return replace(sheet, rows=rows)
