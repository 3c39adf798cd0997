"""A chart as a Plotly figure."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

from riskweb.charts.description import GRID, IN_THE_DARK, INK, MUTED, PAPER, Axis, Chart, Series

_DASHES = ("1px,0px", "8px,5px", "2px,3px", "8px,3px,2px,3px", "14px,4px")
_SYMBOLS = {
    "circle": "●",
    "diamond-open": "◇",
    "square": "■",
    "triangle-up": "▲",
    "x": "✖",
    "circle-open": "○",
}


def _text(text: str) -> str:
    """Plotly reads tags and entities in every label."""
    return escape(text, quote=False)


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in values]


def plotly_figure(chart: Chart) -> dict[str, Any]:
    lift = 19 if chart.y.paired else 7
    names = [
        {
            "text": _text(name),
            "y": row,
            "x": 0,
            "xref": "paper",
            "xanchor": "left",
            "yanchor": "bottom",
            "yshift": lift,
        }
        | {"showarrow": False, "bgcolor": PAPER, "borderpad": 0}
        for row, name in enumerate(chart.y.rows if chart.y.names_above else ())
    ]
    names += [
        {
            "text": f"<b>{_text(text)}</b>",
            "x": math.log10(x) if chart.x.log else x,
            "y": y,
            "showarrow": False,
        }
        | {"font": {"color": INK}, "bgcolor": PAPER, "bordercolor": series.colour, "borderwidth": 2}
        for series in chart.series
        if series.mark == "names"
        for text, x, y in zip(series.labels, series.x, series.y, strict=True)
    ]
    layout = {
        "margin": {"l": 12, "r": 16, "t": 8, "b": 48},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "annotations": names,
        "showlegend": False,
        "hovermode": "closest",
        "dragmode": False,
        "barmode": "overlay",
    }
    traces = [_trace(series, chart) for series in chart.series if series.mark != "names"]
    return {"data": traces, "layout": layout, "dark": IN_THE_DARK}


def legend(chart: Chart) -> list[dict[str, Any]]:
    """For the page to lay out as text: on a phone, Plotly's own legend takes the plot's room or scrolls."""
    return [
        {
            "series": series,
            "dark": IN_THE_DARK.get(series.colour, series.colour),
            "dashes": _DASHES[series.style % len(_DASHES)],
            "glyph": list(_SYMBOLS.values())[series.style % len(_SYMBOLS)],
        }
        for series in chart.series
        if series.name
    ]


def _axis(axis: Axis) -> dict[str, Any]:
    result: dict[str, Any] = {
        "automargin": True,
        "fixedrange": True,
        "zeroline": False,
        "ticklabelstandoff": 4,
        "gridcolor": GRID,
    }
    result |= {
        "title": {"text": _text(axis.title), "font": {"color": MUTED, "size": 13}, "standoff": 8}
    }
    if axis.rows:
        labels = [] if axis.names_above else [_text(name) for name in axis.rows]
        top = -0.75 if axis.names_above else -0.6
        result |= {
            "tickvals": list(range(len(labels))),
            "ticktext": labels,
            "range": [len(axis.rows) - 0.5, top],
        }
    if axis.percent:
        result["tickformat"] = ".3~p"
    if axis.ticks:
        result |= {
            "tickvals": [value for value, _ in axis.ticks],
            "ticktext": [label for _, label in axis.ticks],
        }
    if axis.log:
        result["type"] = "log"
    if axis.limits:
        result["range"] = [math.log10(end) if axis.log else end for end in axis.limits]
    return result


def _trace(series: Series, chart: Chart) -> dict[str, Any]:
    x, y = _numbers(chart.x.place(series.x)), _numbers(chart.y.place(series.y))
    trace: dict[str, Any] = {
        "type": "scatter",
        "x": x,
        "y": y,
        "name": _text(series.name),
        "mode": "lines",
    }
    trace |= {"hoverinfo": "text" if series.labels else "skip"}
    trace |= {"hovertext": [_text(label) for label in series.labels]}
    colour = series.colour
    match series.mark:
        case "line" | "steps":
            dash, shape = (
                _DASHES[series.style % len(_DASHES)],
                "hv" if series.mark == "steps" else "linear",
            )
            return trace | {
                "line": {
                    "color": colour,
                    "dash": dash,
                    "shape": shape,
                    "width": 1 if series.faint else 4 if series.heavy else 2,
                }
            }
        case "band":
            outline = {"x": x + x[::-1], "y": y + _numbers(series.ends)[::-1]}
            return (
                trace
                | outline
                | {"fill": "toself", "fillcolor": colour, "opacity": 0.18, "line": {"width": 0}}
            )
        case "spans":
            ends = _numbers(chart.x.place(series.ends))
            xs = [value for pair in zip(x, ends, strict=True) for value in (*pair, None)]
            ys = [value for row in y for value in (row, row, None)]
            return trace | {
                "x": xs,
                "y": ys,
                "opacity": 0.35,
                "line": {"color": colour, "width": 10},
            }
        case "bars":
            width = 0.3 if chart.y.names_above else 0.6
            return trace | {
                "type": "bar",
                "orientation": "h",
                "width": width,
                "marker": {"color": colour},
            }
    symbol, size = (
        ("line-ns-open", 18)
        if series.mark == "ticks"
        else (list(_SYMBOLS)[series.style % len(_SYMBOLS)], 9)
    )
    if series.mark == "ticks" and chart.y.paired:
        size = 26
    edge = {
        "color": colour,
        "width": 3 if series.mark == "ticks" else 1.5 if symbol.endswith("open") else 0,
    }
    marker = {
        "color": colour,
        "symbol": symbol,
        "size": size,
        "line": edge,
        "opacity": 0.5 if series.faint else 1,
    }
    return trace | {"mode": "markers", "marker": marker, "cliponaxis": False}
