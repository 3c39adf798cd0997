"""A chain down the page.

The way forward runs down the middle, retries go up on the left, and other ways out down the right.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from availability.inputs import Chain, Transition
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import is_blank, spoken, survival_percent

_BOX_WIDTH = 200
# A box grows beyond this to hold its ports.
_BOX_HEIGHT = 36
# Between one box and the next.
_GAP = 28
# Between the upright parts of two arcs.
_LANE = 12
# Beside a box, for the chances of its arcs.
_LABEL_WIDTH = 60
_PORT_SPACING = 16
# The two sides, as the direction in which each lies from the middle.
_LEFT = -1
_RIGHT = 1
_SIDES = (_LEFT, _RIGHT)
_SUMMARY = "The chain's states, with the chance of each transition. Retries go back up on the left."


class _Span(NamedTuple):
    """The rows of an arc's upper and lower ends."""

    top: int
    bottom: int


class _Port(NamedTuple):
    """One end of an arc. Each has a line of its own on the side of its box."""

    arc: Transition
    leaving: bool


class _Layout:
    """Where each box and each arc goes."""

    def __init__(self, chain: Chain, route: Sequence[str]) -> None:
        # Along the route, then the states beside it, and failures last.
        others = [state for state in chain.states if state not in route]
        self.states = [*route, *sorted(others, key=chain.is_final)]

        self.straight: list[Transition] = []
        self.beside: dict[int, dict[Transition, _Span]] = {_LEFT: {}, _RIGHT: {}}
        self._sort_arcs(chain)

        self.lanes = {side: _lanes(self.beside[side]) for side in _SIDES}
        left_room = _room(self.lanes[_LEFT])
        self.width = left_room + _BOX_WIDTH + _room(self.lanes[_RIGHT])
        self.middle = left_room + _BOX_WIDTH / 2

        self._ports = {side: _ports(self.states, self.beside[side]) for side in _SIDES}
        self.tops: dict[str, int] = {}
        self.heights: dict[str, int] = {}
        top = 8
        for state in self.states:
            port_count = max(len(self._ports[side][state]) for side in _SIDES)
            self.tops[state] = top
            self.heights[state] = max(_BOX_HEIGHT, 4 + _PORT_SPACING * port_count)
            top += self.heights[state] + _GAP
        self.height = top - _GAP + 4

    def _sort_arcs(self, chain: Chain) -> None:
        """An arc to the next row goes straight down, and any other goes round one side."""
        row_of = {state: row for row, state in enumerate(self.states)}
        for arc in chain.transitions:
            if chain.is_final(arc.source):
                continue
            source_row = row_of[arc.source]
            target_row = row_of[arc.target]
            if target_row == source_row + 1:
                self.straight.append(arc)
            elif target_row > source_row:
                self.beside[_RIGHT][arc] = _Span(top=source_row, bottom=target_row)
            else:
                self.beside[_LEFT][arc] = _Span(top=target_row, bottom=source_row)

    def centre_y(self, state: str) -> float:
        return self.tops[state] + self.heights[state] / 2

    def port_y(self, side: int, arc: Transition, leaving: bool) -> float:
        state = arc.source if leaving else arc.target
        ports = self._ports[side][state]
        offset = ports.index(_Port(arc, leaving)) - (len(ports) - 1) / 2
        return self.centre_y(state) + _PORT_SPACING * offset


def _lanes(spans: Mapping[Transition, _Span]) -> dict[Transition, int]:
    """The nearest lane that is free, the shortest arcs first. A state's own loop needs none."""
    lanes: dict[Transition, int] = {}
    for arc in sorted(spans, key=lambda arc: spans[arc].bottom - spans[arc].top):
        span = spans[arc]
        if span.top == span.bottom:
            continue
        taken = set()
        for other, other_lane in lanes.items():
            if spans[other].top <= span.bottom and span.top <= spans[other].bottom:
                taken.add(other_lane)
        lane = 0
        while lane in taken:
            lane += 1
        lanes[arc] = lane
    return lanes


def _room(lanes: Mapping[Transition, int]) -> int:
    """The width that one side needs."""
    return _LABEL_WIDTH + _LANE * (2 + max(lanes.values(), default=0))


