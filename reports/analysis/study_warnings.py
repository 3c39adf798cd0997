"""Warnings about a study's inputs and curves, whatever the campaign."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elicitation.inputs import ALL, CONSENSUS, EVENT, LOSS, MITIGATION
from elicitation.methods.quartiles import POOR_FIT, worst_miss
from elicitation.panel import DEFAULT_CONFIDENCE
from elicitation.workshops.minutes import title_of
from reports.analysis.model import STAGES, UPDATED, Model
from reports.analysis.panel_warnings import FEW_EXPERTS, vetoed, voices
from reports.labels import STAGE_LABELS, group_label
from reports.snapshot import Options
from riskweb.wording import counted, distance, listed, percent
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix

DECISION = "decision"
DEPLOYMENT = "deployment"
NOTE = "note"
LEFT_OUT = "Left out"
FEW_QUESTIONS = 8


class Caveat(NamedTuple):
    """A row of `warnings`.

    At level "decision" it could change a campaign's verdict, and at "deployment" a deployment's.
    """

    subject: str
    message: str
    campaign: str = ""
    level: str = NOTE


def study_warnings(model: Model) -> Iterator[Caveat]:
    snapshot = model.snapshot
    yield from _fixes(model)
    yield from _answers(model)
    yield from _weights(model)
    yield from _archived(model)
    yield from _estimated_lengths(model)
    yield from _unrevealed(model)
    for environment in snapshot.environments:
        for message in _environment(model, environment.id):
            yield Caveat(environment.name, message)
    if snapshot.faults and not snapshot.missions:
        yield Caveat("Missions", "The log has no missions, so there is no survival curve.")
    if snapshot.kept:
        names = listed(kept.name for kept in snapshot.kept)
        message = f"{names}: kept with the study, but in none of its figures."
        yield Caveat("Not analysed", message, level=DECISION)
    yield from _files(model)


def _files(model: Model) -> Iterator[Caveat]:
    for omission in model.snapshot.omissions:
        yield Caveat(LEFT_OUT, f"{omission.source}: {omission.message}", level=DECISION)
    for notice in model.snapshot.notices:
        if notice.left_out:
            # A verdict shows its warnings without their subjects.
            yield Caveat(LEFT_OUT, str(notice), level=DECISION)
        else:
            yield Caveat(notice.file or "Files", str(replace(notice, file="")))


def _archived(model: Model) -> Iterator[Caveat]:
    archived = [fault for fault in model.whole.faults if fault.archived]
    if not archived:
        return
    for fault in archived:
        yield Caveat(f"Fault {fault.id}", f"It is archived, and in no figure: “{fault.archived}”")
    judged = {answer.quantity.item for answer in model.whole.answers}
    left_out = [fault.id for fault in archived if fault.mission and fault.id in judged]
    if left_out:
        message = (
            f"The figures leave out {counted(len(left_out), 'archived fault')} "
            f"that experts had judged: {listed(left_out, most=8)}."
        )
        yield Caveat("Archived faults", message, level=DECISION)


def _estimated_lengths(model: Model) -> Iterator[Caveat]:
    estimates = []
    for mission in model.snapshot.missions:
        if mission.estimated:
            estimates.append(f"{mission.id} ({distance(mission.distance, model.snapshot.unit)})")
    if estimates:
        message = (
            f"The figures rest on an estimated length for {counted(len(estimates), 'mission')}: "
            f"{listed(estimates, most=8)}. An estimate that is too long can understate the risk."
        )
        yield Caveat("Estimated lengths", message, level=DECISION)


def _unrevealed(model: Model) -> Iterator[Caveat]:
    """It goes by the agenda alone, since an owner's study folder lacks the answers themselves."""
    places = {place.id: place.name for place in model.snapshot.environments}
    levels = {LOSS: DECISION, MITIGATION: DECISION, EVENT: DEPLOYMENT}
    for workshop in model.snapshot.workshops:
        titles_by_level = defaultdict(list)
        for item in workshop.items:
            if item.private_rounds and item.quantity.kind in levels:
                title = title_of(item.quantity, places)
                titles_by_level[levels[item.quantity.kind]].append(f"“{title}”")
        for level, titles in titles_by_level.items():
            message = (
                f"Workshop {workshop.id} has yet to reveal its answers on "
                f"{listed(titles, most=4)}. Until it does, they are in no figure."
            )
            yield Caveat(f"Workshop {workshop.id}", message, level=level)


