"""Reading one small invented table."""

from dataclasses import replace

import pytest

from elicitation.files.answers import TABLES
from elicitation.files.fault_log import MISSIONS
from riskweb.problems import Findings, InputError
from riskweb.tables.headers import find_layout
from riskweb.tables.hints import Hints
from riskweb.tables.reader import read_rows
from riskweb.tables.sheets import read_sheets
from riskweb.tables.writer import write_csv
from survival.files import MITIGATIONS
from tests.support.studies import as_bytes

# For each column, a table that has it, and the other cells of a row.
_JUDGMENT = {"expert": "A", "fault": "F", "environment": "ice"}
_POINTS = {"expert": "A", "kind": "loss", "item": "F"} | dict.fromkeys(
    ("lower", "q1", "median", "q3", "upper"), ""
)
_SETTINGS = {
    "distance": (MISSIONS, {"mission": "M"}),
    "probability": (TABLES["direct"], _JUDGMENT),
    "confidence": (TABLES["direct"], _JUDGMENT | {"probability": ""}),
    "round": (TABLES["direct"], _JUDGMENT | {"probability": ""}),
    "outcome": (TABLES["forced_choice"], _JUDGMENT | {"probability": ""}),
    "fix probability": (MITIGATIONS, {"fault": "F"}),
    "trials": (MITIGATIONS, {"fault": "F"}),
    "variance": (MITIGATIONS, {"fault": "F"}),
    "date": (MISSIONS, {"mission": "M", "distance": "1"}),
    "estimated": (MISSIONS, {"mission": "M", "distance": "1"}),
} | dict.fromkeys(("lower", "q1", "median", "q3", "upper"), (TABLES["quartiles"], _POINTS))


def sheet_of(content):
    (sheet,) = read_sheets(as_bytes(content), "file.csv", Findings())
    return sheet


def values(content, table=MISSIONS, name="distance", unit="km", **said):
    """One column's values, and the notices as text. `said` are fields of the layout."""
    findings = Findings()
    sheet = sheet_of(content)
    layout = replace(find_layout(sheet, table, unit), **said)
    rows = read_rows(sheet, table, findings, Hints(), unit, layout)
    findings.raise_problems()
    return [row[name] for row in rows], "\n".join(map(str, findings.notices))


def under(column, heading, *cells, **options):
    """As `values`, for these cells under this heading, in a table that has the column."""
    table, others = _SETTINGS[column]
    name = column.removeprefix("fix ")
    others = {other: cell for other, cell in others.items() if other != name}
    content = write_csv([*others, heading], [[*others.values(), cell] for cell in cells])
    return values(content, table, name, **options)


def question(read, *arguments, **options):
    """The first problem that `read` raises."""
    with pytest.raises(InputError) as raised:
        read(*arguments, **options)
    return raised.value.problems[0]
