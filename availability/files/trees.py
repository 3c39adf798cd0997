"""From Open-PSA files to trees. A name that a file does not define is looked for in the others."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from availability.files.open_psa import ASKED, BASIC, GATE, HOUSE, Definition, Model, read_model
from availability.files.tree_writer import write_tree
from availability.forest import Forest, in_reading_order
from availability.inputs import AND, AT_LEAST, OR, Event, Gate, Input, Tree
from riskweb.archives import bad_file_name
from riskweb.markup import Element
from riskweb.problems import Findings, InputError, Problem, quoted
from riskweb.tables.decoding import normalised
from riskweb.tables.references import folded
from riskweb.wording import listed

FOLDER = "trees"
_REFERENCES = ("event", GATE, BASIC, HOUSE)
_TRUTHS = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}


def tree_id(file: str) -> str:
    return " ".join(normalised(PurePosixPath(file).stem).split())


def read_trees(
    files: Mapping[str, bytes], findings: Findings, beside: Iterable[Tree] = ()
) -> tuple[Tree, ...]:
    """The tree of each file that defines a gate, by name. They may use the gates and events of those `beside` them."""
    before, others = len(findings.problems), {tree.id: tree for tree in beside}
    models: dict[str, Model] = {}
    for file, content in sorted(files.items()):
        code, suffix = tree_id(file), PurePosixPath(file).suffix.lower()
        if suffix in (".md", ".txt", ".pdf", ".png"):
            findings.notices.append(Problem("This is no fault tree, and was ignored.", file))
        elif suffix != ".xml":
            findings.problems.append(
                Problem("A fault tree must be an Open-PSA file that ends in .xml.", file)
            )
        elif why := bad_file_name(code) or "Another tree has this name. Rename one." * (
            folded(code) in map(folded, [*models, *others])
        ):
            findings.problems.append(Problem(why, file))
        else:
            try:
                models[code] = read_model(content, file)
            except InputError as error:
                findings.problems += error.problems
    if len(findings.problems) > before:
        return ()
    every = models | {
        code: read_model(write_tree(tree, Forest(others.values())), code)
        for code, tree in others.items()
    }
    built = [_Builder(code, every, findings).tree() for code in models]
    findings.problems += [problem for model in models.values() for problem in model.problems[:100]]
    if len(findings.problems) > before:
        return ()

    trees = [tree for tree in built if tree]
    faults = Forest([*others.values(), *trees]).faults()
    findings.problems += [Problem(message, every[code].file) for code, message in faults[:100]]
    return () if faults else tuple(sorted(map(in_reading_order, trees), key=lambda tree: tree.id))


class _Builder:
    def __init__(self, code: str, models: Mapping[str, Model], findings: Findings) -> None:
        self.code, self.model, self.models, self.findings = code, models[code], models, findings
        self.gates: list[Gate] = []
        self.events: dict[str, Event] = {}
        self.defined: dict[str, Definition] = {}
        self.taken = {each.name for each in self.model.definitions}

    def tree(self) -> Tree | None:
        for each in self.model.definitions:
            if each.kind == GATE and len(each.content) != 1:
                self.model.refuse(
                    each.element, f"The gate {quoted(each.name)} needs one formula, such as <or>."
                )
            elif each.kind == GATE:
                self._gate(each.name, each.content[0], each, each.element.text_of("label"))
        # Read even if nothing uses them, so that what is not supported is never ignored.
        own = [
            _event(self.model, each)
            for each in self.model.definitions
            if each.kind in (BASIC, HOUSE)
        ]
        if not self.gates:
            if not self.model.problems and len(self.models) == 1:
                self.model.problems.append(
                    Problem("It defines no gate. Give it a top event.", self.model.file)
                )
            return None
        if unused := [event.name for event in own if event.name not in self.events]:
            self.findings.notices.append(
                Problem(f"No gate of this file uses {listed(unused, most=8)}.", self.model.file)
            )
        used = {each.name for gate in self.gates for each in gate.inputs if not each.tree}
        tops = [gate for gate in self.gates if gate.name not in used]
        if len(tops) > 1:
            names = listed((gate.name for gate in tops), most=8)
            message = f"It has {len(tops)} top gates, {names}. Join them under one, or give each a file of its own."
            self.model.problems.append(Problem(message, self.model.file))
        gates = (*tops[:1], *(gate for gate in self.gates if gate not in tops[:1]))
        return Tree(self.code, gates, tuple(self.events.values()), self.model.label)

    def _gate(self, name: str, formula: Element, within: Definition, label: str = "") -> None:
        if formula.tag in (*_REFERENCES, "constant"):
            formula = replace(formula, tag=OR, children=[formula])
        if formula.tag not in (AND, OR, AT_LEAST):
            message = f"The gate {quoted(within.name)} uses {formula.tag.upper()} (<{formula.tag}>), which is not supported."
            self.model.refuse(formula, f"{message} Use only and, or and atleast.")
        least = formula.get("min") if formula.tag == AT_LEAST else "0"
        if not (least.isdecimal() and len(least) < 9):
            self.model.refuse(
                formula,
                f'The gate {quoted(within.name)} must say how many it needs, as in min="2".',
            )
            least = "0"
        inputs = tuple(self._input(child, within) for child in formula.children)
        self.gates.append(Gate(name, formula.tag, inputs, int(least), label))

    def _input(self, element: Element, within: Definition) -> Input:
        if element.tag == "constant":
            value = _truth(self.model, element)
            name = "Always" if value else "Never"
            self.events.setdefault(name, Event(name, value, house=True))
            return Input(name)
        if element.tag in _REFERENCES:
            return self._reference(element, within)
        names = (f"{within.name[:80]} (part {n})" for n in range(1, len(self.taken) + 2))
        self.taken.add(name := next(each for each in names if each not in self.taken))
        self._gate(name, element, within)
        return Input(name)

    def _reference(self, element: Element, within: Definition) -> Input:
        name, wanted = (
            element.get("name"),
            element.get("type") if element.tag == "event" else element.tag,
        )
        own = self.model.find(name, within.path[:-1])
        found = (
            [(self.code, own)]
            if own
            else [(c, d) for c, m in self.models.items() if (d := m.find(name))]
        )
        named = f"The gate {quoted(within.name)} uses the {(wanted or 'event').replace('-', ' ')} {quoted(name)}"
        if not found:
            self.model.refuse(
                element, f"{named}, which is not defined. Define it, or correct the name."
            )
            return Input(name)
        code, definition = found[0]
        if wanted and definition.kind != wanted:
            self.model.refuse(
                element, f"{named}, which is defined as a {definition.kind}. Make the two agree."
            )
        if definition.kind == GATE:
            if len(found) > 1:
                paths = listed((".".join(each.path) for _, each in found), "or")
                self.model.refuse(element, f"{named}, which several files define. Write {paths}.")
            return Input(definition.name, "" if own else code)
        if self.defined.setdefault(definition.name, definition) is not definition:
            self.model.refuse(
                element,
                f"{named}, and another event is called {quoted(definition.name)}. Rename one.",
            )
        if definition.name not in self.events:
            events = [_event(self.models[c], each) for c, each in found if each.kind != GATE]
            # Copied in full, since the file that defines it may hold no tree, and so not be kept.
            numbers = [each for each in events if each.probability is not None]
            if len({each.probability for each in numbers}) > 1:
                self.model.refuse(
                    element,
                    f"{named}, to which other files give different numbers. Define it here.",
                )
            self.events[definition.name] = (numbers or events)[0]
        return Input(definition.name)


def _event(model: Model, definition: Definition) -> Event:
    content, house = definition.content, definition.kind == HOUSE
    if len(content) > 1:
        _refuse_once(
            model, definition.element, f"{quoted(definition.name)} has several values. Give it one."
        )
    if house:
        # Off unless it says otherwise, by the format's rule.
        probability: float | None = _truth(model, content[0]) if content else 0.0
    else:
        probability = _number(model, content[0], definition) if content else None
    label, asked = definition.element.text_of("label"), definition.attribute(ASKED) == "true"
    return Event(definition.name, probability, label, house, asked)


def _refuse_once(model: Model, element: Element, message: str) -> None:
    if (
        len(model.problems) < 100
        and Problem(message, model.file, element.line) not in model.problems
    ):
        model.refuse(element, message)


def _truth(model: Model, element: Element) -> float:
    if element.tag not in ("constant", "bool") or element.get("value").lower() not in _TRUTHS:
        _refuse_once(
            model, element, 'Write <constant value="true"/> or <constant value="false"/> here.'
        )
    return _TRUTHS.get(element.get("value").lower(), 0.0)


def _number(model: Model, element: Element, event: Definition) -> float | None:
    scope, passed, named = event.path[:-1], set(), f"The event {quoted(event.name)}"
    while element.tag == "parameter":
        parameter = model.find(element.get("name"), scope, parameter=True)
        if parameter is None or parameter in passed or len(parameter.content) != 1:
            message = f"{named} uses the parameter {quoted(element.get('name'))}, which has no value in this file."
            _refuse_once(model, element, f"{message} Define it as a number.")
            return None
        passed.add(parameter)
        element, scope = parameter.content[0], parameter.path[:-1]
    if element.tag not in ("float", "int"):
        message = f"{named} uses <{element.tag}>, a distribution or expression that Riskweb does not evaluate."
        _refuse_once(model, element, f'{message} Give its probability as <float value="…"/>.')
        return None
    try:
        if 0 <= (value := float(element.get("value").replace("_", "x"))) <= 1:
            return value + 0.0
    except ValueError:
        pass
    message = f"{named} has the value {quoted(element.get('value'))}. Write a probability from 0 to 1, such as 0.02."
    _refuse_once(model, element, message)
    return None


def written(trees: Iterable[Tree]) -> dict[str, bytes]:
    forest = Forest(trees)
    return {f"{FOLDER}/{code}.xml": write_tree(tree, forest) for code, tree in forest.trees.items()}
