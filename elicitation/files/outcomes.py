"""How a mission ended, from the words that people use for it."""

import re

from elicitation.inputs import ABORTED, LOST, RECOVERED
from riskweb.tables.columns import Spelling

_VEHICLE = r"(the )?(vehicle|auv|uuv|glider|sub|robot)"
_THE_VEHICLE_WAS = rf"({_VEHICLE} )?(was )?"
_THE_MISSION_WAS = r"((mission|dive|run|deployment) )?(was )?"
# Each must fit a whole clause. So "lost comms" fits none, and nor do "failed" and "missing", which
# leave open whether the vehicle came back.
_CLAUSES = {
    LOST: re.compile(
        rf"{_THE_VEHICLE_WAS}((presumed |declared )?lost|destroyed|unrecovered"
        r"|(not|never) (recovered|retrieved|returned)|(did not|didn't|failed to) return)"
        r"( at sea| under (the )?ice)?"
        rf"|(total |{_VEHICLE} )?loss|(loss of|lost) {_VEHICLE}"
    ),
    ABORTED: re.compile(
        rf"{_THE_MISSION_WAS}((early |emergency )?abort(ed)?( early)?|cut short"
        r"|(ended|terminated|stopped) early)|aborted (mission|dive|run)"
    ),
    RECOVERED: re.compile(
        rf"{_THE_VEHICLE_WAS}(safely )?(recovered|retrieved|returned)( safely| ok| normally)?"
        rf"|{_THE_MISSION_WAS}(ok|okay|good|normal|nominal|success(ful)?|completed?)"
        r"( successfully)?"
    ),
}
# Not a slash, since "aborted/lost" may mean either.
_BETWEEN_CLAUSES = re.compile(r"[,;:.!()&]| [-–—] |\b(?:and|but|then)\b")
_WHERE = {"at sea", "under ice", "under the ice"}
# What clauses say together. "Lost, recovered" is not here: it may have been found again.
_TOGETHER = {
    frozenset({LOST}): LOST,
    frozenset({LOST, ABORTED}): LOST,
    frozenset({ABORTED}): ABORTED,
    frozenset({ABORTED, RECOVERED}): ABORTED,
    frozenset({RECOVERED}): RECOVERED,
}


def outcome_in(words: str) -> str | None:
    """Recovered, aborted or lost, or None unless every one of the words is understood."""
    plain = words.casefold().replace("_", " ").replace("’", "'")
    said = set()
    for part in _BETWEEN_CLAUSES.split(plain):
        clause = " ".join(part.replace("-", " ").split())
        if clause and clause not in _WHERE:
            said.add(_meaning(clause))
    return _TOGETHER.get(frozenset(said))


def _meaning(clause: str) -> str:
    """Its outcome, or blank."""
    for outcome, pattern in _CLAUSES.items():
        if pattern.fullmatch(clause):
            return outcome
    return ""


def read_outcome(cell: str, spelling: Spelling) -> str:
    outcome = outcome_in(cell)
    if outcome is None:
        raise ValueError(
            "This does not say for sure whether the vehicle came back. "
            "Write recovered, aborted or lost."
        )
    return outcome


def outcome_asked_by(heading: str) -> str:
    """What a yes means under a heading such as "Lost?" or "Recovered?". Blank for any other."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    words = " ".join(re.findall(r"[^\W_]+", spaced.casefold()))
    words = re.sub(r"^(was|is) | (y n|yes no|true false)$", "", words)
    if re.fullmatch(rf"{_THE_VEHICLE_WAS}(recovered|retrieved|returned|survived)", words):
        return RECOVERED
    return LOST if _CLAUSES[LOST].fullmatch(words) else ""
