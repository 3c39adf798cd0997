"""One file in the Open-PSA Model Exchange Format, as the definitions that it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from riskweb.markup import Element, read_xml
from riskweb.problems import Problem, quoted

GATE, BASIC, HOUSE, PARAMETER = "gate", "basic-event", "house-event", "parameter"
NAME, ASKED = "riskweb-name", "riskweb-asked"
_REMARKS = ("label", "attributes")
_UNSUPPORTED = {
    "define-CCF-group": "a common-cause group. Model the common cause as an event that the gates share",
    "define-event-tree": "an event tree. Remove it, and model the sequence as a deployment chain",
    "define-initiating-event": "the initiating event of an event tree. Remove it",
    "include": "a link to another file. Put that file beside this one instead",
}
# An Open-PSA name, by the format's own rule.
IDENTIFIER = re.compile(r"[^\W\d]\w*(-\w+)*")


@dataclass(eq=False)
class Definition:
    """`path` is its containers and then its own name. A private one is known outside its container only by that."""

    kind: str
    path: tuple[str, ...]
    private: bool
    element: Element

    def attribute(self, name: str) -> str:
        listed = (
            each for holder in self.element.all("attributes") for each in holder.all("attribute")
        )
        return next((each.get("value") for each in listed if each.get("name") == name), "")

    @property
    def name(self) -> str:
        """Events are shared between trees by name, so a private one keeps its whole path."""
        shown = (
            self.path[1:]
            if self.kind == GATE and self.private
            else self.path
            if self.private
            else self.path[-1:]
        )
        return self.attribute(NAME) or ".".join(shown or self.path)

    @property
    def content(self) -> list[Element]:
        return [child for child in self.element.children if child.tag not in _REMARKS]


@dataclass(eq=False)
class Model:
    file: str
    definitions: list[Definition] = field(default_factory=list)
    label: str = ""
    problems: list[Problem] = field(default_factory=list)
    _known: dict[tuple[bool, str], Definition] = field(default_factory=dict)

    def refuse(self, element: Element, message: str) -> None:
        self.problems.append(Problem(message, self.file, element.line))

    def find(
        self, name: str, scope: tuple[str, ...] = (), parameter: bool = False
    ) -> Definition | None:
        """Looked for in the nearest container first."""
        paths = (".".join([*scope[:depth], name]) for depth in range(len(scope), -1, -1))
        return next(
            (self._known[parameter, path] for path in paths if (parameter, path) in self._known),
            None,
        )

    def add(self, definition: Definition) -> None:
        self.definitions.append(definition)
        for name in (*definition.path[-1:] * (not definition.private), ".".join(definition.path)):
            if (
                self._known.setdefault((definition.kind == PARAMETER, name), definition)
                is not definition
            ):
                self.refuse(definition.element, f"{quoted(name)} is defined twice. Define it once.")
                return


def read_model(data: bytes, file: str) -> Model:
    """Raises InputError if it is not XML. Whatever else is wrong goes to the model's `problems`."""
    root, model = read_xml(data, file), Model(file)
    if root.tag != "opsa-mef":
        model.refuse(
            root, "An Open-PSA file starts with <opsa-mef>. Export the tree in that format."
        )
        return model
    for definition in _definitions(model, root, (), private=False):
        model.add(definition)
    model.label = next(
        filter(None, (each.text_of("label") for each in (*root.all("define-fault-tree"), root))), ""
    )
    return model


def _definitions(
    model: Model, holder: Element, scope: tuple[str, ...], private: bool
) -> Iterator[Definition]:
    for element in holder.children:
        name, kind = element.get("name"), element.tag.removeprefix("define-")
        hidden = element.get("role") == "private" if element.get("role") else private
        if element.tag == "model-data":
            yield from _definitions(model, element, (), private=False)
        elif element.tag in ("define-fault-tree", "define-component"):
            yield from _definitions(model, element, (*scope, name), hidden)
        elif element.tag.startswith("define-") and kind in (GATE, BASIC, HOUSE, PARAMETER):
            if not name:
                model.refuse(element, f'This <{element.tag}> has no name. Give it name="…".')
            yield Definition(kind, (*scope, name), hidden and bool(scope), element)
        elif element.tag not in _REMARKS:
            what = _UNSUPPORTED.get(
                element.tag, "no part of a fault tree that Riskweb supports. Remove it"
            )
            named = f" {quoted(name)}" if name else ""
            model.refuse(element, f"<{element.tag}>{named} is not supported: it is {what}.")
