"""A ship's ice log, as the mix of thickness and concentration that it gives."""

import re
from collections import Counter
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import product

from bbn.inputs import CONCENTRATION, THICKNESS, Mix, Network, Node
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables import columns
from riskweb.tables.columns import Column, Spelling, Table
from riskweb.tables.hints import Hints
from riskweb.tables.reader import Row
from riskweb.tables.sheets import Stored, read_sheets
from riskweb.tables.tabs import read_table
from riskweb.wording import counted

_CONCENTRATIONS = [str(percent) for percent in range(0, 101, 10)]
_THICKEST_METRES = 30
_OF_CONCENTRATION = (
    r"%|per ?cent(age)?|0 ?(-|to) ?100|tenths?(\W+0 ?(-|to) ?10)?|10ths?|1? ?/ ?10"
    r"|sea|ice|cover|visual"
)
# A thickness this little above a state's still counts as that state.
_SLACK = 1e-9


@dataclass(frozen=True)
class _Cover:
    """`percent` is set where the cell itself says its unit, as 70% and 7/10 do."""

    value: float
    percent: bool


def _cover(cell: str, spelling: Spelling) -> _Cover:
    stored_as_percent = isinstance(cell, Stored) and cell.is_percent
    if not (stored_as_percent or re.search("[%/]", cell)):
        return _Cover(columns.number(cell, spelling), percent=False)
    try:
        share = columns.probability(cell, Spelling())
    except ValueError:
        raise ValueError("Write a concentration such as 70% or 7/10, or delete the row.") from None
    return _Cover(round(share * 100, 9), percent=True)


def _concentration_headings() -> tuple[str, ...]:
    prefixes = ("", "ice ", "total ", "sea ice ", "total ice ")
    words = ("concentration", "conc")
    units = ("", " tenths", " in tenths", " percent")
    return tuple("".join(parts) for parts in product(prefixes, words, units))


TABLE = Table(
    "ice_log",
    (
        Column(
            "concentration",
            _cover,
            aliases=_concentration_headings(),
            remarks=_OF_CONCENTRATION,
        ),
        Column(
            "thickness",
            columns.distance,
            blank=True,
            aliases=("ice thickness", "sea ice thickness", "thickness m"),
            remarks=r"sea|ice|level|mean|average|observed|visual",
        ),
    ),
)


@dataclass(frozen=True)
class IceLog:
    observations: int
    inputs: dict[str, Mix]
    notices: list[Problem]


def thicknesses(network: Network) -> dict[str, float]:
    """In metres, by state. Empty unless a log can be sorted into the network's states."""
    if not network.about_ice or set(network[CONCENTRATION].states) != set(_CONCENTRATIONS):
        return {}
    metres = {}
    for state in network[THICKNESS].states:
        match = re.fullmatch(r"(\d+(?:\.\d+)?) ?m", state)
        if not match:
            return {}
        metres[state] = float(match[1])
    return metres


def read_ice_log(data: bytes, file: str, network: Network, hints: Hints | None = None) -> IceLog:
    """Concentration goes to the nearest 10%, a half upwards, and thickness up to the next state."""
    metres = thicknesses(network)
    if not metres:
        raise InputError(
            "This network's states of ice are not those that a log can be sorted into. "
            "Type the shares."
        )
    findings = Findings()
    rows = _read_rows(data, file, findings, hints or Hints())
    percents = _percents(rows, findings)
    for row, percent in zip(rows, percents, strict=True):
        _check_thickness(row, percent)
    findings.raise_problems()

    thickness_states = _thickness_states(rows, metres, file, findings)
    concentration_states = [_concentration_state(percent) for percent in percents]
    inputs = {
        THICKNESS: _shares(network[THICKNESS], thickness_states),
        CONCENTRATION: _shares(network[CONCENTRATION], concentration_states),
    }
    return IceLog(observations=len(rows), inputs=inputs, notices=findings.notices)


def _read_rows(data: bytes, file: str, findings: Findings, hints: Hints) -> list[Row]:
    """At least one row, with its thickness in metres."""
    sheets = read_sheets(data, file, findings, hints.encoding)
    rows = read_table(sheets, TABLE, findings, hints, unit="metres")
    if not rows:
        raise InputError([Problem("It has no observations. Give it a row for each.", file)])
    if any(row.headings != rows[0].headings for row in rows):
        raise InputError([Problem("Its sheets' headings differ. Give them all the same.", file)])
    return rows


def _check_thickness(row: Row, percent: float) -> None:
    if percent and not row.cells["thickness"]:
        message = "Only open water may have no thickness. Fill it in, or delete the row."
        row.refuse("thickness", message)
    if (row["thickness"] or 0) > _THICKEST_METRES:
        row.refuse("thickness", "No sea ice is this thick. Give the thickness in metres.")


def _thickness_states(
    rows: list[Row], metres: dict[str, float], file: str, findings: Findings
) -> list[str]:
    """For each row, the thinnest state that is at least as thick, or else the thickest."""
    thinnest_first = sorted(metres, key=lambda state: metres[state])
    thickest = thinnest_first[-1]
    states = []
    beyond_count = 0
    for row in rows:
        thickness = row["thickness"] or 0
        for state in thinnest_first:
            if thickness <= metres[state] + _SLACK:
                states.append(state)
                break
        else:
            states.append(thickest)
            beyond_count += 1
    if beyond_count:
        message = (
            f"The ice is thicker than the network's last state, {thickest}, "
            f"in {counted(beyond_count, 'row')}. "
            "It is counted as that, which may understate the risk."
        )
        findings.notices.append(Problem(message, file))
    return states


def _concentration_state(percent: float) -> str:
    tenths = Decimal(repr(percent)) / 10
    whole_tenths = int(tenths.quantize(Decimal(1), ROUND_HALF_UP))
    return str(10 * whole_tenths)


def _shares(node: Node, observed: list[str]) -> Mix:
    counts = Counter(observed)
    return tuple((state, counts[state] / len(observed)) for state in node.states if counts[state])


def _percents(rows: list[Row], findings: Findings) -> list[float]:
    """Each row's concentration. A bare number is a percentage, unless the heading says tenths."""
    heading = rows[0].headings["concentration"].lower()
    in_tenths = bool(re.search(r"tenth|10ths?|/\s*10\b", heading))
    most = "10, as the heading says tenths" if in_tenths else "100"
    percents = []
    bare_numbers = []
    for row in rows:
        cover = row["concentration"] or _Cover(0, percent=True)
        scale = 10 if in_tenths and not cover.percent else 1
        percent = round(cover.value * scale, 9)
        if not 0 <= percent <= 100:
            row.refuse("concentration", f"Write a number from 0 to {most}.")
        percents.append(percent)
        if not cover.percent:
            bare_numbers.append(cover.value)

    largest = max(bare_numbers, default=0)
    says_unit = in_tenths or re.search("%|per ?cent", heading)
    if not says_unit and 0 < largest <= 10:
        message = (
            "No concentration is above 10, and they were read as percent: almost open water. "
            'If they are tenths, head the column "concentration (tenths)" and read the log again.'
        )
        findings.notices.append(Problem(message, rows[0].file, doubt="tenths"))
    elif 0 < largest <= 1:
        factor = 10 if in_tenths else 100
        message = (
            "No concentration is above 1: almost open water. "
            f"If they are fractions, multiply them by {factor}, and read the log again."
        )
        findings.notices.append(Problem(message, rows[0].file))
    return percents
