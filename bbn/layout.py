"""Laying a network out in layers, parents above their children (after Sugiyama, Tagawa and Toda 1981)."""

from collections import defaultdict
from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

from bbn.inputs import Network
from riskweb.arrays import Floats

# Where an arc passes through a layer, it takes this share of a node's width.
_ARC_WIDTH = 0.06
_SWEEPS = 12


def places(network: Network, width: float) -> dict[Hashable, tuple[float, int]]:
    """The centre and the layer of each node, by name, and of each (parent, child, layer) that an arc passes."""
    layer = _layers(network)
    rows: dict[int, list[Hashable]] = defaultdict(list)
    above: dict[Hashable, list[Hashable]] = defaultdict(list)
    below: dict[Hashable, list[Hashable]] = defaultdict(list)
    for node in network.nodes:
        rows[layer[node.name]].append(node.name)
        for parent in node.parents:
            passes = [
                (parent, node.name, each) for each in range(layer[parent] + 1, layer[node.name])
            ]
            for each in passes:
                rows[each[2]].append(each)
            route: list[Hashable] = [parent, *passes, node.name]
            for upper, lower in pairwise(route):
                above[lower].append(upper)
                below[upper].append(lower)

    x: dict[Hashable, float] = {}
    # No row may stray beyond the widest, so that the drawing is no wider than it must be.
    room = max((_widths(row, width).sum() for row in rows.values()), default=0.0)
    for row in rows.values():
        x |= _spread(row, [room / 2] * len(row), width, room)
    for sweep in range(_SWEEPS):
        # Each is pulled towards its neighbours: from one side while the order settles, then from both.
        sides = [above, below] if sweep >= _SWEEPS - 4 else [below] if sweep % 2 else [above]
        for number in sorted(rows, reverse=bool(sweep % 2)):
            wanted = {
                k: fmean([x[other] for side in sides for other in side[k]] or [x[k]])
                for k in rows[number]
            }
            rows[number].sort(key=wanted.__getitem__)
            x |= _spread(rows[number], [wanted[key] for key in rows[number]], width, room)
    return {key: (x[key], number) for number, row in rows.items() for key in row}


def _layers(network: Network) -> dict[str, int]:
    """Each node as low as its children allow, so that inputs stand beside what they feed."""
    height = dict.fromkeys(network.by_name, 0)
    for name in reversed(
        list(TopologicalSorter({n.name: n.parents for n in network.nodes}).static_order())
    ):
        for parent in network[name].parents:
            height[parent] = max(height[parent], height[name] + 1)
    top = max(height.values(), default=0)
    return {name: top - each for name, each in height.items()}


def _widths(row: list[Hashable], width: float) -> Floats:
    return np.array([width if isinstance(key, str) else width * _ARC_WIDTH for key in row])


def _spread(
    row: list[Hashable], wanted: list[float], width: float, room: float
) -> dict[Hashable, float]:
    """The centres nearest to those wanted that keep the order and do not overlap."""
    widths = _widths(row, width)
    packed = np.cumsum(widths) - widths / 2
    shifts = isotonic_regression(np.array(wanted) - packed).x.clip(0, room - widths.sum())
    return dict(zip(row, (shifts + packed).tolist(), strict=True))
