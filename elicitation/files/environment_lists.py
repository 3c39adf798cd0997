"""Several environments in one cell. Spaces part them, and yet an id or a name may hold a space."""

import re
from collections.abc import Sequence

from riskweb.problems import quoted
from riskweb.tables.references import Ids

# Something in quotes, or else a run of words up to the next quote, comma or semicolon.
_PART = re.compile(r'"((?:[^"]|"")*)"|([^",;]+)')


def read_environments(cell: str, known: Ids) -> tuple[str, ...]:
    """Raises ValueError, with the remedy, unless the cell has exactly one meaning."""
    parts = _PART.findall(cell)
    if cell.count('"') % 2 or not parts:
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
    """With quotes only where it would otherwise be misread."""
    bare = " ".join(ids)
    try:
        if not ids or read_environments(bare, known) == tuple(ids):
            return bare
    except ValueError:
        pass
    return " ".join('"' + each.replace('"', '""') + '"' for each in ids)


def _one(given: str, known: Ids) -> str:
    found = known.find(given)
    if found is None:
        raise ValueError(f"{quoted(given)}: {known.remedy(given)}")
    return found


def _one_or_several(given: str, known: Ids) -> list[str]:
    words = given.split()
    whole = known.find(given)
    if whole is None or known.unknown:
        return [_one(word, known) for word in words]
    if len(words) > 1 and all(known.find(word) for word in words):
        raise ValueError(
            f"{quoted(given)} could be one environment or several. Put quotes round one, or commas between several."
        )
    return [whole]
