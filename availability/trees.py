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
_BATCH_CELLS, _FOR_VARIANCE = 4_000_000, 20_000


def stream(seed: int, *names: str) -> np.random.Generator:
    """Each uncertain thing has a stream of its own, so that adding one moves no other's draws."""
    return np.random.default_rng(
        [seed, *(zlib.crc32(name.encode()) for name in names), *map(len, names)]
    )


@dataclass(frozen=True)
class Uncertain:
    """A probability, NaN if it is unknown. `draws` is None if it is certain."""

    value: float
    draws: Floats | None = None

    def quantiles(self, levels: Floats = LEVELS) -> Floats:
        if self.draws is None:
            return np.full(len(levels), self.value)
        return np.quantile(self.draws, levels) if self.draws.size else np.full(len(levels), np.nan)


class Events:
    """The panel's view of the events that it has judged. Each is drawn once, however many trees share it."""

    def __init__(self, panel: Panel, draws: int, seed: int) -> None:
        self.panel, self.draws, self.seed = panel, draws, seed
        self.judged = sorted(
            quantity.item for quantity in panel.by_quantity if quantity.kind == EVENT
        )
        pool = panel.pool([Quantity(EVENT, name) for name in self.judged])
        self.pooled: dict[str, float] = dict(zip(self.judged, pool.linear.tolist(), strict=True))
        self.experts: dict[str, int] = dict(zip(self.judged, pool.experts.tolist(), strict=True))
        self._drawn: dict[str, Floats] = {}

    def drawn(self, name: str) -> Floats:
        if name not in self._drawn:
            self._drawn[name] = self.panel.sample(
                Quantity(EVENT, name), stream(self.seed, EVENT, name), self.draws
            )
        return self._drawn[name]


class TreeFigures:
    """`tree` is whole. An event with no probability is NaN, and so is everything that could depend on it."""

    def __init__(self, tree: Tree, events: Events) -> None:
        self.tree, self.events = tree, events
        self.values = {
            each.name: math.nan if number is None else number
            for each in tree.events
            for number in [
                each.probability if each.house else events.pooled.get(each.name, each.probability)
            ]
        }
        self.open = [name for name, value in self.values.items() if math.isnan(value)]

    @cached_property
    def logic(self) -> Logic | None:
        """None if the diagram is too large."""
        for small_first in (False, True):
            with suppress(TooLargeError):
                return Logic(self.tree, small_first)
        return None

    @cached_property
    def cut_sets(self) -> CutSets | None:
        try:
            return CutSets(self.logic.top, len(self.logic.events)) if self.logic else None
        except TooLargeError:
            return None

    @cached_property
    def chances(self) -> Floats:
        return np.array([self.values[name] for name in self.logic.events] if self.logic else [])

    @cached_property
    def top(self) -> Uncertain:
        return (
            self._uncertain(self.logic.top) if self.logic and not self.open else Uncertain(math.nan)
        )

    @cached_property
    def variance(self) -> float | None:
        """Of the top event, from a sample that is the same whatever the study's draws and seed."""
        drawn = TreeFigures(self.tree, Events(self.events.panel, _FOR_VARIANCE, 0)).top.draws
        return None if drawn is None else float(drawn.var())

    def branch(self, name: str) -> Uncertain:
        try:
            return self._uncertain(self.logic.diagram(name)) if self.logic else Uncertain(math.nan)
        except TooLargeError:
            return Uncertain(math.nan)

    def _uncertain(self, diagram: Diagram) -> Uncertain:
        used, narrowed = diagram.narrowed()
        names, chances = (
            [self.logic.events[each] for each in used] if self.logic else [],
            self.chances[used],
        )
        value = float(narrowed.probability(chances[:, None])[0])
        judged = {
            place: self.events.drawn(name)
            for place, name in enumerate(names)
            if name in self.events.pooled
        }
        if not judged or math.isnan(value):
            return Uncertain(value)
        parts, batch = [np.empty(0)], max(1, _BATCH_CELLS // len(used))
        for start in range(0, self.events.draws, batch):
            cases = np.repeat(chances[:, None], min(batch, self.events.draws - start), axis=1)
            cases[list(judged)] = [drawn[start : start + batch] for drawn in judged.values()]
            parts.append(narrowed.probability(cases))
        return Uncertain(value, np.concatenate(parts))


def assess_trees(trees: Iterable[Tree], events: Events) -> dict[str, TreeFigures]:
    forest = Forest(trees)
    return {code: TreeFigures(forest.whole(code), events) for code in forest.trees}
