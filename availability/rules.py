"""What makes a chain usable. Files and forms both ask here."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from availability.inputs import EVENTUAL, REST, Chain, Transition
from riskweb import limits
from riskweb.problems import quoted, suggestion
from riskweb.tables.references import folded
from riskweb.wording import listed, plain

TOLERANCE = 1e-6


class Fault(NamedTuple):
    """`part` is "transition", "path", "start" or "success", and `place` the position of a transition or a path."""

    message: str
    part: str = "transition"
    place: int | None = None


def chain_faults(chain: Chain, trees: Collection[str]) -> list[Fault]:
    if (
        len({state for each in chain.transitions for state in (each.source, each.target)})
        > limits.CHAIN_STATES
    ):
        return [
            Fault(
                f"The chain has more than the limit of {limits.CHAIN_STATES} states. Merge some phases."
            )
        ]
    found = [*_transitions(chain, trees), *_rows(chain), *_ends(chain), *_paths(chain)]
    return found or list(_routes(chain))


def _transitions(chain: Chain, trees: Collection[str]) -> Iterator[Fault]:
    seen = set()
    for place, each in enumerate(chain.transitions):
        named = f"The transition from {each.source} to {each.target}"
        if (each.source, each.target) in seen:
            yield Fault(f"{named} is there twice. Keep one of them.", place=place)
        seen.add((each.source, each.target))
        if each.tree and each.tree not in trees:
            choices = f"Use {listed(trees, 'or', most=8)}" if trees else "Add that tree first"
            yield Fault(
                f"{named} names the tree {quoted(each.tree)}, and there is none. {choices}.",
                place=place,
            )
        if each.is_rest and (each.rehearsals or each.variance):
            message = f"{named} is the {REST}, which follows from the others. Count the rehearsals on those."
            yield Fault(message, place=place)


def _rows(chain: Chain) -> Iterator[Fault]:
    for state, row in chain.rows.items():
        rests, total = sum(each.is_rest for each in row), sum(each.probability or 0 for each in row)
        place, named = (
            chain.transitions.index(row[-1]) if row else None,
            f"The transitions from {state}",
        )
        if rests > 1:
            yield Fault(f"{named} have {REST} {rests} times. Only one can take it.", place=place)
        elif not rests and any(each.tree or each.rehearsals for each in row):
            message = f"{named} must sum to 1 whatever a tree or a rehearsal gives. Make one of them the {REST}."
            yield Fault(message, place=place)
        elif row and (total > 1 + TOLERANCE or (not rests and total < 1 - TOLERANCE)):
            remedy = (
                "Lower them" if total > 1 else f"Make them sum to 1, or make one of them the {REST}"
            )
            targets = listed(each.target for each in row if not each.is_rest)
            yield Fault(f"{named} to {targets} sum to {plain(total, 8)}. {remedy}.", place=place)


def _no_state(chain: Chain, state: str) -> str:
    return f"No transition names the state {quoted(state)}.{suggestion(state, chain.states)} Add one, or name another."


def _ends(chain: Chain) -> Iterator[Fault]:
    for part, state in (("start", chain.start), ("success", chain.success)):
        if state and state not in chain.rows:
            yield Fault(_no_state(chain, state), part)
        elif not state and (chain.start or chain.success):
            yield Fault("Name both the first state and the one that means success.", part)
    if chain.start and chain.start == chain.success:
        yield Fault(
            "The deployment cannot have succeeded before it starts. Name a later state.", "success"
        )


def _paths(chain: Chain) -> Iterator[Fault]:
    arcs = {(each.source, each.target) for each in chain.transitions}
    counts = Counter(folded(path.id) for path in chain.paths)
    for place, path in enumerate(chain.paths):
        messages = [
            _no_state(chain, state) for state in path.states if state not in chain.rows
        ] or [
            f"There is no transition from {source} to {target}. Add it, or name the states in between."
            for source, target in pairwise(path.states)
            if (source, target) not in arcs
        ]
        if len(path.states) < 2:
            messages.append("A path needs at least two states. Name them in order.")
        if folded(path.id) == EVENTUAL or counts[folded(path.id)] > 1:
            messages.append(f"The name {quoted(path.id)} is taken. Give this path its own.")
        yield from (Fault(message, "path", place) for message in messages)


def _reached(firsts: Iterable[str], onward: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(waiting := list(firsts))
    while waiting:
        new = set(onward(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def _routes(chain: Chain) -> Iterator[Fault]:
    def possible(each: Transition) -> bool:
        if each.is_rest:
            return sum(other.probability or 0 for other in chain.rows[each.source]) < 1 - 1e-12
        return each.probability != 0 or each.taken > 0

    if chain.start:
        reached = _reached([chain.start], lambda state: (each.target for each in chain.rows[state]))
        if cut_off := [state for state in chain.states if state not in reached]:
            names = listed(cut_off, most=12)
            yield Fault(
                f"Nothing leads from {chain.start} to {names}. Add a transition, or check the spelling."
            )
    arcs = [each for each in chain.transitions if possible(each)]
    ends = [state for state in chain.states if state == chain.success or chain.is_final(state)]
    ending = _reached(ends, lambda state: (each.source for each in arcs if each.target == state))
    trapped = [state for state in chain.states if state not in ending]
    # The loop itself, without the states that only lead into it.
    onward = {
        s: _reached([s], lambda state: (each.target for each in arcs if each.source == state))
        for s in trapped
    }
    if loop := [
        state for state in trapped if all(state in onward[other] for other in onward[state])
    ]:
        names = listed(loop, most=12)
        yield Fault(
            f"The loop through {names} has no way out. Add a transition that leaves it, with a chance above 0."
        )
