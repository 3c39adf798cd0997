"""What a chart shows, in terms that neither Plotly nor Matplotlib has a say in."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from riskweb.display import TextTable
from riskweb.wording import exact_percent

INK = "#1b2733"
MUTED = "#56636f"
GRID = "#dfe4e8"
PAPER = "#ffffff"
ACCENT = "#0b5c7a"
LIMIT = "#a8321c"
# Stands beside the accent, for the second of two figures.
SECOND = "#7b3f9e"
# Okabe and Ito's colour-blind-safe set, without the yellow that vanishes on white.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#7a6ff0")
IN_THE_DARK = {
    INK: "#e4eaef",
    MUTED: "#a3b0bb",
    GRID: "#2f3b46",
    PAPER: "#19222b",
    ACCENT: "#6cc3e6",
    LIMIT: "#ff9c87",
    SECOND: "#cfa3ec",
    PALETTE[0]: "#3d9be0",
}
# A name longer than this stands above its row, where it takes no width from the plot.
_SHORT_NAME = 12
# Unseen, but part of the spelling in Persian and other scripts: joiners, and marks of direction.
_SHAPERS = "\u200c\u200d\u200e\u200f"


def on_one_line(label: str) -> str:
    """With a space for whatever cannot be drawn, such as a line break."""
    return "".join(char if char.isprintable() or char in _SHAPERS else " " for char in label)


def colour_of(position: int) -> str:
    """An environment's colour, from its place in the study, so that every chart agrees."""
    return PALETTE[position % len(PALETTE)]


@dataclass(frozen=True)
class Axis:
    """With `rows`, the axis lists names from the top, and a value is a row's position.

    `paired` rows hold two marks.
    """

    title: str = ""
    percent: bool = False
    log: bool = False
    limits: tuple[float, float] | None = None
    ticks: tuple[tuple[float, str], ...] = ()
    rows: tuple[str, ...] = ()
    floor: float = -math.inf
    paired: bool = False

    @property
    def names_above(self) -> bool:
        return any(len(name) > _SHORT_NAME for name in self.rows)

    def place(self, values: Iterable[float]) -> list[float]:
        """Where to draw each value: no lower than the floor. NaN stays NaN."""
        return [self.floor if value < self.floor else value for value in values]


def log_probability_axis(title: str, values: Iterable[float]) -> Axis:
    """Whole decades up to 100%.

    Zero has no place on a log scale, so it is drawn one decade below the rest.
    """
    known = [value for value in values if not math.isnan(value)]
    lowest_power = _lowest_power(known)
    step = 1 if lowest_power > -6 else 2
    ticks = []
    for power in range(0, lowest_power - 1, -step):
        ticks.append((10.0**power, exact_percent(10.0**power)))
    floor = 10.0**lowest_power
    if any(value < floor * (1 - 1e-9) for value in known):
        floor /= 10
        only_zeros_below = all(value == 0 or value >= floor * 9.99 for value in known)
        ticks.append((floor, "0" if only_zeros_below else "≈0"))
    return Axis(
        title, percent=True, log=True, limits=(floor / 1.6, 1.6), ticks=tuple(ticks), floor=floor
    )


def _lowest_power(values: list[float]) -> int:
    """The power of ten at or below the least positive value, kept between -9 and -1."""
    lowest = -1
    for value in values:
        if value > 0:
            lowest = min(lowest, math.floor(math.log10(value) + 1e-9))
    return max(lowest, -9)


def probability_axis(title: str, values: Iterable[float]) -> Axis:
    """From zero to a little past the largest value."""
    known = [value for value in values if not math.isnan(value)]
    most = max(known, default=0) or 1
    return Axis(title, percent=True, limits=(0, min(most * 1.12, 1.02)))


@dataclass(frozen=True)
class Series:
    """A band lies between `y` and `ends`; a span, between `x` and `ends`.

    A blank name stays out of the legend. `style` picks the dash or the symbol, so that series
    differ in greyscale too. `labels` show on hovering, except that "names" writes them.
    """

    name: str
    mark: Literal["line", "steps", "points", "band", "spans", "bars", "ticks", "names"]
    x: Sequence[float]
    y: Sequence[float]
    colour: str = ACCENT
    style: int = 0
    ends: Sequence[float] = ()
    labels: Sequence[str] = ()
    faint: bool = False
    heavy: bool = False


@dataclass(frozen=True)
class Chart:
    """`summary` says what it shows. `table` holds its figures, unless the page already does."""

    summary: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    table: TextTable | None = None
    title: str = ""

    @property
    def small(self) -> bool:
        """One of a set, which stand two abreast and are told apart by their titles."""
        return bool(self.title)

    @property
    def plot_height(self) -> int:
        """In CSS pixels, without the axis and the legend."""
        if not self.y.rows:
            return 170 if self.small else 260
        row_height = 44 if self.y.names_above else 24
        if self.y.paired:
            row_height += 22
        padding = 8 if len(self.y.rows) > 1 else 36
        return len(self.y.rows) * row_height + padding


def across(name: str, y: float, x: tuple[float, float], colour: str = LIMIT) -> Series:
    """A dashed level line at `y`."""
    return Series(name, "line", x=x, y=(y, y), colour=colour, style=1)


def upright(name: str, x: float, rows: int, colour: str = LIMIT, style: int = 1) -> Series:
    """A line at `x`, through all of a chart's `rows`."""
    return Series(name, "line", x=(x, x), y=(-1, rows), colour=colour, style=style)
