"""Mends to the tags that WeasyPrint writes for screen readers."""

from itertools import pairwise
from typing import Any

_LEVELS = {f"/H{level}": level for level in range(1, 7)}


def mend_tags(pdf: Any) -> None:
    """`pdf` is a pydyf.PDF, whose tags come in reading order."""
    tags = []
    for part in pdf.objects:
        if isinstance(part, dict) and part.get("Type") == "/StructElem":
            tags.append(part)
    _skip_no_level([tag for tag in tags if tag["S"] in _LEVELS])
    _spread_headers([tag for tag in tags if tag["S"] == "/TD" and "A" in tag])


def _skip_no_level(headings: list[dict[str, Any]]) -> None:
    """One template serves at several depths, so its h3 may follow an h1."""
    open_levels: list[int] = []
    for heading in headings:
        level = _LEVELS[heading["S"]]
        while open_levels and open_levels[-1] >= level:
            open_levels.pop()
        open_levels.append(level)
        heading["S"] = f"/H{len(open_levels)}"


def _spread_headers(cells: list[dict[str, Any]]) -> None:
    """WeasyPrint gives a header that spans columns to the first of them alone."""
    for before, cell in pairwise(cells):
        in_one_row = cell["P"] == before["P"]
        headers = before["A"].get("Headers")
        if in_one_row and headers and not cell["A"].get("Headers"):
            cell["A"]["Headers"] = headers
