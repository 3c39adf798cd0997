"""A network drawn with each node's beliefs as bars."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from itertools import pairwise

from bbn.inputs import Network, Node
from bbn.layout import Place, places
from bbn.wording import state_name
from riskweb.arrays import Floats
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import counted, percent

_WIDTH = 156
# A node's width, with the space beside it.
_SLOT = 166
# The height of a node's title.
_HEAD = 40
# A row is as high as the smallest target that a finger can be asked to hit.
_ROW = 24
# Between layers.
_GAP = 56
_MARGIN = 6
# Beyond these, the page gives the beliefs as a table alone.
MOST_NODES = 150
MOST_STATES = 2000


def fits(network: Network) -> bool:
    """Whether it is small enough to draw."""
    state_count = sum(len(node.states) for node in network.nodes)
    return len(network.nodes) <= MOST_NODES and state_count <= MOST_STATES


def draw(
    network: Network,
    beliefs: Mapping[str, Floats],
    observed: Mapping[str, str],
    link: Callable[[Node, str], str],
) -> Drawing:
    """`link` gives the address that sets a state as evidence, or takes it back."""
    centres = places(network, _SLOT)
    tops = _layer_tops(network, centres)
    nodes = counted(len(network.nodes), "node")
    arcs = counted(sum(len(node.parents) for node in network.nodes), "arc")
    drawing = Drawing(
        summary=f"The network {network.name}, with {nodes} and {arcs}.",
        width=_right_edge(centres),
        height=tops[-1] - _GAP + _MARGIN,
    )
    for node in network.nodes:
        _draw_arcs_into(drawing, network, node, centres, tops)
    for number, node in enumerate(network.nodes):
        centre = centres[node.name]
        with drawing.group(f"{node.title}. {node.description}".strip(), anchor=f"node{number}"):
            _draw_node(
                drawing,
                x=centre.x - _WIDTH / 2,
                y=tops[centre.layer],
                node=node,
                belief=beliefs[node.name],
                seen=observed.get(node.name),
                link=link,
            )
    return drawing


def _height(node: Node) -> int:
    return _HEAD + _ROW * len(node.states) + 4


def _layer_tops(network: Network, centres: Mapping[Hashable, Place]) -> list[int]:
    """Where each layer starts, and lastly where one more would."""
    heights: dict[int, int] = defaultdict(int)
    for node in network.nodes:
        layer = centres[node.name].layer
        heights[layer] = max(heights[layer], _height(node))
    tops = [_MARGIN]
    for layer in range(len(heights)):
        tops.append(tops[-1] + heights[layer] + _GAP)
    return tops


def _right_edge(centres: Mapping[Hashable, Place]) -> float:
    edges = []
    for key, centre in centres.items():
        is_node = isinstance(key, str)
        reach = _SLOT / 2 if is_node else _MARGIN
        edges.append(centre.x + reach)
    return max(edges)


def _draw_arcs_into(
    drawing: Drawing,
    network: Network,
    node: Node,
    centres: Mapping[Hashable, Place],
    tops: list[int],
) -> None:
    centre = centres[node.name]
    routes = {}
    for parent in node.parents:
        route = [centres[parent]]
        for layer in range(centres[parent].layer + 1, centre.layer):
            route.append(centres[parent, node.name, layer])
        routes[parent] = route

    # The heads stand side by side, in the order in which the arcs arrive, so that none cross.
    left_to_right = sorted(routes, key=lambda parent: routes[parent][-1])
    for place, parent in enumerate(left_to_right):
        spacing = min(18, _WIDTH / len(routes))
        head_x = centre.x + (place - (len(routes) - 1) / 2) * spacing
        route = [*routes[parent], Place(x=head_x, layer=centre.layer)]
        drawing.path(_arc_path(network[parent], route, tops))
        drawing.arrow(head_x, tops[centre.layer], dx=0, dy=1)


def _arc_path(parent: Node, route: list[Place], tops: list[int]) -> str:
    """From the foot of the parent, straight down through each layer and curving across each gap."""
    start = route[0]
    steps = [f"M{start.x:.1f} {tops[start.layer] + _height(parent)}"]
    for here, there in pairwise(route):
        next_top = tops[here.layer + 1]
        curve_start = next_top - _GAP
        middle = next_top - _GAP / 2 - 4
        curve_end = next_top - 8
        steps.append(f"V{curve_start}")
        steps.append(f"C{here.x:.1f} {middle} {there.x:.1f} {middle} {there.x:.1f} {curve_end}")
    return "".join(steps)


def _draw_node(
    drawing: Drawing,
    x: float,
    y: float,
    node: Node,
    belief: Floats,
    seen: str | None,
    link: Callable[[Node, str], str],
) -> None:
    """(x, y) is its top left corner, and `seen` is the state that is observed, if any."""
    fill = "wash" if seen else "paper"
    stroke = "accent" if seen else "edge"
    drawing.box(x, y, width=_WIDTH, height=_height(node), fill=fill, stroke=stroke, round=5)

    lines = _two_lines(node.title)
    for place, line in enumerate(lines):
        offset = 15 * (place - (len(lines) - 1) / 2)
        drawing.text(x + 8, y + _HEAD / 2 + 1 + offset, line, size=12, bold=True)

    for place, (state, chance) in enumerate(zip(node.states, belief.tolist(), strict=True)):
        top = y + _HEAD + place * _ROW
        name = state_name(node, state)
        action = "Take back the evidence" if state == seen else "Set as evidence"
        with drawing.group(f"{name} {percent(chance)}, {node.title}. {action}", link(node, state)):
            drawing.box(x + 4, top, width=_WIDTH - 8, height=_ROW, fill=fill)
            _draw_bar(drawing, x=x, top=top, name=name, chance=chance, is_seen=state == seen)


def _draw_bar(
    drawing: Drawing, x: float, top: float, name: str, chance: float, is_seen: bool
) -> None:
    fill = "accent" if is_seen else "bar"
    drawing.box(x + 4, top + 2, width=(_WIDTH - 8) * chance, height=_ROW - 4, fill=fill, round=2)

    colour = "paper" if is_seen else "ink"
    figure = percent(chance) if chance >= 1e-5 or chance == 0 else "≈0%"
    room = _WIDTH - 18 - 7 * len(figure)
    middle = top + _ROW / 2
    drawing.text(x + 8, middle, shortened(name, room, size=12), fill=colour, size=12)
    drawing.text(x + _WIDTH - 8, middle, figure, fill=colour, anchor="end", size=12)


def _two_lines(title: str) -> list[str]:
    """The title on one line if it fits, or else broken at a space where there is one."""
    room = _WIDTH - 20
    fitted = shortened(title, room, size=13)
    if fitted == title:
        return [title]
    fitted = fitted.removesuffix("…")
    whole_words, _, _ = fitted.rpartition(" ")
    first = whole_words or fitted
    rest = title[len(first) :].strip()
    return [first, shortened(rest, room)]
