"""A chart as SVG whose text stays text."""

import io
import warnings
from functools import cache, lru_cache
from threading import Lock
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from riskweb.charts.description import GRID, INK, MUTED, PAPER, Axis, Chart, Series
from riskweb.pdf import FONT, FONT_FILES
from riskweb.wording import exact_percent, plain

_DASHES = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (9, 2)))
_SYMBOLS = (("o", True), ("D", False), ("s", True), ("^", True), ("X", True), ("o", False))
# In points. The width is that of the report's text.
_WIDTH, _FONT_SIZE, _POINTS_PER_PIXEL = 482.0, 8.5, 0.48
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
    **{f"axes.spines.{side}": False for side in ("top", "right", "left")},
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in (("major.size", 0), ("labelcolor", INK))
    },
}
# Matplotlib's settings are global.
_drawing = Lock()


@cache
def _font() -> font_manager.FontProperties:
    font_manager.fontManager.addfont(FONT_FILES[400])
    return font_manager.FontProperties(fname=FONT_FILES[400], size=_FONT_SIZE)


@lru_cache(maxsize=1024)
def _width(text: str) -> float:
    return text_to_path.get_text_width_height_descent(text, _font(), ismath=False)[0]


def _fitted(text: str, room: float) -> str:
    text = "".join(char if char.isprintable() else " " for char in text)
    while len(text) > 1 and (width := _width(text)) > room:
        text = text[: min(len(text) - 2, int(len(text) * room / width))] + "…"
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
    widest = max(map(_width, chart.y.rows), default=0)
    above = widest > 0.42 * width
    left = 42.0 if not chart.y.rows else 10.0 if above else 10 + widest
    names = [_fitted(series.name, width - left - 40) for series in chart.series if series.name]
    columns = max(
        1, min(len(names), int((width - left) // (max(map(_width, names), default=0) + 28)))
    )
    if sum(_width(name) + 26 for name in names) < width - left:
        columns = max(1, len(names))
    row = 26 if above else 14
    if chart.y.paired:
        row += 14 if above else 9
    plot = (
        10 + len(chart.y.rows) * row
        if chart.y.rows
        else chart.plot_height * _POINTS_PER_PIXEL + 10 * chart.small
    )
    top, bottom = 6 + 12.5 * -(-len(names) // columns), 28
    height = top + plot + bottom
    figure = Figure(figsize=(width / 72, height / 72))
    axes = figure.add_axes(
        (left / width, bottom / height, (width - left - 12) / width, plot / height)
    )
    drawn = [(series, _draw(axes, series, chart)) for series in chart.series]
    _set_axis(axes, "x", chart.x)
    if chart.y.rows:
        _name_rows(
            axes, [_fitted(name, width - 24) for name in chart.y.rows], above, chart.y.paired
        )
    else:
        _set_axis(axes, "y", chart.y)
    if names:
        # Given explicitly, or a name that starts with _ would be dropped.
        handles = [handle for series, handle in drawn if series.name]
        spacing: Any = {
            "borderaxespad": 0.2,
            "borderpad": 0,
            "handlelength": 1.8,
            "columnspacing": 0.8,
            "handletextpad": 0.5,
            "labelspacing": 0.35,
        }
        axes.legend(
            handles,
            names,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            **spacing,
        )
    return figure


def _name_rows(axes: Axes, names: list[str], above: bool, paired: bool) -> None:
    axes.set_ylim(len(names) - 0.4, -0.75 if above else -0.6)
    axes.set_yticks(range(len(names)), [""] * len(names) if above else names)
    axes.yaxis.grid(color=GRID, linewidth=0.5)
    lift = 13 if paired else 7.5
    place: Any = {
        "xycoords": ("axes fraction", "data"),
        "xytext": (0, lift),
        "textcoords": "offset points",
    }
    for row, name in enumerate(names if above else ()):
        axes.annotate(
            name, (0, row), bbox={"facecolor": PAPER, "pad": 0.3, "linewidth": 0}, **place
        )


def _set_axis(axes: Axes, which: str, axis: Axis) -> None:
    drawn = getattr(axes, f"{which}axis")
    drawn.set_label_text(_fitted(axis.title, _WIDTH / 2))
    if axis.log:
        axes.set(**{f"{which}scale": "log"})
        drawn.set_minor_locator(ticker.NullLocator())
    if axis.ticks:
        drawn.set_ticks(*zip(*axis.ticks, strict=True))
    else:
        written = exact_percent if axis.percent else plain
        drawn.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        drawn.set_major_formatter(lambda value, _: written(float(f"{value:.9g}")))
    if axis.limits:
        axes.set(**{f"{which}lim": axis.limits})
    drawn.grid(color=GRID, linewidth=0.5)


def _draw(axes: Axes, series: Series, chart: Chart) -> Any:
    x, y, colour = chart.x.place(series.x), chart.y.place(series.y), series.colour
    # Blended with white here, since PDF/A readers and printers handle transparency unevenly.
    red, green, blue = (
        1 - (1 - part) * (0.2 if series.mark == "band" else 0.38)
        for part in mpl.colors.to_rgb(colour)
    )
    pale = (red, green, blue)
    match series.mark:
        case "line" | "steps":
            dash, steps = (
                _DASHES[series.style % len(_DASHES)],
                "steps-post" if series.mark == "steps" else "default",
            )
            return axes.plot(
                x,
                y,
                color=colour,
                linestyle=dash,
                drawstyle=steps,
                linewidth=0.6 if series.faint else 2.4 if series.heavy else 1.4,
            )[0]
        case "names":
            place: Any = {
                "ha": "center",
                "va": "center",
                "bbox": {"facecolor": PAPER, "edgecolor": colour, "pad": 1.5},
            }
            return [
                axes.annotate(_fitted(text, 90), (a, b), **place)
                for text, a, b in zip(series.labels, x, y, strict=True)
            ]
        case "band":
            return axes.fill_between(x, y, series.ends, color=pale, linewidth=0, zorder=0.4)
        case "spans":
            return axes.hlines(
                y, x, chart.x.place(series.ends), color=pale, linewidth=6.5, zorder=1
            )
        case "bars":
            return axes.barh(y, x, height=0.4, color=colour)
        case "ticks":
            size = 18 if chart.y.paired else 11
            return axes.plot(
                x, y, "|", color=colour, markersize=size, markeredgewidth=2, clip_on=False
            )[0]
    symbol, filled = _SYMBOLS[series.style % len(_SYMBOLS)]
    fill = pale if series.faint else colour if filled else "none"
    return axes.plot(
        x, y, symbol, color=colour, markerfacecolor=fill, markersize=5, clip_on=False, zorder=3
    )[0]
