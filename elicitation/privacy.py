"""The one rule for what a role may see of an expert.

`may_see` states it, and `seen_by` cuts a study down by it. Results, reports and a workshop's record
are all made from what `OWNER` sees, whoever asks for them. An expert learns of the others' answers
only when a round or a workshop reveals them.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from elicitation.inputs import Answer, Clarification, Elicitation, Person, Query

_Study = TypeVar("_Study", bound="Elicitation")


class Detail(Enum):
    """What a study holds about an expert, besides their code."""

    NAME = auto()
    ADDRESS = auto()
    # Their experience and interests.
    PROFILE = auto()
    # With their reasons, the queries about them, their groups, calibration and votes.
    ANSWERS = auto()
    # Those in a workshop's private round.
    UNREVEALED_ANSWERS = auto()
    # What the facilitator wrote to them in a query.
    MESSAGES = auto()
    # A request for detail. A reply makes it everyone's.
    UNANSWERED_REQUESTS = auto()


@dataclass(frozen=True)
class Viewer:
    """Who is looking. Only an expert has a `code`."""

    role: str
    code: str = ""


FACILITATOR = Viewer("facilitator")
OWNER = Viewer("owner")


def as_expert(code: str) -> Viewer:
    return Viewer("expert", code)


def may_see(viewer: Viewer, detail: Detail, whose: str, may_be_named: bool = False) -> bool:
    """Whether the viewer may see this detail of the expert with the code `whose`."""
    if viewer == FACILITATOR:
        return True
    if viewer == OWNER:
        if detail == Detail.NAME:
            return may_be_named
        return detail in (Detail.PROFILE, Detail.ANSWERS)
    return viewer == as_expert(whose)


def seen_by(viewer: Viewer, study: _Study, anonymous: bool = False) -> _Study:
    """The study without what the viewer may not see. If it is `anonymous`, reports name nobody."""

    def shares_answers(expert: str) -> bool:
        return may_see(viewer, Detail.ANSWERS, expert)

    people = [_person_seen(viewer, person, anonymous) for person in study.people]
    groups = [member for member in study.groups if shares_answers(member.expert)]
    calibration = [answer for answer in study.calibration if shares_answers(answer.expert)]
    # A workshop's minutes are about everyone.
    sees_everyone = all(shares_answers(person.id) for person in study.people)
    return replace(
        study,
        people=tuple(people),
        answers=_answers_seen(viewer, study),
        groups=tuple(groups),
        queries=_queries_seen(viewer, study),
        clarifications=_requests_seen(viewer, study),
        calibration=tuple(calibration),
        workshops=study.workshops if sees_everyone else (),
    )


def _person_seen(viewer: Viewer, person: "Person", anonymous: bool) -> "Person":
    may_be_named = person.named and not anonymous
    if not may_see(viewer, Detail.NAME, person.id, may_be_named):
        person = replace(person, name="")
    if not may_see(viewer, Detail.ADDRESS, person.id):
        person = replace(person, email="")
    if not may_see(viewer, Detail.PROFILE, person.id):
        person = replace(person, experience="", interests="")
    return person


def _answers_seen(viewer: Viewer, study: "Elicitation") -> tuple["Answer", ...]:
    private_rounds = study.private_rounds
    seen = []
    for answer in study.answers:
        detail = Detail.ANSWERS
        if answer.is_in(private_rounds):
            detail = Detail.UNREVEALED_ANSWERS
        if may_see(viewer, detail, answer.expert):
            seen.append(answer)
    return tuple(seen)


def _queries_seen(viewer: Viewer, study: "Elicitation") -> tuple["Query", ...]:
    seen = []
    for query in study.queries:
        if may_see(viewer, Detail.MESSAGES, query.expert):
            seen.append(query)
        elif may_see(viewer, Detail.ANSWERS, query.expert):
            seen.append(replace(query, message=""))
    return tuple(seen)


def _requests_seen(viewer: Viewer, study: "Elicitation") -> tuple["Clarification", ...]:
    seen = []
    for request in study.clarifications:
        if request.reply or may_see(viewer, Detail.UNANSWERED_REQUESTS, request.expert):
            seen.append(request)
    return tuple(seen)
