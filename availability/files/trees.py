"""From Open-PSA files to trees. A name that a file does not define is looked for in the others."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from availability.files.open_psa import (
    ASKED,
    BASIC,
    GATE,
    HOUSE,
    KIND,
    Definition,
    Model,
    read_model,
)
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
_MOST_PROBLEMS = 100


def tree_id(file: str) -> str:
    """A tree takes its file's name."""
    return " ".join(normalised(PurePosixPath(file).stem).split())


def read_trees(
    files: Mapping[str, bytes], findings: Findings, beside: Iterable[Tree] = ()
) -> tuple[Tree, ...]:
    """The tree of each file that defines a gate, in the order of their ids.

    They may use the gates and events of those `beside` them. If anything is wrong there are no
    trees, and the problems go to `findings`.
    """
    problem_count = len(findings.problems)
    others = Forest(beside)
    models = _read_models(files, findings, taken=others.trees)
    if len(findings.problems) > problem_count:
        return ()

    # Those beside them are written and read back, so that every name is looked up in one way.
    all_models = dict(models)
    for code, other in others.trees.items():
        all_models[code] = read_model(write_tree(other, others), code)
    built = [_Builder(code, all_models, findings).tree() for code in models]
    trees = [tree for tree in built if tree]
    for model in models.values():
        findings.problems += model.problems[:_MOST_PROBLEMS]
    if len(findings.problems) > problem_count:
        return ()

    faults = Forest([*others.trees.values(), *trees]).faults()
    for code, message in faults[:_MOST_PROBLEMS]:
        findings.problems.append(Problem(message, all_models[code].file))
    if faults:
        return ()
    trees.sort(key=lambda tree: tree.id)
    return tuple(in_reading_order(tree) for tree in trees)


def _read_models(
    files: Mapping[str, bytes], findings: Findings, taken: Iterable[str]
) -> dict[str, Model]:
    """By the id that each file's tree would have."""
    models: dict[str, Model] = {}
    for file, content in sorted(files.items()):
        code = tree_id(file)
        suffix = PurePosixPath(file).suffix.lower()
        if suffix in (".md", ".txt", ".pdf", ".png"):
            findings.notices.append(Problem("This is no fault tree, and was ignored.", file))
        elif suffix != ".xml":
            message = "A fault tree must be an Open-PSA file that ends in .xml."
            findings.problems.append(Problem(message, file))
        elif why := bad_file_name(code):
            findings.problems.append(Problem(why, file))
        elif folded(code) in map(folded, [*models, *taken]):
            findings.problems.append(Problem("Another tree has this name. Rename one.", file))
        else:
            try:
                models[code] = read_model(content, file)
            except InputError as error:
                findings.problems += error.problems
    return models


class _Match(NamedTuple):
    """A definition that a name could mean, and the id of the model that holds it."""

    code: str
    definition: Definition


