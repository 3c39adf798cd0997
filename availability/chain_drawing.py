"""A chain down the page: the way forward in the middle, retries on the left and other ways out on the right."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from availability.inputs import Chain, Transition
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import is_blank, spoken, survival_percent

_BOX, _HEIGHT, _ROW, _LANE, _LABEL = 200, 36, 64, 12, 60


def _order(chain: Chain, route: Sequence[str]) -> list[str]:
    """Along the route, then the states beside it, and failures last."""
    others = sorted((state for state in chain.states if state not in route), key=chain.is_final)
    return [*route, *others]


def _lanes(spans: Mapping[Transition, tuple[int, int]]) -> dict[Transition, int]:
    """The nearest lane that is free, the shortest arcs first."""
    lanes: dict[Transition, int] = {}
    for each, (top, bottom) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
        taken = {
            lane
            for other, lane in lanes.items()
            if spans[other][0] <= bottom and top <= spans[other][1]
        }
        lanes[each] = min(set(range(len(taken) + 1)) - taken)
    return lanes


def draw_chain(
    chain: Chain, route: Sequence[str], chances: Mapping[tuple[str, str], float]
) -> Drawing:
    row = {state: place for place, state in enumerate(_order(chain, route))}
    arcs = [each for each in chain.transitions if not chain.is_final(each.source)]
    straight = [each for each in arcs if row[each.target] == row[each.source] + 1]
    sides: dict[int, dict[Transition, tuple[int, int]]] = {-1: {}, 1: {}}
    for each in (each for each in arcs if each not in straight):
        ends = row[each.source], row[each.target]
        sides[1 if ends[1] > ends[0] else -1][each] = min(ends), max(ends)
    lanes = {
        side: _lanes({a: s for a, s in spans.items() if s[0] != s[1]})
        for side, spans in sides.items()
    }
    room = {
        side: _LABEL + _LANE * (2 + max(own.values(), default=0)) for side, own in lanes.items()
    }
    width = _BOX + room[-1] + room[1]
    middle = (width + room[-1] - room[1]) / 2

    # Each end of an arc has a line of its own on its side of the box, which grows to hold them.
    ports: dict[tuple[str, int], list[tuple[Transition, bool]]] = {
        (s, side): [] for s in row for side in sides
    }
    for side, spans in sides.items():
        for each in spans:
            ports[each.target, side].insert(0, (each, False))
            ports[each.source, side].append((each, True))
    for own in ports.values():
        own.sort(key=lambda port: (port[1], (port[0].source == port[0].target) != port[1]))
    heights = {
        state: max(_HEIGHT, 4 + 16 * max(len(ports[state, side]) for side in sides))
        for state in row
    }
    tops = dict(
        zip(
            row,
            accumulate((heights[state] + _ROW - _HEIGHT for state in row), initial=8),
            strict=False,
        )
    )
    last = next(reversed(row))
    summary = (
        "The chain's states, with the chance of each transition. Retries go back up on the left."
    )
    drawing = Drawing(summary, width, tops[last] + heights[last] + 4)

    def label(each: Transition) -> str:
        chance = chances.get((each.source, each.target))
        return (
            "?"
            if is_blank(chance)
            else survival_percent(chance)
            if not 0 < (chance or 0) < 1e-6
            else "≈0%"
        )

    def port(state: str, side: int, each: Transition, leaving: bool) -> float:
        own = ports[state, side]
        return (
            tops[state]
            + heights[state] / 2
            + 16 * (own.index((each, leaving)) - (len(own) - 1) / 2)
        )

    for each in straight:
        bottom = tops[each.source] + heights[each.source]
        drawing.path(f"M{middle} {bottom}V{tops[each.target] - 7}", "accent", width=2)
        drawing.arrow(middle, tops[each.target], 0, 1, "accent")
        drawing.text(middle + 10, (bottom + tops[each.target]) / 2, label(each), size=12)
    for side, spans in sides.items():
        edge = middle + side * _BOX / 2
        for each in spans:
            colour = (
                "bad" if chain.is_final(each.target) and each.target != chain.success else "edge"
            )
            out, back = port(each.source, side, each, True), port(each.target, side, each, False)
            turn = edge + side * (_LABEL + _LANE * (lanes[side].get(each, -1) + 1))
            drawing.path(f"M{edge} {out}H{turn}V{back}H{edge + side * 7}", colour)
            drawing.arrow(edge, back, -side, 0, colour)
            drawing.box(edge + side * 31 - 25, out - 7, 50, 14, "paper")
            drawing.text(
                edge + side * 31,
                out,
                label(each),
                "bad" if colour == "bad" else "ink",
                "middle",
                size=12,
            )
    for state in row:
        tone = "good" if state == chain.success else "bad" if chain.is_final(state) else "edge"
        role = {chain.start: "start", chain.success: "success"}.get(
            state, "final" * chain.is_final(state)
        )
        with drawing.group(f"{spoken(state)} {role}".strip()):
            drawing.box(
                middle - _BOX / 2,
                tops[state],
                _BOX,
                heights[state],
                "wash" if state in route else "paper",
                tone,
                6,
            )
            name = shortened(spoken(state), _BOX - 28 - 7 * len(role)) + (
                f" ({role})" if role else ""
            )
            drawing.text(
                middle,
                tops[state] + heights[state] / 2,
                name,
                "ink" if tone == "edge" else tone,
                "middle",
                bold=True,
            )
    return drawing
