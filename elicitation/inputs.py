"""An elicitation as immutable values: the fault log, the panel and their answers.

Ids are the users' own text.
"""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeVar

from elicitation import privacy

# The kinds of quantity that the risk rests on.
LOSS = "loss"
MITIGATION = "mitigation"
EVENT = "event"
# Items of a workshop that are no part of the risk: its warm-up, and the turn for calibration
# questions.
PRACTICE = "practice"
CALIBRATION = "calibration"

# The forms of answer.
DIRECT = "direct"
FORCED_CHOICE = "forced_choice"
QUARTILES = "quartiles"

# The expert who stands for the panel's agreed answer.
CONSENSUS = "consensus"
# The group of everyone.
ALL = "all"
# In the table of fits, the expert who stands for the mixture of the others.
POOL = "pool"

# How a mission ended.
RECOVERED = "recovered"
ABORTED = "aborted"
LOST = "lost"
OUTCOMES = (RECOVERED, ABORTED, LOST)


@dataclass(frozen=True)
class Environment:
    """Where the vehicle runs.

    One that `combines` or `revises` others takes its figures from them, and is not put to the
    experts.
    """

    id: str
    name: str
    brief: str = ""
    combines: tuple[str, ...] = ()
    revises: str = ""

    @property
    def sources(self) -> tuple[str, ...]:
        """The environments that it takes its figures from directly. Empty if it is judged."""
        if self.revises:
            return (self.revises,)
        return self.combines


@dataclass(frozen=True)
class Mission:
    """A loss counts in the environments of `counts_in`, or in all of them if it names none.

    `estimated` says that the distance is a guess.
    """

    id: str
    distance: float
    date: datetime.date | None = None
    note: str = ""
    outcome: str = RECOVERED
    counts_in: tuple[str, ...] = ()
    vehicle: str = ""
    estimated: bool = False


@dataclass(frozen=True)
class Fault:
    """An entry in the fault log.

    Attributes:
        mission: blank if it was found on the bench.
        archived: the reason why it no longer counts.
        repeats: the original, if this is an earlier fault come back.
        at: the distance into the mission.
    """

    id: str
    mission: str
    description: str
    subsystem: str = ""
    archived: str = ""
    repeats: str = ""
    at: float | None = None


class Quantity(NamedTuple):
    """Something to ask about.

    It is a fault's loss in an environment, the chance that a fault's fix works, or a tree's event.
    """

    kind: str
    item: str
    environment: str = ""


# An expert, a quantity, and whether the answers are forced choices.
Thread = tuple[str, Quantity, bool]
# Each is a quantity and a round's number, since a workshop's items share rounds.
PrivateRounds = set[tuple[Quantity, int]]


def thread_of(expert: str, quantity: Quantity, form: str) -> Thread:
    """Names the answers that supersede each other.

    Forced choices stand apart, since the form moves the answer.
    """
    return expert, quantity, form == FORCED_CHOICE


class Quartiles(NamedTuple):
    lower: float
    q1: float
    median: float
    q3: float
    upper: float


@dataclass(frozen=True, slots=True)
class Answer:
    """What an expert said about a quantity in one round. With no figure, they declined.

    Attributes:
        probability: as the expert gave it. In a forced choice it is that of `outcome`.
        outcome: in a forced choice, S if the vehicle survives or L if it is lost.
        mark: says of a workshop's answer that it was "late" for the reveal, "entered" by the
            facilitator, or both.
    """

    expert: str
    quantity: Quantity
    form: str = DIRECT
    round: int = 1
    probability: float | None = None
    outcome: str = ""
    quartiles: Quartiles | None = None
    confidence: int | None = None
    reason: str = ""
    mark: str = ""

    @property
    def declined(self) -> bool:
        return self.probability is None and self.quartiles is None

    @property
    def forced(self) -> bool:
        return self.form == FORCED_CHOICE

    @property
    def thread(self) -> Thread:
        return thread_of(self.expert, self.quantity, self.form)

    @property
    def precedence(self) -> tuple[int, bool, bool]:
        """Of the answers in a thread, the greatest stands.

        The highest round wins. Within it a figure beats declining, and quartiles beat a single
        number.
        """
        return self.round, not self.declined, self.form == QUARTILES

    @property
    def loss(self) -> float | None:
        """A single number as a probability of loss."""
        if self.outcome == "S" and self.probability:
            # Rounded, or 1 - 0.999 would not equal another expert's 0.001.
            return round(1 - self.probability, 15)
        return self.probability

    @property
    def size(self) -> float | None:
        """The one figure that stands for the answer: its median, or else its `loss`."""
        return self.quartiles.median if self.quartiles else self.loss

    def is_in(self, private_rounds: PrivateRounds) -> bool:
        """Whether an expert gave it in private, and it has yet to be revealed."""
        if self.form != QUARTILES or self.expert == CONSENSUS:
            return False
        return (self.quantity, self.round) in private_rounds


