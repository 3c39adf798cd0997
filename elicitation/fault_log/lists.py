"""The list of missions. A column that the log does not use is left out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.urls import reverse

from elicitation.inputs import ABORTED, LOST, RECOVERED
from elicitation.models import Mission
from riskweb.display import Anchor, Badge, Cell, TextTable
from riskweb.models import Study
from riskweb.wording import plain

_OUTCOMES: dict[str, Cell] = {
    RECOVERED: "Recovered",
    ABORTED: Badge("Aborted", "warning"),
    LOST: Badge("Lost", "error"),
}


class Loss(NamedTuple):
    """A lost mission.

    `environments` has the names of those in which it counts, or none if that is all of them.
    """

    mission: Mission
    environments: list[str]


def losses(study: Study, missions: Iterable[Mission]) -> list[Loss]:
    names = dict(study.environments.values_list("code", "name"))
    found = []
    for mission in missions:
        if mission.outcome == LOST:
            environments = [names[code] for code in mission.counts_in]
            found.append(Loss(mission=mission, environments=environments))
    return found


def mission_table(study: Study, missions: Sequence[Any]) -> TextTable:
    """Each of `missions` is annotated with `logged`, its number of faults."""
    url = reverse("missions", args=[study.pk])
    length_heading = f"Length ({study.unit})"
    rows: list[dict[str, Cell]] = [
        {
            "Mission": Anchor(mission.code, f"{url}{mission.pk}/"),
            "Outcome": _OUTCOMES[mission.outcome],
            length_heading: _length(mission),
            "Faults": str(mission.logged),
            "Date": str(mission.date or ""),
            "Vehicle": mission.vehicle,
            "Note": mission.note,
        }
        for mission in missions
    ]
    aligned = {
        "Mission": "l",
        "Outcome": "l",
        "Date": "l",
        "Vehicle": "l",
        length_heading: "r",
        "Faults": "r",
        "Note": "w",
    }
    return _table(rows, aligned)


def _length(mission: Mission) -> str:
    length = plain(mission.distance)
    return f"{length} (estimated)" if mission.estimated else length


def _table(rows: Sequence[Mapping[str, Cell]], aligned: Mapping[str, str]) -> TextTable:
    """`aligned` has each heading, in order, with its letter for TextTable."""
    headings = []
    letters = ""
    for heading, letter in aligned.items():
        if any(row.get(heading) for row in rows):
            headings.append(heading)
            letters += letter
    cells = []
    for row in rows:
        cells.append([row.get(heading, "") for heading in headings])
    return TextTable(headings, cells, letters, stacked=True)
