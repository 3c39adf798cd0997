"""Filters and tags that every template has."""

import base64
import json
import re
from functools import cache
from importlib.metadata import version
from typing import Any

from django import template
from django.template.context import Context
from django.urls import reverse

from riskweb import manual, wording
from riskweb.charts.description import Chart
from riskweb.charts.drawing import Drawing
from riskweb.charts.for_pages import legend, plotly_figure
from riskweb.pdf import FONT

register = template.Library()
for each in (
    wording.percent,
    wording.exact_percent,
    wording.probability,
    wording.plain,
    wording.distance,
    wording.counted,
    wording.listed,
):
    register.filter(each)


@register.filter
def spaced(name: str) -> str:
    """forced_choice as "Forced choice"."""
    return name.replace("_", " ").capitalize()


@register.filter
def shortened(text: str, most: int) -> str:
    """For long lists, where `truncatechars` takes longer than the rest of the page."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


@register.filter
def split(text: str, mark: str) -> list[str]:
    return text.split(mark)


@register.simple_tag
def glossary_terms() -> str:
    return json.dumps(manual.terms(), separators=(",", ":"))


@register.simple_tag
@cache
def plotly_url() -> str:
    return reverse("plotly", args=[version("plotly")])


@register.inclusion_tag("parts/chart.html", takes_context=True)
def chart(context: Context, description: Chart | None) -> dict[str, Any]:
    """Draw with Plotly on a page, or as SVG where the context has `in_pdf`."""
    if description is None:
        return {}
    if not context.get("in_pdf"):
        return {
            "chart": description,
            "figure": json.dumps(plotly_figure(description)),
            "plotly": plotly_url(),
            "legend": legend(description),
        }
    # Imported here because the web server never needs Matplotlib.
    from riskweb.charts.for_print import svg

    return {"chart": description, "svg": base64.b64encode(svg(description)).decode()}


@register.inclusion_tag("parts/drawing.html", takes_context=True)
def drawing(context: Context, drawn: Drawing) -> dict[str, Any]:
    if context.get("in_pdf"):
        return {"drawing": drawn, "svg": base64.b64encode(drawn.svg(FONT).encode()).decode()}
    return {"drawing": drawn}


@register.inclusion_tag("parts/tab.html", takes_context=True)
def tab(context: Context, route: str, label: str, first: bool = False) -> dict[str, Any]:
    """A link to a part of the study, current on the pages below its address.

    The `first` of a set has its siblings below it too, so it is current only on its own page and its items' pages.
    """
    url, path = reverse(route, args=[context["study"].pk]), context["request"].path
    own = re.fullmatch(r"((\d+|new|edit)/.*)?", path.removeprefix(url))
    return {"url": url, "label": label, "current": path.startswith(url) and (own or not first)}


@register.inclusion_tag("parts/action.html", takes_context=True)
def action(
    context: Context,
    label: str,
    route: str,
    *arguments: Any,
    style: str = "",
    confirm: str = "",
    **fields: Any,
) -> dict[str, Any]:
    """A button that posts `fields` to one of the study's routes."""
    url = reverse(route, args=[context["study"].pk, *arguments])
    fields = {"next": context["request"].get_full_path()} | fields
    return {
        "label": label,
        "url": url,
        "style": style,
        "confirm": confirm,
        "fields": fields,
        "csrf_token": context["csrf_token"],
    }
