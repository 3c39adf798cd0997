"""A fault tree as a binary decision diagram (Rauzy 1993), built by OxiDD and then walked as arrays."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from availability.inputs import Event, Gate, Tree
from riskweb import limits
from riskweb.arrays import Floats, Indices

# Draws are worked through in batches of about this many cells, to bound memory.
_BATCH_CELLS = 4_000_000
# OxiDD collects garbage only now and then, so it needs room beyond the nodes that are kept.
_CAPACITY, _CACHE = 4 * limits.DIAGRAM_NODES, 1 << 18


class TooLargeError(ValueError):
    """The diagram would have more nodes than the limit."""


@dataclass(frozen=True)
class Diagram:
    """Nodes 0 and 1 are false and true. Every other asks about an event, and comes after the two that it leads to."""

    event: Indices
    high: Indices
    low: Indices
    root: int

    @classmethod
    def of(cls, function: Any, false: Any, true: Any) -> "Diagram":
        found: dict[Any, tuple[int, Any, Any]] = {}
        waiting = [function]
        while waiting:
            if (node := waiting.pop()) not in found and (branches := node.cofactors()):
                found[node] = node.node_var(), *branches
                waiting += branches
                if len(found) > limits.DIAGRAM_NODES:
                    raise TooLargeError
        order = sorted(found, key=lambda node: -found[node][0])
        number = {node: place for place, node in enumerate([false, true, *order])}
        rows = [
            (-1, 0, 0),
            (-1, 1, 1),
            *((e, number[a], number[b]) for e, a, b in map(found.__getitem__, order)),
        ]
        event, high, low = np.array(rows, dtype=np.intp).T
        return cls(event, high, low, number[function])

    def narrowed(self) -> tuple[Indices, "Diagram"]:
        """The events that it asks about, and the same diagram with those numbered from 0."""
        used, event = np.unique(self.event[2:], return_inverse=True)
        return used, replace(self, event=np.r_[self.event[:2], event])

    @cached_property
    def _levels(self) -> list[tuple[int, slice]]:
        """Each event with its nodes, from the bottom up."""
        events, starts, counts = np.unique(self.event[2:], return_index=True, return_counts=True)
        return [
            (e, slice(s + 2, s + 2 + n))
            for e, s, n in zip(events.tolist(), starts, counts, strict=True)
        ][::-1]

    def _values(self, chances: Floats) -> Floats:
        values = np.empty((len(self.event), *chances.shape[1:]))
        values[0], values[1] = 0, 1
        for event, nodes in self._levels:
            values[nodes] = (
                chances[event] * values[self.high[nodes]]
                + (1 - chances[event]) * values[self.low[nodes]]
            )
        return values

    def probability(self, chances: Floats) -> Floats:
        """`chances` has shape (events, cases), and the result (cases,)."""
        batch = max(1, _BATCH_CELLS // len(self.event))
        parts = [
            self._values(chances[:, at : at + batch])[self.root].copy()
            for at in range(0, chances.shape[1], batch)
        ]
        return np.concatenate([np.empty(0), *parts])

    def birnbaum(self, chances: Floats) -> Floats:
        """P(top | event) - P(top | no event) for every event, in one pass up and one down. Shape (events,)."""
        values, reach, result = (
            self._values(chances),
            np.zeros(len(self.event)),
            np.zeros(len(chances)),
        )
        reach[self.root] = 1
        for event, nodes in reversed(self._levels):
            result[event] = reach[nodes] @ np.maximum(
                values[self.high[nodes]] - values[self.low[nodes]], 0
            )
            np.add.at(reach, self.high[nodes], reach[nodes] * chances[event])
            np.add.at(reach, self.low[nodes], reach[nodes] * (1 - chances[event]))
        return result


class CutSets:
    """A top event's minimal cut sets, held as a zero-suppressed diagram so that billions need no listing."""

    def __init__(self, top: Diagram, events: int) -> None:
        manager = ZBDDManager(_CAPACITY, _CACHE, 1)
        manager.add_vars(events)
        singles, families = (
            [manager.singleton(event) for event in range(events)],
            [manager.empty(), manager.base()],
        )
        try:
            for event, high, low in zip(
                *(each[2:].tolist() for each in (top.event, top.high, top.low)), strict=True
            ):
                # With no NOT gates, a set that is minimal with the event can only equal one that works without it.
                families.append(
                    singles[event].make_node(families[high] - families[low], families[low])
                )
        except DDMemoryError:
            raise TooLargeError from None
        sets = Diagram.of(families[top.root], *families[:2])
        self._root, self._nodes = (
            sets.root,
            list(zip(sets.event.tolist(), sets.high.tolist(), sets.low.tolist(), strict=True)),
        )

    @property
    def count(self) -> int:
        counts = [0, 1]
        for _, high, low in self._nodes[2:]:
            counts.append(counts[high] + counts[low])
        return counts[self._root]

    def likeliest(self, chances: Floats) -> Iterator[tuple[int, ...]]:
        """Each set's events, from the likeliest set down, at a cost that does not grow with their number."""
        logs, best = np.log(np.maximum(chances, 1e-300)).tolist(), [-np.inf, 0.0]
        for event, high, low in self._nodes[2:]:
            best.append(max(logs[event] + best[high], best[low]))
        waiting: list[tuple[float, tuple[int, ...], int, float]] = [(0.0, (), self._root, 0.0)] * (
            self._root != 0
        )
        while waiting:
            _, chosen, node, so_far = heapq.heappop(waiting)
            # Straight down the best way, leaving each turning for later.
            while node != 1:
                event, high, low = self._nodes[node]
                ways = [(chosen, low, so_far), ((*chosen, event), high, so_far + logs[event])]
                other, (chosen, node, so_far) = sorted(ways, key=lambda way: way[2] + best[way[1]])
                if other[1]:
                    heapq.heappush(waiting, (-other[2] - best[other[1]], *other))
            yield chosen


