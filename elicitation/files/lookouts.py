"""Signs of a loss, a repeat or a fix's date in a column that is not read.

Dropping such a column could flatter the vehicle.
"""

import re
from collections.abc import Sequence

from riskweb.tables.columns import Lookout

_VEHICLE = r"(vehicle|auv|uuv|glider|sub|robot)"
# Not "lost" alone, since vehicles lose signals and the sea bed every day.
_LOSS_IN_PROSE = re.compile(
    rf"\b({_VEHICLE} (was |is )?lost"
    r"(?! (the|its|a|all|power|contact|comms|communications?|gps|signal|track)\b)"
    rf"|(loss of|lost) (the )?{_VEHICLE}(?! ?\w)"
    r"|(not|never) recovered|lost at sea|total loss)\b"
)
_LOSS_ALONE = re.compile(
    r"(presumed )?(lost|loss|missing|sank|sunk|unrecovered|destroyed)( (under|in|at|on) .*)?"
)
_PERHAPS_A_LOSS = re.compile(
    r"\b(never|not|didn t|failed to) (been |be )?(re)?(surfaced?|return(ed)?|c[ao]me (back|up|home)"
    r"|retrieved|recovered|(seen|heard|found)( from| of)? (again|since))\b"
    r"|\b(never (found|seen|heard)|presumed|written off|write off|unrecover\w+|sank|sunk|imploded"
    r"|no recovery|went missing|search (was )?(called off|abandoned|failed|unsuccessful))\b"
    rf"|\b{_VEHICLE} (is |was )?(missing|gone|destroyed|abandoned|disappeared|vanished)\b"
    r"|\b(verloren|verschollen|perdue?|perdid[oa]|disperso|tapt|förlorad)$|亡失|喪失|未回収"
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
    r"ok|good|normal|success(ful)?|complete(d)?|done|recovered|abort(ed)?"
    r"|open|closed|fixed|resolved|pending"
)
_NAMES_A_CHOICE = {"outcome", "outcomes", "fate", "choice"}
_SURVIVAL = re.compile(rf"s|({_VEHICLE} )?(surviv\w+|recover\w*|returns?|safe)")
_LOSS = re.compile(rf"l|({_VEHICLE} )?(lost|loss)")
_FILLERS = {"", "none", "n a", "nil"}


def _words(text: str) -> list[str]:
    """The words of a text's first 500 characters, in lower case."""
    # Split at capitals too, for a heading such as VehicleLost.
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:500])
    return re.findall(r"[^\W_]+", spaced.casefold())


def _phrase(text: str) -> str:
    """Its words, with single spaces between them and no punctuation."""
    return " ".join(_words(text))


def _said(cells: Sequence[str]) -> set[str]:
    """The different phrases in a column, but for those that stand for an empty cell."""
    return {_phrase(cell) for cell in set(cells)} - _FILLERS


def tells_of_a_loss(text: str) -> bool:
    """Whether a note or a cell seems to say that the vehicle did not come back."""
    for clause in re.split(r"[.,;:\n]", text):
        phrase = _phrase(clause)
        if _LOSS_ALONE.fullmatch(phrase) or _LOSS_IN_PROSE.search(phrase):
            return True
    return False


def hints_at_a_loss(text: str) -> bool:
    """Whether it is worth asking if the vehicle came back."""
    return tells_of_a_loss(text) or bool(_PERHAPS_A_LOSS.search(_phrase(text)))


def _sees_outcomes(heading: str, cells: Sequence[str]) -> bool:
    words = set(_words(heading))
    if words & _NAMES_AN_OUTCOME:
        return True
    if words & _MAY_NAME_AN_OUTCOME and not words & {"date", "time"}:
        return not all(_HARMLESS.fullmatch(phrase) for phrase in _said(cells))
    return any(tells_of_a_loss(cell) for cell in set(cells))


def _sees_chosen_outcomes(heading: str, cells: Sequence[str]) -> bool:
    if set(_words(heading)) & _NAMES_A_CHOICE:
        return True
    said = _said(cells)
    survivals = [phrase for phrase in said if _SURVIVAL.fullmatch(phrase)]
    losses = [phrase for phrase in said if _LOSS.fullmatch(phrase)]
    return bool(survivals) and len(survivals) + len(losses) > len(said) / 2


def _sees_where_losses_count(heading: str, cells: Sequence[str]) -> bool:
    heading_says_so = re.search(r"\bcount(s|ed)? in\b", _phrase(heading))
    return bool(heading_says_so and _said(cells))


def _sees_repeats(heading: str, cells: Sequence[str]) -> bool:
    heading_says_so = re.search(r"\b(repeat|recur|reoccur|same as)", _phrase(heading))
    return bool(heading_says_so and _said(cells))


def _sees_dates(heading: str, cells: Sequence[str]) -> bool:
    heading_says_so = set(_words(heading)) & {"date", "since", "fitted", "when"}
    return bool(heading_says_so and _said(cells))


def _sees_dates_of_fixes(heading: str, cells: Sequence[str]) -> bool:
    about_a_fix = re.search(r"\b(fix|fitted|repair|mitigat|action)", _phrase(heading))
    return bool(about_a_fix) and _sees_dates(heading, cells)


OUTCOME = Lookout(
    _sees_outcomes,
    "This column seems to say how missions ended, and no loss may be missed. "
    'Give the missions a column "outcome" in its place, holding recovered, aborted or lost.',
)
LOSS_ON_A_SHEET = Lookout(
    _sees_outcomes,
    "This sheet is not read, but seems to tell of a loss. "
    'Give it the columns "mission" and "outcome".',
)
CHOSEN_OUTCOME = Lookout(
    _sees_chosen_outcomes,
    "This column seems to say which outcome each probability is of, but a judgment is always a "
    'chance of loss. Head it "outcome", and name the table "forced_choice".',
)
COUNTS_IN = Lookout(
    _sees_where_losses_count, 'This column seems to say where a loss counts. Head it "counts_in".'
)
REPEATS = Lookout(
    _sees_repeats,
    "This column seems to say which faults came back. "
    'Head it "repeats", and give each original\'s id.',
)
_SINCE = 'This column seems to say when fixes were fitted. Head it "since".'
# Among fixes any date is likely to be theirs. In a log it has to say so.
SINCE_AMONG_FIXES = Lookout(_sees_dates, _SINCE)
SINCE_IN_A_LOG = Lookout(_sees_dates_of_fixes, _SINCE)
