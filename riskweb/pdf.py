"""Templates as tagged PDF/A, by WeasyPrint."""

import contextlib
import gc
import io
import logging
import os
from collections.abc import Iterator
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import django
from django.apps import apps
from django.conf import settings
from django.template.loader import render_to_string
from font_source_sans_pro import font_files_ttf

from riskweb.charts.shaping import shape_whole_lines
from riskweb.letters import missing_letters_warning
from riskweb.pdf_tags import mend_tags
from riskweb.problems import InputError

# Carried along, so that a report looks the same on a ship's laptop as on a server with no fonts.
# Letters that it lacks come from the machine's own fonts.
FONT = "Source Sans Pro"
FONT_FILES = {400: font_files_ttf["SourceSansPro"], 600: font_files_ttf["SourceSansProSemibold"]}
PAPERS = {"a4": "A4", "letter": "Letter"}

_NO_PANGO = (
    "PDFs need the Pango library, which is not installed. On Debian or Ubuntu: "
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. "
    "On macOS: brew install pango. On Windows: see Commands and settings, under Help. "
    "Everything else works without it."
)


class Printed(NamedTuple):
    """`missing_letters` are those that no font had. If there are any, it is not PDF/A."""

    content: bytes
    missing_letters: str


def _stylesheet(paper: str) -> str:
    rules = []
    for weight, file in FONT_FILES.items():
        url = Path(file).as_uri()
        face = f'font-family: "{FONT}"; font-weight: {weight}; src: url("{url}")'
        rules.append(f"@font-face {{ {face} }}")
    rules.append((settings.ASSETS / "static" / "print.css").read_text(encoding="utf-8"))
    rules.append(f"@page {{ size: {PAPERS[paper]} }}")
    return "\n".join(rules)


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """Layout makes millions of objects that last to its end. Scanning slows it by a quarter."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@cache
def _weasyprint() -> Any:
    try:
        # It prints a banner of its own before it fails.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
            import weasyprint.svg
            import weasyprint.text.fonts
    except OSError:
        raise InputError(_NO_PANGO) from None
    shape_whole_lines(weasyprint.svg.Node)
    weasyprint.LOGGER.addFilter(_is_not_about_a_box)
    return weasyprint


def _is_not_about_a_box(record: logging.LogRecord) -> bool:
    """A line for each missing letter would spell users' text out in the log."""
    return not str(record.msg).startswith(".notdef glyph")


def render_pdf(template: str, context: dict[str, Any], paper: str = "a4") -> bytes:
    """`paper` is a key of PAPERS. Without Pango, it raises InputError."""
    return print_template(template, context, paper).content


def print_template(template: str, context: dict[str, Any], paper: str = "a4") -> Printed:
    """As `render_pdf`, with the letters that it could not print."""
    if not apps.ready:
        # For callers from Python. Templates need Django set up, but no database.
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
        django.setup(set_prefix=False)
    with _without_collecting():
        html = render_to_string(template, context | {"in_pdf": True})
        printed = _typeset(html, paper, variant="pdf/a-2b")
    if not printed.missing_letters:
        return printed
    # PDF/A forbids the box that stands for a missing letter, so the file must not claim to be one.
    warning = escape(missing_letters_warning(printed.missing_letters))
    with_warning = html.replace("</body>", f'<p class="missing-letters">{warning}</p></body>')
    with _without_collecting():
        content = _typeset(with_warning, paper, variant=None).content
    return Printed(content, printed.missing_letters)


def missing_letters(text: str) -> str:
    """The letters of `text` that no font has, each once. Without Pango, it may raise InputError."""
    doubtful = [letter for letter in set(text) - _carried_letters() if not letter.isspace()]
    if not doubtful:
        return ""
    sample = escape(" ".join(sorted(doubtful)))
    return _typeset(f'<html lang="en"><p>{sample}</p></html>', "a4", variant=None).missing_letters


@cache
def _carried_letters() -> frozenset[str]:
    # Imported here because few pages need it.
    from fontTools.ttLib import TTFont

    with TTFont(FONT_FILES[400]) as font:
        return frozenset(map(chr, font.getBestCmap()))


def _typeset(html: str, paper: str, variant: str | None) -> Printed:
    weasyprint = _weasyprint()
    fonts = weasyprint.text.fonts.FontConfiguration()
    # The default fetcher would read any URL or local file.
    # Only the stylesheet, which holds no user's text, may read files.
    files = weasyprint.URLFetcher(allowed_protocols={"file"})
    inline = weasyprint.URLFetcher(allowed_protocols={"data"})
    css = weasyprint.CSS(string=_stylesheet(paper), font_config=fonts, url_fetcher=files)
    missing: set[int] = set()

    def finish(document: Any, pdf: Any) -> None:
        mend_tags(pdf)
        for font in document.fonts.values():
            missing.update(font.missing)

    page = weasyprint.HTML(string=html, url_fetcher=inline)
    content = page.write_pdf(
        stylesheets=[css],
        font_config=fonts,
        pdf_variant=variant,
        pdf_tags=True,
        finisher=finish,
    )
    return Printed(content, "".join(map(chr, sorted(missing))))
