"""What must hold between a log's missions, faults and fixes.

The same rules apply whether they come from a folder, a form or an import.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.inputs import LOST, Fault, Mission
from riskweb.wording import distance

MISSION = "mission"
FAULT = "fault"


class Place(NamedTuple):
    """One value of one mission or fault, under its column's name."""

    noun: str
    id: str
    column: str


@dataclass(frozen=True)
class Breach:
    """A broken rule.

    A change to any of `places` could have caused it, and the likeliest comes first.
    """

    message: str
    places: tuple[Place, ...]


def breaches(
    missions: Iterable[Mission], faults: Iterable[Fault], unit: str, fixed: Collection[str] = ()
) -> Iterator[Breach]:
    """Every rule that this log breaks. `fixed` names the faults that have a fix of their own.

    Unknown ids are left to whoever resolves them.
    """
    missions_by_id = {mission.id: mission for mission in missions}
    faults_by_id = {fault.id: fault for fault in faults}
    for mission in missions_by_id.values():
        yield from _of_loss(mission)
    for fault in faults_by_id.values():
        yield from _of_position(fault, missions_by_id.get(fault.mission), unit)
        if fault.repeats in faults_by_id:
            yield from _of_repeat(fault, original=faults_by_id[fault.repeats], fixed=fixed)


def no_fix_of_its_own(repeat: str, original: str) -> str:
    """The message for a fix that is given to a repeat."""
    return (
        f"Fault {repeat} repeats {original}, and a repeat has no fix of its own. "
        f"Give the fix to {original}."
    )


def never_asked(repeat: str, original: str) -> str:
    """The message for a question about a repeat."""
    return (
        f"Fault {repeat} repeats {original}, and a repeat is not put to the panel. "
        f"Ask about {original} instead."
    )


def _of_loss(mission: Mission) -> Iterator[Breach]:
    if mission.counts_in and mission.outcome != LOST:
        yield Breach(
            "Only a loss counts in chosen environments, "
            f"and mission {mission.id} is given as {mission.outcome}. "
            "Make its outcome lost, or name no environment.",
            places=(Place(MISSION, mission.id, "counts_in"), Place(MISSION, mission.id, "outcome")),
        )


def _of_position(fault: Fault, mission: Mission | None, unit: str) -> Iterator[Breach]:
    if fault.at is None:
        return
    own_places = (Place(FAULT, fault.id, "at"), Place(FAULT, fault.id, "mission"))
    at = distance(fault.at, unit, figures=12)
    if not fault.mission:
        yield Breach(
            f"Fault {fault.id} is on the bench, so it cannot be {at} into a mission. "
            "Give its mission, or clear how far in it happened.",
            places=own_places,
        )
    elif mission and fault.at > mission.distance:
        length = distance(mission.distance, unit, figures=12)
        yield Breach(
            f"Fault {fault.id} happened {at} into mission {mission.id}, "
            f"whose whole length would be {length}. "
            "Correct how far in it happened, or the mission's length.",
            places=(*own_places, Place(MISSION, mission.id, "distance")),
        )


def _of_repeat(fault: Fault, original: Fault, fixed: Collection[str]) -> Iterator[Breach]:
    own_place = Place(FAULT, fault.id, "repeats")
    originals_place = Place(FAULT, original.id, "repeats")
    if original.id == fault.id:
        yield Breach(
            f"Fault {fault.id} cannot repeat itself. Name the original fault, or none.",
            places=(own_place,),
        )
        return
    if original.repeats == fault.id:
        yield Breach(
            f"Faults {fault.id} and {original.id} cannot repeat each other. "
            "Let the first of them repeat nothing.",
            places=(own_place, originals_place),
        )
    elif original.repeats and original.repeats != original.id:
        yield Breach(
            f"Fault {fault.id} repeats {original.id}, so {original.id} cannot be a repeat too. "
            f"Make {fault.id} repeat {original.repeats} instead.",
            places=(own_place, originals_place),
        )
    if original.archived and not fault.archived:
        yield Breach(
            f"Fault {fault.id} cannot count as a repeat of {original.id} while that is archived. "
            f"Restore {original.id}, archive both, or let {fault.id} repeat another fault or none.",
            places=(own_place,),
        )
    if fault.id in fixed:
        yield Breach(
            f"Fault {fault.id} has a fix of its own, which a repeat cannot have. "
            f"Record that fix under {original.id} and delete this one first. "
            f"If the panel has judged it, {fault.id} must stay an original.",
            places=(own_place,),
        )
