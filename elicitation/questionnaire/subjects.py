"""What a page of the questionnaire is about.

Apps register their own kinds, so the forms need not know them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from elicitation.inputs import LOSS
from riskweb.models import Study
from riskweb.wording import distance


@dataclass(frozen=True)
class Subject:
    """`event` completes "the probability that…". `facts` are pairs of a label and a text.

    A loss is asked in each environment, and anything else once.
    """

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
    originals = study.faults.filter(archived="", repeats=None, **filters)
    rows = originals.values(
        "pk",
        "code",
        "description",
        "subsystem",
        "mission__code",
        "mission__distance",
        "mission__date",
    )
    cached_distance = cache(distance)
    for row in rows:
        mission = "None: found on the bench"
        if row["mission__code"]:
            length = cached_distance(row["mission__distance"], study.unit)
            mission = f"{row['mission__code']}, {length}"
            date = row["mission__date"]
            if date:
                mission += f", {date.day} {date:%b %Y}"
        facts = [("Mission", mission)]
        if row["subsystem"]:
            facts.append(("Subsystem", row["subsystem"]))
        yield Subject(
            kind=LOSS,
            pk=row["pk"],
            item=row["code"],
            title=f"Fault {row['code']}",
            description=row["description"],
            facts=tuple(facts),
            event="the vehicle is lost",
            fault_pk=row["pk"],
        )


_sources: dict[str, Source] = {LOSS: _faults}


def register(kind: str, source: Source) -> None:
    """Have the panel asked about the subjects that `source` gives."""
    _sources[kind] = source


def subjects(study: Study, only: tuple[str, int] | None = None) -> list[Subject]:
    """All that the study asks about, or `only` the subject of this (kind, pk) if there is one."""
    if only:
        kind, pk = only
        if kind not in _sources:
            return []
        return list(_sources[kind](study, pk=pk))
    found: list[Subject] = []
    for source in _sources.values():
        found.extend(source(study))
    return found
