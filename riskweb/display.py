"""A table of text, ready for a page or a PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from django.utils.safestring import SafeString

from riskweb.problems import Problem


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
_PROBLEMS = 1000
# As many digits as fit across a printed table, beside its padding.
_ACROSS = 90
_LONG_WORD = re.compile(r"\S{16}")


@dataclass(frozen=True)
class TextTable:
    """`align` has a letter for each column: l for words, r for figures, w for long text that takes the spare width."""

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
        kinds = [_KINDS[letter] for letter in self.align.ljust(len(self.headings), "r")]
        head = "".join(
            _cell("th", text, kind) for text, kind in zip(self.headings, kinds, strict=True)
        )
        labels = [
            f' data-label="{escape(text)}"' if self.stacked and text else ""
            for text in ["", *self.headings[1:]]
        ]
        body = "".join(_row(row, kinds, labels) for row in self.rows)
        caption = (
            f'<tr class="caption"><th colspan="{len(kinds)}">{escape(self.caption)}</th></tr>'
            * bool(self.caption)
        )
        traits = {
            "stacked": self.stacked,
            "short": len(body) < 2500,
            "narrow": len(kinds) < 4 and "prose" not in kinds,
            "even": "prose" not in kinds and self._widest() * len(kinds) <= _ACROSS,
        }
        classes = " ".join(name for name, applies in traits.items() if applies)
        table = f'<table class="{classes}"><thead>{caption}<tr>{head}</tr></thead><tbody>{body}</tbody></table>'
        return SafeString(f'<div class="scroll" tabindex="0">{table}</div>')

    def _widest(self) -> int:
        return max(
            (
                len(cell if isinstance(cell, str) else cell.text)
                for row in self.rows
                for cell in row
            ),
            default=0,
        )


def _row(row: Sequence[Cell], kinds: list[str], labels: list[str]) -> str:
    # In print, a row is kept on one page unless it may not fit on one.
    tall = any(isinstance(cell, str) and (len(cell) > 600 or cell.count("\n") > 10) for cell in row)
    cells = "".join(_cell("td", *each) for each in zip(row, kinds, labels, strict=True))
    return f'<tr class="tall">{cells}</tr>' if tall else f"<tr>{cells}</tr>"


def _cell(tag: str, cell: Cell, kind: str, label: str = "") -> str:
    if isinstance(cell, Anchor):
        content = f'<a href="{escape(cell.url)}">{escape(cell.text)}</a>'
    elif isinstance(cell, Badge):
        content = f'<span class="badge {escape(cell.tone)}">{escape(cell.text)}</span>'
    else:
        content, kind = escape(cell), f"{kind} long" if _LONG_WORD.search(cell) else kind
    return (
        f'<{tag} class="{kind}"{label}>{content}</{tag}>'
        if kind
        else f"<{tag}{label}>{content}</{tag}>"
    )


def problem_table(problems: Sequence[Problem]) -> TextTable:
    ordered = sorted(problems, key=lambda problem: (problem.file, problem.row or 0))
    rows = [
        [each.file, str(each.row or ""), each.column, each.found[:200], each.message]
        for each in ordered[:_PROBLEMS]
    ]
    if more := len(ordered) - len(rows):
        rows[-1] = ["", "", "", "", f"There are {more + 1:,} more. Mend these first."]
    return TextTable(["File", "Row", "Column", "Found", "What to do"], rows, "lrllw", stacked=True)
