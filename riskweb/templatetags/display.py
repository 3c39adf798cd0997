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
from riskweb.letters import missing_letters_warning
from riskweb.pdf import FONT

# Below a list's own address: an item's number, "new" or "edit", and whatever follows.
_OWN_PAGES = re.compile(r"((\d+|new|edit)/.*)?")

register = template.Library()
register.filter(wording.percent)
register.filter(wording.exact_percent)
register.filter(wording.probability)
register.filter(wording.plain)
register.filter(wording.distance)
register.filter(wording.counted)
register.filter(wording.listed)
register.filter(missing_letters_warning)


@register.filter
def spaced(name: str) -> str:
    """forced_choice as "Forced choice"."""
    return name.replace("_", " ").capitalize()


@register.filter
def shortened(text: str, most: int) -> str:
    """For long lists, where `truncatechars` takes longer than the rest of the page."""
    if len(text) <= most:
        return text
    return f"{text[: most - 1]}…"


@register.filter
def split(text: str, mark: str) -> list[str]:
    return text.split(mark)


@register.simple_tag
def glossary_terms() -> str:
    """Each term with its anchor, as JSON for glossary.js."""
    return json.dumps(manual.terms(), separators=(",", ":"))


@register.simple_tag
@cache
def plotly_url() -> str:
    """The address holds Plotly's version, so that browsers can keep the script."""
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

    return {"chart": description, "svg": _as_base64(svg(description))}


@register.inclusion_tag("parts/drawing.html", takes_context=True)
def drawing(context: Context, drawn: Drawing) -> dict[str, Any]:
    """Inline SVG on a page, or an image where the context has `in_pdf`."""
    if not context.get("in_pdf"):
        return {"drawing": drawn}
    image = drawn.svg(FONT).encode()
    return {"drawing": drawn, "svg": _as_base64(image)}


def _as_base64(image: bytes) -> str:
    return base64.b64encode(image).decode()


@register.inclusion_tag("parts/tab.html", takes_context=True)
def tab(context: Context, route: str, label: str, first: bool = False) -> dict[str, Any]:
    """A link to a part of the study, current on the pages below its address.

    The `first` of a set has its siblings below it too, so it is current only on its own page and
    its items' pages.
    """
    url = reverse(route, args=[context["study"].pk])
    path = context["request"].path
    current = path.startswith(url)
    if current and first:
        current = bool(_OWN_PAGES.fullmatch(path.removeprefix(url)))
    return {"url": url, "label": label, "current": current}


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
    """A button that posts `fields` to one of the study's routes.

    `arguments` follow the study's in the address, `style` is the button's class, and `confirm` is
    a question to ask first. The field `next` is this page, unless it is given.
    """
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
