"""Templates as PDF/A, by WeasyPrint."""

import contextlib
import gc
import io
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import django
from django.apps import apps
from django.conf import settings
from django.template.loader import render_to_string
from font_source_sans_pro import font_files_ttf

from riskweb.charts.shaping import shape_whole_lines
from riskweb.problems import InputError

# Carried along, so that a report looks the same on a ship's laptop as on a server with no fonts.
FONT = "Source Sans Pro"
FONT_FILES = {400: font_files_ttf["SourceSansPro"], 600: font_files_ttf["SourceSansProSemibold"]}
PAPERS = {"a4": "A4", "letter": "Letter"}

_NO_PANGO = (
    "PDFs need the Pango library, which is not installed. On Debian or Ubuntu: "
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. "
    "On macOS: brew install pango. On Windows: see Commands and settings, under Help. "
    "Everything else works without it."
)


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
    return weasyprint


def render_pdf(template: str, context: dict[str, Any], paper: str = "a4") -> bytes:
    """`paper` is a key of PAPERS. Without Pango, it raises InputError."""
    if not apps.ready:
        # For callers from Python. Templates need Django set up, but no database.
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
        django.setup(set_prefix=False)
    weasyprint = _weasyprint()
    fonts = weasyprint.text.fonts.FontConfiguration()
    # The default fetcher would read any URL or local file.
    # Only the stylesheet, which holds no user's text, may read files.
    files = weasyprint.URLFetcher(allowed_protocols={"file"})
    inline = weasyprint.URLFetcher(allowed_protocols={"data"})
    css = weasyprint.CSS(string=_stylesheet(paper), font_config=fonts, url_fetcher=files)
    with _without_collecting():
        html = render_to_string(template, context | {"in_pdf": True})
        page = weasyprint.HTML(string=html, url_fetcher=inline)
        return page.write_pdf(stylesheets=[css], font_config=fonts, pdf_variant="pdf/a-2b")
