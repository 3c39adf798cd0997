"""A fault tree in the standard symbols.

It is indented like its outline, so that it grows down the page and not across.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from availability.inputs import AND, AT_LEAST, Event, Gate, Tree
from riskweb.charts.drawing import Drawing, shortened
from riskweb.wording import is_blank, probability

_WIDTH = 680
_ROW = 32
_INDENT = 30
_LEFT = 18
# A gate deeper than this is drawn further down as a subtree of its own.
_DEEPEST = 8
MOST_ROWS = 600
_NO_PROBABILITY = "no probability"

# The symbols, as SVG paths that start from their centres.
_TRANSFER = "m0 -10l11 19h-22z"
_AND_GATE = "m-11 11v-10a11 11 0 0 1 22 0v10z"
_OR_GATE = "m-11 12q0 -16 11 -22q11 6 11 22q-11 -8 -22 0z"
_HOUSE_EVENT = "m0 -11l10 8v13h-20v-13z"
_BASIC_EVENT = "m-10 0a10 10 0 1 0 20 0a10 10 0 1 0 -20 0z"


@dataclass(frozen=True)
class _Row:
    """`trunks` says, for each level above, whether its line goes on below this row.

    `transfer` says where a gate's inputs are drawn, if that is not below this row.
    """

    part: Gate | Event
    trunks: tuple[bool, ...]
    transfer: str = ""
    repeated: bool = False

    @property
    def has_inputs_below(self) -> bool:
        return isinstance(self.part, Gate) and not self.transfer


def _shared_names(tree: Tree) -> set[str]:
    uses: Counter[str] = Counter()
    for gate in tree.gates:
        uses.update(gate_input.name for gate_input in gate.inputs)
    return {name for name, count in uses.items() if count > 1}


def _rows(tree: Tree) -> Iterator[_Row]:
    shared = _shared_names(tree)
    drawn: set[str] = set()
    # This grows as gates turn out to lie too deep.
    tops = [tree.gates[0].name]

    def rows_from(name: str, trunks: tuple[bool, ...]) -> Iterator[_Row]:
        part = tree.by_name[name]
        if isinstance(part, Event):
            yield _Row(part, trunks, repeated=name in shared)
        elif name in drawn:
            yield _Row(part, trunks, transfer="as above")
        elif len(trunks) > _DEEPEST:
            tops.append(name)
            yield _Row(part, trunks, transfer="continued below")
        else:
            drawn.add(name)
            yield _Row(part, trunks, repeated=name in shared)
            for number, gate_input in enumerate(part.inputs, 1):
                more_follow = number < len(part.inputs)
                yield from rows_from(gate_input.name, (*trunks, more_follow))

    for top in tops:
        if top not in drawn:
            yield from rows_from(top, trunks=())


def draw_tree(tree: Tree, values: Mapping[str, float], rows_each: int = MOST_ROWS) -> list[Drawing]:
    """A whole tree, cut into pieces that join up. Empty if it has more than MOST_ROWS rows.

    `values` are the probabilities, by name.
    """
    rows = list(islice(_rows(tree), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        return []
    summary = f"The fault tree of {tree.gates[0].name}."
    drawings = []
    for start in range(0, len(rows), rows_each):
        piece = rows[start : start + rows_each]
        drawing = Drawing(summary, width=_WIDTH, height=len(piece) * _ROW)
        for place, row in enumerate(piece):
            x = _LEFT + len(row.trunks) * _INDENT
            y = place * _ROW + _ROW // 2
            _draw_lines(drawing, row, x, y)
            _draw_symbol(drawing, row, x, y)
            _draw_words(drawing, row, x, y, values.get(row.part.name))
        drawings.append(drawing)
    return drawings


def _draw_lines(drawing: Drawing, row: _Row, x: int, y: int) -> None:
    """The trunks that pass this row, the branch to its symbol at (x, y), and its own trunk."""
    top = y - _ROW // 2
    bottom = y + _ROW // 2
    for level, goes_on in enumerate(row.trunks[:-1]):
        if goes_on:
            drawing.path(f"M{_LEFT + level * _INDENT} {top}V{bottom}")

    if row.trunks:
        trunk_x = x - _INDENT
        if row.has_inputs_below:
            # A gate's output leaves from its top, as in any fault tree.
            branch_y = top + 1
            branch = f"H{x}v6"
        else:
            branch_y = y
            branch = f"H{x}"
        trunk_end = bottom if row.trunks[-1] else branch_y
        drawing.path(f"M{trunk_x} {top}V{trunk_end}")
        drawing.path(f"M{trunk_x} {branch_y}{branch}")

    if row.has_inputs_below:
        drawing.path(f"M{x} {y}V{bottom}")


def _draw_symbol(drawing: Drawing, row: _Row, x: int, y: int) -> None:
    part = row.part
    outline = f"M{x} {y}{_shape(row)}"
    if isinstance(part, Event):
        drawing.path(outline, stroke="ink", fill="paper", width=1.5)
        return
    drawing.path(outline, stroke="accent", fill="wash", width=1.5)
    if part.kind == AT_LEAST and not row.transfer:
        needed = str(part.least) if part.least < 100 else "k"
        drawing.text(x, y + 1, needed, anchor="middle", size=11, bold=True)


def _shape(row: _Row) -> str:
    if row.transfer:
        return _TRANSFER
    if isinstance(row.part, Gate):
        return _AND_GATE if row.part.kind == AND else _OR_GATE
    return _HOUSE_EVENT if row.part.house else _BASIC_EVENT


def _draw_words(drawing: Drawing, row: _Row, x: int, y: int, value: float | None) -> None:
    """A box beside the symbol, with the name on its left and the remarks on its right."""
    part = row.part
    title = f"{part.name}: {part.label}" if part.label else part.name
    figure = _figure(part, value)
    remarks = _remarks(row, figure)
    room = _WIDTH - x - 44 - 6.6 * len(remarks)
    bold = row.has_inputs_below
    if bold:
        room *= 0.94
    fill = "wash" if bold else "paper"
    colour = "warn" if figure == _NO_PROBABILITY else "muted"
    with drawing.group(f"{title}. {remarks}"):
        width = _WIDTH - x - 19
        drawing.box(x + 18, y - 13, width=width, height=26, fill=fill, stroke="line", round=3)
        drawing.text(x + 26, y, shortened(title, room), bold=bold)
        drawing.text(_WIDTH - 9, y, remarks, fill=colour, anchor="end", size=12)


def _figure(part: Gate | Event, value: float | None) -> str:
    if isinstance(part, Event) and part.house:
        return "on" if part.probability else "off"
    if not is_blank(value):
        return probability(value)
    return _NO_PROBABILITY if isinstance(part, Event) else ""


def _remarks(row: _Row, figure: str) -> str:
    remarks = []
    if row.transfer:
        remarks.append(row.transfer)
    elif isinstance(row.part, Gate):
        remarks.append(row.part.rule)
    if row.repeated:
        remarks.append("shared")
    if figure:
        remarks.append(figure)
    return " · ".join(remarks)