def unjudged(model: Model, environment: str, at_sea: bool = True) -> list[str]:
    """The faults, at sea or else on the bench, that nobody judged in a judged environment.

    Only originals are named, since only they are put to the panel. One is at sea if any of its
    repeats is.
    """
    missing = model.panel.loss_pool(environment, ALL).experts == 0
    everywhere = set(model.original_of[missing].tolist())
    on_missions = set(model.original_of[missing & model.at_sea].tolist())
    originals = on_missions if at_sea else everywhere - on_missions
    return [model.faults[position] for position in sorted(originals)]


def why_no_values(model: Model, environment: str, most: int | None = None) -> list[str]:
    """Why an environment has no curves at all; nothing if it has them."""
    described = model.environments[environment]
    if described.sources:
        reasons = []
        for source in described.sources:
            reasons += why_no_values(model, source, most)
        return reasons
    missing = unjudged(model, environment)
    if not missing:
        return []
    return [
        f"Nobody has judged {counted(len(missing), 'fault')} in {described.name}: "
        f"{listed(missing, most=most)}. An unjudged fault is never taken as harmless, "
        "so the figures that need this environment are blank."
    ]


def why_no_weibull(
    model: Model, environment: str, options: Options, stage: str, trials: tuple[float, ...] = ()
) -> str:
    """Why a complete set of values gives no Weibull curve; blank if it gives one."""
    if np.isfinite(model.best.weibull(environment, options, stage, trials).shape):
        return ""
    observed = model.best.tally(environment, options, stage, trials)
    if not observed.lost.any():
        return "no fault carries any chance of loss. No loss so far is no proof of safety"
    if observed.distances[0] == 0 and observed.lost[0] > 0:
        missions = listed(_risky_missions_of_no_length(model, environment, options, stage))
        return (
            f"mission {missions} has a distance of 0 and a chance of loss. "
            "Give the distance that it really ran"
        )
    return "every chance of loss lies at the longest distance in the log, which fixes no shape"


def _risky_missions_of_no_length(
    model: Model, environment: str, options: Options, stage: str
) -> list[str]:
    chances = model.best.values(environment, options) * (1 - model.fixed_share(stage))
    risky = model.lost[environment].copy()
    risky[model.mission_of[model.at_sea & (chances > 0)]] = True
    positions = np.flatnonzero(risky & (model.distances == 0))
    return sorted(model.snapshot.missions[position].id for position in positions)


def _environment(model: Model, environment: str) -> Iterator[str]:
    is_judged = not model.environments[environment].sources
    if is_judged:
        yield from _unjudged_on_the_bench(model, environment)
        yield from _vetoes(model, environment)
    reasons = why_no_values(model, environment)
    yield from reasons
    if reasons or not model.snapshot.missions:
        return
    yield from _missing_curves(model, environment)
    if is_judged:
        yield from _narrow_bands(model, environment)


def _unjudged_on_the_bench(model: Model, environment: str) -> Iterator[str]:
    faults = unjudged(model, environment, at_sea=False)
    if faults:
        count = counted(len(faults), "bench fault")
        yield f"Nobody has judged {count}: {listed(faults)}. They are on no curve."


def _vetoes(model: Model, environment: str) -> Iterator[str]:
    counts = []
    for group in model.groups:
        faults = vetoed(model, environment, group)
        if faults:
            counts.append(f"{counted(len(faults), 'fault')} for {group_label(group, inline=True)}")
    if counts:
        yield f"In the log pool, an answer of 0 vetoes all the others on {listed(counts)}."


