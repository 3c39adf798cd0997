"""Reading XML from users, with line numbers for messages, and writing it."""

import re
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException, sax

from riskweb import limits
from riskweb.problems import InputError, Problem
from riskweb.tables.decoding import normalised

_DEEPEST = limits.TREE_LEVELS + 20
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """On one line."""
        return _on_one_line("".join(self.pieces))

    def get(self, attribute: str) -> str:
        return _on_one_line(self.attributes.get(attribute, ""))

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def text_of(self, tag: str) -> str:
        return " ".join(child.text for child in self.all(tag))


def _on_one_line(text: str) -> str:
    return " ".join(normalised(text).split())


class _Builder(ContentHandler):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        # Its one child is the root element.
        self.document = Element(tag="", attributes={}, line=0)
        self.open = [self.document]
        self.count = 0

    def setDocumentLocator(self, locator: Any) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: Any) -> None:
        element = Element(name, dict(attrs), self.locator.getLineNumber())
        self.count += 1
        if self.count > limits.XML_ELEMENTS:
            message = (
                f"It has more than the limit of {limits.XML_ELEMENTS:,} XML elements. Split it."
            )
            raise InputError([Problem(message, self.file)])
        if len(self.open) > _DEEPEST:
            message = (
                f"It is nested deeper than the limit of {limits.TREE_LEVELS} levels. Flatten it."
            )
            raise InputError([Problem(message, self.file, element.line)])
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        self.open[-1].pieces.append(content)


def read_xml(data: bytes, file: str) -> Element:
    """The root element. Entities are refused, so the file can neither expand nor name another."""
    builder = _Builder(file)
    try:
        sax.parseString(data.lstrip(b" \t\r\n"), builder)
    except DefusedXmlException:
        message = (
            "It declares entities or names another file, which Riskweb does not read. "
            "Remove its DOCTYPE."
        )
        raise InputError([Problem(message, file)]) from None
    except SAXParseException as error:
        message = (
            f"This is not well-formed XML ({error.getMessage()}). "
            "Mend this line, and save the file as UTF-8."
        )
        raise InputError([Problem(message, file, error.getLineNumber())]) from None
    except (ValueError, LookupError):
        message = "Its encoding cannot be read. Save the file as UTF-8."
        raise InputError([Problem(message, file)]) from None
    return builder.document.children[0]


def add(
    parent: ElementTree.Element, tag: str, text: str = "", **attributes: str
) -> ElementTree.Element:
    """Give `parent` a new last child, and return that."""
    element = ElementTree.SubElement(parent, tag, attributes)
    element.text = text or None
    return element


def write_xml(root: ElementTree.Element) -> bytes:
    """Indented UTF-8, with a space for each character that XML cannot hold."""
    ElementTree.indent(root)
    body = _NOT_IN_XML.sub(" ", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'.encode()
