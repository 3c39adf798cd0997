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
    """A serializer's nested errors, each with its place, such as missions[2].distance."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(inner, _inside(place, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            # A list holds either one field's messages, or the errors of each item.
            inner_place = place if isinstance(inner, str) else f"{place}[{index}]"
            yield from _problems(inner, inner_place)
    else:
        yield Problem(str(detail), column=place)


def _inside(place: str, key: str | int) -> str:
    if isinstance(key, int):
        return f"{place}[{key}]"
    if key == "non_field_errors":
        return place
    return f"{place}.{key}".lstrip(".")


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    """The API's exception handler."""
    if isinstance(error, exceptions.ValidationError):
        error = InputError(_problems(error.detail))
    if isinstance(error, InputError):
        detail = str(error.problems[0])
        if len(error.problems) > 1:
            detail += f" ({len(error.problems)} problems in all)"
        problems = [_as_json(problem) for problem in error.problems[:500]]
        return Response(_encodable({"detail": detail, "problems": problems}), status=400)
    if isinstance(error, Http404):
        error = exceptions.NotFound(_STATUSES["404"])
    return exception_handler(error, context)


def _as_json(problem: Problem) -> dict[str, Any]:
    return {
        "message": problem.message,
        "field": problem.column,
        "file": problem.file,
        "row": problem.row,
        "found": problem.found,
        "choice": problem.doubt,
    }


def _encodable(value: Any) -> Any:
    """JSON can carry half of a surrogate pair in, but UTF-8 cannot carry it back out."""
    if isinstance(value, dict):
        return {name: _encodable(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_encodable(inner) for inner in value]
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    return value


def add_to_schema(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Add the shape of a refusal to the OpenAPI schema, and every refusal to every operation."""
    text = {"type": "string"}
    problem = {
        "type": "object",
        "properties": {
            "message": text,
            "field": text,
            "file": text,
            "found": text,
            "choice": text,
            "row": {"type": "integer", "nullable": True},
        },
    }
    result["components"]["schemas"]["Error"] = {
        "type": "object",
        "required": ["detail"],
        "properties": {"detail": text, "problems": {"type": "array", "items": problem}},
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    result["components"]["responses"] = {
        status: {"description": reason, "content": content} for status, reason in _STATUSES.items()
    }
    for path in result["paths"].values():
        for operation in path.values():
            for status in _STATUSES:
                operation["responses"][status] = {"$ref": f"#/components/responses/{status}"}
    return result