def _missing_curves(model: Model, environment: str) -> Iterator[str]:
    cases_by_reason = defaultdict(list)
    for group in model.groups:
        options = replace(model.options, group=group)
        stages_by_reason = defaultdict(list)
        for stage in STAGES:
            reason = why_no_weibull(model, environment, options, stage)
            if reason:
                stages_by_reason[reason].append(STAGE_LABELS[stage].lower())
        for reason, stages in stages_by_reason.items():
            case = group_label(group, inline=True)
            if len(stages) < len(STAGES):
                case += f" {listed(stages)}"
            cases_by_reason[reason].append(case)
    for reason, cases in cases_by_reason.items():
        yield f"There is no Weibull curve for {listed(cases)}: {reason}."


def _narrow_bands(model: Model, environment: str) -> Iterator[str]:
    small_groups = []
    for group in model.groups:
        size = voices(model, environment, group)
        if 0 < size < FEW_EXPERTS:
            small_groups.append(f"{group_label(group, inline=True)} (only {size})")
    has_curve = np.isfinite(model.best.weibull(environment, model.options, UPDATED).shape)
    if small_groups and has_curve:
        yield (
            f"With fewer than {FEW_EXPERTS} experts, "
            f"the 90% band is likely too narrow for {listed(small_groups)}."
        )


def _answers(model: Model) -> Iterator[Caveat]:
    panel = model.panel
    without_confidence = 0
    for answer in panel.answers:
        if answer.confidence is None and not answer.forced and answer.expert != CONSENSUS:
            without_confidence += 1
    if without_confidence and model.options.weights == "confidence":
        answers = counted(without_confidence, "answer")
        message = f"{answers} gave no confidence, which counts as {DEFAULT_CONFIDENCE}."
        yield Caveat("Confidence", message)

    misses = worst_miss([answer.quartiles or () for answer in panel.fitted], panel.curves)
    for answer, miss in zip(panel.fitted, misses, strict=True):
        if miss > POOR_FIT:
            about = ", ".join(part for part in answer.quantity if part)
            message = (
                f"The curve for {answer.expert} ({about}) "
                f"misses a quartile by {miss:.2f} in probability."
            )
            yield Caveat("Quartiles", message)


def _weights(model: Model) -> Iterator[Caveat]:
    scores = model.panel.scores
    by_performance = model.options.weights == "performance"
    if by_performance and not scores:
        message = (
            "Performance weights were chosen, but nobody has answered a calibration question. "
            "Weights are equal."
        )
        yield Caveat("Weights", message, level=DECISION)
    if scores and scores.questions < FEW_QUESTIONS:
        message = (
            f"Performance scores rest on {counted(scores.questions, 'calibration question')}. "
            f"With fewer than {FEW_QUESTIONS} they say little."
        )
        yield Caveat("Weights", message, level=DECISION if by_performance else NOTE)


def _fixes(model: Model) -> Iterator[Caveat]:
    unrated = [fault for fault, fix in model.fixes.items() if fix is None]
    if len(unrated) == 1:
        message = (
            f"Nobody has said how likely the fix of fault {unrated[0]} is to work, "
            "so it earns no credit."
        )
        yield Caveat(f"Fix of {unrated[0]}", message)
    elif unrated:
        message = (
            f"Nobody has said how likely {len(unrated):,} fixes are to work, "
            f"so they earn no credit: those of faults {listed(unrated)}."
        )
        yield Caveat("Fixes", message)

    registered = {mitigation.fault: mitigation for mitigation in model.mitigations}
    for fault, fix in model.fixes.items():
        subject = f"Fix of {fault}"
        if fix and fix.capped:
            message = (
                f"The variance for the fix of fault {fault} is too large for its mean, "
                "and was capped."
            )
            yield Caveat(subject, message)
        if fault in registered and registered[fault].recurrences:
            yield Caveat(subject, _recurrences(registered[fault], fix))


def _recurrences(mitigation: Mitigation, fix: Fix | None) -> str:
    message = (
        f"Fault {mitigation.fault} recurred in {mitigation.recurrences:,} "
        f"of {counted(mitigation.trials, 'trial')} after its fix."
    )
    if fix and fix.posterior_mean > fix.prior_mean:
        before = percent(fix.prior_mean, apart_from=fix.posterior_mean)
        after = percent(fix.posterior_mean, apart_from=fix.prior_mean)
        message += (
            " The updating rule still raises the chance that the fix works, "
            f"from {before} to {after}."
        )
    return message
