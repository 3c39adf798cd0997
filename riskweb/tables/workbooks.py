"""Reading .xlsx workbooks.

openpyxl decodes the cells, but does not open the file: its loader fails on Strict Open XML and
on a flaw in any drawing, filter or fill, and cannot tell an empty result from none.
python-calamine would not do either, since it gives no fonts or number formats.
"""

import io
import warnings
import zipfile
from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.xml.constants import REL_NS

from riskweb.problems import InputError, Problem
from riskweb.tables.cells import Note, Sheet
from riskweb.tables.formulas import calculation_of
from riskweb.tables.workbook_parts import Link, Parts, is_set
from riskweb.tables.worksheets import Book, Style, is_struck, read_worksheet, runs_of

# The element that holds one note, by the kind of part.
_NOTE_TAGS = {"comments": "comment", "drawing": "txBody"}
_BLACK_AND_WHITE = {
    *("rgb 000000", "rgb FFFFFF", "theme 0", "theme 1"),
    *("indexed 0", "indexed 1", "indexed 8", "indexed 9", "indexed 64", "indexed 65"),
}


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet, as a person sees it. Raises InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            # openpyxl warns of an impossible date, which is refused where it stands.
            warnings.simplefilter("ignore")
            sheets = _sheets(Parts(archive, name), name)
    except InputError:
        raise
    except Exception:  # Damage shows as any error at all, from zipfile, expat or openpyxl.
        message = "This is not a readable .xlsx workbook. Save it again as .xlsx."
        raise InputError([Problem(message, name)]) from None
    if not sheets:
        raise InputError([Problem("It has no sheet of cells. Add one.", name)])
    return sheets


def _sheets(parts: Parts, name: str) -> list[Sheet]:
    path = _paths_by_kind(parts, parts.links())["officeDocument"]
    root = parts.root(path)
    links = parts.links(path)
    paths = _paths_by_kind(parts, links)

    book = Book(
        name=name,
        epoch=MAC_EPOCH if is_set(root.find("{*}workbookPr"), "date1904") else WINDOWS_EPOCH,
        calculation=calculation_of(root.find("{*}calcPr"), has_chain="calcChain" in paths),
    )
    if "sharedStrings" in paths:
        for element in parts.elements(paths["sharedStrings"]):
            if element.tag.endswith("}si"):
                book.strings.append(runs_of(element))
                element.clear()
    if "styles" in paths:
        _read_styles(parts, paths["styles"], book)

    sheets = []
    read_paths = set()
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        link = links[entry.attrib[f"{{{REL_NS}}}id"]]
        if link.kind != "worksheet":
            continue
        # The limits count each part once.
        if link.path.lower() in read_paths:
            raise ValueError("Two sheets share their cells.")
        read_paths.add(link.path.lower())
        hidden = entry.get("state", "visible") != "visible"
        sheet = read_worksheet(parts.elements(link.path), book, entry.attrib["name"], hidden)
        sheets.append(replace(sheet, notes=_notes(parts, link.path, read_paths)))
    return sheets


def _notes(parts: Parts, sheet_path: str, read_paths: set[str]) -> list[Note]:
    """A sheet's comments and text boxes. A flaw in one of them must not cost its cells."""
    notes = []
    links = {}
    with suppress(KeyError, ParseError):
        links = parts.links(sheet_path)
    for link in links.values():
        if link.kind not in _NOTE_TAGS or link.path.lower() in read_paths:
            continue
        read_paths.add(link.path.lower())
        with suppress(KeyError, ParseError):
            for element in parts.root(link.path).iterfind(f".//{{*}}{_NOTE_TAGS[link.kind]}"):
                notes.append(Note(_text_of(element)))
    return notes


def _text_of(element: Element) -> str:
    paragraphs = element.findall("{*}p") or [element]
    texts = ["".join(run.text or "" for run in each.iterfind(".//{*}t")) for each in paragraphs]
    return " ".join(" ".join(texts).split())


def _paths_by_kind(parts: Parts, links: dict[str, Link]) -> dict[str, str]:
    return {link.kind: link.path for link in links.values() if link.path in parts}


def _colour(element: Element | None) -> str:
    """A name that tells it from other colours. Blank for black and white."""
    if element is None:
        return ""
    for way in ("rgb", "theme", "indexed"):
        if way in element.attrib:
            name = f"{way} {element.attrib[way][-6:].upper()}"
            is_tinted = element.get("tint", "0") not in ("0", "0.0")
            return "" if name in _BLACK_AND_WHITE and not is_tinted else name
    return ""


def _fill(fill: Element) -> str:
    return _colour(fill.find("{*}patternFill[@patternType='solid']/{*}fgColor"))


def _read_styles(parts: Parts, path: str, book: Book) -> None:
    root = parts.root(path)
    formats = dict(BUILTIN_FORMATS)
    for entry in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(entry.attrib["numFmtId"])] = entry.attrib["formatCode"]
    fonts = root.findall("{*}fonts/{*}font")
    struck_fonts = {number for number, font in enumerate(fonts) if is_struck(font)}
    inks = {number: _colour(font.find("{*}color")) for number, font in enumerate(fonts)}
    fills = dict(enumerate(map(_fill, root.iterfind("{*}fills/{*}fill"))))
    for number, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        ink = inks.get(int(entry.get("fontId", 0)), "")
        fill = fills.get(int(entry.get("fillId", 0)), "")
        book.styles[number] = Style(
            number_format=formats.get(int(entry.get("numFmtId", 0)), "General"),
            struck=int(entry.get("fontId", 0)) in struck_fonts,
            colours=tuple(filter(None, (ink, fill))),
        )
    for number, entry in enumerate(root.iterfind("{*}dxfs/{*}dxf")):
        if is_struck(entry.find("{*}font")):
            book.striking_rules.add(str(number))
