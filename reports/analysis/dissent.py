"""Warnings about a consensus that its workshop did not stand behind. It counts all the same."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from elicitation.inputs import ALL, CONSENSUS, EVENT, LOSS, MITIGATION, Quantity, Vote
from elicitation.workshops.minutes import is_opposed, votes_on
from reports.analysis.deployment_warnings import EVENTS
from reports.analysis.model import Model
from reports.analysis.study_warnings import DECISION, NOTE, Caveat
from riskweb.wording import listed
from survival.inputs import Campaign

# The subject of these warnings, unless they are about a tree's events.
VOTES = "Workshop votes"

_Votes = Mapping[Quantity, tuple[Vote, ...]]


def campaign_dissent(model: Model, campaign: Campaign) -> list[Caveat]:
    """About each consensus on which this campaign's verdict rests."""
    votes = _votes(model)
    resting = _rests_on(model, campaign, votes)
    caveats = []
    for level, message in _messages(model, resting, votes):
        caveats.append(Caveat(VOTES, message, campaign=campaign.id, level=level))
    return caveats


def other_dissent(model: Model) -> Iterator[Caveat]:
    """About each consensus on which no campaign's verdict rests."""
    votes = _votes(model)
    told = set()
    for campaign in model.snapshot.campaigns:
        told.update(_rests_on(model, campaign, votes))
    events = []
    others = []
    for quantity in votes:
        if quantity.kind == EVENT:
            events.append(quantity)
        elif quantity not in told:
            others.append(quantity)
    for level, message in _messages(model, events, votes):
        yield Caveat(EVENTS, message, level=level)
    for level, message in _messages(model, others, votes):
        yield Caveat(VOTES, message, level=level)


def _votes(model: Model) -> _Votes:
    """The votes on each consensus in force that came from a workshop."""
    agreed = [answer for answer in model.panel.answers if answer.expert == CONSENSUS]
    return votes_on(agreed, model.snapshot)


def _rests_on(model: Model, campaign: Campaign, votes: _Votes) -> list[Quantity]:
    """Those of the quantities in `votes` whose consensus is in the campaign's figures."""
    if not votes:
        return []
    groups = _groups_behind(model, campaign)
    resting = []
    for quantity in votes:
        if quantity in groups:
            counted = model.panel.counted(quantity, groups[quantity])
            if any(model.panel.answers[index].expert == CONSENSUS for index in counted):
                resting.append(quantity)
    return resting


def _groups_behind(model: Model, campaign: Campaign) -> dict[Quantity, str]:
    """Each quantity in the campaign's figures, with the group that judges it."""
    groups = {}
    at_sea = np.flatnonzero(model.at_sea)
    for position in at_sea:
        original = model.faults[model.original_of[position]]
        # Fixes always go by all experts.
        groups[Quantity(MITIGATION, original)] = ALL
    for environment in campaign.environments:
        for source in model.snapshot.judged_sources(environment):
            losses = model.panel.loss_quantities(source)
            for position in at_sea:
                groups[losses[position]] = model.options.group
    return groups


def _messages(
    model: Model, quantities: Iterable[Quantity], votes: _Votes
) -> Iterator[tuple[str, str]]:
    """Each with its level. Every item is named, however many there are."""
    opposed = []
    unvoted = []
    doubted = []
    for quantity in quantities:
        name = _name(model, quantity)
        vote_count = len(votes[quantity])
        against = sum(not vote.agrees for vote in votes[quantity])
        if vote_count == 0:
            unvoted.append(name)
        elif is_opposed(votes[quantity]):
            opposed.append(f"{name} ({against} of {vote_count})")
        elif against:
            doubted.append(f"{name} ({against} of {vote_count})")

    still_counts = "It still counts, in place of the experts' own answers."
    if opposed:
        against_most = "Half or more of the votes stand against the consensus"
        yield DECISION, f"{against_most} on {listed(opposed)}. {still_counts}"
    if unvoted:
        yield DECISION, f"Nobody voted on the consensus on {listed(unvoted)}. {still_counts}"
    if doubted:
        yield NOTE, f"A minority dissents from the consensus on {listed(doubted)}."


def _name(model: Model, quantity: Quantity) -> str:
    if quantity.kind == LOSS:
        return f"fault {quantity.item} in {model.environments[quantity.environment].name}"
    if quantity.kind == MITIGATION:
        return f"the fix of fault {quantity.item}"
    return f"the {quantity.kind} {quantity.item}"
