"""The result tables about fault trees and the deployment chain."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from availability.chains import ChainFigures
from availability.inputs import EVENTUAL
from availability.trees import TreeFigures, Uncertain
from reports.analysis.model import Model
from reports.analysis.results import Row

TABLES = ("trees", "events", "importance", "cut_sets", "branches", "tree_curves")
CUT_SETS_LISTED = 100
# A tree with more first-level branches than this gets curves for the likeliest.
CURVES = 24
_LEVELS = np.r_[0.005, 0.01, np.arange(1, 40) / 40, 0.99, 0.995]
_ENDS = np.array([0.05, 0.95])


def tables(model: Model) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {table: [] for table in TABLES}
    for code, tree in model.trees.items():
        for table, row in _of_tree(tree):
            found[table].append((code, *row))
    chain = model.chain
    return found | {
        "availability": list(_paths(chain)),
        "phases": list(_phases(chain)),
        "transition_chances": list(_transitions(chain)),
    }


def _of_tree(figures: TreeFigures) -> Iterator[tuple[str, Row]]:
    top, logic, sets, chances = figures.top, figures.logic, figures.cut_sets, figures.chances
    # Beyond this a count is no number to a spreadsheet, nor to a float.
    count = sets.count if sets and sets.count < 1e300 else None
    yield "trees", (top.value, count, *top.quantiles())

    names = (
        logic.events if logic else [event.name for event in figures.tree.events if not event.house]
    )
    known = logic is not None and not math.isnan(top.value)
    birnbaum = logic.top.birnbaum(chances) if logic and known else np.full(len(names), np.nan)
    for name, importance in zip(names, birnbaum.tolist(), strict=True):
        yield "events", (name, figures.values[name], figures.events.experts.get(name, 0))
        yield (
            "importance",
            (name, importance, importance * figures.values[name] / (top.value or math.nan)),
        )
    # Without all the numbers, the smallest sets come first.
    ranked = sets.likeliest(chances if known else np.full(len(names), 0.5)) if sets else ()
    for rank, events in enumerate(islice(ranked, CUT_SETS_LISTED), 1):
        yield (
            "cut_sets",
            (
                rank,
                " & ".join(names[e] for e in events),
                len(events),
                float(chances[list(events)].prod()),
            ),
        )

    gate = figures.tree.gates[0]
    branches = {each.name: figures.branch(each.name) for each in gate.inputs}
    yield from (
        ("branches", (name, each.value, *each.quantiles())) for name, each in branches.items()
    )
    likeliest = sorted(
        (name for name in branches if branches[name].value > 0),
        key=lambda name: -branches[name].value,
    )
    if top.draws is not None and top.draws.size:
        for name, each in {
            gate.name: top,
            **{name: branches[name] for name in likeliest[:CURVES]},
        }.items():
            yield from (
                ("tree_curves", (name, *row))
                for row in zip(_LEVELS, each.quantiles(_LEVELS), strict=True)
            )


def _ranged(figure: Uncertain) -> Row:
    return figure.value, *figure.quantiles(_ENDS)


def _paths(figures: ChainFigures) -> Iterator[Row]:
    yield from ((path.id, *_ranged(figures.path(path))) for path in figures.chain.paths)
    if figures.chain.start:
        yield EVENTUAL, *_ranged(figures.eventual)


def _phases(figures: ChainFigures) -> Iterator[Row]:
    """The states of the likeliest route in order, and then the others."""
    chain, route = figures.chain, figures.route
    tries = defaultdict(lambda: np.full(1, np.nan), figures.outcome.tries)
    for state in dict.fromkeys([*route, *chain.states] if chain.start else ()):
        step = route.index(state) + 1 if state in route else None
        first_try = figures.first_try(tuple(route[:step]))[0] if step else None
        failing = [
            p[0]
            for to, p in figures.live.get(state, {}).items()
            if to != chain.success and chain.is_final(to)
        ]
        expected = figures.figure(tries[state])
        yield (
            state,
            step,
            first_try,
            figures.ever_reaches(state),
            *_ranged(expected),
            expected.value * sum(failing),
        )


def _transitions(figures: ChainFigures) -> Iterator[Row]:
    for each in figures.chain.transitions:
        now, update = (
            figures.figure(figures.rows[each.source][each.target]),
            figures.updates.get(each),
        )
        rehearsed = (
            (figures.before[each].value, update.prior_a, update.prior_b, update.a, update.b)
            if update
            else None
        )
        yield each.source, each.target, *_ranged(now), *(rehearsed or [None] * 5)
