"""What moved between two reports."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import fields
from typing import Any

from reports.labels import OPTION_LABELS, choice_label
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.earlier.verdicts import verdicts_as_issued
from reports.presentation.verdicts import Verdict, verdicts_of
from reports.snapshot import Snapshot
from riskweb.wording import counted, is_blank, listed, percent, survival_percent

_PARTS: dict[str, tuple[str, str, Callable[[Any], Hashable]]] = {
    "environments": ("environment", "", lambda each: each.id),
    "missions": ("logged mission", "", lambda each: each.id),
    "faults": ("fault", "", lambda each: each.id),
    "answers": ("answer", "", lambda each: (each.expert, each.quantity, each.round, each.form)),
    "groups": ("place in a group", "places in groups", lambda each: each),
    "calibration": ("calibration answer", "", lambda each: (each.expert, each.question)),
    "mitigations": ("fix", "fixes", lambda each: each.fault),
    "networks": ("network", "", lambda each: each.name),
    "scenarios": ("scenario", "", lambda each: each.id),
    "trees": ("fault tree", "", lambda each: each.id),
}


def what_moved(before: Assessment, after: Assessment) -> list[str]:
    earlier = {verdict.campaign.id: verdict for verdict in verdicts_as_issued(before)}
    lines = [
        line
        for verdict in verdicts_of(after)
        for line in _campaign(earlier.get(verdict.campaign.id), verdict)
    ]
    inputs = [*_options(before.snapshot, after.snapshot), *_inputs(before.snapshot, after.snapshot)]
    inputs += ["The deployment chain changed."] * (before.snapshot.chain != after.snapshot.chain)
    was, now = (Deployment(each).eventual for each in (before, after))
    if was != now:
        old, new = (
            survival_percent(each["probability"]) if each else "no figure" for each in (was, now)
        )
        lines += [f"The deployment's chance of success went from {old} to {new}."] * (old != new)
    return [*lines, *(inputs or ["The log, the answers and the options are unchanged."])]


def _moved(old: float, new: float, verdict: Verdict) -> str:
    if is_blank(old) or is_blank(new):
        was, now = verdict.in_words(old), verdict.in_words(new)
    elif abs(old - new) < 1e-6 * new:
        was = now = verdict.shown(new)
    elif verdict.shown(old) != verdict.shown(new) and abs(old - new) > 0.1 * new:
        was, now = verdict.shown(old), verdict.shown(new)
    else:
        was, now = percent(old, new), percent(new, old)
    return f"is unchanged ({now})" if was == now else f"went from {was} to {now}"


def _campaign(old: Verdict | None, new: Verdict) -> Iterator[str]:
    name = new.campaign.name
    if old is None:
        yield f"{name}: not in that report."
        return
    sentences = [f"{name}: the published figure {_moved(old.loss, new.loss, new)}."]
    if old.assessment.cross_checked:
        sentences.append(f"The cross-check {_moved(old.check, new.check, new)}.")
    else:
        sentences.append(f"That report had no cross-check, which gives {new.in_words(new.check)}.")
    if old.badge != new.badge:
        sentences.append(f"The verdict went from “{old.badge}” to “{new.badge}”.")
    yield " ".join(sentences)
    if old.limit != new.limit:
        was, now = ("none" if each.limit is None else each.limit_text for each in (old, new))
        yield f"{name}: the limit went from {was} to {now}."
    if old.campaign.monitoring != new.campaign.monitoring:
        was, now = (each.assessment.length(each.campaign.monitoring) for each in (old, new))
        yield f"{name}: the monitoring went from {was} to {now}."
    parts = {"missions": "missions", "clean_trials": "clean trials"}
    if changed := [
        words
        for part, words in parts.items()
        if getattr(old.campaign, part) != getattr(new.campaign, part)
    ]:
        yield f"{name}: the planned {listed(changed)} changed."


def _options(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for option in (each.name for each in fields(after.options)):
        was, now = getattr(before.options, option), getattr(after.options, option)
        if was != now and option in OPTION_LABELS:
            yield f"{OPTION_LABELS[option]}: from “{choice_label(option, was)}” to “{choice_label(option, now)}”."
        elif was != now:
            yield f"The option {option} went from {was} to {now}."
    if before.unit != after.unit:
        yield f"The unit went from {before.unit} to {after.unit}."


def _inputs(before: Snapshot, after: Snapshot) -> Iterable[str]:
    for part, (noun, plural, key) in _PARTS.items():
        old, new = (
            {key(each): each for each in getattr(snapshot, part)} for snapshot in (before, after)
        )
        counts = {
            "added": len(new.keys() - old.keys()),
            "changed": sum(old[each] != new[each] for each in old.keys() & new.keys()),
            "removed": len(old.keys() - new.keys()),
        }
        if any(counts.values()):
            yield f"{listed(f'{counted(count, noun, plural)} {verb}' for verb, count in counts.items() if count)}."
