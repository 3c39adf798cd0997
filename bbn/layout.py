"""Laying a network out in layers, parents above children (after Sugiyama, Tagawa and Toda 1981)."""

from collections import defaultdict
from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from bbn.inputs import Network
from riskweb.arrays import Floats

# Where an arc passes through a layer, it takes this share of a node's width.
_ARC_WIDTH = 0.06
_SWEEPS = 12
# The last sweeps, which pull from both sides.
_SETTLING_SWEEPS = 4

# For each node, or each passing of an arc, those that it is joined to in the next layer.
_Neighbours = dict[Hashable, list[Hashable]]


class Place(NamedTuple):
    """`x` is the centre. Layers count from 0 at the top."""

    x: float
    layer: int


def places(network: Network, width: float) -> dict[Hashable, Place]:
    """The place of each node, by name, and of each (parent, child, layer) that an arc passes."""
    rows, above, below = _rows_and_neighbours(network)

    # No row may stray beyond the widest, so that the drawing is no wider than it must be.
    room = max((_widths(row, width).sum() for row in rows.values()), default=0.0)
    x: dict[Hashable, float] = {}
    for row in rows.values():
        x |= _spread(row, wanted=[room / 2] * len(row), width=width, room=room)

    # Each is pulled towards its neighbours: from one side while the order settles, then from both.
    for sweep in range(_SWEEPS):
        upwards = sweep % 2 == 1
        if sweep >= _SWEEPS - _SETTLING_SWEEPS:
            sides = [above, below]
        elif upwards:
            sides = [below]
        else:
            sides = [above]
        for layer in sorted(rows, reverse=upwards):
            row = rows[layer]
            pulled_to = {key: _pulled_to(key, sides, x) for key in row}
            row.sort(key=pulled_to.__getitem__)
            x |= _spread(row, wanted=[pulled_to[key] for key in row], width=width, room=room)

    found = {}
    for layer, row in rows.items():
        for key in row:
            found[key] = Place(x=x[key], layer=layer)
    return found


def _rows_and_neighbours(
    network: Network,
) -> tuple[dict[int, list[Hashable]], _Neighbours, _Neighbours]:
    """What stands in each layer, what each is joined to above, and what below."""
    layers = _layers(network)
    rows: dict[int, list[Hashable]] = defaultdict(list)
    above: _Neighbours = defaultdict(list)
    below: _Neighbours = defaultdict(list)
    for node in network.nodes:
        rows[layers[node.name]].append(node.name)
        for parent in node.parents:
            route: list[Hashable] = [parent]
            for layer in range(layers[parent] + 1, layers[node.name]):
                passing = (parent, node.name, layer)
                rows[layer].append(passing)
                route.append(passing)
            route.append(node.name)
            for upper, lower in pairwise(route):
                above[lower].append(upper)
                below[upper].append(lower)
    return rows, above, below


def _pulled_to(key: Hashable, sides: list[_Neighbours], x: dict[Hashable, float]) -> float:
    """The mean of its neighbours' centres, or its own if it has none on these sides."""
    centres = []
    for side in sides:
        centres += [x[neighbour] for neighbour in side[key]]
    return fmean(centres) if centres else x[key]


def _layers(network: Network) -> dict[str, int]:
    """Each node as low as its children allow, so that inputs stand beside what they feed."""
    parents = {node.name: node.parents for node in network.nodes}
    parents_first = list(TopologicalSorter(parents).static_order())
    heights = dict.fromkeys(network.by_name, 0)
    for name in reversed(parents_first):
        for parent in parents[name]:
            heights[parent] = max(heights[parent], heights[name] + 1)
    top = max(heights.values(), default=0)
    return {name: top - height for name, height in heights.items()}


def _widths(row: list[Hashable], width: float) -> Floats:
    is_node = [isinstance(key, str) for key in row]
    return np.where(is_node, width, width * _ARC_WIDTH)


def _spread(
    row: list[Hashable], wanted: list[float], width: float, room: float
) -> dict[Hashable, float]:
    """The centres nearest to those wanted that keep the order and do not overlap."""
    widths = _widths(row, width)
    packed = np.cumsum(widths) - widths / 2
    # Nothing overlaps as long as each is shifted at least as far as the one before it.
    shifts = isotonic_regression(np.array(wanted) - packed).x
    shifts = shifts.clip(0, room - widths.sum())
    return dict(zip(row, (shifts + packed).tolist(), strict=True))
