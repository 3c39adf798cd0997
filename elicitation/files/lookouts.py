"""Signs of a loss, a repeat or a fix's date in a column that is not read. Dropping one could flatter the vehicle."""

import re
from collections.abc import Sequence

from riskweb.tables.columns import Lookout

_VEHICLE = r"(vehicle|auv|uuv|glider|sub|robot)"
# Not "lost" alone, since vehicles lose signals and the sea bed every day.
_LOSS_IN_PROSE = re.compile(
    rf"\b({_VEHICLE} (was |is )?lost(?! (the|its|a|all|power|contact|comms|communications?|gps|signal|track)\b)"
    rf"|(loss of|lost) (the )?{_VEHICLE}(?! ?\w)|(not|never) recovered|lost at sea|total loss)\b"
)
_LOSS_ALONE = re.compile(
    r"(presumed )?(lost|loss|missing|sank|sunk|unrecovered|destroyed)( (under|in|at|on) .*)?"
)
_NAMES_AN_OUTCOME = {
    "outcome",
    "outcomes",
    "fate",
    "lost",
    "loss",
    "losses",
    "recovered",
    "returned",
    "survived",
}
_MAY_NAME_AN_OUTCOME = {"status", "result", "success", "successful", "ended"}
_HARMLESS = re.compile(
    r"ok|good|normal|success(ful)?|complete(d)?|done|recovered|abort(ed)?|open|closed|fixed|resolved|pending"
)
_FILLERS = {"", "none", "n a", "nil"}


def _words(text: str) -> list[str]:
    # Split at capitals too, for a heading such as VehicleLost.
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:500]).casefold())


def _said(cells: Sequence[str]) -> set[str]:
    return {" ".join(_words(cell)) for cell in set(cells)} - _FILLERS


def tells_of_a_loss(text: str) -> bool:
    """Whether a note or a cell seems to say that the vehicle did not come back."""
    clauses = [" ".join(_words(clause)) for clause in re.split(r"[.,;:\n]", text)]
    return any(_LOSS_ALONE.fullmatch(clause) or _LOSS_IN_PROSE.search(clause) for clause in clauses)


def _outcome(heading: str, cells: Sequence[str]) -> bool:
    words = set(_words(heading))
    if words & _NAMES_AN_OUTCOME:
        return True
    if words & _MAY_NAME_AN_OUTCOME and not words & {"date", "time"}:
        return not all(_HARMLESS.fullmatch(each) for each in _said(cells))
    return any(tells_of_a_loss(cell) for cell in set(cells))


def _environments_of_a_loss(heading: str, cells: Sequence[str]) -> bool:
    return bool(re.search(r"\bcount(s|ed)? in\b", " ".join(_words(heading))) and _said(cells))


def _repeat(heading: str, cells: Sequence[str]) -> bool:
    named = re.search(r"\b(repeat|recur|reoccur|same as)", " ".join(_words(heading)))
    return bool(named and _said(cells))


def _date(heading: str, cells: Sequence[str]) -> bool:
    return bool(set(_words(heading)) & {"date", "since", "fitted", "when"} and _said(cells))


def _date_of_a_fix(heading: str, cells: Sequence[str]) -> bool:
    about_a_fix = re.search(r"\b(fix|fitted|repair|mitigat|action)", " ".join(_words(heading)))
    return bool(about_a_fix) and _date(heading, cells)


OUTCOME = Lookout(
    _outcome,
    "This column seems to say how missions ended, and no loss may be missed. "
    'Give the missions a column "outcome" in its place, holding recovered, aborted or lost.',
)
LOSS_ON_A_SHEET = Lookout(
    _outcome,
    'This sheet is not read, but seems to tell of a loss. Give it the columns "mission" and "outcome".',
)
COUNTS_IN = Lookout(
    _environments_of_a_loss, 'This column seems to say where a loss counts. Head it "counts_in".'
)
REPEATS = Lookout(
    _repeat,
    'This column seems to say which faults came back. Head it "repeats", and give each original\'s id.',
)
_SINCE = 'This column seems to say when fixes were fitted. Head it "since".'
# Among fixes any date is likely to be theirs. In a log it has to say so.
SINCE_AMONG_FIXES = Lookout(_date, _SINCE)
SINCE_IN_A_LOG = Lookout(_date_of_a_fix, _SINCE)
