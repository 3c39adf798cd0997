"""The XML parts inside an .xlsx file, and the limits on their size."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.utils import range_boundaries
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from riskweb import archives, limits
from riskweb.problems import InputError, Problem
from riskweb.tables.cells import check_size

_XML_FIRST_BYTES = b"<\xef\xff\xfe\0 \t\r\n"
_RANGE = re.compile(rb"(?:mergeCell|hyperlink)\s[^>]{0,300}?\bref\s*=\s*[\"']([^\"']+)")
_LAST_COLUMN = 16_384
_LAST_ROW = 1_048_576
# Strict Open XML says the same things in other namespaces.
_USUAL_NAMESPACES = {
    "http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS,
}


class Link(NamedTuple):
    """From one part to another. `kind` is such as "worksheet" or "styles"."""

    kind: str
    path: str


class Parts:
    """Raises InputError if the workbook is too large to be read safely."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        archives.check_size(archive, name)
        _check_parts(archive, name)
        self._archive = archive
        # Spreadsheet programs mind neither a part's letter case nor the way that its slashes lean.
        self._members = {}
        for member in archive.infolist():
            self._members[member.filename.replace("\\", "/").lower()] = member

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._members

    def root(self, path: str) -> Element:
        return fromstring(self._content(path))

    def elements(self, path: str) -> Iterator[Element]:
        """Each element as it ends, so that a long part need not be held whole."""
        for _, element in iterparse(io.BytesIO(self._content(path))):
            yield element

    def links(self, path: str = "") -> dict[str, Link]:
        """What a part refers to, by id. With no `path`, what the file itself does."""
        folder, file = posixpath.split(path)
        links = {}
        for link in self.root(posixpath.join(folder, "_rels", f"{file}.rels")):
            target = posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))
            links[link.attrib["Id"]] = Link(
                kind=posixpath.basename(link.attrib["Type"]),
                path=posixpath.normpath(target).lstrip("/"),
            )
        return links

    def _content(self, path: str) -> bytes:
        content = archives.read_member(self._archive, self._members[path.lower()])
        for strict, usual in _USUAL_NAMESPACES.items():
            content = content.replace(strict.encode(), usual.encode())
        return content


def is_set(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute) in ("1", "true")


def _check_parts(archive: zipfile.ZipFile, name: str) -> None:
    """Count the elements and the cells in ranges, before an object is made of each."""
    elements = 0
    cells_in_ranges = 0
    for member in archive.infolist():
        content = archives.read_member(archive, member)
        if content[:1] not in _XML_FIRST_BYTES:
            continue
        # With the zeros of UTF-16 taken out, both of XML's encodings read alike.
        content = content.replace(b"\0", b"")
        if b"<!ENTITY" in content:
            message = "It declares XML entities, which Riskweb does not read. Save it again."
            raise InputError([Problem(message, name)])
        check_size(rows=content.count(b"</row>"), columns=0, name=name)
        elements += content.count(b"<") - content.count(b"</")
        for found in _RANGE.finditer(content):
            cells_in_ranges += _area(found[1].decode())
        # A filled cell is two elements.
        if elements / 2 + cells_in_ranges > limits.WORKBOOK_CELLS:
            message = (
                f"It has more than the limit of {limits.WORKBOOK_CELLS:,} cells in a workbook. "
                "Save it as CSV."
            )
            raise InputError([Problem(message, name)])


def _area(reference: str) -> int:
    """How many cells a range holds, such as A1:C4, or B:B for a whole column."""
    left, top, right, bottom = range_boundaries(reference)
    width = (right or _LAST_COLUMN) - (left or 1) + 1
    height = (bottom or _LAST_ROW) - (top or 1) + 1
    return width * height
