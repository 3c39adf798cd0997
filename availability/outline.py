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
# What may follow a name: ": a gate's rule" or "= a value", and then " # a description".
_REST = re.compile(r" ?(?:: ?(?P<gate>.*?)|= ?(?P<value>.*?))?(?:(?:^| )#(?: (?P<label>.*))?)?")
# Such as "2 of", "at least 2 out of 3", "2/3" and "2oo3".
_VOTE = re.compile(r"(?:at least )?(?P<least>\d{1,6}) ?(?:of|out of|/|oo) ?(?P<total>\d{1,6})?")
# A name that would be misread unless it stood in quotes.
_NEEDS_QUOTES = re.compile(r'[:=]| #( |$)|^[-*•#"]')
_SWITCHES = {"true": 1.0, "false": 0.0}
_FROM = "from "
_MOST_PROBLEMS = 50


def _problem(message: str) -> Problem:
    return Problem(message, column="outline")


@dataclass
class _Line:
    """`gate` is what follows a colon, and `value` what follows an equals sign, if there is one."""

    number: int
    indent: int
    name: str
    gate: str | None
    value: str | None
    label: str
    below: list["_Line"] = field(default_factory=list)

    @property
    def other_tree(self) -> str | None:
        """The tree that it takes a gate from, as it was typed."""
        if self.gate and self.gate.lower().startswith(_FROM):
            return self.gate[len(_FROM) :]
        return None

    def problem(self, message: str) -> Problem:
        return _problem(f"Line {self.number}, {quoted(self.name)}: {message}")


def _line(number: int, text: str) -> _Line:
    spaced = text.replace("\xa0", " ").expandtabs(4)
    words = " ".join(spaced.split())
    for bullet in ("- ", "* ", "• "):
        words = words.removeprefix(bullet)
    name, after_name = _split_name(words)
    rest = _REST.fullmatch(after_name)
    if not (name and rest):
        raise InputError([_problem(f"Line {number} cannot be read. Start it with a name.")])
    return _Line(
        number=number,
        indent=len(spaced) - len(spaced.lstrip()),
        name=name,
        gate=rest["gate"],
        value=rest["value"],
        label=rest["label"] or "",
    )


def _split_name(words: str) -> tuple[str, str]:
    """The name that a line starts with, blank if it cannot be read, and what follows it."""
    match = _NAME.match(words)
    if match is None:
        return "", words
    name = match[0]
    if match["quoted"] is not None:
        try:
            name = json.loads(name)
        except ValueError:
            return "", words
    return " ".join(name.split()), words[match.end() :]


def _lines(text: str) -> list[_Line]:
    """Every line that is not blank or a comment, each with those indented directly below it."""
    rows = {}
    for number, row in enumerate(text.split("\n"), 1):
        words = row.split()
        if words and words[0] != "#":
            rows[number] = row
    if not rows:
        message = "Write the top event on the first line, such as: Probe lost: OR"
        raise InputError([_problem(message)])
    most_lines = limits.XML_ELEMENTS // 4
    if len(rows) > most_lines:
        message = f"It has more than the limit of {most_lines:,} lines. Split the tree."
        raise InputError([_problem(message)])
    lines = [_line(number, row) for number, row in rows.items()]
    _nest(lines)
    return lines


def _nest(lines: list[_Line]) -> None:
    """Put each line `below` the nearest one above it that is indented less."""
    ancestors = [lines[0]]
    for line in lines[1:]:
        while ancestors and ancestors[-1].indent >= line.indent:
            ancestors.pop()
        if not ancestors:
            raise InputError([line.problem("a tree has one top event. Indent this line below it.")])
        siblings = ancestors[-1].below
        if siblings and siblings[0].indent != line.indent:
            message = "it lines up with none of the lines above. Indent it as its neighbours are."
            raise InputError([line.problem(message)])
        siblings.append(line)
        ancestors.append(line)


