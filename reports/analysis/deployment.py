"""The result tables about fault trees and the deployment chain."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from availability.chains import ChainFigures
from availability.inputs import EVENTUAL
from availability.trees import TreeFigures, Uncertain
from reports.analysis.model import Model
from reports.analysis.rows import (
    AvailabilityRow,
    BranchRow,
    CutSetRow,
    EventRow,
    ImportanceRow,
    PhaseRow,
    Row,
    TransitionRow,
    TreeCurveRow,
    TreeRow,
    in_order,
)

TABLES = ("trees", "events", "importance", "cut_sets", "branches", "tree_curves")
CUT_SETS_LISTED = 100
# Beyond this a count of cut sets is no number to a spreadsheet, nor to a float.
COUNTABLE = 1e300
# A tree with more first-level branches than this gets curves for the likeliest.
CURVES = 24
_LEVELS = np.r_[0.005, 0.01, np.arange(1, 40) / 40, 0.99, 0.995]
_ENDS = np.array([0.05, 0.95])


def tables(model: Model) -> dict[str, list[Row]]:
    makers: dict[str, Callable[[str, TreeFigures], Iterator[Mapping[str, Any]]]] = {
        "trees": _top_event,
        "events": _events,
        "importance": _importance,
        "cut_sets": _cut_sets,
        "branches": _branches,
        "tree_curves": _curves,
    }
    found: dict[str, list[Row]] = {table: [] for table in TABLES}
    for code, figures in model.trees.items():
        for table, make_rows in makers.items():
            found[table] += [in_order(table, row) for row in make_rows(code, figures)]
    chain = model.chain
    found["availability"] = [in_order("availability", row) for row in _paths(chain)]
    found["phases"] = [in_order("phases", row) for row in _phases(chain)]
    found["transition_chances"] = [in_order("transition_chances", row) for row in _moves(chain)]
    return found


def _event_names(figures: TreeFigures) -> list[str]:
    if figures.logic:
        return list(figures.logic.events)
    return [event.name for event in figures.tree.events if not event.house]


def _has_figure(figures: TreeFigures) -> bool:
    return figures.logic is not None and not math.isnan(figures.top.value)


def _top_event(code: str, figures: TreeFigures) -> Iterator[TreeRow]:
    count = math.nan
    if figures.cut_sets and figures.cut_sets.count < COUNTABLE:
        count = figures.cut_sets.count
    q05, q50, q95 = figures.top.quantiles()
    yield TreeRow(
        tree=code, probability=figures.top.value, cut_sets=count, q05=q05, q50=q50, q95=q95
    )


def _events(code: str, figures: TreeFigures) -> Iterator[EventRow]:
    for name in _event_names(figures):
        experts = figures.events.experts.get(name, 0)
        yield EventRow(tree=code, event=name, probability=figures.values[name], experts=experts)


def _importance(code: str, figures: TreeFigures) -> Iterator[ImportanceRow]:
    names = _event_names(figures)
    measures = np.full(len(names), np.nan)
    if figures.logic and _has_figure(figures):
        measures = figures.logic.top.birnbaum(figures.chances)
    # No event is critical to a top event that cannot happen.
    top = figures.top.value or math.nan
    for name, birnbaum in zip(names, measures.tolist(), strict=True):
        criticality = birnbaum * figures.values[name] / top
        yield ImportanceRow(tree=code, event=name, birnbaum=birnbaum, criticality=criticality)


def _cut_sets(code: str, figures: TreeFigures) -> Iterator[CutSetRow]:
    if not figures.cut_sets:
        return
    names = _event_names(figures)
    chances = figures.chances
    # Without all the numbers, the smallest sets come first.
    ranked_by = chances if _has_figure(figures) else np.full(len(names), 0.5)
    likeliest = islice(figures.cut_sets.likeliest(ranked_by), CUT_SETS_LISTED)
    for rank, events in enumerate(likeliest, 1):
        yield CutSetRow(
            tree=code,
            rank=rank,
            events=" & ".join(names[event] for event in events),
            size=len(events),
            probability=float(chances[list(events)].prod()),
        )


def _branch_figures(figures: TreeFigures) -> dict[str, Uncertain]:
    top_gate = figures.tree.gates[0]
    return {branch.name: figures.branch(branch.name) for branch in top_gate.inputs}


def _branches(code: str, figures: TreeFigures) -> Iterator[BranchRow]:
    for name, branch in _branch_figures(figures).items():
        q05, q50, q95 = branch.quantiles()
        yield BranchRow(tree=code, branch=name, probability=branch.value, q05=q05, q50=q50, q95=q95)


def _curves(code: str, figures: TreeFigures) -> Iterator[TreeCurveRow]:
    if figures.top.draws is None or not figures.top.draws.size:
        return
    branches = _branch_figures(figures)
    possible = [name for name, branch in branches.items() if branch.value > 0]
    possible.sort(key=lambda name: -branches[name].value)
    drawn = {figures.tree.gates[0].name: figures.top}
    for name in possible[:CURVES]:
        drawn[name] = branches[name]
    for name, branch in drawn.items():
        for level, probability in zip(_LEVELS, branch.quantiles(_LEVELS), strict=True):
            yield TreeCurveRow(tree=code, branch=name, level=level, probability=probability)


def _paths(figures: ChainFigures) -> Iterator[AvailabilityRow]:
    for path in figures.chain.paths:
        yield _path(path.id, figures.path(path))
    if figures.chain.start:
        yield _path(EVENTUAL, figures.eventual)


def _path(name: str, chance: Uncertain) -> AvailabilityRow:
    low, high = chance.quantiles(_ENDS)
    return AvailabilityRow(path=name, probability=chance.value, low=low, high=high)


def _phases(figures: ChainFigures) -> Iterator[PhaseRow]:
    """The states of the likeliest route in order, and then the others."""
    if not figures.chain.start:
        return
    route = figures.route
    for state in dict.fromkeys([*route, *figures.chain.states]):
        step = first_try = math.nan
        if state in route:
            route_so_far = tuple(route[: route.index(state) + 1])
            step = len(route_so_far)
            first_try = figures.first_try(route_so_far)[0]
        tries = figures.figure(figures.outcome.tries.get(state, np.full(1, np.nan)))
        tries_low, tries_high = tries.quantiles(_ENDS)
        yield PhaseRow(
            state=state,
            step=step,
            first_try=first_try,
            reached=figures.ever_reaches(state),
            tries=tries.value,
            tries_low=tries_low,
            tries_high=tries_high,
            lost_here=tries.value * _chance_of_failing(figures, state),
        )


def _chance_of_failing(figures: ChainFigures, state: str) -> float:
    """On one try, of going from this state straight to an end that is not success."""
    chain = figures.chain
    failing = 0.0
    for target, chances in figures.live.get(state, {}).items():
        if target != chain.success and chain.is_final(target):
            # The first is the best estimate, and the rest are draws.
            failing += chances[0]
    return failing


def _moves(figures: ChainFigures) -> Iterator[TransitionRow]:
    for transition in figures.chain.transitions:
        chance = figures.figure(figures.rows[transition.source][transition.target])
        low, high = chance.quantiles(_ENDS)
        row: TransitionRow = {
            "from": transition.source,
            "to": transition.target,
            "probability": chance.value,
            "low": low,
            "high": high,
            "before": math.nan,
            "prior_a": math.nan,
            "prior_b": math.nan,
            "posterior_a": math.nan,
            "posterior_b": math.nan,
        }
        rehearsed = figures.updates.get(transition)
        if rehearsed:
            row["before"] = figures.before[transition].value
            row["prior_a"] = rehearsed.prior_a
            row["prior_b"] = rehearsed.prior_b
            row["posterior_a"] = rehearsed.a
            row["posterior_b"] = rehearsed.b
        yield row
