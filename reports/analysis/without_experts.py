"""Does a verdict hang on one person? Both figures with each expert left out in turn."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from elicitation.inputs import CONSENSUS
from reports.analysis.cross_checks import check_of
from reports.analysis.model import Model
from reports.analysis.standing import both_within
from riskweb.wording import listed
from survival.inputs import Campaign


class WithoutExpert(NamedTuple):
    """A row of `without_experts`."""

    campaign: str
    expert: str
    loss: float
    cross_check: float


def rows(model: Model) -> list[WithoutExpert]:
    """A consensus stays, since it is the room's answer.

    A fault that only the missing expert judged blanks the figures.
    """
    campaigns = model.snapshot.campaigns
    if not campaigns:
        return []
    experts = {*model.panel.experts, *model.panel.scored_experts} - {CONSENSUS}
    by_campaign = defaultdict(list)
    for expert in sorted(experts):
        rest = model.without_expert(expert)
        for campaign in campaigns:
            row = WithoutExpert(
                campaign=campaign.id,
                expert=expert,
                loss=rest.best.loss(campaign, model.options),
                cross_check=check_of(rest, campaign).loss,
            )
            by_campaign[campaign.id].append(row)
    return list(chain.from_iterable(by_campaign.values()))


def one_person_warnings(
    model: Model, campaign: Campaign, left_out: Sequence[WithoutExpert]
) -> Iterator[str]:
    """Where leaving out one expert would change whether both figures meet the limit."""
    limit = campaign.acceptable_loss
    published = model.best.loss(campaign, model.options)
    passes = both_within(published, check_of(model, campaign).loss, limit)
    deciding = []
    for row in left_out:
        if row.campaign == campaign.id and both_within(row.loss, row.cross_check, limit) != passes:
            deciding.append(row)
    if not deciding:
        return
    if not passes:
        outcome = "both figures would be within the limit"
    elif all(math.isnan(row.cross_check) for row in deciding):
        outcome = "there would be no figure"
    else:
        outcome = "the figures would no longer both be within the limit"
    experts = listed((row.expert for row in deciding), "or", most=5)
    yield f"The verdict hangs on one person: without expert {experts}, {outcome}."
