"""One file in the Open-PSA Model Exchange Format, as the definitions that it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from riskweb.markup import Element, read_xml
from riskweb.problems import Problem, quoted

GATE = "gate"
BASIC = "basic-event"
HOUSE = "house-event"
PARAMETER = "parameter"
# The attributes that carry what the format has no place for.
NAME = "riskweb-name"
ASKED = "riskweb-asked"
KIND = "riskweb-kind"
_REMARKS = ("label", "attributes")
_UNSUPPORTED = {
    "define-CCF-group": (
        "a common-cause group. Model the common cause as an event that the gates share"
    ),
    "define-event-tree": "an event tree. Remove it, and model the sequence as a deployment chain",
    "define-initiating-event": "the initiating event of an event tree. Remove it",
    "include": "a link to another file. Put that file beside this one instead",
}
_UNKNOWN = "no part of a fault tree that Riskweb supports. Remove it"
# An Open-PSA name, by the format's own rule.
IDENTIFIER = re.compile(r"[^\W\d]\w*(-\w+)*")


@dataclass(eq=False)
class Definition:
    """`path` is its containers and then its own name.

    Outside its container, a private one is known only by that whole path.
    """

    kind: str
    path: tuple[str, ...]
    private: bool
    element: Element

    def attribute(self, name: str) -> str:
        """The value of its first <attribute> of this name, or blank."""
        for holder in self.element.all("attributes"):
            for attribute in holder.all("attribute"):
                if attribute.get("name") == name:
                    return attribute.get("value")
        return ""

    @property
    def name(self) -> str:
        """Events are shared between trees by name, so a private one keeps its whole path."""
        if not self.private:
            shown = self.path[-1:]
        elif self.kind == GATE:
            # A gate belongs to one tree, so that tree's name adds nothing.
            shown = self.path[1:] or self.path
        else:
            shown = self.path
        return self.attribute(NAME) or ".".join(shown)

    @property
    def scope(self) -> tuple[str, ...]:
        """Its containers, from the outermost in."""
        return self.path[:-1]

    @property
    def content(self) -> list[Element]:
        """Its formula or its value, without labels and attributes."""
        return [child for child in self.element.children if child.tag not in _REMARKS]


@dataclass(eq=False)
class Model:
    """One file's definitions, and what is wrong with them."""

    file: str
    definitions: list[Definition] = field(default_factory=list)
    label: str = ""
    problems: list[Problem] = field(default_factory=list)
    # By whether it is a parameter, since those have names of their own, and by name or path.
    _known: dict[tuple[bool, str], Definition] = field(default_factory=dict)

    def refuse(self, element: Element, message: str) -> None:
        self.problems.append(Problem(message, self.file, element.line))

    def find(
        self, name: str, scope: tuple[str, ...] = (), parameter: bool = False
    ) -> Definition | None:
        """Looked for in the nearest container first."""
        for depth in range(len(scope), -1, -1):
            path = ".".join([*scope[:depth], name])
            if (parameter, path) in self._known:
                return self._known[parameter, path]
        return None

    def add(self, definition: Definition) -> None:
        """Make it known by its path, and unless it is private by its bare name too."""
        self.definitions.append(definition)
        names = [".".join(definition.path)]
        if not definition.private:
            names.insert(0, definition.path[-1])
        is_parameter = definition.kind == PARAMETER
        for name in names:
            first = self._known.setdefault((is_parameter, name), definition)
            if first is not definition:
                self.refuse(definition.element, f"{quoted(name)} is defined twice. Define it once.")
                return


def read_model(data: bytes, file: str) -> Model:
    """Raises InputError if it is not XML. Whatever else is wrong goes to the model's `problems`."""
    root = read_xml(data, file)
    model = Model(file)
    if root.tag != "opsa-mef":
        model.refuse(
            root, "An Open-PSA file starts with <opsa-mef>. Export the tree in that format."
        )
        return model
    for definition in _definitions(model, root, scope=(), private=False):
        model.add(definition)
    for element in (*root.all("define-fault-tree"), root):
        model.label = element.text_of("label")
        if model.label:
            break
    return model


def _definitions(
    model: Model, holder: Element, scope: tuple[str, ...], private: bool
) -> Iterator[Definition]:
    """All those within `holder`. `private` is for the ones that state no role of their own."""
    for element in holder.children:
        name = element.get("name")
        kind = element.tag.removeprefix("define-")
        role = element.get("role")
        is_private = role == "private" if role else private
        if element.tag == "model-data":
            yield from _definitions(model, element, scope=(), private=False)
        elif element.tag in ("define-fault-tree", "define-component"):
            yield from _definitions(model, element, scope=(*scope, name), private=is_private)
        elif element.tag.startswith("define-") and kind in (GATE, BASIC, HOUSE, PARAMETER):
            if not name:
                model.refuse(element, f'This <{element.tag}> has no name. Give it name="…".')
            yield Definition(
                kind=kind, path=(*scope, name), private=is_private and bool(scope), element=element
            )
        elif element.tag not in _REMARKS:
            what = _UNSUPPORTED.get(element.tag, _UNKNOWN)
            named = f" {quoted(name)}" if name else ""
            model.refuse(element, f"<{element.tag}>{named} is not supported: it is {what}.")