class _Reader:
    """Turns lines into `gates` and `events`, and notes their `problems`.

    `others` are the study's other trees, and `earlier` is this one as it was last saved.
    """

    def __init__(self, lines: list[_Line], others: Forest, earlier: Tree | None) -> None:
        self.others = others
        self.earlier_parts = earlier.by_name if earlier else {}
        self.problems: list[Problem] = []
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}

        self._unify_capitals(lines)
        self.gate_names = {line.name for line in lines if line.below}
        self.event_names = {line.name for line in lines if line.value is not None}
        self.event_names.update(others.events)
        if earlier:
            self.event_names.update(event.name for event in earlier.events)

        for line in lines:
            states_a_rule = line.gate is not None and line.other_tree is None
            if line.below or states_a_rule:
                self._add_gate(line)

    def _refuse(self, line: _Line, message: str) -> None:
        self.problems.append(line.problem(message))

    def _unify_capitals(self, lines: list[_Line]) -> None:
        """Give one spelling to new names that differ only in their capitals.

        Otherwise a slip would split a shared event in two. Other trees' spelling comes first.
        """
        spellings = {folded(name): name for name in self.others.events}
        for line in lines:
            spelling = spellings.setdefault(folded(line.name), line.name)
            if line.name not in self.others.events and line.name not in self.earlier_parts:
                line.name = spelling

    def _add_gate(self, line: _Line) -> None:
        rule = (line.gate or "").lower()
        vote = _VOTE.fullmatch(rule)
        self._check_rule(line, rule, vote)
        inputs = tuple(self._input(below) for below in line.below)
        if vote:
            gate = Gate(line.name, AT_LEAST, inputs, least=int(vote["least"]), label=line.label)
        else:
            gate = Gate(line.name, rule, inputs, label=line.label)
            if len(set(inputs)) < len(inputs):
                message = "two of its inputs have one name, so they are one event. Name them apart."
                self._refuse(line, message)
        if not line.below:
            return
        # A gate may be written out twice, if only its description differs.
        first = self.gates.setdefault(line.name, gate)
        if replace(first, label=gate.label) != gate:
            message = "another gate has this name. To share that one, write its name alone."
            self._refuse(line, message)

    def _check_rule(self, line: _Line, rule: str, vote: re.Match[str] | None) -> None:
        input_count = len(line.below)
        if not (vote or rule in (AND, OR)):
            self._refuse(
                line,
                'to make it a gate, write AND, OR or a vote such as "2 of" after a colon. '
                "Other gates are not supported. Put a name that holds a colon in quotes.",
            )
        elif not line.below:
            if line.name not in self.gate_names:
                self._refuse(line, "a gate needs inputs. Indent them on the lines below it.")
        elif vote and vote["total"] and int(vote["total"]) != input_count:
            self._refuse(line, f"it says {rule}, but has {input_count} inputs. Make them agree.")

    def _input(self, line: _Line) -> Input:
        """What a line below a gate stands for: a gate of this tree or of another, or an event."""
        if line.other_tree is not None:
            return self._gate_of(line.other_tree, name=line.name)
        if line.name in self.gate_names or line.gate is not None:
            if line.value is not None and not line.below:
                message = "this is a gate, so its inputs give its probability. Remove the number."
                self._refuse(line, message)
            return Input(line.name)
        if line.name not in self.event_names:
            gates = self._other_gates_named(line.name)
            if len(gates) > 1:
                self._refuse(line, f'several trees have this gate. Add ": from {gates[0].tree}".')
            if gates:
                return gates[0]
        self._add_event(line)
        return Input(line.name)

    def _gate_of(self, typed_tree: str, name: str) -> Input:
        """In the other tree's own spelling. What is unknown is left for `Forest.faults`."""
        trees = self.others.trees
        code = Ids("tree", trees).find(typed_tree) or typed_tree
        if code in trees:
            name = Ids("gate", trees[code].by_name).find(name) or name
        return Input(name=name, tree=code)

    def _other_gates_named(self, name: str) -> list[Input]:
        wanted = folded(name)
        found = []
        for tree in self.others.trees.values():
            for gate in tree.gates:
                if folded(gate.name) == wanted:
                    found.append(Input(name=gate.name, tree=tree.id))
        return found

    def _earlier_event(self, name: str) -> Event | None:
        part = self.earlier_parts.get(name)
        return part if isinstance(part, Event) else None

    def _add_event(self, line: _Line) -> None:
        """Start the event, or add what this line says to what the lines above have said."""
        event = self.events.get(line.name)
        if event is None:
            earlier = self._earlier_event(line.name)
            event = Event(line.name, asked=earlier is not None and earlier.asked)
        value = (line.value or "").lower()
        if value not in ("", "?"):
            is_switch = value in _SWITCHES
            try:
                number = _SWITCHES[value] if is_switch else parse_probability(value[:100])
            except ValueError as error:
                self._refuse(line, str(error))
                return
            self._check_agreement(line, number, given_above=event.probability)
            event = replace(event, probability=number, house=is_switch)
        self.events[line.name] = replace(event, label=event.label or line.label)

    def _check_agreement(self, line: _Line, number: float, given_above: float | None) -> None:
        """One event has one number. Other trees count only if this one's number is new."""
        numbers = {"this tree": given_above}
        earlier = self._earlier_event(line.name)
        is_new = earlier is None or earlier.probability != number
        if is_new and line.name in self.others.events:
            numbers.update(self.others.typed(line.name))
        for where, other in numbers.items():
            if other not in (None, number):
                self._refuse(
                    line,
                    f"the same event has {exact_percent(other)} in {where}. "
                    "Give its number in one place, or give it another name.",
                )
                return