@dataclass(frozen=True)
class GroupMember:
    environment: str
    group: str
    expert: str


@dataclass(frozen=True)
class Person:
    """An expert. `sent` is the last round in which they said that they had finished.

    Empty `faults` or `environments` means that they are asked about all of them.
    """

    id: str
    name: str = ""
    email: str = ""
    form: str = DIRECT
    consented: datetime.date | None = None
    named: bool = False
    experience: str = ""
    interests: str = ""
    sent: int | None = None
    faults: tuple[str, ...] = ()
    environments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Round:
    """`asks` is all, queries or workshop. `reveals` is nothing, pool or answers."""

    number: int
    open: bool = False
    asks: str = "all"
    reveals: str = "nothing"


@dataclass(frozen=True)
class Query:
    """The facilitator's request that an expert look again at an answer.

    Their reply is their answer in `round`.
    """

    expert: str
    quantity: Quantity
    round: int
    form: str = DIRECT
    message: str = ""

    @property
    def thread(self) -> Thread:
        return thread_of(self.expert, self.quantity, self.form)


@dataclass(frozen=True)
class Clarification:
    """An expert's request for detail about a fault, and the facilitator's reply."""

    fault: str
    expert: str
    question: str
    reply: str = ""


@dataclass(frozen=True)
class CalibrationQuestion:
    """If `asked`, it is in the questionnaire. `scale` is uniform or log."""

    id: str
    text: str
    scale: str
    true_value: float
    asked: bool = False


@dataclass(frozen=True)
class CalibrationAnswer:
    expert: str
    question: str
    q05: float
    q50: float
    q95: float


@dataclass(frozen=True)
class Vote:
    expert: str
    agrees: bool
    reason: str = ""


@dataclass(frozen=True)
class Proposal:
    """Figures that are put to a workshop's vote. They count nowhere until they are adopted.

    `deferred_to` is the expert whose own figures they are, if anyone's.
    """

    quartiles: Quartiles
    reason: str = ""
    deferred_to: str = ""
    votes: tuple[Vote, ...] = ()


@dataclass(frozen=True)
class AgendaItem:
    """A quantity on a workshop's agenda. Its answers are those about `quantity` in `rounds`.

    Attributes:
        revealed: how many of `rounds`, from the first, have been shown to the room.
        outcome: consensus, deferred, none, or blank while it is open.
        votes: those on the consensus as it stands.
        proposal: what awaits adoption, with its own votes. Any earlier outcome stands meanwhile.
    """

    quantity: Quantity
    evidence: str = ""
    lower: float | None = None
    upper: float | None = None
    step: int = 1
    rounds: tuple[int, ...] = ()
    revealed: int = 0
    outcome: str = ""
    deferred_to: str = ""
    notes: tuple[str, ...] = ()
    votes: tuple[Vote, ...] = ()
    proposal: Proposal | None = None

    @property
    def private_rounds(self) -> PrivateRounds:
        """Those of its rounds that have yet to be revealed."""
        return {(self.quantity, number) for number in self.rounds[self.revealed :]}


@dataclass(frozen=True)
class Workshop:
    """`attendance` holds each expert with each day that they were there."""

    id: str
    title: str
    items: tuple[AgendaItem, ...] = ()
    attendance: tuple[tuple[str, datetime.date], ...] = ()


