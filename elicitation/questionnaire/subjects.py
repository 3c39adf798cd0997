"""What a page of the questionnaire is about. Apps register their own kinds, so the forms need not know them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from elicitation.inputs import LOSS
from riskweb.models import Study
from riskweb.wording import distance


@dataclass(frozen=True)
class Subject:
    """`event` completes "the probability that…". A loss is asked in each environment, and anything else once."""

    kind: str
    pk: int
    item: str
    title: str
    description: str
    facts: tuple[tuple[str, str], ...]
    event: str
    fault_pk: int | None = None


# Called with a study and, to get one subject alone, pk=…
Source = Callable[..., Iterable[Subject]]


def _faults(study: Study, **filters: Any) -> Iterable[Subject]:
    """Originals only: a repeat takes its original's answers."""
    fields = (
        "pk",
        "code",
        "description",
        "subsystem",
        "mission__code",
        "mission__distance",
        "mission__date",
    )
    asked = study.faults.filter(archived="", repeats=None, **filters)
    spelt = cache(distance)
    for pk, code, description, subsystem, mission, length, date in asked.values_list(*fields):
        when = f", {date.day} {date:%b %Y}" if date else ""
        where = (
            f"{mission}, {spelt(length, study.unit)}{when}"
            if mission
            else "None: found on the bench"
        )
        facts = (("Mission", where), *([("Subsystem", subsystem)] if subsystem else []))
        yield Subject(
            LOSS, pk, code, f"Fault {code}", description, facts, "the vehicle is lost", pk
        )


_sources: dict[str, Source] = {LOSS: _faults}


def register(kind: str, source: Source) -> None:
    _sources[kind] = source


def subjects(study: Study, only: tuple[str, int] | None = None) -> list[Subject]:
    if only:
        return list(_sources[only[0]](study, pk=only[1])) if only[0] in _sources else []
    return [subject for source in _sources.values() for subject in source(study)]
