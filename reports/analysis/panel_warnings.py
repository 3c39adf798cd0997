"""Warnings about whose answers a campaign's verdict rests on."""

from collections.abc import Iterator

import numpy as np

from elicitation.inputs import ALL, CONSENSUS, MITIGATION, Quantity
from elicitation.queries import exchanges
from reports.analysis.model import UPDATED, Model
from reports.labels import group_label
from riskweb.wording import counted, listed
from survival.inputs import Campaign

FEW_EXPERTS = 4
_RISKIEST = 3


def panel_warnings(model: Model, campaign: Campaign) -> Iterator[str]:
    group = model.options.group
    needed = {
        root for each in campaign.environments for root in model.snapshot.judged_sources(each)
    }
    names = {
        each: described.name for each, described in model.environments.items() if each in needed
    }
    if group != ALL:
        yield from _left_out(model, names, group)
    yield from _open_queries(model, needed)
    if alone := sorted(
        {fault for environment in names for fault in _judged_alone(model, environment, group)}
    ):
        subject = (
            f"faults {listed(alone, most=5)}, which are"
            if alone[1:]
            else f"fault {alone[0]}, which is"
        )
        yield f"One expert alone gives a figure for {subject} among the riskiest."
    for environment, name in names.items():
        if (size := voices(model, environment, group)) == 1:
            yield f"The figures for {name} rest mostly on one expert or one agreed answer, so the range is too narrow."
        elif 1 < size < FEW_EXPERTS:
            yield f"The figures for {name} rest on only {size} experts, so the range is likely too narrow."
        if model.options.pool == "log" and (faults := vetoed(model, environment, group)):
            yield f"In {name}, an answer of 0 vetoes the rest on {counted(len(faults), 'fault')}, taken as harmless."
        pool = model.panel.loss_pool(environment, group)
        if model.panel.scores and (
            unweighted := int((pool.weightless & (pool.experts > 1) & model.at_sea).sum())
        ):
            yield f"In {name}, weights are equal on {counted(unweighted, 'fault')} that no weighted expert judged."


def _open_queries(model: Model, environments: set[str]) -> Iterator[str]:
    if not model.snapshot.queries:
        return
    panel = model.panel
    groups = {
        each: model.options.group
        for environment in environments
        for each in _at_sea(model, environment)
    }
    groups |= {Quantity(MITIGATION, each.item): ALL for each in groups}
    waiting = {
        each.query.thread: each.query.quantity
        for each in exchanges(model.snapshot)
        if not each.after
    }
    if faults := [
        quantity.item
        for thread, quantity in waiting.items()
        if quantity in groups
        and any(
            panel.answers[at].thread == thread for at in panel.counted(quantity, groups[quantity])
        )
    ]:
        yield (
            f"{counted(len(faults), 'answer')} that the facilitator queried still {'count' if faults[1:] else 'counts'}"
            f" as given, with no reply from the expert: on {listed(dict.fromkeys(faults), most=5)}."
        )


def _at_sea(model: Model, environment: str) -> list[Quantity]:
    """Each once, however many repeats take their figure from it."""
    quantities = model.panel.loss_quantities(environment)
    return list(dict.fromkeys(quantities[place] for place in np.flatnonzero(model.at_sea)))


def _experts(model: Model, answers: list[int]) -> set[str]:
    return {model.panel.answers[index].expert for index in answers}


def voices(model: Model, environment: str, group: str) -> int:
    """How many experts carry weight in the typical fault's figure, and at most all who answered for the group."""
    each = model.panel.loss_pool(environment, group).voices[model.at_sea]
    members = _experts(
        model,
        [
            index
            for quantity in _at_sea(model, environment)
            for index in model.panel.own(quantity, group)
        ],
    )
    typical = int(np.ceil(np.median(each))) if each.size else 0
    return min(typical, len(members)) if members else typical


def _judged_alone(model: Model, environment: str, group: str) -> list[str]:
    """Of the riskiest faults once fixes are counted, those with one voice where the typical fault has more."""
    if voices(model, environment, group) < 2:
        return []
    pool, asked = (
        model.panel.loss_pool(environment, group),
        model.panel.loss_quantities(environment),
    )
    risk = np.nan_to_num(pool.linear) * (1 - model.fixed_share(UPDATED)) * model.at_sea
    return [
        asked[place].item
        for place in np.lexsort((np.array(model.faults), -risk))[:_RISKIEST]
        if risk[place] > 0
        and pool.voices[place] == 1
        and CONSENSUS not in _experts(model, model.panel.counted(asked[place], group))
    ]


def vetoed(model: Model, environment: str, group: str) -> list[str]:
    """The faults whose log pool is zero although some expert gave a chance of loss."""
    pool = model.panel.loss_pool(environment, group)
    return [model.faults[place] for place in np.flatnonzero((pool.vetoes > 0) & (pool.linear > 0))]


def _left_out(model: Model, names: dict[str, str], group: str) -> Iterator[str]:
    panel, label = model.panel, group_label(group, inline=True)
    others, agreed, empty, gaps = False, set(), [], []
    for environment, name in names.items():
        asked = _at_sea(model, environment)
        answered = [quantity for quantity in asked if panel.own(quantity, group)]
        for quantity in answered:
            unheard = _experts(model, panel.own(quantity, ALL)) - _experts(
                model, panel.own(quantity, group)
            )
            others |= bool(
                _experts(model, panel.by_quantity[quantity])
                - _experts(model, panel.own(quantity, group))
                - {CONSENSUS}
            )
            agreed |= {quantity.item} if CONSENSUS in unheard else set()
        if not answered:
            empty.append(f"all of {name}")
        elif len(answered) < len(asked):
            gaps.append(f"{counted(len(asked) - len(answered), 'fault')} in {name}")
    if others:
        yield f"Each figure uses {label}, and leaves out the other experts."
    if agreed:
        yield f"Using {label} leaves out the panel's consensus on {counted(len(agreed), 'fault')}."
    if empty or gaps:
        yield f"All experts' figures stand in where {label} gave no answer: {listed([*empty, *gaps])}."
