"""A network drawn with each node's beliefs as bars."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import accumulate

from bbn.inputs import Network, Node
from bbn.layout import places
from bbn.wording import state_name
from riskweb.arrays import Floats
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import counted, percent

# A row is as high as the smallest target that a finger can be asked to hit.
_WIDTH, _SLOT, _HEAD, _ROW, _GAP, _MARGIN = 156, 166, 40, 24, 56, 6
# Beyond these, the page gives the beliefs as a table alone.
MOST_NODES, MOST_STATES = 150, 2000


def fits(network: Network) -> bool:
    return (
        len(network.nodes) <= MOST_NODES
        and sum(len(node.states) for node in network.nodes) <= MOST_STATES
    )


def draw(
    network: Network,
    beliefs: Mapping[str, Floats],
    observed: Mapping[str, str],
    link: Callable[[Node, str], str],
) -> Drawing:
    """`link` gives the address that sets a state as evidence, or takes it back."""
    centres, heights = places(network, _SLOT), defaultdict[int, int](int)
    for node in network.nodes:
        layer = centres[node.name][1]
        heights[layer] = max(heights[layer], _height(node))
    tops = [*accumulate((heights[layer] + _GAP for layer in range(len(heights))), initial=_MARGIN)]
    arcs = sum(len(node.parents) for node in network.nodes)
    drawing = Drawing(
        f"The network {network.name}, with {counted(len(network.nodes), 'node')} and {counted(arcs, 'arc')}.",
        max(
            x + (_SLOT / 2 if isinstance(key, str) else _MARGIN) for key, (x, _) in centres.items()
        ),
        tops[-1] - _GAP + _MARGIN,
    )
    for node in network.nodes:
        x, layer = centres[node.name]
        routes = [
            [
                centres[parent],
                *(centres[parent, node.name, at] for at in range(centres[parent][1] + 1, layer)),
            ]
            for parent in node.parents
        ]
        for place, (route, parent) in enumerate(
            sorted(zip(routes, node.parents, strict=True), key=lambda r: r[0][-1])
        ):
            end = x + (place - (len(routes) - 1) / 2) * min(18, _WIDTH / len(routes))
            steps = [f"M{route[0][0]:.1f} {tops[route[0][1]] + _height(network[parent])}"]
            for (here, at), (there, _) in zip(route, [*route[1:], (end, layer)], strict=True):
                low, middle, high = (
                    tops[at + 1] - _GAP,
                    tops[at + 1] - _GAP / 2 - 4,
                    tops[at + 1] - 8,
                )
                steps.append(f"V{low}C{here:.1f} {middle} {there:.1f} {middle} {there:.1f} {high}")
            drawing.path("".join(steps))
            drawing.arrow(end, tops[layer], 0, 1)
    for number, node in enumerate(network.nodes):
        x, layer = centres[node.name]
        with drawing.group(f"{node.title}. {node.description}".strip(), anchor=f"node{number}"):
            _node(
                drawing,
                x - _WIDTH / 2,
                tops[layer],
                node,
                beliefs[node.name],
                observed.get(node.name),
                link,
            )
    return drawing


def _height(node: Node) -> int:
    return _HEAD + _ROW * len(node.states) + 4


def _node(
    drawing: Drawing,
    x: float,
    y: float,
    node: Node,
    belief: Floats,
    seen: str | None,
    link: Callable[[Node, str], str],
) -> None:
    drawing.box(
        x,
        y,
        _WIDTH,
        _height(node),
        "wash" if seen else "paper",
        "accent" if seen else "edge",
        round=5,
    )
    lines = _two_lines(node.title)
    for place, line in enumerate(lines):
        drawing.text(
            x + 8, y + _HEAD / 2 + 1 + 15 * (place - (len(lines) - 1) / 2), line, size=12, bold=True
        )
    for place, (state, chance) in enumerate(zip(node.states, belief.tolist(), strict=True)):
        top, name, shown = y + _HEAD + place * _ROW, state_name(node, state), percent(chance)
        action = "Take back the evidence" if state == seen else "Set as evidence"
        with drawing.group(f"{name} {shown}, {node.title}. {action}", link(node, state)):
            drawing.box(x + 4, top, _WIDTH - 8, _ROW, "wash" if seen else "paper")
            drawing.box(
                x + 4,
                top + 2,
                (_WIDTH - 8) * chance,
                _ROW - 4,
                "accent" if state == seen else "bar",
                round=2,
            )
            colour, figure = (
                "paper" if state == seen else "ink",
                shown if chance >= 1e-5 or not chance else "≈0%",
            )
            drawing.text(
                x + 8,
                top + _ROW / 2,
                shortened(name, _WIDTH - 18 - 7 * len(figure), 12),
                colour,
                size=12,
            )
            drawing.text(x + _WIDTH - 8, top + _ROW / 2, figure, colour, "end", size=12)


def _two_lines(title: str) -> list[str]:
    room = _WIDTH - 20
    if (first := shortened(title, room, 13)) == title:
        return [title]
    first = first[:-1].rpartition(" ")[0] or first[:-1]
    return [first, shortened(title[len(first) :].strip(), room)]
