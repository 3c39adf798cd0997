"""What most views do: show a form and act on it, report an action, or hand over a file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.text import slugify

from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest
from riskweb.tables.writer import XLSX_TYPE

_TYPES = {
    "pdf": "application/pdf",
    "zip": "application/zip",
    "xlsx": XLSX_TYPE,
    "csv": "text/csv; charset=utf-8",
}


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to, which is None unless the request is a POST."""
    return request.POST if request.method == "POST" else None


def posted_number(request: HttpRequest, name: str) -> int:
    """A hidden field's id or counter, which only a page that is not ours would get wrong."""
    text = request.POST.get(name, "")
    if not text.isdecimal() or len(text) > 18:
        raise Http404
    return int(text)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[[], HttpResponse],
    template: str,
    **context: Any,
) -> HttpResponse:
    """Act on a valid form. If it or the action refuses, show it again with what was typed."""
    if form.is_valid():
        try:
            return act()
        except InputError as error:
            for problem in error.problems:
                if problem.column in form.fields and not problem.file:
                    form.add_error(problem.column, problem.message)
                else:
                    form.add_error(None, str(problem))
    return render(request, template, {"form": form, **context})


@contextmanager
def attempt(request: HttpRequest, done: str = "") -> Iterator[None]:
    """Tell the user on their next page how a one-click action went."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        if done:
            messages.success(request, done)


def back(request: StudyRequest, fallback: str) -> HttpResponse:
    """Return to the page that the form names in `next`."""
    target = request.POST.get("next", "")
    if target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None):
        return redirect(target)
    return redirect(fallback, request.study.pk)


def download(content: bytes, name: str, extension: str) -> HttpResponse:
    """A file to save. `name` may be any text."""
    stem = slugify(name[:120], allow_unicode=True) or "riskweb"
    disposition = content_disposition_header(as_attachment=True, filename=f"{stem}.{extension}")
    return HttpResponse(
        content,
        content_type=_TYPES.get(extension, "application/octet-stream"),
        headers={"Content-Disposition": disposition or ""},
    )
