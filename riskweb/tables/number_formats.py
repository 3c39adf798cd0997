"""What a cell's number format makes a person see (ECMA-376 part 1, 18.8.31)."""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from riskweb.tables.cells import Stored, Unreadable

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(?P<sign><=|>=|<>|<|>|=)\s*(?P<limit>-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = (*"0123456789#?@", "general")
# What only lays a figure out, as accountants' formats do.
_ORNAMENTS = " \xa0()+-–—"
# The letter that puts back what the commas after the digits take away.
_SUFFIX_OF_THOUSANDS = {1: "k", 2: "M"}


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons.

    `before` and `after` are the text round the digits. `thousands` says how many times the
    figure is divided by 1,000 before it is shown, and `percents` how often multiplied by 100.
    """

    condition: re.Match[str] | None
    has_digits: bool
    before: str
    after: str
    thousands: int
    percents: int


def number_cell(value: float, number_format: str) -> str:
    """The number in full, with all that its format adds to it. Rounding is not followed."""
    section = _section_for(value, _sections(number_format))
    if not section.has_digits:
        return _in_place_of(value, section.before)
    if section.percents > 1:
        reason = "Its number format has two percent signs. Remove one."
        return Unreadable.because(reason, _digits(value))

    after = section.after
    if after.strip() == _SUFFIX_OF_THOUSANDS.get(section.thousands):
        after = ""
    elif section.thousands:
        value = float(Decimal(repr(value)) / 1000**section.thousands)
        if not after.strip(_ORNAMENTS):
            reason = "Its number format shows it in thousands. Type the figure that is meant."
            return Unreadable.because(reason, _digits(value))

    digits = _digits(value)
    # The format 000 is how a spreadsheet shows the id 007, and "M"000 the id M007.
    padded = re.fullmatch(r'(?:"[^"]*"|\\.)*(0+)', number_format)
    if padded:
        digits = digits.zfill(len(padded[1]))
    stored = Stored(digits)
    stored.is_percent = bool(section.percents)
    label = f"{section.before} {after}".strip(_ORNAMENTS)
    if label:
        stored.label = label
        stored.labelled = f"{section.before}{digits}{after}".strip()
    return stored


def text_cell(text: str, number_format: str) -> str:
    """The text, with any words that its format puts round it."""
    if not text or "@" not in number_format:
        return text
    section = _sections(number_format)[-1]
    return f"{section.before}{text}{section.after}".strip()


def _digits(value: float) -> str:
    is_whole = value == int(value) and abs(value) < 1e15
    return str(int(value)) if is_whole else repr(value)


def _in_place_of(value: float, words: str) -> str:
    """A number of which only `words` are shown, such as Yes for 1, or a dash for 0."""
    if words.strip(_ORNAMENTS):
        return words.strip()
    if value == 0:
        return Stored("0")
    return Unreadable.because("Its number format hides it. Show it, or delete it.", _digits(value))


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections:
            condition = section.condition
            if not condition or _COMPARISONS[condition["sign"]](value, float(condition["limit"])):
                return section
    elif value < 0 and len(sections) > 1:
        return sections[1]
    elif value == 0 and len(sections) > 2:
        return sections[2]
    return sections[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    places = [place for place, token in enumerate(tokens) if token.lower() in _DIGITS]
    before = tokens
    after = []
    if places:
        before = tokens[: places[0]]
        after = tokens[places[-1] + 1 :]
    # Commas scale the figure where no digit follows them: 0.0,, or 0,.0
    scaling = re.search(r"[0#?](,+)(?![0#?,])", "".join(token[0] for token in tokens))
    return _Section(
        condition=_CONDITION.search("".join(tokens)),
        has_digits=bool(places),
        before="".join(map(_printed, before)),
        after="".join(map(_printed, after)),
        thousands=len(scaling[1]) if scaling else 0,
        percents=tokens.count("%"),
    )


def _printed(token: str) -> str:
    """The text that a token prints, apart from the figure and its own percent sign."""
    if token.startswith('"'):
        return token.strip('"')
    if token.startswith("\\"):
        return token[1:]
    if token.startswith("[$"):
        currency, _, _locale = token[2:-1].partition("-")
        return currency
    if token[0] in "[_*.,%":
        return ""
    return token