def read_outline(text: str, code: str, label: str = "", study: Iterable[Tree] = ()) -> Tree:
    """The tree `code`, which may share with the `study`'s others. Raises InputError."""
    lines = _lines(text)
    others = {tree.id: tree for tree in study}
    earlier = others.pop(code, None)
    reader = _Reader(lines, Forest(others.values()), earlier)
    if reader.problems:
        raise InputError(reader.problems[:_MOST_PROBLEMS])
    top = lines[0]
    if not top.below:
        raise InputError([top.problem("the top event needs inputs. Indent them below it.")])

    gates = tuple(reader.gates.values())
    events = tuple(reader.events.values())
    tree = Tree(id=code, gates=gates, events=events, label=label)
    problems = []
    for faulty_tree, message in Forest([*others.values(), tree]).faults():
        if faulty_tree != code:
            message = f"The tree {faulty_tree} rests on this one. {message}"
        problems.append(_problem(message))
    if problems:
        raise InputError(problems[:_MOST_PROBLEMS])
    return in_reading_order(tree)


def write_outline(tree: Tree) -> str:
    """A gate or an event is given in full where it is first met, and after that by name alone."""
    met: set[str] = set()

    def lines(place: Input, depth: int) -> Iterator[str]:
        start = "  " * depth + _written_name(place.name)
        if place.tree:
            yield f"{start}: {_FROM}{place.tree}"
            return
        if place.name in met:
            yield start
            return
        met.add(place.name)
        part = tree.by_name[place.name]
        label = f"  # {part.label}" if part.label else ""
        yield start + _definition(part) + label
        if isinstance(part, Gate):
            for gate_input in dict.fromkeys(part.inputs):
                yield from lines(gate_input, depth + 1)

    return "\n".join(lines(Input(tree.gates[0].name), depth=0))


def _written_name(name: str) -> str:
    if _NEEDS_QUOTES.search(name):
        return json.dumps(name, ensure_ascii=False)
    return name


def _definition(part: Gate | Event) -> str:
    """What follows its name: a gate's rule, or an event's value if it has one."""
    if isinstance(part, Gate):
        rule = f"{part.least} of" if part.kind == AT_LEAST else part.rule
        return f": {rule}"
    if part.house:
        return " = true" if part.probability else " = false"
    value = typed_probability(part.probability)
    return f" = {value}" if value else ""
