"""A chart as a Plotly figure."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

from riskweb.charts.description import GRID, IN_THE_DARK, INK, MUTED, PAPER, Axis, Chart, Series

_DASHES = ("1px,0px", "8px,5px", "2px,3px", "8px,3px,2px,3px", "14px,4px")
# Plotly's symbols, each with the character that stands for it in the legend.
_GLYPHS = {
    "circle": "●",
    "diamond-open": "◇",
    "square": "■",
    "triangle-up": "▲",
    "x": "✖",
    "circle-open": "○",
}
_SYMBOLS = tuple(_GLYPHS)


def _text(text: str) -> str:
    """Plotly reads tags and entities in every label."""
    return escape(text, quote=False)


def _numbers(values: Iterable[float]) -> list[float | None]:
    """To six figures, with a gap for what JSON cannot hold."""
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in values]


def _dash(series: Series) -> str:
    return _DASHES[series.style % len(_DASHES)]


def _symbol(series: Series) -> str:
    return _SYMBOLS[series.style % len(_SYMBOLS)]


def plotly_figure(chart: Chart) -> dict[str, Any]:
    """Plotly's `data` and `layout`, and in `dark` the colours to swap on a dark page."""
    annotations = _names_above_rows(chart.y)
    traces = []
    for series in chart.series:
        if series.mark == "names":
            annotations += _boxed_names(series, chart)
        else:
            traces.append(_trace(series, chart))
    layout = {
        "margin": {"l": 12, "r": 16, "t": 8, "b": 48},
        "font": {"family": "Source Sans Pro, system-ui, sans-serif", "size": 14, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "annotations": annotations,
        "showlegend": False,
        "hovermode": "closest",
        "dragmode": False,
        "barmode": "overlay",
    }
    return {"data": traces, "layout": layout, "dark": IN_THE_DARK}


def legend(chart: Chart) -> list[dict[str, Any]]:
    """For the page to lay out as text. On a phone, Plotly's own takes the plot's room."""
    entries = []
    for series in chart.series:
        if series.name:
            entry = {
                "series": series,
                "dark": IN_THE_DARK.get(series.colour, series.colour),
                "dashes": _dash(series),
                "glyph": _GLYPHS[_symbol(series)],
            }
            entries.append(entry)
    return entries


def _names_above_rows(axis: Axis) -> list[dict[str, Any]]:
    if not axis.names_above:
        return []
    annotations = []
    for row, name in enumerate(axis.rows):
        annotation = {
            "text": _text(name),
            "y": row,
            "x": 0,
            "xref": "paper",
            "xanchor": "left",
            "yanchor": "bottom",
            "yshift": 19 if axis.paired else 7,
            "showarrow": False,
            "bgcolor": PAPER,
            "borderpad": 0,
        }
        annotations.append(annotation)
    return annotations


def _boxed_names(series: Series, chart: Chart) -> list[dict[str, Any]]:
    annotations = []
    for name, x, y in zip(series.labels, series.x, series.y, strict=True):
        annotation = {
            "text": f"<b>{_text(name)}</b>",
            "x": _in_layout(x, chart.x),
            "y": y,
            "showarrow": False,
            "font": {"color": INK},
            "bgcolor": PAPER,
            "bordercolor": series.colour,
            "borderwidth": 2,
        }
        annotations.append(annotation)
    return annotations


def _in_layout(value: float, axis: Axis) -> float:
    """On a log axis, Plotly's ranges and annotations take logarithms, though its traces do not."""
    return math.log10(value) if axis.log else value


def _axis(axis: Axis) -> dict[str, Any]:
    result: dict[str, Any] = {
        "automargin": True,
        "fixedrange": True,
        "zeroline": False,
        "ticklabelstandoff": 4,
        "gridcolor": GRID,
        "title": {"text": _text(axis.title), "font": {"color": MUTED, "size": 13}, "standoff": 8},
    }
    if axis.rows:
        # Row n is drawn at n, so the first row needs room above 0: more if its name stands there.
        if axis.names_above:
            labels = []
            top = -0.75
        else:
            labels = [_text(name) for name in axis.rows]
            top = -0.6
        result["tickvals"] = list(range(len(labels)))
        result["ticktext"] = labels
        bottom = len(axis.rows) - 0.5
        # From the larger to the smaller, which puts the first row at the top.
        result["range"] = [bottom, top]
    if axis.percent:
        result["tickformat"] = ".3~p"
    if axis.ticks:
        result["tickvals"] = [value for value, _ in axis.ticks]
        result["ticktext"] = [label for _, label in axis.ticks]
    if axis.log:
        result["type"] = "log"
    if axis.limits:
        result["range"] = [_in_layout(end, axis) for end in axis.limits]
    return result


def _trace(series: Series, chart: Chart) -> dict[str, Any]:
    x = _numbers(chart.x.place(series.x))
    y = _numbers(chart.y.place(series.y))
    trace: dict[str, Any] = {
        "type": "scatter",
        "x": x,
        "y": y,
        "name": _text(series.name),
        "mode": "lines",
        "hoverinfo": "text" if series.labels else "skip",
        "hovertext": [_text(label) for label in series.labels],
    }
    match series.mark:
        case "line" | "steps":
            trace["line"] = _line(series)
        case "band":
            # An outline: out along one edge, and back along the other.
            trace["x"] = x + x[::-1]
            trace["y"] = y + _numbers(series.ends)[::-1]
            trace.update(fill="toself", fillcolor=series.colour, opacity=0.18, line={"width": 0})
        case "spans":
            # One line, with a gap after each span.
            ends = _numbers(chart.x.place(series.ends))
            trace.update(x=[], y=[], opacity=0.35, line={"color": series.colour, "width": 10})
            for start, end in zip(x, ends, strict=True):
                trace["x"] += [start, end, None]
            for row in y:
                trace["y"] += [row, row, None]
        case "bars":
            width = 0.3 if chart.y.names_above else 0.6
            trace.update(type="bar", orientation="h", width=width, marker={"color": series.colour})
        case _:
            trace.update(mode="markers", marker=_marker(series, chart), cliponaxis=False)
    return trace


def _line(series: Series) -> dict[str, Any]:
    if series.faint:
        width = 1
    elif series.heavy:
        width = 4
    else:
        width = 2
    shape = "hv" if series.mark == "steps" else "linear"
    return {"color": series.colour, "dash": _dash(series), "shape": shape, "width": width}


def _marker(series: Series, chart: Chart) -> dict[str, Any]:
    edge_width: float
    if series.mark == "ticks":
        symbol = "line-ns-open"
        size = 26 if chart.y.paired else 18
        edge_width = 3
    else:
        symbol = _symbol(series)
        size = 9
        edge_width = 1.5 if symbol.endswith("open") else 0
    return {
        "color": series.colour,
        "symbol": symbol,
        "size": size,
        "line": {"color": series.colour, "width": edge_width},
        "opacity": 0.5 if series.faint else 1,
    }
