"""The words and the colour of each standing, which are the same wherever it is shown."""

from collections.abc import Iterable
from typing import NamedTuple

from reports.analysis.standing import CLOSE, NO_FIGURE, NO_LIMIT, NOT_SHOWN, OVER, WITHIN


class Standing(NamedTuple):
    """`badge` stands alone in a list, `answer` heads a page, and `may_go` is for a column that asks just that."""

    badge: str
    answer: str
    may_go: str
    tone: str


# From the worst to the best.
STANDINGS = {
    OVER: Standing("Over the limit", "Over the limit: it should not go as planned", "No", "over"),
    NOT_SHOWN: Standing(
        "Not shown to be within the limit",
        "Not cleared to go: it has not been shown to be within the limit",
        "Not cleared",
        "not-shown",
    ),
    NO_FIGURE: Standing(
        "No figure", "No figure: it cannot be cleared to go", "Not cleared", "no-figure"
    ),
    CLOSE: Standing(
        "Within, but not clearly", "Within the limit, but not clearly", "A close call", "unclear"
    ),
    NO_LIMIT: Standing("No limit set", "No limit set, so no verdict", "No verdict", "no-limit"),
    WITHIN: Standing("Within the limit", "Within the limit: it may go as planned", "Yes", "within"),
}


def worst_tone(standings: Iterable[str]) -> str:
    """Green only if there are standings and all are `within`."""
    found = set(standings)
    for standing, words in STANDINGS.items():
        if standing in found:
            return words.tone
    return STANDINGS[NO_LIMIT].tone
