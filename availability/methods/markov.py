"""An absorbing Markov chain, for many draws at once (docs/methods.md, "Deployment chains")."""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from riskweb.arrays import Floats

# From each state that is not final, the chance of each next state. Each has shape (cases,).
Rows = Mapping[str, Mapping[str, Floats]]
# Two states with names that no user's can have. The first leads to the start, and the second takes
# whatever is caught in a loop with no way out.
_BEFORE = "\0before"
_NOWHERE = "\0nowhere"


class Outcome(NamedTuple):
    """The chance of ending in each final state, and the expected tries in each other one.

    Each has shape (cases,). The tries are inf in a loop that can be entered and never left.
    """

    ends: dict[str, Floats]
    tries: dict[str, Floats]


class _Removal(NamedTuple):
    """A state as it was when taken out: the chance of coming from each other, and of leaving."""

    state: str
    inflow: dict[str, Floats]
    leaving: Floats


def absorb(rows: Rows, start: str, cases: int) -> Outcome:
    """Solve the chain by taking out one state at a time (Grassmann, Taksar and Heyman 1985).

    It never subtracts, so it stays exact when a retry is nearly certain, and it needs no inverse to
    exist. A state with no row is final, and is in `ends` only if some transitions lead from
    `start` to it. The ends sum to less than 1 if a loop can trap the deployment.
    """
    remaining = {state: dict(row) for state, row in rows.items()}
    remaining[_BEFORE] = {start: np.ones(cases)}
    removals = []
    for state in reversed(list(rows)):
        removals.append(_take_out(state, remaining, cases))

    ends = {}
    for state, chance in remaining[_BEFORE].items():
        if state != _NOWHERE:
            ends[state] = np.minimum(chance, 1)
    tries = _expected_tries(removals, cases)
    return Outcome(ends=ends, tries={state: tries[state] for state in rows})


def _take_out(state: str, remaining: dict[str, dict[str, Floats]], cases: int) -> _Removal:
    """Remove a state from `remaining`, and send what flowed into it on to where it leads."""
    onward = remaining.pop(state)
    onward.pop(state, None)
    leaving = sum(onward.values(), np.zeros(cases))
    divisor = np.where(leaving > 0, leaving, 1)
    shares = {target: chance / divisor for target, chance in onward.items()}
    trapped = (leaving == 0).astype(float)
    shares[_NOWHERE] = shares.get(_NOWHERE, 0) + trapped

    inflow = {}
    for source, row in remaining.items():
        if state in row:
            chance = row.pop(state)
            inflow[source] = chance
            for target, share in shares.items():
                row[target] = row.get(target, 0) + chance * share
    return _Removal(state=state, inflow=inflow, leaving=leaving)


def _expected_tries(removals: list[_Removal], cases: int) -> dict[str, Floats]:
    """The expected visits to each state, of shape (cases,), by putting the states back in turn."""
    tries = {_BEFORE: np.ones(cases)}
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for removal in reversed(removals):
            arrivals = np.zeros(cases)
            for source, chance in removal.inflow.items():
                # Nothing arrives by a chance of 0, even from a state with endless tries.
                arrivals += np.where(chance == 0, 0, tries[source] * chance)
            tries[removal.state] = np.where(arrivals == 0, 0, arrivals / removal.leaving)
    return tries


def ever_reaches(rows: Rows, start: str, goal: str, cases: int) -> Floats:
    """The chance of ever coming to `goal`, with retries, by `absorb`. Shape (cases,).

    It is 1 if `goal` is `start`, and 0 if nothing leads there.
    """
    stopping_at_goal = {state: row for state, row in rows.items() if state != goal}
    outcome = absorb(stopping_at_goal, start, cases)
    return outcome.ends.get(goal, np.zeros(cases))


def likeliest_route(rows: Mapping[str, Mapping[str, float]], start: str, goal: str) -> list[str]:
    """The states on the likeliest way from `start` to `goal` with no retry, both included.

    Here each chance is a single number, and one of 0 is still a way. Empty if there is none.
    """
    # Chances are negated, since a heap gives its smallest first.
    waiting = [(-1.0, [start])]
    done = set()
    while waiting:
        negated_chance, route = heapq.heappop(waiting)
        state = route[-1]
        if state == goal:
            return route
        if state not in done:
            done.add(state)
            for target, chance in rows.get(state, {}).items():
                heapq.heappush(waiting, (negated_chance * chance, [*route, target]))
    return []


def with_copies(chance: Floats, copies: int) -> Floats:
    """That at least one of several independent copies succeeds: 1 - (1 - chance) ** copies.

    Elementwise, and by logarithms, so that a tiny chance keeps its figures.
    """
    if copies == 1:
        return chance
    with np.errstate(divide="ignore"):
        log_all_fail = copies * np.log1p(-chance)
    # Adding 0 turns -0.0 into 0.0.
    return -np.expm1(log_all_fail) + 0.0
