"""Checks across rows: that ids are unique, and that those referred to exist."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from riskweb.problems import suggestion
from riskweb.tables.reader import Row
from riskweb.wording import listed


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _unambiguous(spellings: Mapping[str, str]) -> dict[str, str]:
    """Given each id's spelling, the ids by folded spelling, less any that two of them share."""
    counts = Counter(map(folded, spellings.values()))
    ids = {}
    for known, spelling in spellings.items():
        if counts[folded(spelling)] == 1:
            ids[folded(spelling)] = known
    return ids


class Ids:
    """Known ids, found whatever their letter case, or by name, unless that would fit two."""

    def __init__(
        self, noun: str, ids: Iterable[str] | None, names: Mapping[str, str] | None = None
    ) -> None:
        """With `ids` of None, the list could not be read, and no reference to it is refused."""
        self.noun = noun
        self.unknown = ids is None
        self.ids = dict.fromkeys(ids or ())
        self.names = {known: (names or {}).get(known) or known for known in self.ids}
        by_name = _unambiguous(names or {})
        by_id = _unambiguous({known: known for known in self.ids})
        self._loose = by_name | by_id
        self._remedies: dict[str, str] = {}

    def find(self, given: str) -> str | None:
        if self.unknown or given in self.ids:
            return given
        return self._loose.get(folded(given))

    def remedy(self, given: str) -> str:
        """What to tell someone who gave an id that was not found."""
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
        given = row.text(column)
        if not given:
            return ""
        found = self.find(given)
        if not found:
            row.refuse(column, self.remedy(given))
            return given
        row.values[column] = found
        return found


class Spellings:
    """Names that no table defines, such as experts' codes. Letter case does not tell them apart."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._first = {folded(name): name for name in known}

    def resolve(self, row: Row, column: str) -> str:
        """Put the first spelling of a cell's name in its place."""
        given = row.text(column)
        if given:
            row.values[column] = self._first.setdefault(folded(given), given)
        return row.text(column)


def refuse_repeats(
    rows: Iterable[Row], key: Sequence[str], remedy: str = "Keep one of them."
) -> None:
    """Refuse each row whose `key` columns repeat an earlier row's, unless the first is blank."""
    first_rows: dict[tuple[object, ...], Row] = {}
    for row in rows:
        if row[key[0]] is None:
            continue
        values = tuple(row[column] for column in key)
        first = first_rows.setdefault(values, row)
        if first is not row:
            where = "" if first.file == row.file else f" of {first.file}"
            row.refuse(key[0], f"Row {first.number}{where} has the same {listed(key)}. {remedy}")
