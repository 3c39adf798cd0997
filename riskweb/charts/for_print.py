"""A chart as SVG whose text stays text."""

import io
import math
import warnings
from functools import cache, lru_cache
from threading import Lock
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from riskweb.charts.description import GRID, INK, MUTED, PAPER, Axis, Chart, Series, on_one_line
from riskweb.pdf import FONT, FONT_FILES
from riskweb.wording import exact_percent, plain

_DASHES = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (9, 2)))
# Each marker, and whether it is filled.
_SYMBOLS = (("o", True), ("D", False), ("s", True), ("^", True), ("X", True), ("o", False))
# In points. The width is that of the report's text.
_WIDTH = 482.0
_FONT_SIZE = 8.5
_POINTS_PER_PIXEL = 0.48
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "riskweb",
    # Or a $ in a name would start a formula.
    "text.parse_math": False,
    "text.hinting": "none",
    "font.family": FONT,
    "font.size": _FONT_SIZE,
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "xtick.major.size": 0,
    "xtick.labelcolor": INK,
    "ytick.major.size": 0,
    "ytick.labelcolor": INK,
}
# Matplotlib's settings are global.
_drawing = Lock()


@cache
def _font() -> font_manager.FontProperties:
    font_manager.fontManager.addfont(FONT_FILES[400])
    return font_manager.FontProperties(fname=FONT_FILES[400], size=_FONT_SIZE)


@lru_cache(maxsize=1024)
def _width(text: str) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(text, _font(), ismath=False)
    return width


def _fitted(text: str, room: float) -> str:
    text = on_one_line(text)
    while len(text) > 1 and _width(text) > room:
        likely_to_fit = int(len(text) * room / _width(text))
        text = text[: min(len(text) - 2, likely_to_fit)] + "…"
    return text


def svg(chart: Chart) -> bytes:
    _font()
    with _drawing, mpl.rc_context(_STYLE), warnings.catch_warnings():
        # Glyphs are only measured here; the PDF finds them in other fonts.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = _figure(chart)
        buffer = io.BytesIO()
        figure.savefig(
            buffer,
            format="svg",
            metadata={"Date": None, "Creator": None, "Format": None, "Type": None},
        )
    return buffer.getvalue()


def _figure(chart: Chart) -> Figure:
    """Margins are worked out here, because Matplotlib's own layout draws every figure twice."""
    width = _WIDTH / 2 - 6 if chart.small else _WIDTH
    # Paper is wide enough for most names to stand beside their rows.
    widest_name = max(map(_width, chart.y.rows), default=0)
    names_above = widest_name > 0.42 * width
    if not chart.y.rows:
        left = 42.0
    elif names_above:
        left = 10.0
    else:
        left = 10 + widest_name
    room = width - left

    legend_names = [_fitted(series.name, room - 40) for series in chart.series if series.name]
    legend_columns = _legend_columns(legend_names, room)
    top = 6 + 12.5 * math.ceil(len(legend_names) / legend_columns)
    plot_height = _plot_height(chart, names_above)
    bottom = 28
    height = top + plot_height + bottom

    figure = Figure(figsize=(width / 72, height / 72))
    shares = (left / width, bottom / height, (room - 12) / width, plot_height / height)
    axes = figure.add_axes(shares)
    handles = []
    for series in chart.series:
        handle = _draw(axes, series, chart)
        if series.name:
            handles.append(handle)
    _set_axis(axes, "x", chart.x)
    if chart.y.rows:
        row_names = [_fitted(name, width - 24) for name in chart.y.rows]
        _name_rows(axes, row_names, above=names_above, paired=chart.y.paired)
    else:
        _set_axis(axes, "y", chart.y)
    if legend_names:
        _add_legend(axes, handles, legend_names, legend_columns)
    return figure


def _plot_height(chart: Chart, names_above: bool) -> float:
    if not chart.y.rows:
        height = chart.plot_height * _POINTS_PER_PIXEL
        return height + 10 if chart.small else height
    row_height = 26 if names_above else 14
    if chart.y.paired:
        row_height += 14 if names_above else 9
    return 10 + len(chart.y.rows) * row_height


