"""The routes that belong to no study and no account."""

import gzip
from functools import cache
from importlib.resources import files
from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control

from riskweb.pdf import FONT_FILES

_YEAR = 365 * 24 * 3600


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return HttpResponse("ok\n", content_type="text/plain")


@cache
def _content(path: Path, compressed: bool) -> bytes:
    content = path.read_bytes()
    return gzip.compress(content, compresslevel=6) if compressed else content


def _packaged(request: HttpRequest, path: Path, content_type: str) -> HttpResponse:
    """A large file from another package, compressed for a poor link."""
    compressed = "gzip" in request.headers.get("Accept-Encoding", "")
    headers = {"Vary": "Accept-Encoding"}
    if compressed:
        headers["Content-Encoding"] = "gzip"
    return HttpResponse(_content(path, compressed), content_type=content_type, headers=headers)


@login_not_required
@cache_control(public=True, max_age=_YEAR, immutable=True)
def plotly_script(request: HttpRequest, version: str) -> HttpResponse:
    """The copy inside the Python package. `version` only has an upgrade fetched anew."""
    path = Path(str(files("plotly"))) / "package_data" / "plotly.min.js"
    return _packaged(request, path, "text/javascript; charset=utf-8")


@login_not_required
@cache_control(public=True, max_age=_YEAR, immutable=True)
def font(request: HttpRequest, weight: int) -> HttpResponse:
    """The typeface of the PDFs."""
    if weight not in FONT_FILES:
        raise Http404
    return _packaged(request, Path(FONT_FILES[weight]), "font/ttf")