class _Builder:
    """Makes the tree of one of the `models`. What is wrong goes to that model's problems."""

    def __init__(self, code: str, models: Mapping[str, Model], findings: Findings) -> None:
        self.code = code
        self.model = models[code]
        self.models = models
        self.findings = findings
        self.gates: list[Gate] = []
        self.events: dict[str, Event] = {}
        self.event_definitions: dict[str, Definition] = {}
        self.taken_names = {definition.name for definition in self.model.definitions}

    def tree(self) -> Tree | None:
        """None if the file defines no gate, as one that only holds others' events does not."""
        for definition in self.model.definitions:
            if definition.kind == GATE:
                self._add_defined_gate(definition)
        # Read even if nothing uses them, so that what is not supported is never ignored.
        own_events = []
        for definition in self.model.definitions:
            if definition.kind in (BASIC, HOUSE):
                own_events.append(_event(self.model, definition))

        if not self.gates:
            if not self.model.problems and len(self.models) == 1:
                self._refuse_file("It defines no gate. Give it a top event.")
            return None
        unused = [event.name for event in own_events if event.name not in self.events]
        if unused:
            message = f"No gate of this file uses {listed(unused, most=8)}."
            self.findings.notices.append(Problem(message, self.model.file))
        return Tree(
            id=self.code,
            gates=self._top_first(),
            events=tuple(self.events.values()),
            label=self.model.label,
        )

    def _refuse_file(self, message: str) -> None:
        self.model.problems.append(Problem(message, self.model.file))

    def _top_first(self) -> tuple[Gate, ...]:
        """The gates, starting with the one that no other uses."""
        used: set[str] = set()
        for gate in self.gates:
            used.update(gate_input.name for gate_input in gate.inputs if not gate_input.tree)
        tops = [gate for gate in self.gates if gate.name not in used]
        if not tops:
            # The gates form a cycle, which `Forest.faults` will name.
            return tuple(self.gates)
        if len(tops) > 1:
            names = listed([gate.name for gate in tops], most=8)
            self._refuse_file(
                f"It has {len(tops)} top gates, {names}. "
                "Join them under one, or give each a file of its own."
            )
        top = tops[0]
        below = [gate for gate in self.gates if gate != top]
        return (top, *below)

    def _add_defined_gate(self, definition: Definition) -> None:
        if len(definition.content) != 1:
            message = f"The gate {quoted(definition.name)} needs one formula, such as <or>."
            self.model.refuse(definition.element, message)
            return
        label = definition.element.text_of("label")
        self._add_gate(definition.name, definition.content[0], within=definition, label=label)
        self.gates[-1] = _as_its_author_put_it(self.gates[-1], definition.attribute(KIND))

    def _add_gate(self, name: str, formula: Element, within: Definition, label: str = "") -> None:
        """`within` is the gate whose definition holds the formula, however deeply."""
        if formula.tag in (*_REFERENCES, "constant"):
            formula = replace(formula, tag=OR, children=[formula])
        if formula.tag not in (AND, OR, AT_LEAST):
            self.model.refuse(
                formula,
                f"The gate {quoted(within.name)} uses {formula.tag.upper()} (<{formula.tag}>), "
                "which is not supported. Use only and, or and atleast.",
            )
        least = self._least(formula, within) if formula.tag == AT_LEAST else 0
        inputs = tuple(self._input(child, within) for child in formula.children)
        self.gates.append(Gate(name, kind=formula.tag, inputs=inputs, least=least, label=label))

    def _least(self, formula: Element, within: Definition) -> int:
        text = formula.get("min")
        if text.isdecimal() and len(text) < 9:
            return int(text)
        message = f'The gate {quoted(within.name)} must say how many it needs, as in min="2".'
        self.model.refuse(formula, message)
        return 0

    def _input(self, element: Element, within: Definition) -> Input:
        """A constant becomes a house event, and a nested formula a gate of its own."""
        if element.tag == "constant":
            value = _truth(self.model, element)
            name = "Always" if value else "Never"
            self.events.setdefault(name, Event(name, probability=value, house=True))
            return Input(name)
        if element.tag in _REFERENCES:
            return self._reference(element, within)
        name = self._new_part_name(within)
        self._add_gate(name, element, within)
        return Input(name)

    def _new_part_name(self, within: Definition) -> str:
        stem = within.name[:80]
        number = 1
        while f"{stem} (part {number})" in self.taken_names:
            number += 1
        name = f"{stem} (part {number})"
        self.taken_names.add(name)
        return name

    def _matches_anywhere(self, name: str) -> list[_Match]:
        matches = []
        for code, model in self.models.items():
            definition = model.find(name)
            if definition:
                matches.append(_Match(code, definition))
        return matches

    def _reference(self, element: Element, within: Definition) -> Input:
        name = element.get("name")
        wanted_kind = element.get("type") if element.tag == "event" else element.tag
        own = self.model.find(name, within.scope)
        matches = [_Match(self.code, own)] if own else self._matches_anywhere(name)

        def refuse(clause: str) -> None:
            noun = (wanted_kind or "event").replace("-", " ")
            use = f"The gate {quoted(within.name)} uses the {noun} {quoted(name)}"
            self.model.refuse(element, f"{use}, {clause}")

        if not matches:
            refuse("which is not defined. Define it, or correct the name.")
            return Input(name)
        code, definition = matches[0]
        if wanted_kind and definition.kind != wanted_kind:
            refuse(f"which is defined as a {definition.kind}. Make the two agree.")
        if definition.kind != GATE:
            self._add_event(matches, refuse)
            return Input(definition.name)
        if len(matches) > 1:
            paths = [".".join(match.definition.path) for match in matches]
            refuse(f"which several files define. Write {listed(paths, 'or')}.")
        return Input(definition.name, tree="" if own else code)

    def _add_event(self, matches: list[_Match], refuse: Callable[[str], None]) -> None:
        """Copy it in full, since the file that defines it may hold no tree, and so not be kept."""
        definition = matches[0].definition
        name = definition.name
        first = self.event_definitions.setdefault(name, definition)
        if first is not definition:
            refuse(f"and another event is called {quoted(name)}. Rename one.")
        if name in self.events:
            return
        events = []
        for match in matches:
            if match.definition.kind != GATE:
                events.append(_event(self.models[match.code], match.definition))
        numbered = [event for event in events if event.probability is not None]
        if len({event.probability for event in numbered}) > 1:
            refuse("to which other files give different numbers. Define it here.")
        self.events[name] = numbered[0] if numbered else events[0]


