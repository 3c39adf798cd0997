"""Several environments in one cell.

Spaces part them, and yet an id or a name may hold a space.
"""

import re
from collections.abc import Sequence

from riskweb.problems import quoted
from riskweb.tables.references import Ids

# Something in quotes, or else a run of words up to the next quote, comma or semicolon.
_PART = re.compile(r'"((?:[^"]|"")*)"|([^",;]+)')


def read_environments(cell: str, known: Ids) -> tuple[str, ...]:
    """The ids that a cell lists, each once.

    Raises ValueError, with the remedy, unless the cell has exactly one meaning.
    """
    parts = _PART.findall(cell)
    has_an_open_quote = cell.count('"') % 2 == 1
    if has_an_open_quote or not parts:
        raise ValueError(
            "List the environments' ids with spaces between them, and close any quotes."
        )
    found: list[str] = []
    for in_quotes, bare in parts:
        if in_quotes:
            found.append(_one(in_quotes.replace('""', '"'), known))
        elif bare.strip():
            found += _one_or_several(bare.strip(), known)
    if not found:
        raise ValueError("Name an environment, or leave the cell empty.")
    return tuple(dict.fromkeys(found))


def write_environments(ids: Sequence[str], known: Ids) -> str:
    """The ids as a cell, with quotes only where it would otherwise be misread."""
    bare = " ".join(ids)
    if not ids or _reads_as(bare, ids, known):
        return bare
    return " ".join(_in_quotes(id_) for id_ in ids)


def _reads_as(cell: str, ids: Sequence[str], known: Ids) -> bool:
    try:
        return read_environments(cell, known) == tuple(ids)
    except ValueError:
        return False


def _in_quotes(text: str) -> str:
    escaped = text.replace('"', '""')
    return f'"{escaped}"'


def _one(given: str, known: Ids) -> str:
    found = known.find(given)
    if found is None:
        raise ValueError(f"{quoted(given)}: {known.remedy(given)}")
    return found


def _one_or_several(given: str, known: Ids) -> list[str]:
    """Words without quotes may be one environment's name, or may each name an environment."""
    words = given.split()
    whole = known.find(given)
    if whole is None or known.unknown:
        return [_one(word, known) for word in words]
    if len(words) > 1 and all(known.find(word) for word in words):
        raise ValueError(
            f"{quoted(given)} could be one environment or several. "
            "Put quotes round one, or commas between several."
        )
    return [whole]
