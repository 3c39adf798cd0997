"""Diagrams as SVG, the same on pages and in PDFs.

Colours go by role, so that a page can swap them in the dark.
"""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape

from django.utils.safestring import SafeString

from riskweb.charts.description import ACCENT, GRID, INK, LIMIT, MUTED, PAPER, on_one_line

_ROLES = {
    "ink": INK,
    "muted": MUTED,
    "line": GRID,
    "paper": PAPER,
    "accent": ACCENT,
    "bad": LIMIT,
    "edge": "#7d8994",
    "wash": "#e6f1f5",
    "bar": "#a9d0e0",
    "good": "#1c6b45",
    "warn": "#7a5200",
}
SIZE = 13


def shortened(text: str, room: float, size: int = SIZE) -> str:
    """As much of the text as fits in `room`."""
    used = 0.0
    for place, char in enumerate(text):
        used += size * _width_in_ems(char)
        if used > room:
            return text[: max(place - 1, 1)].rstrip() + "…"
    return text


def _width_in_ems(char: str) -> float:
    """An estimate, on the wide side, since the reader's font is not known."""
    if unicodedata.east_asian_width(char) in ("W", "F"):
        return 1
    if char in "iljtfrI .,:;'()1":
        return 0.34
    if char.isupper() or char in "mw":
        return 0.8
    return 0.62


def _paint(fill: str, stroke: str = "", width: float = 1) -> str:
    classes = []
    outline = ""
    if fill:
        classes.append(f"fill-{fill}")
    if stroke:
        classes.append(f"stroke-{stroke}")
        outline = f' stroke="{_ROLES[stroke]}" stroke-width="{width}"'
    return f'class="{" ".join(classes)}" fill="{_ROLES.get(fill, "none")}"{outline}'


def _words(text: str) -> str:
    return escape(on_one_line(text))


@dataclass
class Drawing:
    """`summary` is the sentence that says what it shows."""

    summary: str
    width: float
    height: float
    parts: list[str] = field(default_factory=list)
    has_links: bool = False

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str,
        stroke: str = "",
        round: int = 0,
    ) -> None:
        size = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{round}"'
        self.parts.append(f"<rect {size} {_paint(fill, stroke)}/>")

    def path(self, route: str, stroke: str = "edge", fill: str = "", width: float = 1.2) -> None:
        self.parts.append(f'<path d="{route}" {_paint(fill, stroke, width)}/>')

    def arrow(self, x: float, y: float, dx: int, dy: int, colour: str = "edge") -> None:
        """A head whose tip is at (x, y), and that points along one axis."""
        to_corner = f"l{-8 * dx - 4 * dy} {-8 * dy - 4 * dx}"
        along_base = f"l{8 * dy} {8 * dx}"
        self.path(f"M{x:.1f} {y:.1f}{to_corner}{along_base}z", stroke="", fill=colour)

    def text(
        self,
        x: float,
        y: float,
        words: str,
        fill: str = "ink",
        anchor: str = "start",
        size: int = SIZE,
        bold: bool = False,
    ) -> None:
        """`y` is the middle of the line."""
        place = f'x="{x:.1f}" y="{y + size * 0.35:.1f}" text-anchor="{anchor}" font-size="{size}"'
        weight = ' font-weight="600"' if bold else ""
        self.parts.append(f"<text {place}{weight} {_paint(fill)}>{_words(words)}</text>")

    @contextmanager
    def group(self, title: str, url: str = "", anchor: str = "") -> Iterator[None]:
        """`title` gives in full what may have been shortened. With `url`, the group is a link."""
        tag = "g"
        attributes = ""
        if url:
            self.has_links = True
            tag = "a"
            attributes += f' href="{escape(url)}" aria-label="{_words(title)}"'
        if anchor:
            attributes += f' id="{anchor}"'
        self.parts.append(f"<{tag}{attributes}><title>{_words(title)}</title>")
        yield
        self.parts.append(f"</{tag}>")

    def svg(self, font: str = "") -> SafeString:
        role = "group" if self.has_links else "img"
        attributes = [
            'xmlns="http://www.w3.org/2000/svg"',
            f'width="{self.width:.0f}" height="{self.height:.0f}"',
            f'viewBox="0 0 {self.width:.0f} {self.height:.0f}"',
            f'role="{role}" aria-label="{_words(self.summary)}"',
        ]
        if font:
            attributes.append(f'font-family="{font}"')
        return SafeString(f"<svg {' '.join(attributes)}>{''.join(self.parts)}</svg>")
