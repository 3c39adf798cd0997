"""An absorbing Markov chain, for many draws at once."""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from riskweb.arrays import Floats

# From each state that is not final, the chance of each next state. Each has shape (cases,).
Rows = Mapping[str, Mapping[str, Floats]]
_BEFORE, _NOWHERE = "\0before", "\0nowhere"


class Outcome(NamedTuple):
    """The chance of ending in each final state, and the expected tries in each other one: inf if it can trap."""

    ends: dict[str, Floats]
    tries: dict[str, Floats]


def absorb(rows: Rows, start: str, cases: int) -> Outcome:
    """By taking out one state at a time (Grassmann, Taksar and Heyman 1985).

    It never subtracts, so it stays exact when a retry is nearly certain, and it needs no inverse to exist.
    """
    left = {state: dict(row) for state, row in rows.items()} | {_BEFORE: {start: np.ones(cases)}}
    removed = []
    for state in reversed(list(rows)):
        onward = {target: chance for target, chance in left.pop(state).items() if target != state}
        leaving = sum(onward.values(), np.zeros(cases))
        shares = {
            target: chance / np.where(leaving > 0, leaving, 1) for target, chance in onward.items()
        }
        shares[_NOWHERE] = shares.get(_NOWHERE, 0) + (leaving == 0).astype(float)
        inflow = {source: row.pop(state) for source, row in left.items() if state in row}
        for source, chance in inflow.items():
            for target, share in shares.items():
                left[source][target] = left[source].get(target, 0) + chance * share
        removed.append((state, inflow, leaving))

    tries = {_BEFORE: np.ones(cases)}
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for state, inflow, leaving in reversed(removed):
            arrivals = sum(
                (np.where(p == 0, 0, tries[source] * p) for source, p in inflow.items()),
                np.zeros(cases),
            )
            tries[state] = np.where(arrivals == 0, 0, arrivals / leaving)
    ends = {
        state: np.minimum(chance, 1) for state, chance in left[_BEFORE].items() if state != _NOWHERE
    }
    return Outcome(ends, {state: tries[state] for state in rows})


def ever_reaches(rows: Rows, start: str, goal: str, cases: int) -> Floats:
    stopped = {state: row for state, row in rows.items() if state != goal}
    return absorb(stopped, start, cases).ends.get(goal, np.zeros(cases))


def likeliest_route(rows: Mapping[str, Mapping[str, float]], start: str, goal: str) -> list[str]:
    """The likeliest way from `start` to `goal` with no retry. Empty if there is none."""
    waiting, done = [(-1.0, [start])], set()
    while waiting:
        chance, route = heapq.heappop(waiting)
        if route[-1] == goal:
            return route
        if route[-1] not in done:
            done.add(route[-1])
            for target, onward in rows.get(route[-1], {}).items():
                heapq.heappush(waiting, (chance * onward, [*route, target]))
    return []


def with_copies(chance: Floats, copies: int) -> Floats:
    """That at least one of several independent copies succeeds."""
    with np.errstate(divide="ignore"):
        return chance if copies == 1 else -np.expm1(copies * np.log1p(-chance)) + 0.0
