"""A study's history, for reading."""

from collections.abc import Iterable
from typing import Any

from django.utils.text import Truncator

from riskweb.models import Change
from riskweb.wording import exact_percent, plain, spoken

_LONGEST = 400
_PROBABILITIES = ("acceptable_loss", "probability")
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
    if isinstance(value, dict):
        parts = ((key, each) for key, each in value.items() if each and key != "id")
        text = ", ".join(f"{_named(key).lower()} {_shown(each, key)}" for key, each in parts)
    elif isinstance(value, list):
        text = "; ".join(map(_shown, value))
    else:
        text = (
            plain(value)
            if isinstance(value, float)
            else f"“{value}”"
            if isinstance(value, str)
            else str(value)
        )
    return Truncator(text).chars(_LONGEST)


def _named(field: str) -> str:
    return _AS_ON_FORMS.get(field) or spoken(field)


def particulars(change: Change) -> Iterable[str]:
    for name, value in change.details.items():
        # What `assign` records is a value before and after. Lists of names are stored under plurals.
        if (
            isinstance(value, list)
            and len(value) == 2
            and name not in ("events", "items", "members", "questions", "replaced")
        ):
            old, new = value
            if isinstance(old, dict) and isinstance(new, dict):
                old, new = (
                    {key: each.get(key) for key in new if old.get(key) != new[key]}
                    for each in value
                )
            if name != "limit_set_by_id" and (old or new):
                was = f", was {_shown(old, name)}" if old not in (None, "") else ""
                yield f"{_named(name)}: {_shown(new, name)}{was}"
        elif name != "answer" and value != []:
            yield f"{_named(name)}: {_shown(value, name)}"
