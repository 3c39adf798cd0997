"""Fault trees and a deployment chain as immutable values. Names are the users' own text."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

AND, OR, AT_LEAST = "and", "or", "atleast"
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
        return {AND: len(self.inputs), OR: 1}.get(self.kind, self.least)

    @property
    def rule(self) -> str:
        return f"{self.least} of {len(self.inputs)}" if self.kind == AT_LEAST else self.kind.upper()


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
        return {gate.name: gate for gate in self.gates} | {
            event.name: event for event in self.events
        }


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
    """A state with no transition out of it is final. Without `start` and `success`, only the paths have figures."""

    transitions: tuple[Transition, ...] = ()
    start: str = ""
    success: str = ""
    paths: tuple[Path, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.transitions)

    @cached_property
    def states(self) -> list[str]:
        return list(
            dict.fromkeys(
                state for each in self.transitions for state in (each.source, each.target)
            )
        )

    @cached_property
    def rows(self) -> dict[str, list[Transition]]:
        return {
            state: [each for each in self.transitions if each.source == state]
            for state in self.states
        }

    def is_final(self, state: str) -> bool:
        """A state that only leads to itself is the textbook way to write a final one."""
        return all(each.target == state for each in self.rows[state])
