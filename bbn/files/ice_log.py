"""A ship's ice log, as the mix of thickness and concentration that it gives."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from bbn.inputs import CONCENTRATION, THICKNESS, Mix, Network
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables import columns
from riskweb.tables.columns import Column, Spelling, Table
from riskweb.tables.headers import unit_in
from riskweb.tables.hints import Hints
from riskweb.tables.reader import Row, choose_sheet, read_rows
from riskweb.tables.sheets import Stored, read_sheets
from riskweb.wording import counted

_NOT_METRES = re.compile(
    r"\b(cm|mm|dm|ft|feet|foot|inch(es)?|yds?|yards?|(centi|milli|deci)met\w+|in(?=\W*$))\b"
)
_CONCENTRATIONS = [str(percent) for percent in range(0, 101, 10)]


@dataclass(frozen=True)
class _Cover:
    """`percent` is set where the cell itself says its unit, as 70% and 7/10 do."""

    value: float
    percent: bool


def _cover(cell: str, spelling: Spelling) -> _Cover:
    if (isinstance(cell, Stored) and cell.is_percent) or re.search("[%/]", cell):
        try:
            return _Cover(round(columns.probability(cell, Spelling()) * 100, 9), True)
        except ValueError:
            raise ValueError(
                "Write a concentration such as 70% or 7/10, or delete the row."
            ) from None
    return _Cover(columns.number(cell, spelling), False)


_SPELLINGS = ("{}", "ice {}", "total {}", "sea ice {}", "total ice {}")
_COVER_NAMES = [each.format(word) for each in _SPELLINGS for word in ("concentration", "conc")]
TABLE = Table(
    "ice_log",
    (
        Column(
            "concentration",
            _cover,
            aliases=tuple(
                f"{name}{unit}"
                for name in _COVER_NAMES
                for unit in ("", " tenths", " in tenths", " percent")
            ),
        ),
        Column(
            "thickness",
            columns.distance,
            blank=True,
            aliases=("ice thickness", "sea ice thickness", "thickness m"),
        ),
    ),
)


@dataclass(frozen=True)
class IceLog:
    observations: int
    inputs: dict[str, Mix]
    notices: list[Problem]


def thicknesses(network: Network) -> dict[str, float]:
    """In metres, by state. Empty unless the network's states are ones that a log can be sorted into."""
    if not network.about_ice or set(network[CONCENTRATION].states) != set(_CONCENTRATIONS):
        return {}
    found = {
        state: re.fullmatch(r"(\d+(?:\.\d+)?) ?m", state) for state in network[THICKNESS].states
    }
    return (
        {state: float(match[1]) for state, match in found.items() if match}
        if all(found.values())
        else {}
    )


def read_ice_log(data: bytes, file: str, network: Network, hints: Hints | None = None) -> IceLog:
    """Concentration goes to the nearest 10%, a half upwards, and thickness up to the next state."""
    findings, hints, metres = Findings(), hints or Hints(), thicknesses(network)
    if not metres:
        raise InputError(
            "This network's states of ice are not those that a log can be sorted into. Type the shares."
        )
    sheet = choose_sheet(read_sheets(data, file, findings, hints.encoding), TABLE, findings)
    rows = read_rows(sheet, TABLE, findings, hints, unit="m")
    if not rows:
        raise InputError([Problem("It has no observations. Give it a row for each.", file)])
    heading = rows[0].headings["thickness"]
    if (unit := _NOT_METRES.search(heading.lower())) and not unit_in(heading):
        raise InputError(
            [Problem("Give the thickness in metres. Convert the column.", file, found=unit[0])]
        )
    percents = _percents(rows, findings)
    for row, percent in zip(rows, percents, strict=True):
        if not row.cells["thickness"] and percent:
            row.refuse(
                "thickness", "Only open water may have no thickness. Fill it in, or delete the row."
            )
        if (row["thickness"] or 0) > 30:
            row.refuse("thickness", "No sea ice is this thick. Give the thickness in metres.")
    findings.raise_problems()

    order = sorted(metres, key=metres.__getitem__)
    thick = [
        next((s for s in order if (row["thickness"] or 0) <= metres[s] + 1e-9), order[-1])
        for row in rows
    ]
    if beyond := sum((row["thickness"] or 0) > metres[order[-1]] + 1e-9 for row in rows):
        message = f"The ice is thicker than the network's last state, {order[-1]}, in {counted(beyond, 'row')}."
        findings.notices.append(
            Problem(f"{message} It is counted as that, which may understate the risk.", file)
        )
    cover = [
        str(10 * int((Decimal(repr(each)) / 10).quantize(Decimal(1), ROUND_HALF_UP)))
        for each in percents
    ]
    counts = {THICKNESS: Counter(thick), CONCENTRATION: Counter(cover)}
    inputs = {
        n: tuple((s, own[s] / len(rows)) for s in network[n].states if own[s])
        for n, own in counts.items()
    }
    return IceLog(len(rows), inputs, findings.notices)


def _percents(rows: list[Row], findings: Findings) -> list[float]:
    heading = rows[0].headings["concentration"]
    tenths = bool(re.search(r"tenth|10ths?|/\s*10\b", heading.lower()))
    covers = [row["concentration"] or _Cover(0, True) for row in rows]
    percents = [
        round(cover.value * (10 if tenths and not cover.percent else 1), 9) for cover in covers
    ]
    for row, percent in zip(rows, percents, strict=True):
        if not 0 <= percent <= 100:
            row.refuse(
                "concentration",
                f"Write a number from 0 to {'10, as the heading says tenths' if tenths else 100}.",
            )
    bare = [cover.value for cover in covers if not cover.percent]
    if (
        not tenths
        and not re.search("%|per ?cent", heading.lower())
        and 0 < max(bare, default=0) <= 10
    ):
        message = (
            "No concentration is above 10, and they were read as percent: almost open water. "
            'If they are tenths, head the column "concentration (tenths)" and read the log again.'
        )
        findings.notices.append(Problem(message, rows[0].file, doubt="tenths"))
    elif 0 < max(bare, default=0) <= 1:
        message = "No concentration is above 1: almost open water. If they are fractions, multiply them by "
        findings.notices.append(
            Problem(f"{message}{10 if tenths else 100}, and read the log again.", rows[0].file)
        )
    return percents
