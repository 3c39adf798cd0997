"""How alike two ids, or two descriptions, are."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

_TOKEN = re.compile(r"[0-9]+|[^\W0-9_]+")
_NUMBER = re.compile(r"[0-9]{1,20}([.,][0-9]{1,20})?(e[+-]?[0-9]{1,2})?", re.IGNORECASE)
# Shorter words that differ by a letter are often both real: seal and seat, pump and sump.
_SHORTEST_TYPO = 5


def words_in(text: str) -> list[str]:
    """Its words and numbers, without case or punctuation."""
    return _TOKEN.findall(text.casefold())


class Respellings:
    """Finds the ids that a spreadsheet or a typist may have turned into another: 001 into 1."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._by_shape = defaultdict(list)
        for known in ids:
            for shape in _shapes(known):
                self._by_shape[shape].append(known)

    def of(self, given: str) -> list[str]:
        found = []
        for shape in _shapes(given):
            found += self._by_shape.get(shape, [])
        return list(dict.fromkeys(found))


def _shapes(code: str) -> list[object]:
    shapes: list[object] = []
    parts = tuple(word.lstrip("0") for word in words_in(code))
    if parts:
        shapes.append(parts)
    if _NUMBER.fullmatch(code):
        shapes.append(Decimal(code.replace(",", ".")))
    return shapes


def trigrams(text: str) -> frozenset[str]:
    padded = f" {' '.join(words_in(text))} "
    return frozenset(padded[start : start + 3] for start in range(len(padded) - 2))


def overlap(one: frozenset[str], other: frozenset[str]) -> float:
    """Dice's coefficient, from 0 to 1."""
    return 2 * len(one & other) / (len(one) + len(other) or 1)


def differ_by_a_typo(one: str, other: str) -> bool:
    """Whether they differ only in punctuation, and by one keystroke in one long word."""
    words = words_in(one)
    other_words = words_in(other)
    if not words or len(words) != len(other_words):
        return False
    differing = [pair for pair in zip(words, other_words, strict=True) if pair[0] != pair[1]]
    if not differing:
        return True
    return len(differing) == 1 and _is_a_slip(*differing[0])


def _is_a_slip(word: str, other: str) -> bool:
    shorter, longer = sorted((word, other), key=len)
    if len(longer) < _SHORTEST_TYPO or not longer.isalpha() or word[0] != other[0]:
        return False
    start = 0
    while start < len(shorter) and shorter[start] == longer[start]:
        start += 1
    short_end = shorter[start:]
    long_end = longer[start:]
    is_left_out = short_end == long_end[1:]
    is_mistyped = short_end[1:] == long_end[1:] and len(short_end) == len(long_end)
    is_swapped = short_end == long_end[:2][::-1] + long_end[2:]
    return is_left_out or is_mistyped or is_swapped
