"""Each tree's figures, from its typed numbers and from what the panel said of its events."""

import math
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availability.forest import Forest
from availability.inputs import Tree
from availability.methods.diagrams import CutSets, Diagram, Logic, TooLargeError
from elicitation.inputs import EVENT, Quantity
from elicitation.panel import Panel
from riskweb.arrays import Floats

LEVELS = np.array([0.05, 0.5, 0.95])
# Draws are worked through in batches of about this many cells, to bound memory.
_BATCH_CELLS = 4_000_000
_DRAWS_FOR_VARIANCE = 20_000


def stream(seed: int, *names: str) -> np.random.Generator:
    """Each uncertain thing has a stream of its own, so that adding one moves no other's draws."""
    checksums = [zlib.crc32(name.encode()) for name in names]
    lengths = [len(name) for name in names]
    return np.random.default_rng([seed, *checksums, *lengths])


@dataclass(frozen=True)
class Uncertain:
    """A probability, NaN if it is unknown. `draws` is None if it is certain."""

    value: float
    draws: Floats | None = None

    def quantiles(self, levels: Floats = LEVELS) -> Floats:
        """All are the value if it is certain, and NaN if it is not but nothing was drawn."""
        if self.draws is None:
            return np.full(len(levels), self.value)
        if self.draws.size == 0:
            return np.full(len(levels), np.nan)
        return np.quantile(self.draws, levels)


class Events:
    """The panel's view of the events that it has judged."""

    def __init__(self, panel: Panel, draws: int, seed: int) -> None:
        self.panel = panel
        self.draws = draws
        self.seed = seed
        self.judged = sorted(
            quantity.item for quantity in panel.by_quantity if quantity.kind == EVENT
        )
        pool = panel.pool([Quantity(EVENT, name) for name in self.judged])
        self.pooled: dict[str, float] = dict(zip(self.judged, pool.linear.tolist(), strict=True))
        self.experts: dict[str, int] = dict(zip(self.judged, pool.experts.tolist(), strict=True))
        self._drawn: dict[str, Floats] = {}

    def drawn(self, name: str) -> Floats:
        """A judged event's draws. They are made once, however many trees share it."""
        if name not in self._drawn:
            random = stream(self.seed, EVENT, name)
            self._drawn[name] = self.panel.sample(Quantity(EVENT, name), random, self.draws)
        return self._drawn[name]


class TreeFigures:
    """The figures of a tree that is whole.

    An event with no probability is `open`. It is NaN, as is everything that could depend on it.
    """

    def __init__(self, tree: Tree, events: Events) -> None:
        self.tree = tree
        self.events = events
        self.values: dict[str, float] = {}
        for event in tree.events:
            if event.name in events.pooled and not event.house:
                self.values[event.name] = events.pooled[event.name]
            elif event.probability is not None:
                self.values[event.name] = event.probability
            else:
                self.values[event.name] = math.nan
        self.open = [name for name, value in self.values.items() if math.isnan(value)]

    @cached_property
    def logic(self) -> Logic | None:
        """None if the diagram is too large, in both orders of its events."""
        for small_first in (False, True):
            with suppress(TooLargeError):
                return Logic(self.tree, small_first)
        return None

    @cached_property
    def cut_sets(self) -> CutSets | None:
        """None if their diagram, or the tree's, is too large."""
        if self.logic is None:
            return None
        try:
            return CutSets(self.logic.top, len(self.logic.events))
        except TooLargeError:
            return None

    @cached_property
    def chances(self) -> Floats:
        """The events' values, in the order of `logic.events`."""
        if self.logic is None:
            return np.empty(0)
        return np.array([self.values[name] for name in self.logic.events])

    @cached_property
    def top(self) -> Uncertain:
        if self.logic is None or self.open:
            return Uncertain(math.nan)
        return self._probability(self.logic.top, self.logic.events)

    @cached_property
    def variance(self) -> float | None:
        """Of the top event, from a sample that is the same whatever the study's draws and seed."""
        events = Events(self.events.panel, draws=_DRAWS_FOR_VARIANCE, seed=0)
        draws = TreeFigures(self.tree, events).top.draws
        return None if draws is None else float(draws.var())

    def branch(self, name: str) -> Uncertain:
        """The probability of any gate or event."""
        if self.logic is None:
            return Uncertain(math.nan)
        try:
            diagram = self.logic.diagram(name)
        except TooLargeError:
            return Uncertain(math.nan)
        return self._probability(diagram, self.logic.events)

    def _probability(self, diagram: Diagram, event_names: list[str]) -> Uncertain:
        """With draws if the diagram asks about any event that the panel has judged."""
        used, narrowed = diagram.narrowed()
        # One case, with a row for each event that is used.
        estimates = self.chances[used][:, None]
        value = float(narrowed.probability(estimates)[0])

        draws_by_row = {}
        for row, number in enumerate(used):
            name = event_names[number]
            if name in self.events.pooled:
                draws_by_row[row] = self.events.drawn(name)
        if not draws_by_row or math.isnan(value):
            return Uncertain(value)

        draw_count = self.events.draws
        batch = max(1, _BATCH_CELLS // len(used))
        draws = np.empty(draw_count)
        for start in range(0, draw_count, batch):
            stop = min(start + batch, draw_count)
            cases = np.repeat(estimates, stop - start, axis=1)
            for row, drawn in draws_by_row.items():
                cases[row] = drawn[start:stop]
            draws[start:stop] = narrowed.probability(cases)
        return Uncertain(value, draws)


def assess_trees(trees: Iterable[Tree], events: Events) -> dict[str, TreeFigures]:
    """Each tree's figures, by its id."""
    forest = Forest(trees)
    return {code: TreeFigures(forest.whole(code), events) for code in forest.trees}
