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
    needed = set()
    for environment in campaign.environments:
        needed.update(model.snapshot.judged_sources(environment))
    # In the study's order.
    environments = [environment for environment in model.environments if environment in needed]
    if model.options.group != ALL:
        yield from _left_out(model, environments)
        yield from _stood_in_for(model, environments)
    yield from _open_queries(model, environments)
    yield from _judged_alone(model, environments)
    for environment in environments:
        yield from _thin_panel(model, environment)


def _at_sea(model: Model, environment: str) -> list[Quantity]:
    """Each once, however many repeats take their figure from it."""
    quantities = model.panel.loss_quantities(environment)
    at_sea = [quantities[position] for position in np.flatnonzero(model.at_sea)]
    return list(dict.fromkeys(at_sea))


def _experts(model: Model, answers: list[int]) -> set[str]:
    return {model.panel.answers[index].expert for index in answers}


def voices(model: Model, environment: str, group: str) -> int:
    """How many experts carry weight in the typical fault's figure, at most the group's members."""
    by_fault = model.panel.loss_pool(environment, group).voices[model.at_sea]
    if not by_fault.size:
        return 0
    typical = int(np.ceil(np.median(by_fault)))
    members = set()
    for quantity in _at_sea(model, environment):
        members |= _experts(model, model.panel.own(quantity, group))
    if not members:
        return typical
    return min(typical, len(members))


def vetoed(model: Model, environment: str, group: str) -> list[str]:
    """The faults whose log pool is zero although some expert gave a chance of loss."""
    pool = model.panel.loss_pool(environment, group)
    positions = np.flatnonzero((pool.vetoes > 0) & (pool.linear > 0))
    return [model.faults[position] for position in positions]


def _left_out(model: Model, environments: list[str]) -> Iterator[str]:
    """What the study's group passes over, where it has answers of its own."""
    panel = model.panel
    group = model.options.group
    leaves_out_experts = False
    consensus_left_out = set()
    for environment in environments:
        for quantity in _at_sea(model, environment):
            heard = _experts(model, panel.own(quantity, group))
            if not heard:
                continue
            if _experts(model, panel.by_quantity[quantity]) - heard - {CONSENSUS}:
                leaves_out_experts = True
            if CONSENSUS in _experts(model, panel.own(quantity, ALL)) - heard:
                consensus_left_out.add(quantity.item)
    label = group_label(group, inline=True)
    if leaves_out_experts:
        yield f"Each figure uses {label}, and leaves out the other experts."
    if consensus_left_out:
        faults = counted(len(consensus_left_out), "fault")
        yield f"Using {label} leaves out the panel's consensus on {faults}."


def _stood_in_for(model: Model, environments: list[str]) -> Iterator[str]:
    group = model.options.group
    whole_environments = []
    some_faults = []
    for environment in environments:
        name = model.environments[environment].name
        asked = _at_sea(model, environment)
        unanswered = [quantity for quantity in asked if not model.panel.own(quantity, group)]
        if len(unanswered) == len(asked):
            whole_environments.append(f"all of {name}")
        elif unanswered:
            some_faults.append(f"{counted(len(unanswered), 'fault')} in {name}")
    if whole_environments or some_faults:
        yield (
            f"All experts' figures stand in where {group_label(group, inline=True)} "
            f"gave no answer: {listed(whole_environments + some_faults)}."
        )


def _open_queries(model: Model, environments: list[str]) -> Iterator[str]:
    faults = _queried_but_counted(model, environments)
    if faults:
        verb = "counts" if len(faults) == 1 else "count"
        yield (
            f"{counted(len(faults), 'answer')} that the facilitator queried still {verb} as given, "
            f"with no reply from the expert: on {listed(dict.fromkeys(faults), most=5)}."
        )


def _queried_but_counted(model: Model, environments: list[str]) -> list[str]:
    """The fault of each answer in the figures that awaits a reply to a query."""
    if not model.snapshot.queries:
        return []
    # The group that gives each quantity its figure. Fixes always go by all experts.
    groups = {}
    for environment in environments:
        for quantity in _at_sea(model, environment):
            groups[quantity] = model.options.group
            groups[Quantity(MITIGATION, quantity.item)] = ALL
    waiting = {}
    for exchange in exchanges(model.snapshot):
        if not exchange.after and exchange.query.quantity in groups:
            waiting[exchange.query.thread] = exchange.query.quantity
    faults = []
    for thread, quantity in waiting.items():
        counted_answers = model.panel.counted(quantity, groups[quantity])
        if any(model.panel.answers[index].thread == thread for index in counted_answers):
            faults.append(quantity.item)
    return faults


def _judged_alone(model: Model, environments: list[str]) -> Iterator[str]:
    faults: set[str] = set()
    for environment in environments:
        faults.update(_risky_with_one_voice(model, environment))
    if not faults:
        return
    names = listed(sorted(faults), most=5)
    subject = f"fault {names}, which is" if len(faults) == 1 else f"faults {names}, which are"
    yield f"One expert alone gives a figure for {subject} among the riskiest."


def _risky_with_one_voice(model: Model, environment: str) -> Iterator[str]:
    """Of the riskiest faults once fixes are counted, those with one voice where most have more."""
    group = model.options.group
    if voices(model, environment, group) < 2:
        return
    pool = model.panel.loss_pool(environment, group)
    quantities = model.panel.loss_quantities(environment)
    risk = np.nan_to_num(pool.linear) * (1 - model.fixed_share(UPDATED)) * model.at_sea
    riskiest_first = np.lexsort((np.array(model.faults), -risk))
    for position in riskiest_first[:_RISKIEST]:
        quantity = quantities[position]
        is_agreed = CONSENSUS in _experts(model, model.panel.counted(quantity, group))
        if risk[position] > 0 and pool.voices[position] == 1 and not is_agreed:
            yield quantity.item


def _thin_panel(model: Model, environment: str) -> Iterator[str]:
    name = model.environments[environment].name
    group = model.options.group
    size = voices(model, environment, group)
    if size == 1:
        yield (
            f"The figures for {name} rest mostly on one expert or one agreed answer, "
            "so the range is too narrow."
        )
    elif 1 < size < FEW_EXPERTS:
        yield (
            f"The figures for {name} rest on only {size} experts, "
            "so the range is likely too narrow."
        )

    vetoed_faults = vetoed(model, environment, group)
    if model.options.pool == "log" and vetoed_faults:
        faults = counted(len(vetoed_faults), "fault")
        yield f"In {name}, an answer of 0 vetoes the rest on {faults}, taken as harmless."

    pool = model.panel.loss_pool(environment, group)
    unweighted = int((pool.weightless & (pool.experts > 1) & model.at_sea).sum())
    if model.panel.scores and unweighted:
        faults = counted(unweighted, "fault")
        yield f"In {name}, weights are equal on {faults} that no weighted expert judged."
