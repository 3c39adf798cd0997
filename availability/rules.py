"""What makes a chain usable. Files and forms both ask here."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from availability.inputs import EVENTUAL, REST, Chain, Transition
from riskweb import limits
from riskweb.problems import quoted, suggestion
from riskweb.tables.references import folded
from riskweb.wording import listed, plain

TOLERANCE = 1e-6


class Fault(NamedTuple):
    """`part` is "transition", "path", "start" or "success".

    `place` is the position of the transition or the path, if the fault lies in one.
    """

    message: str
    part: str = "transition"
    place: int | None = None


def chain_faults(chain: Chain, trees: Collection[str]) -> list[Fault]:
    """What keeps the chain from being used. `trees` are the ids of the study's trees."""
    if len(chain.states) > limits.CHAIN_STATES:
        message = f"The chain has more than the limit of {limits.CHAIN_STATES} states."
        return [Fault(f"{message} Merge some phases.")]
    faults = [
        *_transition_faults(chain, trees),
        *_row_faults(chain),
        *_end_faults(chain),
        *_path_faults(chain),
    ]
    # Routes can be followed only once the parts are right.
    return faults or [*_cut_off_faults(chain), *_trap_faults(chain)]


def _transition_faults(chain: Chain, trees: Collection[str]) -> Iterator[Fault]:
    seen = set()
    for place, transition in enumerate(chain.transitions):
        named = f"The transition from {transition.source} to {transition.target}"
        arc = (transition.source, transition.target)
        if arc in seen:
            yield Fault(f"{named} is there twice. Keep one of them.", place=place)
        seen.add(arc)
        if transition.tree and transition.tree not in trees:
            message = f"{named} names the tree {quoted(transition.tree)}, and there is none."
            remedy = f"Use {listed(trees, 'or', most=8)}" if trees else "Add that tree first"
            yield Fault(f"{message} {remedy}.", place=place)
        if transition.is_rest and (transition.rehearsals or transition.variance):
            message = f"{named} is the {REST}, which follows from the others."
            yield Fault(f"{message} Count the rehearsals on those.", place=place)


def _row_faults(chain: Chain) -> Iterator[Fault]:
    """Each is placed at the last transition of its row."""
    for state, row in chain.rows.items():
        if row and (why := _bad_sum(row)):
            place = chain.transitions.index(row[-1])
            yield Fault(f"The transitions from {state} {why}", place=place)


def _bad_sum(row: list[Transition]) -> str:
    """Why a state's transitions may not sum to 1, as the end of a sentence. Blank if they do."""
    rest_count = sum(transition.is_rest for transition in row)
    if rest_count > 1:
        return f"have {REST} {rest_count} times. Only one can take it."
    can_move = any(transition.tree or transition.rehearsals for transition in row)
    if can_move and rest_count == 0:
        return f"must sum to 1 whatever a tree or a rehearsal gives. Make one of them the {REST}."

    total = _typed_total(row)
    if total > 1 + TOLERANCE:
        remedy = "Lower them"
    elif total < 1 - TOLERANCE and rest_count == 0:
        remedy = f"Make them sum to 1, or make one of them the {REST}"
    else:
        return ""
    targets = listed(transition.target for transition in row if not transition.is_rest)
    return f"to {targets} sum to {plain(total, 8)}. {remedy}."


def _typed_total(row: list[Transition]) -> float:
    return sum(transition.probability or 0 for transition in row)


def _no_state(chain: Chain, state: str) -> str:
    hint = suggestion(state, chain.states)
    return f"No transition names the state {quoted(state)}.{hint} Add one, or name another."


def _end_faults(chain: Chain) -> Iterator[Fault]:
    for part, state in (("start", chain.start), ("success", chain.success)):
        if state and state not in chain.rows:
            yield Fault(_no_state(chain, state), part)
        elif not state and (chain.start or chain.success):
            yield Fault("Name both the first state and the one that means success.", part)
    if chain.start and chain.start == chain.success:
        message = "The deployment cannot have succeeded before it starts. Name a later state."
        yield Fault(message, "success")


def _path_faults(chain: Chain) -> Iterator[Fault]:
    arcs = {(transition.source, transition.target) for transition in chain.transitions}
    name_counts = Counter(folded(path.id) for path in chain.paths)
    for place, path in enumerate(chain.paths):
        messages = [_no_state(chain, state) for state in path.states if state not in chain.rows]
        if not messages:
            messages += _missing_steps(path.states, arcs)
        if len(path.states) < 2:
            messages.append("A path needs at least two states. Name them in order.")
        name = folded(path.id)
        if name == EVENTUAL or name_counts[name] > 1:
            messages.append(f"The name {quoted(path.id)} is taken. Give this path its own.")
        for message in messages:
            yield Fault(message, "path", place)


def _missing_steps(states: tuple[str, ...], arcs: set[tuple[str, str]]) -> Iterator[str]:
    for source, target in pairwise(states):
        if (source, target) not in arcs:
            yield (
                f"There is no transition from {source} to {target}. "
                "Add it, or name the states in between."
            )


def _reached(firsts: Iterable[str], onward: dict[str, list[str]]) -> set[str]:
    """These states, and all that any number of steps `onward` lead to."""
    waiting = list(firsts)
    found = set(waiting)
    while waiting:
        new = set(onward[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def _cut_off_faults(chain: Chain) -> Iterator[Fault]:
    if not chain.start:
        return
    targets = {}
    for state, row in chain.rows.items():
        targets[state] = [transition.target for transition in row]
    reached = _reached([chain.start], targets)
    cut_off = [state for state in chain.states if state not in reached]
    if cut_off:
        yield Fault(
            f"Nothing leads from {chain.start} to {listed(cut_off, most=12)}. "
            "Add a transition, or check the spelling."
        )


def _can_be_taken(transition: Transition, chain: Chain) -> bool:
    if transition.is_rest:
        return _typed_total(chain.rows[transition.source]) < 1 - 1e-12
    return transition.probability != 0 or transition.taken > 0


def _trap_faults(chain: Chain) -> Iterator[Fault]:
    """The states of any loop from which the deployment can never end."""
    targets: dict[str, list[str]] = {state: [] for state in chain.states}
    sources: dict[str, list[str]] = {state: [] for state in chain.states}
    for transition in chain.transitions:
        if _can_be_taken(transition, chain):
            targets[transition.source].append(transition.target)
            sources[transition.target].append(transition.source)

    ends = [state for state in chain.states if state == chain.success or chain.is_final(state)]
    can_end = _reached(ends, sources)
    trapped = [state for state in chain.states if state not in can_end]

    # The loop itself, without the states that only lead into it.
    reached_from = {state: _reached([state], targets) for state in trapped}
    loop = []
    for state in trapped:
        if all(state in reached_from[other] for other in reached_from[state]):
            loop.append(state)
    if loop:
        yield Fault(
            f"The loop through {listed(loop, most=12)} has no way out. "
            "Add a transition that leaves it, with a chance above 0."
        )