def _legend_columns(names: list[str], room: float) -> int:
    """One for each name if they fit on a line, or else as many as fit of the widest."""
    if not names:
        return 1
    widths = [_width(name) for name in names]
    if sum(width + 26 for width in widths) < room:
        return len(names)
    fitting = int(room // (max(widths) + 28))
    return max(1, min(len(names), fitting))


def _add_legend(axes: Axes, handles: list[Any], names: list[str], columns: int) -> None:
    # The handles are given explicitly, or a name that starts with _ would be dropped.
    axes.legend(
        handles,
        names,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        borderaxespad=0.2,
        borderpad=0,
        handlelength=1.8,
        columnspacing=0.8,
        handletextpad=0.5,
        labelspacing=0.35,
    )


def _name_rows(axes: Axes, names: list[str], above: bool, paired: bool) -> None:
    top = -0.75 if above else -0.6
    beside = [""] * len(names) if above else names
    axes.set_ylim(len(names) - 0.4, top)
    axes.set_yticks(range(len(names)), beside)
    axes.yaxis.grid(color=GRID, linewidth=0.5)
    if not above:
        return
    lift = 13 if paired else 7.5
    for row, name in enumerate(names):
        axes.annotate(
            name,
            (0, row),
            bbox={"facecolor": PAPER, "pad": 0.3, "linewidth": 0},
            xycoords=("axes fraction", "data"),
            xytext=(0, lift),
            textcoords="offset points",
        )


def _set_axis(axes: Axes, which: str, axis: Axis) -> None:
    drawn = getattr(axes, f"{which}axis")
    drawn.set_label_text(_fitted(axis.title, _WIDTH / 2))
    if axis.log:
        axes.set(**{f"{which}scale": "log"})
        drawn.set_minor_locator(ticker.NullLocator())
    if axis.ticks:
        values, labels = zip(*axis.ticks, strict=True)
        drawn.set_ticks(values, labels)
    else:
        written = exact_percent if axis.percent else plain
        drawn.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        drawn.set_major_formatter(lambda value, _: written(float(f"{value:.9g}")))
    if axis.limits:
        axes.set(**{f"{which}lim": axis.limits})
    drawn.grid(color=GRID, linewidth=0.5)


def _draw(axes: Axes, series: Series, chart: Chart) -> Any:
    """Returns what stands for the series in the legend."""
    x = chart.x.place(series.x)
    y = chart.y.place(series.y)
    match series.mark:
        case "line" | "steps":
            return _draw_line(axes, series, x, y)
        case "names":
            return _draw_names(axes, series, x, y)
        case "band":
            pale = _paled(series.colour, strength=0.2)
            return axes.fill_between(x, y, series.ends, color=pale, linewidth=0, zorder=0.4)
        case "spans":
            ends = chart.x.place(series.ends)
            return axes.hlines(y, x, ends, color=_paled(series.colour), linewidth=6.5, zorder=1)
        case "bars":
            return axes.barh(y, x, height=0.4, color=series.colour)
        case "ticks":
            size = 18 if chart.y.paired else 11
            (ticks,) = axes.plot(
                x, y, "|", color=series.colour, markersize=size, markeredgewidth=2, clip_on=False
            )
            return ticks
    return _draw_points(axes, series, x, y)


def _paled(colour: str, strength: float = 0.38) -> tuple[float, float, float]:
    """Blended with white, since PDF/A readers and printers handle transparency unevenly."""
    red, green, blue = mpl.colors.to_rgb(colour)
    return 1 - (1 - red) * strength, 1 - (1 - green) * strength, 1 - (1 - blue) * strength


def _draw_line(axes: Axes, series: Series, x: list[float], y: list[float]) -> Any:
    if series.faint:
        width = 0.6
    elif series.heavy:
        width = 2.4
    else:
        width = 1.4
    dash = _DASHES[series.style % len(_DASHES)]
    shape = "steps-post" if series.mark == "steps" else "default"
    (line,) = axes.plot(x, y, color=series.colour, linestyle=dash, drawstyle=shape, linewidth=width)
    return line


def _draw_names(axes: Axes, series: Series, x: list[float], y: list[float]) -> Any:
    box = {"facecolor": PAPER, "edgecolor": series.colour, "pad": 1.5}
    points = zip(x, y, strict=True)
    drawn = []
    for name, point in zip(series.labels, points, strict=True):
        drawn.append(axes.annotate(_fitted(name, 90), point, ha="center", va="center", bbox=box))
    return drawn


def _draw_points(axes: Axes, series: Series, x: list[float], y: list[float]) -> Any:
    symbol, filled = _SYMBOLS[series.style % len(_SYMBOLS)]
    fill: str | tuple[float, float, float]
    if series.faint:
        fill = _paled(series.colour)
    elif filled:
        fill = series.colour
    else:
        fill = "none"
    (points,) = axes.plot(
        x,
        y,
        symbol,
        color=series.colour,
        markerfacecolor=fill,
        markersize=5,
        clip_on=False,
        zorder=3,
    )
    return points
