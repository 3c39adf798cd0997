"""The manual, served from the installation itself, so that it is there with no internet."""

import re
from functools import cache
from itertools import pairwise

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify
from markdown_it import MarkdownIt

FOLDER = settings.ASSETS / "docs"


@cache
def _rendered(name: str) -> tuple[str, SafeString]:
    """A page's title and HTML."""
    path = FOLDER / f"{name}.md"
    if not path.is_file():
        raise Http404
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(path.read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", slugify(following.content))
    # The first token opens the page's heading, and the second holds its text.
    title = tokens[1].content
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = _with_routes(html)
    # Both may scroll sideways, which a keyboard must be able to do too.
    html = html.replace("<pre>", '<pre tabindex="0">')
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>")
    return title, mark_safe(html)


def _with_routes(html: str) -> str:
    """Turn links to other files, as they must be in a checkout, into links to their routes."""

    def to_page(link: re.Match[str]) -> str:
        return 'href="' + reverse("help", args=[link["name"]])

    def to_image(link: re.Match[str]) -> str:
        return 'src="' + reverse("help_image", args=[link["name"]])

    html = re.sub(r'href="(?P<name>[\w-]+)\.md', to_page, html)
    return re.sub(r'src="images/(?P<name>[\w-]+)\.png', to_image, html)


@cache
def terms() -> dict[str, str]:
    """The glossary's terms, each with its anchor."""
    glossary = (FOLDER / "glossary.md").read_text(encoding="utf-8")
    anchors: dict[str, str] = {}
    for heading in re.findall(r"^### (.+)", glossary, re.MULTILINE):
        for term in heading.split(", "):
            anchors[term.lower()] = slugify(heading)
    return anchors


def page(request: HttpRequest, name: str = "README") -> HttpResponse:
    title, html = _rendered(name)
    context = {"title": title, "html": html, "is_contents": name == "README"}
    return render(request, "manual.html", context)


def image(request: HttpRequest, name: str) -> FileResponse:
    path = FOLDER / "images" / f"{name}.png"
    if not path.is_file():
        raise Http404
    return FileResponse(path.open("rb"), content_type="image/png")
