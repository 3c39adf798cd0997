"""Fault trees and a deployment chain as immutable values. Names are the users' own text."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

AND = "and"
OR = "or"
AT_LEAST = "atleast"
# In the table `availability`, the path that stands for reaching success by any route.
EVENTUAL = "eventual_success"
REST = "rest"


class Input(NamedTuple):
    """A gate or an event of the same tree, or with `tree` a gate of that one."""

    name: str
    tree: str = ""


@dataclass(frozen=True)
class Gate:
    """`least` is the k of a k-of-n gate."""

    name: str
    kind: str
    inputs: tuple[Input, ...]
    least: int = 0
    label: str = ""

    @property
    def needed(self) -> int:
        """How many of its inputs must happen."""
        if self.kind == AND:
            return len(self.inputs)
        if self.kind == OR:
            return 1
        return self.least

    @property
    def rule(self) -> str:
        """As people read it: AND, OR, or a vote such as "2 of 3"."""
        if self.kind == AT_LEAST:
            return f"{self.least} of {len(self.inputs)}"
        return self.kind.upper()


@dataclass(frozen=True)
class Event:
    """One name is one event in all of a study's trees. If `asked`, it is in the questionnaire.

    A `house` event is a switch, with a probability of 0 or 1, and is in no cut set.
    """

    name: str
    probability: float | None = None
    label: str = ""
    house: bool = False
    asked: bool = False


@dataclass(frozen=True)
class Tree:
    """The first gate is the top event."""

    id: str
    gates: tuple[Gate, ...]
    events: tuple[Event, ...]
    label: str = ""

    @cached_property
    def by_name(self) -> dict[str, Gate | Event]:
        parts: list[Gate | Event] = [*self.gates, *self.events]
        return {part.name: part for part in parts}


@dataclass(frozen=True)
class Transition:
    """Its chance is `probability`, or that of `tree`, or with neither the rest of its row.

    `taken` and `not_taken` count rehearsals. `variance` says how unsure the chance was before them.
    """

    source: str
    target: str
    probability: float | None = None
    tree: str = ""
    taken: int = 0
    not_taken: int = 0
    variance: float | None = None

    @property
    def is_rest(self) -> bool:
        return self.probability is None and not self.tree

    @property
    def rehearsals(self) -> int:
        return self.taken + self.not_taken


@dataclass(frozen=True)
class Path:
    id: str
    states: tuple[str, ...]
    copies: int = 1


@dataclass(frozen=True)
class Chain:
    """A state with no transition out of it is final.

    Without `start` and `success`, only the paths have figures.
    """

    transitions: tuple[Transition, ...] = ()
    start: str = ""
    success: str = ""
    paths: tuple[Path, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.transitions)

    @cached_property
    def states(self) -> list[str]:
        """In the order in which the transitions first name them."""
        named = []
        for transition in self.transitions:
            named += [transition.source, transition.target]
        return list(dict.fromkeys(named))

    @cached_property
    def rows(self) -> dict[str, list[Transition]]:
        """For every state, the transitions out of it."""
        rows: dict[str, list[Transition]] = {state: [] for state in self.states}
        for transition in self.transitions:
            rows[transition.source].append(transition)
        return rows

    def is_final(self, state: str) -> bool:
        """A state that only leads to itself is the textbook way to write a final one."""
        return all(transition.target == state for transition in self.rows[state])
