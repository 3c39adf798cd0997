"""What moved between two reports."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import fields
from operator import attrgetter
from typing import Any, NamedTuple

from reports.labels import OPTION_LABELS, choice_label
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.earlier.verdicts import verdicts_as_issued
from reports.presentation.verdicts import Verdict, verdicts_of
from reports.snapshot import Snapshot
from riskweb.wording import counted, is_blank, listed, percent, survival_percent


class _Part(NamedTuple):
    """A list in a snapshot. An item is the same one in both reports if its `key` is."""

    noun: str
    key: Callable[[Any], Hashable]
    plural: str = ""


_PARTS = {
    "environments": _Part("environment", key=attrgetter("id")),
    "missions": _Part("logged mission", key=attrgetter("id")),
    "faults": _Part("fault", key=attrgetter("id")),
    "answers": _Part("answer", key=attrgetter("expert", "quantity", "round", "form")),
    "groups": _Part("place in a group", plural="places in groups", key=lambda member: member),
    "calibration": _Part("calibration answer", key=attrgetter("expert", "question")),
    "mitigations": _Part("fix", plural="fixes", key=attrgetter("fault")),
    "networks": _Part("network", key=attrgetter("name")),
    "scenarios": _Part("scenario", key=attrgetter("id")),
    "trees": _Part("fault tree", key=attrgetter("id")),
}


def what_moved(before: Assessment, after: Assessment) -> list[str]:
    """Lines about each campaign, then about the deployment, then about the inputs."""
    earlier = {verdict.campaign.id: verdict for verdict in verdicts_as_issued(before)}
    lines = []
    for verdict in verdicts_of(after):
        if verdict.campaign.id in earlier:
            old = earlier[verdict.campaign.id]
            lines.append(_figure_changes(old=old, new=verdict))
            lines.extend(_plan_changes(old=old, new=verdict))
        else:
            lines.append(f"{verdict.campaign.name}: not in that report.")

    was = _chance_of_success(before)
    now = _chance_of_success(after)
    if was != now:
        lines.append(f"The deployment's chance of success went from {was} to {now}.")

    changes = list(_option_changes(before.snapshot, after.snapshot))
    changes.extend(_input_changes(before.snapshot, after.snapshot))
    if not changes:
        changes.append("The log, the answers and the options are unchanged.")
    return lines + changes


def _chance_of_success(assessment: Assessment) -> str:
    eventual = Deployment(assessment).eventual
    if eventual is None:
        return "no figure"
    return survival_percent(eventual["probability"])


def _moved(old: float, new: float, verdict: Verdict) -> str:
    if is_blank(old) or is_blank(new):
        was = verdict.in_words(old)
        now = verdict.in_words(new)
    elif abs(old - new) < 1e-6 * new:
        was = now = verdict.shown(new)
    elif verdict.shown(old) != verdict.shown(new) and abs(old - new) > 0.1 * new:
        was = verdict.shown(old)
        now = verdict.shown(new)
    else:
        # A small move gets as many figures as it takes to see it.
        was = percent(old, apart_from=new)
        now = percent(new, apart_from=old)
    if was == now:
        return f"is unchanged ({now})"
    return f"went from {was} to {now}"


def _figure_changes(old: Verdict, new: Verdict) -> str:
    sentences = [f"{new.campaign.name}: the published figure {_moved(old.loss, new.loss, new)}."]
    if old.assessment.cross_checked:
        sentences.append(f"The cross-check {_moved(old.check, new.check, new)}.")
    else:
        sentences.append(f"That report had no cross-check, which gives {new.in_words(new.check)}.")
    if old.badge != new.badge:
        sentences.append(f"The verdict went from “{old.badge}” to “{new.badge}”.")
    return " ".join(sentences)


def _plan_changes(old: Verdict, new: Verdict) -> Iterator[str]:
    name = new.campaign.name
    if old.limit != new.limit:
        yield f"{name}: the limit went from {_limit_in_words(old)} to {_limit_in_words(new)}."
    if old.campaign.monitoring != new.campaign.monitoring:
        was = old.assessment.length(old.campaign.monitoring)
        now = new.assessment.length(new.campaign.monitoring)
        yield f"{name}: the monitoring went from {was} to {now}."
    changed = []
    if old.campaign.missions != new.campaign.missions:
        changed.append("missions")
    if old.campaign.clean_trials != new.campaign.clean_trials:
        changed.append("clean trials")
    if changed:
        yield f"{name}: the planned {listed(changed)} changed."


def _limit_in_words(verdict: Verdict) -> str:
    return "none" if verdict.limit is None else verdict.limit_text


def _option_changes(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for field in fields(after.options):
        option = field.name
        was = getattr(before.options, option)
        now = getattr(after.options, option)
        if was == now:
            continue
        if option in OPTION_LABELS:
            old_label = choice_label(option, was)
            new_label = choice_label(option, now)
            yield f"{OPTION_LABELS[option]}: from “{old_label}” to “{new_label}”."
        else:
            yield f"The option {option} went from {was} to {now}."
    if before.unit != after.unit:
        yield f"The unit went from {before.unit} to {after.unit}."


def _input_changes(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for attribute, part in _PARTS.items():
        old = {part.key(item): item for item in getattr(before, attribute)}
        new = {part.key(item): item for item in getattr(after, attribute)}
        in_both = old.keys() & new.keys()
        counts = {
            "added": len(new.keys() - old.keys()),
            "changed": sum(old[key] != new[key] for key in in_both),
            "removed": len(old.keys() - new.keys()),
        }
        changes = []
        for verb, count in counts.items():
            if count:
                changes.append(f"{counted(count, part.noun, part.plural)} {verb}")
        if changes:
            yield f"{listed(changes)}."
    if before.chain != after.chain:
        yield "The deployment chain changed."
