"""A table of text, ready for a page or a PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString

from riskweb.problems import Problem, in_reading_order


@dataclass(frozen=True)
class Anchor:
    text: str
    url: str


@dataclass(frozen=True)
class Badge:
    """A word that must stand out. `tone` is a class of the stylesheet, such as error or warning."""

    text: str
    tone: str


Cell = str | Anchor | Badge
_KINDS = {"l": "", "r": "figure", "w": "prose"}
_MOST_PROBLEMS = 1000
# As many digits as fit across a printed table, beside its padding.
_ACROSS = 90
_LONG_WORD = re.compile(r"\S{16}")


@dataclass(frozen=True)
class TextTable:
    """`align` has a letter for each column, and r is taken for any that it does not reach.

    l is for words, r for figures, and w for long text that takes the spare width.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    align: str = "l"
    # On a phone, each row becomes a card.
    stacked: bool = False
    # Part of the header, so that it is repeated on every page that the table runs onto.
    caption: str = ""

    def __bool__(self) -> bool:
        return bool(self.rows)

    def html(self) -> SafeString:
        """Built here because a template takes a second over the tables of a large study."""
        letters = self.align.ljust(len(self.headings), "r")
        kinds = [_KINDS[letter] for letter in letters]
        labels = self._labels()
        head = self._head(kinds)
        body = "".join(_row(row, kinds, labels) for row in self.rows)
        classes = " ".join(self._classes(kinds, body))
        table = f'<table class="{classes}"><thead>{head}</thead><tbody>{body}</tbody></table>'
        return SafeString(f'<div class="scroll" tabindex="0">{table}</div>')

    def _head(self, kinds: list[str]) -> str:
        cells = ""
        for heading, kind in zip(self.headings, kinds, strict=True):
            cells += _cell("th", heading, kind)
        if not self.caption:
            return f"<tr>{cells}</tr>"
        caption = f'<th colspan="{len(kinds)}">{escape(self.caption)}</th>'
        return f'<tr class="caption">{caption}</tr><tr>{cells}</tr>'

    def _labels(self) -> list[str]:
        """For each column, the attribute that names its cell on a card. The first has none."""
        labels = [""]
        for heading in self.headings[1:]:
            if self.stacked and heading:
                labels.append(f' data-label="{escape(heading)}"')
            else:
                labels.append("")
        return labels

    def _classes(self, kinds: list[str], body: str) -> list[str]:
        classes = []
        if self.stacked:
            classes.append("stacked")
        if len(body) < 2500:
            classes.append("short")
        if "prose" not in kinds:
            if len(kinds) < 4:
                classes.append("narrow")
            if self._widest() * len(kinds) <= _ACROSS:
                classes.append("even")
        return classes

    def _widest(self) -> int:
        widest = 0
        for row in self.rows:
            for cell in row:
                text = cell if isinstance(cell, str) else cell.text
                if len(text) > widest:
                    widest = len(text)
        return widest


def _row(row: Sequence[Cell], kinds: list[str], labels: list[str]) -> str:
    opening = "<tr>"
    cells = ""
    for cell, kind, label in zip(row, kinds, labels, strict=True):
        cells += _cell("td", cell, kind, label)
        # In print, a row is kept on one page unless it may not fit on one.
        if isinstance(cell, str) and (len(cell) > 600 or cell.count("\n") > 10):
            opening = '<tr class="tall">'
    return f"{opening}{cells}</tr>"


def _cell(tag: str, cell: Cell, kind: str, label: str = "") -> str:
    if isinstance(cell, Anchor):
        content = f'<a href="{escape(cell.url)}">{escape(cell.text)}</a>'
    elif isinstance(cell, Badge):
        content = f'<span class="badge {escape(cell.tone)}">{escape(cell.text)}</span>'
    else:
        content = escape(cell)
        if _LONG_WORD.search(cell):
            kind += " long"
    if kind:
        return f'<{tag} class="{kind}"{label}>{content}</{tag}>'
    return f"<{tag}{label}>{content}</{tag}>"


def problem_table(problems: Sequence[Problem]) -> TextTable:
    """A row for each problem. If there are too many, the last row counts the rest."""
    rows = []
    for problem in in_reading_order(problems)[:_MOST_PROBLEMS]:
        row_number = str(problem.row or "")
        found = problem.found[:200]
        rows.append([problem.file, row_number, problem.column, found, problem.message])
    if len(problems) > _MOST_PROBLEMS:
        rows.pop()
        unshown_count = len(problems) - len(rows)
        rows.append(["", "", "", "", f"There are {unshown_count:,} more. Mend these first."])
    headings = ["File", "Row", "Column", "Found", "What to do"]
    return TextTable(headings, rows, align="lrllw", stacked=True)
