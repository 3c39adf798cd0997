"""One shape for every refusal: a sentence, and each problem with its place."""

from collections.abc import Iterator
from typing import Any

from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from riskweb.problems import InputError, Problem

_STATUSES = {
    "400": "The request cannot be used. Nothing was changed.",
    "401": "It needs a token or a sign-in.",
    "403": "A signed-in browser must also send its CSRF token.",
    "404": "There is no such thing, or your role does not open it.",
    "409": "It cannot be done as things stand.",
    "411": "The body has no Content-Length.",
    "413": "The request is too large.",
    "415": "The body is not of a type that this route reads.",
    "429": "There have been too many wrong tokens.",
    "503": "The database cannot be used. Nothing was saved.",
}


class Conflict(exceptions.APIException):
    status_code = 409


def _problems(detail: Any, place: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            step = (
                f"[{name}]"
                if isinstance(name, int)
                else ""
                if name == "non_field_errors"
                else f".{name}"
            )
            yield from _problems(inner, (place + step).lstrip("."))
    elif isinstance(detail, list):
        for number, inner in enumerate(detail):
            yield from _problems(inner, place if isinstance(inner, str) else f"{place}[{number}]")
    else:
        yield Problem(str(detail), column=place)


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InputError(_problems(error.detail))
    if isinstance(error, InputError):
        listed = [
            {
                "message": p.message,
                "field": p.column,
                "file": p.file,
                "row": p.row,
                "found": p.found,
                "choice": p.doubt,
            }
            for p in error.problems[:500]
        ]
        more = f" ({len(error.problems)} problems in all)" if error.problems[1:] else ""
        body = {"detail": f"{error.problems[0]}{more}", "problems": listed}
        return Response(_encodable(body), status=400)
    if isinstance(error, Http404):
        error = exceptions.NotFound(_STATUSES["404"])
    return exception_handler(error, context)


def _encodable(value: Any) -> Any:
    """JSON can carry half of a surrogate pair in, but UTF-8 cannot carry it back out."""
    if isinstance(value, dict):
        return {name: _encodable(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_encodable(inner) for inner in value]
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def add_to_schema(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    text = {"type": "string"}
    places = dict.fromkeys(("message", "field", "file", "found", "choice"), text)
    problem = {
        "type": "object",
        "properties": places | {"row": {"type": "integer", "nullable": True}},
    }
    result["components"]["schemas"]["Error"] = {
        "type": "object",
        "required": ["detail"],
        "properties": {"detail": text, "problems": {"type": "array", "items": problem}},
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    result["components"]["responses"] = {
        s: {"description": why, "content": content} for s, why in _STATUSES.items()
    }
    for path in result["paths"].values():
        for operation in path.values():
            operation["responses"] |= {
                status: {"$ref": f"#/components/responses/{status}"} for status in _STATUSES
            }
    return result
