"""Warnings about networks, and about the environments that they revise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bbn.inputs import Scenario
from bbn.methods.checks import check_network
from bbn.methods.revision import is_capped, revise
from bbn.wording import findings, unconfirmed_premise
from reports.analysis.model import Model
from reports.analysis.study_warnings import Caveat
from reports.labels import group_label
from riskweb.wording import counted, listed, plain
from survival.inputs import Campaign


def network_subject(name: str) -> str:
    return f"Network {name}"


def scenario_warnings(model: Model) -> Iterator[Caveat]:
    snapshot = model.snapshot
    networks = [snapshot.network_of(scenario) for scenario in snapshot.scenarios]
    for network in dict.fromkeys(networks):
        for finding in findings(network):
            yield Caveat(network_subject(network.name), finding)
    for scenario, network in zip(snapshot.scenarios, networks, strict=True):
        if not (scenario.revises or scenario.observed or scenario.target_in(network)):
            message = "It names no outcome, so it has no worst and best cases. Give it a target."
            yield Caveat(scenario.name, message)
    for scenario in snapshot.scenarios:
        if scenario.revises:
            for message in _revision_notes(model, scenario):
                yield Caveat(scenario.name, message)


def _is_used(model: Model, campaign: Campaign, scenario: Scenario) -> bool:
    return bool(scenario.revises) and scenario.id in model.snapshot.parts(campaign.environments)


def _revision_notes(model: Model, scenario: Scenario) -> Iterator[str]:
    # One that is used is warned of beside each verdict that rests on it.
    is_used = any(_is_used(model, campaign, scenario) for campaign in model.snapshot.campaigns)
    if not scenario.premise_confirmed and not is_used:
        yield _unconfirmed(model, scenario)
    capped = []
    for group in model.groups:
        mean, variance = model.best.moments(scenario.revises, replace(model.options, group=group))
        count = int(is_capped(mean, variance).sum())
        if count:
            capped.append(f"{counted(count, 'fault')} for {group_label(group, inline=True)}")
    if capped:
        yield f"The variance was too large for its mean, and was capped, on {listed(capped)}."


def network_doubts(model: Model, campaign: Campaign) -> list[str]:
    """For a verdict that rests on a network: its flaws, and its premise until that is confirmed."""
    doubts = []
    for scenario in model.snapshot.scenarios:
        if not _is_used(model, campaign, scenario):
            continue
        if findings(model.snapshot.network_of(scenario)):
            doubts.append(
                f"No expert judged {scenario.name}: it comes from the network {scenario.network}, "
                f"whose tables have known flaws.{_drift(model, scenario)}"
            )
        if not scenario.premise_confirmed:
            doubts.append(_unconfirmed(model, scenario))
    return doubts


def _unconfirmed(model: Model, scenario: Scenario) -> str:
    revised = model.environments[scenario.revises]
    return unconfirmed_premise(scenario, model.snapshot.network_of(scenario), revised.name)


def _drift(model: Model, scenario: Scenario) -> str:
    """A sentence on how far the network moves this study's faults where it should move none."""
    check = check_network(model.snapshot.network_of(scenario))
    mean, variance = model.best.moments(scenario.revises, model.options)
    risky = mean > 0
    if check.reference is None or not check.changes_reference or not risky.any():
        return ""
    revised = revise(mean, variance, check.reference)
    factor = float(np.median(revised[risky] / mean[risky]))
    effect = ", so the figure may be too low" if factor < 0.995 else ""
    return (
        " Even under its own reference conditions, "
        f"it changes a typical fault's risk to {plain(factor, 2)} times theirs{effect}."
    )
