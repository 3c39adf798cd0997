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
    for network in dict.fromkeys(map(snapshot.network_of, snapshot.scenarios)):
        yield from (Caveat(network_subject(network.name), each) for each in findings(network))
    for scenario in snapshot.scenarios:
        if not (
            scenario.revises
            or scenario.observed
            or scenario.target_in(snapshot.network_of(scenario))
        ):
            yield Caveat(
                scenario.name,
                "It names no outcome, so it has no worst and best cases. Give it a target.",
            )
    used = snapshot.parts(
        place for campaign in snapshot.campaigns for place in campaign.environments
    )
    for scenario in (each for each in snapshot.scenarios if each.revises):
        # One that is used is warned of beside each verdict that rests on it.
        if not scenario.premise_confirmed and scenario.id not in used:
            yield Caveat(scenario.name, _unconfirmed(model, scenario))
        moments = {
            g: model.best.moments(scenario.revises, replace(model.options, group=g))
            for g in model.groups
        }
        if capped := {
            group: count for group, own in moments.items() if (count := int(is_capped(*own).sum()))
        }:
            where = listed(
                f"{counted(count, 'fault')} for {group_label(g, inline=True)}"
                for g, count in capped.items()
            )
            yield Caveat(
                scenario.name,
                f"The variance was too large for its mean, and was capped, on {where}.",
            )


def network_doubts(model: Model, campaign: Campaign) -> list[str]:
    """For a verdict that rests on a network: any flaws of its own, and its premise until that is confirmed."""
    used, doubts = model.snapshot.parts(campaign.environments), []
    for scenario in (each for each in model.snapshot.scenarios if each.id in used and each.revises):
        if findings(model.snapshot.network_of(scenario)):
            doubts.append(
                f"No expert judged {scenario.name}: it comes from the network {scenario.network}, "
                f"whose tables have known flaws.{_drift(model, scenario)}"
            )
        if not scenario.premise_confirmed:
            doubts.append(_unconfirmed(model, scenario))
    return doubts


def _unconfirmed(model: Model, scenario: Scenario) -> str:
    return unconfirmed_premise(
        scenario, model.snapshot.network_of(scenario), model.environments[scenario.revises].name
    )


def _drift(model: Model, scenario: Scenario) -> str:
    check = check_network(model.snapshot.network_of(scenario))
    mean, variance = model.best.moments(scenario.revises, model.options)
    if check.reference is None or not check.changes_reference or not (mean > 0).any():
        return ""
    factor = float(np.median(revise(mean, variance, check.reference)[mean > 0] / mean[mean > 0]))
    effect = ", so the figure may be too low" if factor < 0.995 else ""
    return (
        " Even under its own reference conditions, "
        f"it changes a typical fault's risk to {plain(factor, 2)} times theirs{effect}."
    )
