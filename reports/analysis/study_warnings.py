"""Warnings about a study's inputs and curves, whatever the campaign."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elicitation.inputs import ALL, CONSENSUS
from elicitation.methods.quartiles import POOR_FIT, worst_miss
from elicitation.panel import DEFAULT_CONFIDENCE
from reports.analysis.model import STAGES, UPDATED, Model
from reports.analysis.panel_warnings import FEW_EXPERTS, vetoed, voices
from reports.labels import STAGE_LABELS, group_label
from reports.snapshot import Options
from riskweb.wording import counted, listed, percent

DECISION, DEPLOYMENT, NOTE = "decision", "deployment", "note"
FEW_QUESTIONS = 8


class Caveat(NamedTuple):
    """A row of `warnings`. At level "decision" it could change a campaign's verdict, and at "deployment" the
    chance of a deployment.
    """

    subject: str
    message: str
    campaign: str = ""
    level: str = NOTE


def study_warnings(model: Model) -> Iterator[Caveat]:
    yield from _fixes(model)
    yield from _answers(model)
    yield from _archived(model)
    for environment in model.snapshot.environments:
        yield from (
            Caveat(environment.name, message) for message in _environment(model, environment.id)
        )
    if model.snapshot.faults and not model.snapshot.missions:
        yield Caveat("Missions", "The log has no missions, so there is no survival curve.")
    if names := [kept.name for kept in model.snapshot.kept]:
        yield Caveat(
            "Not analysed",
            f"{listed(names)}: kept with the study, but in none of its figures.",
            level=DECISION,
        )
    for notice in model.snapshot.notices:
        yield Caveat(notice.file or "Files", str(replace(notice, file="")))


def _archived(model: Model) -> Iterator[Caveat]:
    archived = [fault for fault in model.whole.faults if fault.archived]
    yield from (
        Caveat(f"Fault {each.id}", f"It is archived, and in no figure: “{each.archived}”")
        for each in archived
    )
    judged = {answer.quantity.item for answer in model.whole.answers} if archived else set()
    if names := [fault.id for fault in archived if fault.mission and fault.id in judged]:
        message = (
            f"The figures leave out {counted(len(names), 'archived fault')} that experts had judged"
        )
        yield Caveat("Archived faults", f"{message}: {listed(names, most=8)}.", level=DECISION)


def unjudged(model: Model, environment: str, at_sea: bool = True) -> list[str]:
    """The faults, at sea or else on the bench, that nobody judged in a judged environment.

    Only originals are named, since only they are put to the panel. One is at sea if any of its repeats is.
    """
    missing = model.panel.loss_pool(environment, ALL).experts == 0
    originals = set(model.original_of[missing & model.at_sea].tolist())
    if not at_sea:
        originals = set(model.original_of[missing].tolist()) - originals
    return [model.faults[place] for place in sorted(originals)]


def why_no_values(model: Model, environment: str, most: int | None = None) -> list[str]:
    """Why an environment has no curves at all; nothing if it has them."""
    described = model.environments[environment]
    if described.sources:
        return [reason for part in described.sources for reason in why_no_values(model, part, most)]
    if missing := unjudged(model, environment):
        return [
            f"Nobody has judged {counted(len(missing), 'fault')} in {described.name}: {listed(missing, most=most)}. "
            "An unjudged fault is never taken as harmless, so the figures that need this environment are blank."
        ]
    return []


def why_no_weibull(
    model: Model, environment: str, options: Options, stage: str, trials: tuple[float, ...] = ()
) -> str:
    """Why a complete set of values gives no Weibull curve; blank if it gives one."""
    observed = model.best.tally(environment, options, stage, trials)
    if np.isfinite(model.best.weibull(environment, options, stage, trials).shape):
        return ""
    if not observed.lost.any():
        return "no fault carries any chance of loss. No loss so far is no proof of safety"
    if observed.distances[0] == 0 and observed.lost[0] > 0:
        risky = model.best.values(environment, options) * (1 - model.fixed_share(stage)) > 0
        with_loss = [*model.mission_of[risky], *np.flatnonzero(model.lost[environment])]
        places = {place for place in with_loss if place >= 0 and model.distances[place] == 0}
        missions = listed(sorted(model.snapshot.missions[place].id for place in places))
        return f"mission {missions} has a distance of 0 and a chance of loss. Give the distance that it really ran"
    return "every chance of loss lies at the longest distance in the log, which fixes no shape"


def _environment(model: Model, environment: str) -> Iterator[str]:
    judged = not model.environments[environment].sources
    if judged and (bench := unjudged(model, environment, at_sea=False)):
        yield f"Nobody has judged {counted(len(bench), 'bench fault')}: {listed(bench)}. They are on no curve."
    if judged and (
        vetoes := {
            g: len(faults) for g in model.groups if (faults := vetoed(model, environment, g))
        }
    ):
        counts = listed(
            f"{counted(count, 'fault')} for {group_label(group, inline=True)}"
            for group, count in vetoes.items()
        )
        yield f"In the log pool, an answer of 0 vetoes all the others on {counts}."
    if reasons := why_no_values(model, environment):
        yield from reasons
        return
    if not model.snapshot.missions:
        return
    cases: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for group in model.groups:
        for stage in STAGES:
            if reason := why_no_weibull(
                model, environment, replace(model.options, group=group), stage
            ):
                cases[reason][group_label(group, inline=True)].append(STAGE_LABELS[stage].lower())
    for reason, groups in cases.items():
        where = (
            group if len(stages) == len(STAGES) else f"{group} {listed(stages)}"
            for group, stages in groups.items()
        )
        yield f"There is no Weibull curve for {listed(where)}: {reason}."
    sizes = {g: voices(model, environment, g) for g in model.groups if judged}
    small = [
        f"{group_label(g, inline=True)} (only {size})"
        for g, size in sizes.items()
        if 0 < size < FEW_EXPERTS
    ]
    if small and np.isfinite(model.best.weibull(environment, model.options, UPDATED).shape):
        yield f"With fewer than {FEW_EXPERTS} experts, the 90% band is likely too narrow for {listed(small)}."


def _answers(model: Model) -> Iterator[Caveat]:
    panel = model.panel
    blank = sum(
        a.confidence is None and not a.forced and a.expert != CONSENSUS for a in panel.answers
    )
    if blank and model.options.weights == "confidence":
        yield Caveat(
            "Confidence",
            f"{counted(blank, 'answer')} gave no confidence, which counts as {DEFAULT_CONFIDENCE}.",
        )
    misses = worst_miss([answer.quartiles or () for answer in panel.fitted], panel.curves)
    for answer, miss in zip(panel.fitted, misses, strict=True):
        if miss > POOR_FIT:
            about = ", ".join(filter(None, answer.quantity))
            message = f"The curve for {answer.expert} ({about}) misses a quartile by {miss:.2f} in probability."
            yield Caveat("Quartiles", message)
    if model.options.weights == "performance" and not panel.scores:
        message = "Performance weights were chosen, but nobody has answered a calibration question. Weights are equal."
        yield Caveat("Weights", message, level=DECISION)
    if panel.scores and panel.scores.questions < FEW_QUESTIONS:
        questions = counted(panel.scores.questions, "calibration question")
        message = f"Performance scores rest on {questions}. With fewer than {FEW_QUESTIONS} they say little."
        yield Caveat(
            "Weights", message, level=DECISION if model.options.weights == "performance" else NOTE
        )


def _fixes(model: Model) -> Iterator[Caveat]:
    typed = {mitigation.fault: mitigation for mitigation in model.mitigations}
    unrated = [fault for fault, fix in model.fixes.items() if fix is None]
    if len(unrated) == 1:
        message = f"Nobody has said how likely the fix of fault {unrated[0]} is to work, so it earns no credit."
        yield Caveat(f"Fix of {unrated[0]}", message)
    elif unrated:
        message = (
            f"Nobody has said how likely {len(unrated):,} fixes are to work, so they earn no credit"
        )
        yield Caveat("Fixes", f"{message}: those of faults {listed(unrated)}.")
    for fault, fix in model.fixes.items():
        subject = f"Fix of {fault}"
        if fix and fix.capped:
            yield Caveat(
                subject,
                f"The variance for the fix of fault {fault} is too large for its mean, and was capped.",
            )
        if fault in typed and (given := typed[fault]).recurrences:
            message = f"Fault {fault} recurred in {given.recurrences:,} of {counted(given.trials, 'trial')} after its fix."
            if fix and fix.posterior_mean > fix.prior_mean:
                before, after = (
                    percent(fix.prior_mean, fix.posterior_mean),
                    percent(fix.posterior_mean, fix.prior_mean),
                )
                message += f" The updating rule still raises the chance that the fix works, from {before} to {after}."
            yield Caveat(subject, message)