def _ports(states: list[str], arcs: Iterable[Transition]) -> dict[str, list[_Port]]:
    """For each state, the ends of one side's arcs, from the top of its box down."""
    ports: dict[str, list[_Port]] = {state: [] for state in states}
    for arc in arcs:
        ports[arc.target].insert(0, _Port(arc, leaving=False))
        ports[arc.source].append(_Port(arc, leaving=True))
    for state in states:
        ports[state].sort(key=_port_rank)
    return ports


def _port_rank(port: _Port) -> int:
    """Arrivals come first and departures last, with both ends of a state's own loop between."""
    if port.arc.source == port.arc.target:
        return 2 if port.leaving else 1
    return 3 if port.leaving else 0


def draw_chain(
    chain: Chain, route: Sequence[str], chances: Mapping[tuple[str, str], float]
) -> Drawing:
    """`route` is the way forward, and `chances` are by source and target."""
    layout = _Layout(chain, route)
    drawing = Drawing(_SUMMARY, width=layout.width, height=layout.height)
    for arc in layout.straight:
        _draw_straight_arc(drawing, layout, arc, _label(arc, chances))
    for side in _SIDES:
        for arc in layout.beside[side]:
            fails = chain.is_final(arc.target) and arc.target != chain.success
            _draw_side_arc(drawing, layout, arc, _label(arc, chances), side=side, fails=fails)
    for state in layout.states:
        _draw_state(drawing, layout, chain, state, on_route=state in route)
    return drawing


def _label(arc: Transition, chances: Mapping[tuple[str, str], float]) -> str:
    chance = chances.get((arc.source, arc.target))
    if chance is None or is_blank(chance):
        return "?"
    if 0 < chance < 1e-6:
        return "≈0%"
    return survival_percent(chance)


def _draw_straight_arc(drawing: Drawing, layout: _Layout, arc: Transition, label: str) -> None:
    x = layout.middle
    start = layout.tops[arc.source] + layout.heights[arc.source]
    end = layout.tops[arc.target]
    drawing.path(f"M{x} {start}V{end - 7}", stroke="accent", width=2)
    drawing.arrow(x, end, dx=0, dy=1, colour="accent")
    drawing.text(x + 10, (start + end) / 2, label, size=12)


def _draw_side_arc(
    drawing: Drawing, layout: _Layout, arc: Transition, label: str, side: int, fails: bool
) -> None:
    edge = layout.middle + side * _BOX_WIDTH / 2
    start = layout.port_y(side, arc, leaving=True)
    end = layout.port_y(side, arc, leaving=False)
    # A state's own loop turns inside the first lane.
    lane = layout.lanes[side].get(arc, -1)
    turn = edge + side * (_LABEL_WIDTH + _LANE * (lane + 1))
    colour = "bad" if fails else "edge"
    drawing.path(f"M{edge} {start}H{turn}V{end}H{edge + side * 7}", stroke=colour)
    drawing.arrow(edge, end, dx=-side, dy=0, colour=colour)

    label_x = edge + side * 31
    drawing.box(label_x - 25, start - 7, width=50, height=14, fill="paper")
    drawing.text(label_x, start, label, fill="bad" if fails else "ink", anchor="middle", size=12)


def _draw_state(
    drawing: Drawing, layout: _Layout, chain: Chain, state: str, on_route: bool
) -> None:
    if state == chain.success:
        stroke = ink = "good"
    elif chain.is_final(state):
        stroke = ink = "bad"
    else:
        stroke = "edge"
        ink = "ink"
    role = _role(chain, state)
    name = shortened(spoken(state), _BOX_WIDTH - 28 - 7 * len(role))
    if role:
        name += f" ({role})"
    with drawing.group(f"{spoken(state)} {role}".strip()):
        drawing.box(
            x=layout.middle - _BOX_WIDTH / 2,
            y=layout.tops[state],
            width=_BOX_WIDTH,
            height=layout.heights[state],
            fill="wash" if on_route else "paper",
            stroke=stroke,
            round=6,
        )
        y = layout.centre_y(state)
        drawing.text(layout.middle, y, name, fill=ink, anchor="middle", bold=True)


def _role(chain: Chain, state: str) -> str:
    if state == chain.success:
        return "success"
    if state == chain.start:
        return "start"
    if chain.is_final(state):
        return "final"
    return ""
