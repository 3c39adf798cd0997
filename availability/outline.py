"""A tree as an outline: a line for each gate or event, with a gate's inputs indented below it.

Probe lost: OR
  Winch jams = 1 in 200  # a description
  No power: 2 of
    Battery A
    No hoist: from hoist
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from availability.forest import Forest, in_reading_order
from availability.inputs import AND, AT_LEAST, OR, Event, Gate, Input, Tree
from riskweb import limits
from riskweb.numbers import parse_probability, typed_probability
from riskweb.problems import InputError, Problem, quoted
from riskweb.tables.references import Ids, folded
from riskweb.wording import exact_percent

# A description starts at a # between spaces, since "Valve #1" is a name.
_NAME = re.compile(r'"(?P<quoted>(?:[^"\\]|\\.)*+)"|(?:[^:=#]|(?<! )#|#(?! |$))*+')
_REST = re.compile(r" ?(?:: ?(?P<gate>.*?)|= ?(?P<value>.*?))?(?:(?:^| )#(?: (?P<label>.*))?)?")
_VOTE = re.compile(r"(?:at least )?(\d{1,6}) ?(?:of|out of|/|oo) ?(\d{1,6})?")
_SWITCHES = {"true": 1.0, "false": 0.0}


@dataclass
class _Line:
    number: int
    indent: int
    name: str
    gate: str | None
    value: str | None
    label: str
    below: list["_Line"] = field(default_factory=list)

    def refuse(self, message: str) -> Problem:
        return Problem(f"Line {self.number}, {quoted(self.name)}: {message}", column="outline")


def _line(number: int, text: str) -> _Line:
    spaced = text.replace("\xa0", " ").expandtabs(4)
    words = " ".join(spaced.split()).removeprefix("- ").removeprefix("* ").removeprefix("• ")
    name = _NAME.match(words)
    rest = _REST.fullmatch(words[name.end() :]) if name else None
    try:
        title = (
            " ".join((name[0] if name["quoted"] is None else json.loads(name[0])).split())
            if name
            else ""
        )
    except ValueError:
        title = ""
    if not (title and rest):
        raise InputError(
            [Problem(f"Line {number} cannot be read. Start it with a name.", column="outline")]
        )
    return _Line(
        number,
        len(spaced) - len(spaced.lstrip()),
        title,
        rest["gate"],
        rest["value"],
        rest["label"] or "",
    )


def _lines(text: str) -> list[_Line]:
    """Each with the lines that are indented directly below it."""
    rows = [
        (number, row)
        for number, row in enumerate(text.split("\n"), 1)
        if row.split()[:1] not in ([], ["#"])
    ]
    if not rows:
        raise InputError(
            [
                Problem(
                    "Write the top event on the first line, such as: Probe lost: OR",
                    column="outline",
                )
            ]
        )
    if len(rows) > limits.XML_ELEMENTS // 4:
        message = (
            f"It has more than the limit of {limits.XML_ELEMENTS // 4:,} lines. Split the tree."
        )
        raise InputError([Problem(message, column="outline")])
    lines, open_lines = [_line(*row) for row in rows], list[_Line]()
    for line in lines:
        while open_lines and open_lines[-1].indent >= line.indent:
            open_lines.pop()
        if open_lines and open_lines[-1].below and open_lines[-1].below[0].indent != line.indent:
            raise InputError(
                [
                    line.refuse(
                        "it lines up with none of the lines above. Indent it as its neighbours are."
                    )
                ]
            )
        if open_lines:
            open_lines[-1].below.append(line)
        elif line is not lines[0]:
            raise InputError([line.refuse("a tree has one top event. Indent this line below it.")])
        open_lines.append(line)
    return lines


class _Reader:
    def __init__(self, lines: list[_Line], others: Forest, earlier: Tree | None) -> None:
        self.others, self.earlier, self.problems = others, earlier, list[Problem]()
        # A name that differs only in its capitals is the same name, or a slip would split a shared event in two.
        first = {folded(line.name): line.name for line in reversed(lines)} | {
            folded(n): n for n in others.events
        }
        known = {*others.events, *(earlier.by_name if earlier else ())}
        for line in lines:
            line.name = line.name if line.name in known else first[folded(line.name)]
        self.gate_names = {line.name for line in lines if line.below}
        self.event_names = {
            line.name for line in lines if line.value is not None
        } | others.events.keys()
        self.event_names |= {event.name for event in earlier.events} if earlier else set()
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        for line in lines:
            if line.below or (line.gate is not None and not line.gate.lower().startswith("from ")):
                self._gate(line)

    def _gate(self, line: _Line) -> None:
        rule = (line.gate or "").lower()
        vote = _VOTE.fullmatch(rule)
        if not (vote or rule in (AND, OR)):
            advice = 'write AND, OR or a vote such as "2 of" after a colon. Other gates are not supported'
            self.problems.append(
                line.refuse(
                    f"to make it a gate, {advice}. Put a name that holds a colon in quotes."
                )
            )
        elif vote and vote[2] and line.below and int(vote[2]) != len(line.below):
            self.problems.append(
                line.refuse(f"it says {rule}, but has {len(line.below)} inputs. Make them agree.")
            )
        elif not line.below and line.name not in self.gate_names:
            self.problems.append(
                line.refuse("a gate needs inputs. Indent them on the lines below it.")
            )
        inputs = tuple(map(self._input, line.below))
        if not vote and len(set(inputs)) < len(inputs):
            self.problems.append(
                line.refuse(
                    "two of its inputs have one name, so they are one event. Name them apart."
                )
            )
        gate = Gate(
            line.name, AT_LEAST if vote else rule, inputs, int(vote[1]) if vote else 0, line.label
        )
        if line.below and replace(self.gates.setdefault(line.name, gate), label=gate.label) != gate:
            self.problems.append(
                line.refuse("another gate has this name. To share that one, write its name alone.")
            )

    def _input(self, line: _Line) -> Input:
        if line.gate and line.gate.lower().startswith("from "):
            code = Ids("tree", self.others.trees).find(line.gate[5:]) or line.gate[5:]
            names = Ids(
                "gate", self.others.trees[code].by_name if code in self.others.trees else ()
            )
            return Input(names.find(line.name) or line.name, code)
        if line.name in self.gate_names or line.gate is not None:
            if line.value is not None and not line.below:
                self.problems.append(
                    line.refuse(
                        "this is a gate, so its inputs give its probability. Remove the number."
                    )
                )
            return Input(line.name)
        if line.name not in self.event_names:
            gates = [Input(g.name, t.id) for t in self.others.trees.values() for g in t.gates]
            if len(found := [each for each in gates if folded(each.name) == folded(line.name)]) > 1:
                self.problems.append(
                    line.refuse(f'several trees have this gate. Add ": from {found[0].tree}".')
                )
            if found:
                return found[0]
        self._event(line)
        return Input(line.name)

    def _event(self, line: _Line) -> None:
        before = self.earlier.by_name.get(line.name) if self.earlier else None
        event = self.events.get(
            line.name, Event(line.name, asked=isinstance(before, Event) and before.asked)
        )
        if line.value not in (None, "", "?"):
            value = (line.value or "").lower()
            try:
                number = _SWITCHES[value] if value in _SWITCHES else parse_probability(value[:100])
            except ValueError as error:
                self.problems.append(line.refuse(str(error)))
                return
            unchanged = isinstance(before, Event) and before.probability == number
            elsewhere = (
                {}
                if unchanged or line.name not in self.others.events
                else self.others.typed(line.name)
            )
            for where, other in {"this tree": event.probability, **elsewhere}.items():
                if other not in (None, number):
                    said = f"the same event has {exact_percent(other)} in {where}."
                    self.problems.append(
                        line.refuse(
                            f"{said} Give its number in one place, or give it another name."
                        )
                    )
                    break
            event = replace(event, probability=number, house=value in _SWITCHES)
        self.events[line.name] = replace(event, label=event.label or line.label)


def read_outline(text: str, code: str, label: str = "", study: Iterable[Tree] = ()) -> Tree:
    """The tree `code`, which may share with the `study`'s others. Raises InputError."""
    trees, lines = {tree.id: tree for tree in study}, _lines(text)
    earlier = trees.pop(code, None)
    reader = _Reader(lines, Forest(trees.values()), earlier)
    if reader.problems or not lines[0].below:
        raise InputError(
            reader.problems[:50]
            or [lines[0].refuse("the top event needs inputs. Indent them below it.")]
        )
    tree = Tree(code, tuple(reader.gates.values()), tuple(reader.events.values()), label)
    if faults := Forest([*trees.values(), tree]).faults():
        raise InputError(
            Problem(
                why if where == code else f"The tree {where} rests on this one. {why}",
                column="outline",
            )
            for where, why in faults[:50]
        )
    return in_reading_order(tree)


def write_outline(tree: Tree) -> str:
    met: set[str] = set()

    def lines(place: Input, depth: int) -> Iterator[str]:
        plain = not re.search(r'[:=]| #( |$)|^[-*•#"]', place.name)
        start = "  " * depth + (place.name if plain else json.dumps(place.name, ensure_ascii=False))
        if place.tree or place.name in met:
            yield start + (f": from {place.tree}" if place.tree else "")
            return
        met.add(place.name)
        part = tree.by_name[place.name]
        label = f"  # {part.label}" if part.label else ""
        if isinstance(part, Gate):
            yield f"{start}: {f'{part.least} of' if part.kind == AT_LEAST else part.rule}{label}"
            yield from (
                line for each in dict.fromkeys(part.inputs) for line in lines(each, depth + 1)
            )
        else:
            value = (
                str(bool(part.probability)).lower()
                if part.house
                else typed_probability(part.probability)
            )
            yield start + (f" = {value}" if value else "") + label

    return "\n".join(lines(Input(tree.gates[0].name), 0))
