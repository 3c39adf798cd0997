"""An elicitation as immutable values: the fault log, the panel and their answers. Ids are the users' own text."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeVar

LOSS, MITIGATION, EVENT = "loss", "mitigation", "event"
# Items of a workshop that are no part of the risk: its warm-up, and the turn for calibration questions.
PRACTICE, CALIBRATION = "practice", "calibration"
DIRECT, FORCED_CHOICE, QUARTILES = "direct", "forced_choice", "quartiles"
# The expert who stands for the panel's agreed answer, and the group of everyone.
CONSENSUS, ALL = "consensus", "all"
# In the table of fits, the expert who stands for the mixture of the others.
POOL = "pool"
# How a mission ended.
RECOVERED, ABORTED, LOST = "recovered", "aborted", "lost"
OUTCOMES = (RECOVERED, ABORTED, LOST)


@dataclass(frozen=True)
class Environment:
    """One that `combines` or `revises` others takes its figures from them, and is not put to the experts."""

    id: str
    name: str
    brief: str = ""
    combines: tuple[str, ...] = ()
    revises: str = ""

    @property
    def sources(self) -> tuple[str, ...]:
        return (self.revises,) if self.revises else self.combines


@dataclass(frozen=True)
class Mission:
    """A loss counts in the environments of `counts_in`, or in all of them if it names none."""

    id: str
    distance: float
    date: datetime.date | None = None
    note: str = ""
    outcome: str = RECOVERED
    counts_in: tuple[str, ...] = ()
    vehicle: str = ""


@dataclass(frozen=True)
class Fault:
    """A blank `mission` means that it was found on the bench. `archived` is the reason why it no longer counts.

    `repeats` names the original, if this is an earlier fault come back. `at` is the distance into the mission.
    """

    id: str
    mission: str
    description: str
    subsystem: str = ""
    archived: str = ""
    repeats: str = ""
    at: float | None = None


class Quantity(NamedTuple):
    """Something to ask about: a fault's loss in an environment, the chance that its fix works, or a tree's event."""

    kind: str
    item: str
    environment: str = ""


Thread = tuple[str, Quantity, bool]


def thread_of(expert: str, quantity: Quantity, form: str) -> Thread:
    """Names the answers that supersede each other. Forced choices stand apart, since the form moves the answer."""
    return expert, quantity, form == FORCED_CHOICE


class Quartiles(NamedTuple):
    lower: float
    q1: float
    median: float
    q3: float
    upper: float


@dataclass(frozen=True, slots=True)
class Answer:
    """`probability` is as the expert gave it: in a forced choice, that of `outcome`. With no figure, they declined.

    `mark` says of a workshop's answer that it was "late" for the reveal, "entered" by the facilitator, or both.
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
        """Of one expert's answers, the highest round counts, and within it quartiles beat a single number."""
        return self.round, not self.declined, self.form == QUARTILES

    @property
    def loss(self) -> float | None:
        """A single number as a probability of loss."""
        # Rounded, or 1 - 0.999 would not equal another expert's 0.001.
        return (
            round(1 - self.probability, 15)
            if self.outcome == "S" and self.probability
            else self.probability
        )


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
    """The facilitator's request that an expert look again at an answer. Their reply is their answer in `round`."""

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
class AgendaItem:
    """Its answers are those about `quantity` in `rounds`, of which the first `revealed` have been shown to the room.

    `outcome` is consensus, deferred, none, or blank while it is open. `votes` are on the consensus as it stands.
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


@dataclass(frozen=True)
class Workshop:
    """`attendance` holds each expert with each day that they were there."""

    id: str
    title: str
    items: tuple[AgendaItem, ...] = ()
    attendance: tuple[tuple[str, datetime.date], ...] = ()


_About = TypeVar("_About", Answer, Query, AgendaItem)


@dataclass(frozen=True, kw_only=True)
class Elicitation:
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
        """With no addresses, and names only of experts who agreed to be named, unless all are `anonymous`.

        Requests for detail that have had no reply are still private, and go too.
        """
        people = (
            replace(each, email="", name=each.name if each.named and not anonymous else "")
            for each in self.people
        )
        return replace(
            self,
            people=tuple(people),
            clarifications=tuple(c for c in self.clarifications if c.reply),
        )

    def without_archived(self) -> Self:
        """Without the faults that no longer count, and all that was said about them."""
        if not (gone := {fault.id for fault in self.faults if fault.archived}):
            return self

        def kept(things: Iterable[_About]) -> tuple[_About, ...]:
            return tuple(
                t
                for t in things
                if t.quantity.item not in gone or t.quantity.kind not in (LOSS, MITIGATION)
            )

        return replace(
            self,
            faults=tuple(fault for fault in self.faults if not fault.archived),
            answers=kept(self.answers),
            queries=kept(self.queries),
            clarifications=tuple(each for each in self.clarifications if each.fault not in gone),
            workshops=tuple(replace(each, items=kept(each.items)) for each in self.workshops),
        )

    @property
    def group_names(self) -> list[str]:
        named = dict.fromkeys(member.group for member in self.groups)
        forced = any(answer.forced for answer in self.answers)
        return [ALL, *named, *([FORCED_CHOICE] if forced else [])]

    @property
    def judged_environments(self) -> list[Environment]:
        return [environment for environment in self.environments if not environment.sources]

    def parts(self, environments: Iterable[str]) -> list[str]:
        """The judged or revised environments that these are, or combine."""
        combines = {known.id: known.combines for known in self.environments}
        return list(
            dict.fromkeys(
                part for each in environments for part in self.parts(combines[each]) or [each]
            )
        )

    def judged_sources(self, environment: str) -> list[str]:
        """The judged environments from which this one takes its figures: itself, unless it is derived."""
        sources = next(known.sources for known in self.environments if known.id == environment)
        return list(
            dict.fromkeys(root for source in sources for root in self.judged_sources(source))
        ) or [environment]
