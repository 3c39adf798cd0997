"""The two routes that belong to no study and no account."""

import gzip
from functools import cache
from importlib.resources import files

from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return HttpResponse("ok\n", content_type="text/plain")


@cache
def _plotly(compressed: bool) -> bytes:
    script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, compresslevel=6) if compressed else script


@login_not_required
@cache_control(public=True, max_age=365 * 24 * 3600, immutable=True)
def plotly_script(request: HttpRequest, version: str) -> HttpResponse:
    """The copy inside the Python package. `version` only has an upgrade fetched anew."""
    compressed = "gzip" in request.headers.get("Accept-Encoding", "")
    headers = {"Vary": "Accept-Encoding"}
    if compressed:
        headers["Content-Encoding"] = "gzip"
    return HttpResponse(
        _plotly(compressed), content_type="text/javascript; charset=utf-8", headers=headers
    )
