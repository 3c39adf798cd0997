"""A campaign's standing: the one answer to "may it go?", from both figures."""

import math
from dataclasses import dataclass

NO_FIGURE = "no_figure"
NO_LIMIT = "no_limit"
OVER = "over"
NOT_SHOWN = "not_shown"
CLOSE = "close"
WITHIN = "within"
STANDINGS = (NO_FIGURE, NO_LIMIT, OVER, NOT_SHOWN, CLOSE, WITHIN)


@dataclass(frozen=True, kw_only=True)
class Figures:
    """All that a standing rests on. A blank is NaN.

    `beyond_log` says that a leg is longer than any logged mission.
    """

    published: float
    cross_check: float
    published_high: float = math.nan
    cross_check_high: float = math.nan
    by_all_experts: float = math.nan
    beyond_log: bool = False


def standing_of(figures: Figures, limit: float | None) -> str:
    """The first standing that applies.

    A blank published figure is passed over, since NaN is over no limit.
    """
    if math.isnan(figures.published) and math.isnan(figures.cross_check):
        return NO_FIGURE
    if limit is None:
        return NO_LIMIT
    if figures.published > limit:
        return OVER
    if math.isnan(figures.cross_check) or figures.cross_check > limit:
        return NOT_SHOWN
    doubts = (figures.published_high, figures.cross_check_high, figures.by_all_experts)
    if figures.beyond_log or any(doubt > limit for doubt in doubts):
        return CLOSE
    return WITHIN


def both_within(published: float, cross_check: float, limit: float | None) -> bool:
    """Whether the figures themselves meet the limit, whatever their ranges do."""
    return standing_of(Figures(published=published, cross_check=cross_check), limit) == WITHIN