def _small_first(tree: Tree) -> list[Event]:
    """Depth first, but each gate's inputs from the smallest up. One wide gate then cannot part events that pair up."""
    below, sizes = (
        {gate.name: [each.name for each in gate.inputs] for gate in tree.gates},
        dict[str, int](),
    )
    for name in TopologicalSorter(below).static_order():
        sizes[name] = sum(sizes[each] for each in below.get(name, ())) or 1
    met: dict[str, Gate | Event] = {}
    waiting = [tree.gates[0].name]
    while waiting:
        if (name := waiting.pop()) not in met:
            met[name] = tree.by_name[name]
            waiting += sorted(below.get(name, ()), key=lambda each: -sizes[each])
    return [each for each in met.values() if isinstance(each, Event)]


class Logic:
    """The diagrams of a whole tree, as `Forest.whole` gives it. Raises TooLargeError."""

    def __init__(self, tree: Tree, small_first: bool = False) -> None:
        # Depth first, events that are close in the tree stay close in the order, which keeps the diagram small.
        self.events = [
            event.name
            for event in (_small_first(tree) if small_first else tree.events)
            if not event.house
        ]
        manager = self._manager = BDDManager(_CAPACITY, _CACHE, 1)
        manager.add_vars(len(self.events))
        self._functions = {name: manager.var(number) for number, name in enumerate(self.events)}
        self._functions |= {
            e.name: manager.true() if e.probability else manager.false()
            for e in tree.events
            if e.house
        }
        below = {gate.name: [each.name for each in gate.inputs] for gate in tree.gates}
        try:
            for name in TopologicalSorter(below).static_order():
                if isinstance(gate := tree.by_name[name], Gate):
                    self._functions[name] = self._at_least(gate.needed, below[name])
        except DDMemoryError:
            raise TooLargeError from None
        self.top = self.diagram(tree.gates[0].name)

    def _at_least(self, needed: int, names: list[str]) -> Any:
        # From the bottom of the order up, so that each step adds to the diagram instead of rebuilding it.
        inputs = sorted(
            (self._functions[name] for name in names), key=lambda each: -(each.node_var() or 0)
        )
        reached = [self._manager.true(), *[self._manager.false()] * needed]
        for done, each in enumerate(inputs, 1):
            for count in range(min(done, needed), max(0, needed - 1 - len(inputs) + done), -1):
                reached[count] = each.ite(reached[count - 1], reached[count])
        return reached[needed]

    def diagram(self, name: str) -> Diagram:
        """Of any gate or event. Its events are numbered as in `events`."""
        return Diagram.of(self._functions[name], self._manager.false(), self._manager.true())
