"""A fault tree in the standard symbols, indented like its outline so that it grows down the page and not across."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from availability.inputs import AND, AT_LEAST, Event, Gate, Tree
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import is_blank, probability

_WIDTH, _ROW, _INDENT, _LEFT = 680, 32, 30, 18
# A gate deeper than this is drawn further down as a subtree of its own.
_DEEPEST = 8
MOST_ROWS = 600


@dataclass(frozen=True)
class _Row:
    """`trunks` says, for each level above, whether its line goes on below this row."""

    part: Gate | Event
    trunks: tuple[bool, ...]
    transfer: str = ""
    repeated: bool = False


def _rows(tree: Tree) -> Iterator[_Row]:
    uses = [each.name for gate in tree.gates for each in gate.inputs]
    shared, met = {name for name, count in Counter(uses).items() if count > 1}, set[str]()
    tops = [tree.gates[0].name]

    def below(name: str, trunks: tuple[bool, ...]) -> Iterator[_Row]:
        part = tree.by_name[name]
        if isinstance(part, Gate) and trunks and (name in met or len(trunks) > _DEEPEST):
            tops.extend([name] * (name not in met and name not in tops))
            yield _Row(part, trunks, "as above" if name in met else "continued below")
            return
        met.add(name)
        yield _Row(part, trunks, repeated=name in shared)
        for place, each in enumerate(part.inputs if isinstance(part, Gate) else (), 1):
            yield from below(each.name, (*trunks, place < len(part.inputs)))  # type: ignore[union-attr]

    for top in tops:
        if top not in met:
            yield from below(top, ())


def draw_tree(tree: Tree, values: Mapping[str, float], rows_each: int = MOST_ROWS) -> list[Drawing]:
    """A whole tree, cut into pieces that join up. `values` are by name. Empty if it has more than MOST_ROWS rows."""
    rows = list(islice(_rows(tree), MOST_ROWS + 1))
    drawings = []
    for start in range(0, len(rows) if len(rows) <= MOST_ROWS else 0, rows_each):
        piece = rows[start : start + rows_each]
        drawing = Drawing(f"The fault tree of {tree.gates[0].name}.", _WIDTH, len(piece) * _ROW)
        for place, row in enumerate(piece):
            _draw(drawing, row, place * _ROW + _ROW // 2, values)
        drawings.append(drawing)
    return drawings


def _draw(drawing: Drawing, row: _Row, y: int, values: Mapping[str, float]) -> None:
    part, x, half = row.part, _LEFT + len(row.trunks) * _INDENT, _ROW // 2
    is_gate = isinstance(part, Gate) and not row.transfer
    for level, goes_on in enumerate(row.trunks):
        trunk, last = _LEFT + level * _INDENT, level == len(row.trunks) - 1
        if goes_on or last:
            drawing.path(
                f"M{trunk} {y - half}V{y + half if goes_on else y - half + 1 if is_gate else y}"
            )
        if last:
            # A gate's output leaves from its top, as in any fault tree.
            drawing.path(f"M{trunk} {y - half + 1}H{x}v6" if is_gate else f"M{trunk} {y}H{x}")
    if is_gate:
        drawing.path(f"M{x} {y}V{y + half}")
    _symbol(drawing, row, x, y)

    value, note = values.get(part.name), row.transfer or "shared" * row.repeated
    figure = (
        probability(value)
        if not is_blank(value)
        else ""
        if isinstance(part, Gate)
        else "no probability"
    )
    if isinstance(part, Event) and part.house:
        figure = "on" if part.probability else "off"
    words = part.name + (f": {part.label}" if part.label else "")
    right = " · ".join(
        filter(None, [part.rule if isinstance(part, Gate) and is_gate else "", note, figure])
    )
    with drawing.group(f"{words}. {right}"):
        drawing.box(
            x + 18, y - 13, _WIDTH - x - 19, 26, "wash" if is_gate else "paper", "line", round=3
        )
        room = _WIDTH - x - 44 - 6.6 * len(right)
        drawing.text(x + 26, y, shortened(words, room * (0.94 if is_gate else 1)), bold=is_gate)
        drawing.text(
            _WIDTH - 9, y, right, "warn" if figure == "no probability" else "muted", "end", size=12
        )


def _symbol(drawing: Drawing, row: _Row, x: int, y: int) -> None:
    part = row.part
    if row.transfer:
        shape = "m0 -10l11 19h-22z"
    elif isinstance(part, Gate):
        shape = (
            "m-11 11v-10a11 11 0 0 1 22 0v10z"
            if part.kind == AND
            else "m-11 12q0 -16 11 -22q11 6 11 22q-11 -8 -22 0z"
        )
    else:
        shape = (
            "m0 -11l10 8v13h-20v-13z"
            if part.house
            else "m-10 0a10 10 0 1 0 20 0a10 10 0 1 0 -20 0z"
        )
    gate = isinstance(part, Gate)
    drawing.path(f"M{x} {y}{shape}", "accent" if gate else "ink", "wash" if gate else "paper", 1.5)
    if isinstance(part, Gate) and part.kind == AT_LEAST and not row.transfer:
        drawing.text(
            x,
            y + 1,
            str(part.least) if part.least < 100 else "k",
            anchor="middle",
            size=11,
            bold=True,
        )