def _event(model: Model, definition: Definition) -> Event:
    content = definition.content
    if len(content) > 1:
        message = f"{quoted(definition.name)} has several values. Give it one."
        _refuse_once(model, definition.element, message)
    is_house = definition.kind == HOUSE
    probability: float | None
    if is_house:
        # Off unless it says otherwise, by the format's rule.
        probability = _truth(model, content[0]) if content else 0.0
    else:
        probability = _number(model, content[0], definition) if content else None
    return Event(
        name=definition.name,
        probability=probability,
        label=definition.element.text_of("label"),
        house=is_house,
        asked=definition.attribute(ASKED) == "true",
    )


def _as_its_author_put_it(gate: Gate, kind: str) -> Gate:
    """Undoes the writer's plainer form, but only where the meaning stays the same."""
    if kind == AT_LEAST:
        return replace(gate, kind=AT_LEAST, least=gate.needed)
    if kind == AND and gate.needed == len(gate.inputs):
        return replace(gate, kind=AND, least=0)
    return gate


def _refuse_once(model: Model, element: Element, message: str) -> None:
    """An event is read both where it is defined and where it is used."""
    problem = Problem(message, model.file, element.line)
    if len(model.problems) < _MOST_PROBLEMS and problem not in model.problems:
        model.problems.append(problem)


def _truth(model: Model, element: Element) -> float:
    value = element.get("value").lower()
    if element.tag not in ("constant", "bool") or value not in _TRUTHS:
        message = 'Write <constant value="true"/> or <constant value="false"/> here.'
        _refuse_once(model, element, message)
    return _TRUTHS.get(value, 0.0)


def _number(model: Model, element: Element, event: Definition) -> float | None:
    """The event's probability, through any parameters. None if it is refused."""
    named = f"The event {quoted(event.name)}"
    scope = event.scope
    passed = set()
    while element.tag == "parameter":
        name = element.get("name")
        parameter = model.find(name, scope, parameter=True)
        if parameter is None or parameter in passed or len(parameter.content) != 1:
            message = (
                f"{named} uses the parameter {quoted(name)}, which has no value in this file. "
                "Define it as a number."
            )
            _refuse_once(model, element, message)
            return None
        passed.add(parameter)
        element = parameter.content[0]
        scope = parameter.scope

    if element.tag not in ("float", "int"):
        message = (
            f"{named} uses <{element.tag}>, a distribution or expression that Riskweb does not "
            'evaluate. Give its probability as <float value="…"/>.'
        )
        _refuse_once(model, element, message)
        return None
    text = element.get("value")
    probability = _probability(text)
    if probability is None:
        message = (
            f"{named} has the value {quoted(text)}. Write a probability from 0 to 1, such as 0.02."
        )
        _refuse_once(model, element, message)
    return probability


def _probability(text: str) -> float | None:
    """None unless it is a number from 0 to 1."""
    # Python would read 0_1 as 1.
    if "_" in text:
        return None
    try:
        value = float(text)
    except ValueError:
        return None
    # Adding 0 turns -0.0 into 0.0.
    return value + 0.0 if 0 <= value <= 1 else None


def written(trees: Iterable[Tree]) -> dict[str, bytes]:
    """Each tree's file, by its path in a study's folder."""
    forest = Forest(trees)
    return {f"{FOLDER}/{code}.xml": write_tree(tree, forest) for code, tree in forest.trees.items()}
