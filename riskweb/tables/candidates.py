"""The headings that could stand for a column, and which of them is to be preferred."""

import re
from dataclasses import dataclass

from riskweb.tables import vocabulary
from riskweb.tables.columns import FIGURES, LENGTH, Column
from riskweb.tables.names import Name, find_name
from riskweb.tables.remarks import Account, account_for, is_qualified_name
from riskweb.tables.units import SPACE, TIME, dimension, same_unit


@dataclass(frozen=True)
class Candidate:
    """A length `is_foreign` if it is a time where the study counts distance, or the reverse.

    It `needs_work` if it has to be converted, and `names_unit` if it names the study's own.
    """

    position: int
    name: Name
    account: Account
    is_foreign: bool = False
    needs_work: bool = False
    names_unit: bool = False

    @property
    def order(self) -> tuple[bool | int, ...]:
        """Sorts the likeliest first."""
        is_vague = self.name.spelling in vocabulary.VAGUE_NAMES
        return (
            self.is_foreign,
            not self.name.is_alone,
            is_vague,
            self.needs_work,
            self.name.rank,
            not self.names_unit,
            self.position,
        )


def candidates_for(column: Column, headings: list[str], unit: str) -> list[Candidate]:
    """Each heading that is the column's name, alone or with words that are understood."""
    found = []
    for position, heading in enumerate(headings):
        name = find_name(heading, column) if heading else None
        if name and (name.is_alone or _is_qualified(name, column, unit)):
            found.append(
                _candidate(position, name, account_for(heading, column, unit), column, unit)
            )
    return found


def _is_qualified(name: Name, column: Column, unit: str) -> bool:
    # "At" is a word in too many other headings.
    if column.kind not in FIGURES or name.spelling == "at":
        return False
    return is_qualified_name(name, column, unit)


def _candidate(position: int, name: Name, account: Account, column: Column, unit: str) -> Candidate:
    if column.kind != LENGTH:
        return Candidate(position, name, account)
    reading = account.reading
    names_unit = bool(reading.unit) and same_unit(reading.unit, unit)
    other_unit = bool(reading.unit) and not names_unit
    return Candidate(
        position,
        name,
        account,
        is_foreign=is_foreign(name.spelling, account, unit),
        needs_work=other_unit or reading.cumulative or reading.scale != 1,
        names_unit=names_unit,
    )


def is_foreign(name: str, account: Account, unit: str) -> bool:
    """Whether a heading speaks of time and the study of distance, or the reverse."""
    own = dimension(account.reading.unit)
    # "Distance" says nothing, since it is the column's name in a study of either kind.
    if not own and re.search(vocabulary.NAMES_A_TIME, " ".join([name, *account.remarks])):
        own = TIME
    return {own, dimension(unit)} == {SPACE, TIME}


def twins_of(taken: int, column: Column, headings: list[str], unit: str) -> list[int]:
    """The places of the other headings that have as good a claim as the one at `taken`."""
    by_position = {each.position: each for each in candidates_for(column, headings, unit)}
    first = by_position.pop(taken, None)
    if first is None:
        return []
    twins = [place for place, rival in by_position.items() if _is_twin(first, rival, column)]
    for position, heading in enumerate(headings):
        name = find_name(heading, column)
        # "Probability 2", which is also how programs tell two equal headings apart.
        is_numbered = name and re.fullmatch(r"\W*\d\W*", name.beside)
        if is_numbered and column.matters and position != taken and position not in twins:
            twins.append(position)
    return sorted(twins)


def _is_twin(first: Candidate, rival: Candidate, column: Column) -> bool:
    same_name = rival.name.spelling == first.name.spelling
    if column.kind not in FIGURES:
        is_numbered = bool(re.search(r"\d", rival.name.rest))
        return same_name and (column.matters or is_numbered)
    if rival.is_foreign:
        return False
    supersedes = any(re.fullmatch(vocabulary.SUPERSEDING, word) for word in rival.account.remarks)
    if supersedes:
        return True
    if rival.names_unit and not first.names_unit and rival.name.is_alone:
        return True
    if first.name.is_alone and not rival.name.is_alone:
        return False
    if rival.name.spelling in vocabulary.VAGUE_NAMES and not same_name:
        return False
    # The same lengths again, in another unit or added up.
    is_derived = rival.needs_work and not first.needs_work and not rival.account.unknown
    return not is_derived
