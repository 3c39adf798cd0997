"""The words and the colour of each standing, which are the same wherever it is shown."""

from collections.abc import Iterable
from typing import NamedTuple

from reports.analysis.standing import CLOSE, NO_FIGURE, NO_LIMIT, NOT_SHOWN, OVER, WITHIN


class Standing(NamedTuple):
    """`badge` stands alone in a list, and `answer` heads a page.

    `may_go` is for a column that asks just that, and `tone` names the colour.
    """

    badge: str
    answer: str
    may_go: str
    tone: str


# From the worst to the best.
STANDINGS = {
    OVER: Standing(
        badge="Over the limit",
        answer="Over the limit: it should not go as planned",
        may_go="No",
        tone="over",
    ),
    NOT_SHOWN: Standing(
        badge="Not shown to be within the limit",
        answer="Not cleared to go: it has not been shown to be within the limit",
        may_go="Not cleared",
        tone="not-shown",
    ),
    NO_FIGURE: Standing(
        badge="No figure",
        answer="No figure: it cannot be cleared to go",
        may_go="Not cleared",
        tone="no-figure",
    ),
    CLOSE: Standing(
        badge="Within, but not clearly",
        answer="Within the limit, but not clearly",
        may_go="A close call",
        tone="unclear",
    ),
    NO_LIMIT: Standing(
        badge="No limit set",
        answer="No limit set, so no verdict",
        may_go="No verdict",
        tone="no-limit",
    ),
    WITHIN: Standing(
        badge="Within the limit",
        answer="Within the limit: it may go as planned",
        may_go="Yes",
        tone="within",
    ),
}


def worst_tone(standings: Iterable[str]) -> str:
    """Green only if there are standings and all are `within`."""
    found = set(standings)
    for standing, words in STANDINGS.items():
        if standing in found:
            return words.tone
    return STANDINGS[NO_LIMIT].tone
