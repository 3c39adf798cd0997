"""A study's history, for reading."""

from collections.abc import Iterable
from typing import Any

from django.utils.text import Truncator

from riskweb.models import Change
from riskweb.wording import exact_percent, plain, spoken

_LONGEST = 400
_PROBABILITIES = ("acceptable_loss", "probability")
# These hold lists, so two items in one are not a value before and after.
_LISTS = ("events", "items", "members", "questions", "replaced")
_AS_ON_FORMS = {
    "acceptable_loss": "Limit",
    "distance": "Length",
    "code": "Id",
    "at": "How far in",
    "since": "Fitted on",
    "count": "Times run",
    "sha256": "SHA-256",
}


def _shown(value: Any, field: str = "") -> str:
    if value in (None, "", []):
        return "nothing"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and field in _PROBABILITIES:
        return exact_percent(value)
    return Truncator(_in_full(value)).chars(_LONGEST)


def _in_full(value: Any) -> str:
    if isinstance(value, dict):
        parts = []
        for field, inner in value.items():
            if inner and field != "id":
                parts.append(f"{_named(field).lower()} {_shown(inner, field)}")
        return ", ".join(parts)
    if isinstance(value, list):
        return "; ".join(map(_shown, value))
    if isinstance(value, float):
        return plain(value)
    if isinstance(value, str):
        return f"“{value}”"
    return str(value)


def _named(field: str) -> str:
    return _AS_ON_FORMS.get(field) or spoken(field)


def particulars(change: Change) -> Iterable[str]:
    """A line for each of a change's details, such as "Limit: 5%, was 10%"."""
    for name, value in change.details.items():
        # What `assign` records is a value before and after.
        is_before_and_after = isinstance(value, list) and len(value) == 2 and name not in _LISTS
        if is_before_and_after:
            old, new = _differing_parts(*value)
            if name != "limit_set_by_id" and (old or new):
                yield _replacement(name, old=old, new=new)
        elif name != "answer" and value != []:
            yield f"{_named(name)}: {_shown(value, name)}"


def _differing_parts(old: Any, new: Any) -> tuple[Any, Any]:
    """Two dictionaries cut down to the new one's keys that differ. Other values stay whole."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old, new
    keys = [key for key in new if old.get(key) != new[key]]
    old_part = {key: old.get(key) for key in keys}
    new_part = {key: new[key] for key in keys}
    return old_part, new_part


def _replacement(name: str, old: Any, new: Any) -> str:
    line = f"{_named(name)}: {_shown(new, name)}"
    if old not in (None, ""):
        line += f", was {_shown(old, name)}"
    return line
