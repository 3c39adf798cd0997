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
    """A page's title and HTML. Its links go to other files, as they must in a checkout, and are turned into routes."""
    if not (path := FOLDER / f"{name}.md").is_file():
        raise Http404
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(path.read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", slugify(following.content))
    html = markdown.renderer.render(tokens, markdown.options, {})
    html = re.sub(
        r'href="([\w-]+)\.md', lambda link: f'href="{reverse("help", args=[link[1]])}', html
    )
    html = re.sub(
        r'src="images/([\w-]+)\.png',
        lambda link: f'src="{reverse("help_image", args=[link[1]])}',
        html,
    )
    # Both may scroll sideways, which a keyboard must be able to do too.
    html = html.replace("<pre>", '<pre tabindex="0">').replace(
        "<table>", '<div class="scroll" tabindex="0"><table>'
    )
    return tokens[1].content, mark_safe(html.replace("</table>", "</table></div>"))


@cache
def terms() -> dict[str, str]:
    """The glossary's terms, each with its anchor."""
    headings = re.findall(
        r"^### (.+)", (FOLDER / "glossary.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    return {term.lower(): slugify(heading) for heading in headings for term in heading.split(", ")}


def page(request: HttpRequest, name: str = "README") -> HttpResponse:
    title, html = _rendered(name)
    return render(
        request, "manual.html", {"title": title, "html": html, "is_contents": name == "README"}
    )


def image(request: HttpRequest, name: str) -> FileResponse:
    if not (path := FOLDER / "images" / f"{name}.png").is_file():
        raise Http404
    return FileResponse(path.open("rb"))