_About = TypeVar("_About", Answer, Query, AgendaItem)


def _not_about(faults: set[str], things: Iterable[_About]) -> tuple[_About, ...]:
    """Those that are about neither the loss nor the fix of any of these faults."""
    kept = []
    for thing in things:
        if thing.quantity.item in faults and thing.quantity.kind in (LOSS, MITIGATION):
            continue
        kept.append(thing)
    return tuple(kept)


@dataclass(frozen=True, kw_only=True)
class Elicitation:
    """A study's log, its panel, and all that the panel said, in every round."""

    environments: tuple[Environment, ...] = ()
    missions: tuple[Mission, ...] = ()
    faults: tuple[Fault, ...] = ()
    people: tuple[Person, ...] = ()
    rounds: tuple[Round, ...] = ()
    answers: tuple[Answer, ...] = ()
    groups: tuple[GroupMember, ...] = ()
    queries: tuple[Query, ...] = ()
    clarifications: tuple[Clarification, ...] = ()
    calibration_questions: tuple[CalibrationQuestion, ...] = ()
    calibration: tuple[CalibrationAnswer, ...] = ()
    workshops: tuple[Workshop, ...] = ()

    def unnamed(self, anonymous: bool) -> Self:
        """As an owner may see it, by `privacy.may_see`. If `anonymous`, nobody is named."""
        return privacy.seen_by(privacy.OWNER, self, anonymous)

    @property
    def private_rounds(self) -> PrivateRounds:
        """Those that a workshop has yet to reveal."""
        found = set()
        for workshop in self.workshops:
            for item in workshop.items:
                found |= item.private_rounds
        return found

    def without_unrevealed(self, private_rounds: PrivateRounds | None = None) -> Self:
        """Without the answers that await a workshop's reveal, so that earlier ones stand.

        A study that was loaded without its workshops must be given their `private_rounds`.
        """
        if private_rounds is None:
            private_rounds = self.private_rounds
        if not private_rounds:
            return self
        revealed = [answer for answer in self.answers if not answer.is_in(private_rounds)]
        return replace(self, answers=tuple(revealed))

    def without_archived(self) -> Self:
        """Without the faults that no longer count, and all that was said about them."""
        archived = {fault.id for fault in self.faults if fault.archived}
        if not archived:
            return self
        faults = [fault for fault in self.faults if not fault.archived]
        requests = [request for request in self.clarifications if request.fault not in archived]
        workshops = []
        for workshop in self.workshops:
            workshops.append(replace(workshop, items=_not_about(archived, workshop.items)))
        return replace(
            self,
            faults=tuple(faults),
            answers=_not_about(archived, self.answers),
            queries=_not_about(archived, self.queries),
            clarifications=tuple(requests),
            workshops=tuple(workshops),
        )

    @property
    def group_names(self) -> list[str]:
        """Everyone, then each named group, and last the forced choices if there are any."""
        named = dict.fromkeys(member.group for member in self.groups)
        names = [ALL, *named]
        if any(answer.forced for answer in self.answers):
            names.append(FORCED_CHOICE)
        return names

    @property
    def judged_environments(self) -> list[Environment]:
        """Those that are put to the experts."""
        return [environment for environment in self.environments if not environment.sources]

    def parts(self, environments: Iterable[str]) -> list[str]:
        """The judged or revised environments that these are, or combine. Each comes once."""
        combines = {known.id: known.combines for known in self.environments}
        found = []
        for environment in environments:
            if combines[environment]:
                found += self.parts(combines[environment])
            else:
                found.append(environment)
        return list(dict.fromkeys(found))

    def judged_sources(self, environment: str) -> list[str]:
        """The judged environments from which this one takes its figures. Each comes once.

        One that is itself judged is its own only source.
        """
        by_id = {known.id: known for known in self.environments}
        sources = by_id[environment].sources
        if not sources:
            return [environment]
        found = []
        for source in sources:
            found += self.judged_sources(source)
        return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Omission:
    """Data that an import left out, which nobody has checked yet. `source` says which import."""

    source: str
    message: str
