"""A fault tree as a binary decision diagram (Rauzy 1993), built by OxiDD and walked as arrays.

Basic events are independent, as in docs/methods.md, "Fault trees".
"""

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
_CAPACITY = 4 * limits.DIAGRAM_NODES
_CACHE = 1 << 18
# The numbers of a diagram's two ends, and of the first node that asks about an event.
_FALSE = 0
_TRUE = 1
_FIRST = 2


class TooLargeError(ValueError):
    """The diagram would have more nodes than the limit."""


@dataclass(frozen=True)
class Diagram:
    """Nodes 0 and 1 are false and true. Every other comes after the two that it leads to.

    Node i asks about `event[i]`, and leads to `high[i]` if that happens and to `low[i]` if not.
    The three arrays have shape (nodes,), and the nodes of one event stand together.
    """

    event: Indices
    high: Indices
    low: Indices
    root: int

    @classmethod
    def of(cls, function: Any, false: Any, true: Any) -> "Diagram":
        """One of OxiDD's functions, whose two ends are `false` and `true`, as arrays.

        A constant gives the two ends alone. Raises TooLargeError.
        """
        # For each of OxiDD's nodes: its event, its high branch and its low one.
        found: dict[Any, tuple[int, Any, Any]] = {}
        waiting = [function]
        while waiting:
            node = waiting.pop()
            if node in found:
                continue
            branches = node.cofactors()
            if branches:
                found[node] = (node.node_var(), *branches)
                waiting += branches
                if len(found) > limits.DIAGRAM_NODES:
                    raise TooLargeError

        # The higher an event's number, the lower it stands in the diagram.
        bottom_up = sorted(found, key=lambda node: -found[node][0])
        number = {node: place for place, node in enumerate([false, true, *bottom_up])}
        events = [-1, -1]
        highs = [_FALSE, _TRUE]
        lows = [_FALSE, _TRUE]
        for node in bottom_up:
            event, high, low = found[node]
            events.append(event)
            highs.append(number[high])
            lows.append(number[low])
        return cls(
            event=np.array(events, dtype=np.intp),
            high=np.array(highs, dtype=np.intp),
            low=np.array(lows, dtype=np.intp),
            root=number[function],
        )

    def narrowed(self) -> tuple[Indices, "Diagram"]:
        """The events that it asks about, in order, and the same diagram with those numbered from 0.

        There are none if it is a constant.
        """
        used, renumbered = np.unique(self.event[_FIRST:], return_inverse=True)
        event = np.concatenate([self.event[:_FIRST], renumbered])
        return used, replace(self, event=event)

    @cached_property
    def _levels(self) -> list[tuple[int, slice]]:
        """Each event with its nodes, from the bottom up."""
        events, starts, counts = np.unique(
            self.event[_FIRST:], return_index=True, return_counts=True
        )
        levels = []
        for event, start, count in zip(events.tolist(), starts + _FIRST, counts, strict=True):
            levels.append((event, slice(start, start + count)))
        levels.reverse()
        return levels

    def _values(self, chances: Floats) -> Floats:
        """The chance of reaching true from each node. Shape (events, ...) gives (nodes, ...)."""
        values = np.empty((len(self.event), *chances.shape[1:]))
        values[_FALSE] = 0
        values[_TRUE] = 1
        for event, nodes in self._levels:
            chance = chances[event]
            high = self.high[nodes]
            low = self.low[nodes]
            values[nodes] = chance * values[high] + (1 - chance) * values[low]
        return values

    def probability(self, chances: Floats) -> Floats:
        """The exact chance that the function is true (Rauzy 1993).

        `chances` has shape (events, cases), and the result (cases,), which may be empty. A case is
        NaN if the chance of any event that the diagram asks about is.
        """
        case_count = chances.shape[1]
        batch = max(1, _BATCH_CELLS // len(self.event))
        result = np.empty(case_count)
        for start in range(0, case_count, batch):
            cases = slice(start, start + batch)
            result[cases] = self._values(chances[:, cases])[self.root]
        return result

    def birnbaum(self, chances: Floats) -> Floats:
        """P(top | event) - P(top | no event) for every event (docs/methods.md, "Fault trees").

        `chances` and the result have shape (events,). An event that the diagram never asks about
        gets 0. It takes one pass up the diagram and one down.
        """
        values = self._values(chances)
        # The chance of coming to each node from the root.
        reach = np.zeros(len(self.event))
        reach[self.root] = 1
        importances = np.zeros(len(chances))
        for event, nodes in reversed(self._levels):
            high = self.high[nodes]
            low = self.low[nodes]
            # With no NOT gates, only rounding could make this negative.
            difference = np.maximum(values[high] - values[low], 0)
            importances[event] = reach[nodes] @ difference
            np.add.at(reach, high, reach[nodes] * chances[event])
            np.add.at(reach, low, reach[nodes] * (1 - chances[event]))
        return importances


def _node_list(diagram: Diagram) -> list[tuple[int, int, int]]:
    """Each node's event, high and low, as plain numbers, which loops read faster than arrays."""
    events = diagram.event.tolist()
    return list(zip(events, diagram.high.tolist(), diagram.low.tolist(), strict=True))


class CutSets:
    """A top event's minimal cut sets (docs/methods.md, "Fault trees").

    They are held as a zero-suppressed diagram, so that billions need no listing. Each way from its
    root to true is one set: that of the events at which it takes the high branch.
    """

    def __init__(self, top: Diagram, events: int) -> None:
        """`events` is how many events the tree has. Raises TooLargeError."""
        manager = ZBDDManager(_CAPACITY, _CACHE, 1)
        manager.add_vars(events)
        singletons = [manager.singleton(event) for event in range(events)]
        # The cut sets of each of the top's nodes. False has none, and true has the empty set.
        families = [manager.empty(), manager.base()]
        try:
            for event, high, low in _node_list(top)[_FIRST:]:
                # With no NOT gates, a set that is minimal with the event can only equal one that
                # works without it.
                needing_event = families[high] - families[low]
                families.append(singletons[event].make_node(needing_event, families[low]))
        except DDMemoryError:
            raise TooLargeError from None
        sets = Diagram.of(families[top.root], false=families[_FALSE], true=families[_TRUE])
        self._root = sets.root
        self._nodes = _node_list(sets)

    @property
    def count(self) -> int:
        """Exactly how many there are: 0 if the top cannot happen, and 1 if it must."""
        counts = [0, 1]
        for _, high, low in self._nodes[_FIRST:]:
            counts.append(counts[high] + counts[low])
        return counts[self._root]

    def likeliest(self, chances: Floats) -> Iterator[tuple[int, ...]]:
        """Each set's events, from the likeliest set down, finding each only when it is asked for.

        `chances` has shape (events,). A chance of 0 counts as 1e-300, so no set is left out.
        """
        if self._root == _FALSE:
            return
        log_chances = np.log(np.maximum(chances, 1e-300)).tolist()
        # The log chance of the likeliest set below each node.
        best = [-np.inf, 0.0]
        for event, high, low in self._nodes[_FIRST:]:
            best.append(max(log_chances[event] + best[high], best[low]))

        # A heap of the turnings not yet taken. Each has minus the best log chance that it can lead
        # to, the events chosen on the way to it, its node, and the log chance of those events.
        waiting: list[tuple[float, tuple[int, ...], int, float]] = [(0.0, (), self._root, 0.0)]
        while waiting:
            _, chosen, node, so_far = heapq.heappop(waiting)
            # Straight down the best way, leaving each turning for later.
            while node != _TRUE:
                event, high, low = self._nodes[node]
                with_event = (*chosen, event)
                so_far_with = so_far + log_chances[event]
                best_with = so_far_with + best[high]
                best_without = so_far + best[low]
                # In a zero-suppressed diagram, only a low branch can lead to false.
                if best_with < best_without:
                    heapq.heappush(waiting, (-best_with, with_event, high, so_far_with))
                    node = low
                else:
                    if low != _FALSE:
                        heapq.heappush(waiting, (-best_without, chosen, low, so_far))
                    chosen = with_event
                    so_far = so_far_with
                    node = high
            yield chosen


def _input_names(tree: Tree) -> dict[str, list[str]]:
    """The names of each gate's inputs, by the gate's name."""
    names = {}
    for gate in tree.gates:
        names[gate.name] = [gate_input.name for gate_input in gate.inputs]
    return names


def _small_first(tree: Tree) -> list[Event]:
    """The events depth first, but with each gate's inputs taken from the smallest up.

    One wide gate then cannot part events that pair up.
    """
    inputs_of = _input_names(tree)
    # An event has a size of 1, and a gate the sum of its inputs' sizes.
    sizes: dict[str, int] = {}
    for name in TopologicalSorter(inputs_of).static_order():
        sizes[name] = sum(sizes[below] for below in inputs_of.get(name, ())) or 1

    met: dict[str, Gate | Event] = {}
    waiting = [tree.gates[0].name]
    while waiting:
        name = waiting.pop()
        if name not in met:
            met[name] = tree.by_name[name]
            waiting += sorted(inputs_of.get(name, ()), key=lambda below: -sizes[below])
    return [part for part in met.values() if isinstance(part, Event)]


class Logic:
    """The diagrams of a whole tree, as `Forest.whole` gives it (Rauzy 1993).

    `events` names the basic events in the order of their numbers, and `top` is the top's diagram.
    House events are constants, and so have no number.
    """

    def __init__(self, tree: Tree, small_first: bool = False) -> None:
        """`small_first` tries another order of the events. Raises TooLargeError."""
        # Both orders are depth first. Events that are close in the tree then stay close in the
        # order, which keeps the diagram small.
        ordered = _small_first(tree) if small_first else tree.events
        self.events = [event.name for event in ordered if not event.house]
        manager = BDDManager(_CAPACITY, _CACHE, 1)
        manager.add_vars(len(self.events))
        self._manager = manager

        self._functions = {name: manager.var(number) for number, name in enumerate(self.events)}
        for event in tree.events:
            if event.house:
                is_on = bool(event.probability)
                self._functions[event.name] = manager.true() if is_on else manager.false()
        inputs_of = _input_names(tree)
        try:
            for name in TopologicalSorter(inputs_of).static_order():
                part = tree.by_name[name]
                if isinstance(part, Gate):
                    self._functions[name] = self._at_least(part.needed, inputs_of[name])
        except DDMemoryError:
            raise TooLargeError from None
        self.top = self.diagram(tree.gates[0].name)

    def _at_least(self, needed: int, names: list[str]) -> Any:
        """The function that is true when at least `needed` of these are. AND and OR are such."""
        inputs = [self._functions[name] for name in names]
        # From the bottom of the order up, so that each step adds to the diagram and rebuilds none.
        inputs.sort(key=lambda function: -(function.node_var() or 0))
        # reached[k] is true when at least k of the inputs so far are.
        reached = [self._manager.true()] + [self._manager.false()] * needed
        for done, function in enumerate(inputs, 1):
            # A lower count could not grow to `needed` with the inputs that remain.
            remaining = len(inputs) - done
            lowest = max(1, needed - remaining)
            highest = min(done, needed)
            for count in range(highest, lowest - 1, -1):
                reached[count] = function.ite(reached[count - 1], reached[count])
        return reached[needed]

    def diagram(self, name: str) -> Diagram:
        """Of any gate or event, with its events numbered as in `events`. Raises TooLargeError."""
        function = self._functions[name]
        return Diagram.of(function, false=self._manager.false(), true=self._manager.true())
