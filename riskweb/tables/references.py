"""Checks across rows: that ids are unique, and that those referred to exist."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from riskweb.problems import suggestion
from riskweb.tables.reader import Row
from riskweb.wording import listed


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


class Ids:
    """Known ids, found whatever their letter case, or by name, unless that would fit two of them."""

    def __init__(
        self, noun: str, ids: Iterable[str] | None, names: Mapping[str, str] | None = None
    ) -> None:
        """With `ids` of None, the list could not be read, and no reference to it is refused."""
        self.noun = noun
        self.unknown = ids is None
        self.ids = dict.fromkeys(ids or ())
        self._loose: dict[str, str] = {}
        for spellings in (names or {}, {known: known for known in self.ids}):
            counts = Counter(map(folded, spellings.values()))
            self._loose |= {
                folded(name): known
                for known, name in spellings.items()
                if counts[folded(name)] == 1
            }
        self._remedies: dict[str, str] = {}

    def find(self, given: str) -> str | None:
        return given if self.unknown or given in self.ids else self._loose.get(folded(given))

    def remedy(self, given: str) -> str:
        if given not in self._remedies:
            # Looking for near misses is slow, and helps little once everything is wrong.
            hint = suggestion(given, self.ids) if len(self._remedies) < 50 else ""
            choices = f"Use {listed(self.ids, 'or', most=8)}, or add it" if self.ids else "Add it"
            self._remedies[given] = (
                f"There is no such {self.noun}.{hint} {choices} to the study's {self.noun}s."
            )
        return self._remedies[given]

    def resolve(self, row: Row, column: str) -> str:
        """Put the id that a cell refers to in its place, or refuse the row."""
        if given := row.text(column):
            if found := self.find(given):
                row.values[column] = found
            else:
                row.refuse(column, self.remedy(given))
        return row.text(column)


class Spellings:
    """Names that no table defines, such as experts' codes: one that differs only in case is the same name."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._first = {folded(name): name for name in known}

    def resolve(self, row: Row, column: str) -> str:
        if given := row.text(column):
            row.values[column] = self._first.setdefault(folded(given), given)
        return row.text(column)


def refuse_repeats(
    rows: Iterable[Row], key: Sequence[str], remedy: str = "Keep one of them."
) -> None:
    seen: dict[tuple[object, ...], int] = {}
    for row in rows:
        if row[key[0]] is not None:
            first = seen.setdefault(tuple(row[column] for column in key), row.number)
            if first != row.number:
                row.refuse(key[0], f"Row {first} has the same {listed(key)}. {remedy}")
