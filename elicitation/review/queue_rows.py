"""The rows of the queue: each answer in words, and among the others on one log axis."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.inputs import CONSENSUS, DIRECT
from elicitation.panel import Panel
from elicitation.review.charts import expert_names
from elicitation.review.losses import middle
from elicitation.review.passes import Shown
from elicitation.review.queue import PASSED, Entry
from elicitation.storing import pks
from riskweb.charts.description import log_probability_axis
from riskweb.models import Study
from riskweb.wording import percent

# A dot grows with the answers that share it, up to this many.
_LARGEST_DOT = 5
_MOST_LABELS = 6


class Tick(NamedTuple):
    at: str
    label: str


class Dot(NamedTuple):
    at: str
    answers: int


@dataclass(frozen=True)
class Strip:
    """Places on the axis, as CSS lengths. The gap runs from the answer to what makes it odd."""

    own: str
    others: list[Dot]
    median: str
    milder: str
    gap_start: str
    gap_width: str


@dataclass(frozen=True)
class Row:
    entry: Entry
    token: str
    name: str
    expert_pk: int
    fault_pk: int
    description: str
    order_words: str
    outcome: str
    can_query: bool
    strip: Strip


class Scale:
    """One log axis for all the rows of a page."""

    def __init__(self, values: Sequence[float]) -> None:
        self._axis = log_probability_axis("", values)

    def share(self, value: float) -> float:
        floor = self._axis.floor
        return 1 - math.log(max(value, floor)) / math.log(floor)

    def at(self, value: float) -> str:
        return f"{self.share(value):.1%}"

    @property
    def ticks(self) -> list[Tick]:
        """Where labels would collide, every other one is blank, counting from the lowest."""
        rising = sorted(self._axis.ticks)
        step = 1 if len(rising) <= _MOST_LABELS else 2
        ticks = []
        for place, (value, label) in enumerate(rising):
            ticks.append(Tick(self.at(value), "" if place % step else label))
        return ticks


def rows_of(study: Study, panel: Panel, entries: Sequence[Entry]) -> tuple[list[Row], Scale]:
    others = [_others(panel, entry) for entry in entries]
    values = [middle(entry.answer) for entry in entries]
    for theirs in others:
        values += theirs
    scale = Scale(values)

    names = expert_names(panel.study)
    expert_pks = pks(study.experts)
    fault_pks = pks(study.faults)
    faults = {fault.id: fault for fault in panel.study.faults}
    rows = []
    for entry, theirs in zip(entries, others, strict=True):
        answer = entry.answer
        fault = faults[answer.quantity.item]
        row = Row(
            entry=entry,
            token=Shown.of(answer).token,
            name=names[answer.expert],
            expert_pk=expert_pks[answer.expert],
            fault_pk=fault_pks[fault.id],
            description=fault.description,
            order_words=_order_words(panel, entry),
            outcome=_outcome(entry),
            can_query=not fault.repeats,
            strip=_strip(entry, theirs, scale),
        )
        rows.append(row)
    return rows, scale


def _others(panel: Panel, entry: Entry) -> list[float]:
    """The answers that it is judged among: the direct ones, if it has their median."""
    own = entry.answer
    values = []
    for index in panel.by_quantity[own.quantity]:
        other = panel.answers[index]
        is_alike = other.form == DIRECT if entry.flag else other.forced == own.forced
        if is_alike and other.expert not in (own.expert, CONSENSUS):
            values.append(middle(other))
    return values


def _strip(entry: Entry, others: list[float], scale: Scale) -> Strip:
    own = middle(entry.answer)
    median = ""
    milder = ""
    far_from = own
    if entry.flag:
        far_from = entry.flag.others_median
        median = scale.at(far_from)
    if entry.milder:
        far_from = middle(entry.milder)
        milder = scale.at(far_from)
    start, end = sorted((scale.share(own), scale.share(far_from)))
    places = Counter(scale.at(value) for value in others)
    return Strip(
        own=scale.at(own),
        others=[Dot(at, min(count, _LARGEST_DOT)) for at, count in places.items()],
        median=median,
        milder=milder,
        gap_start=f"{start:.1%}",
        gap_width=f"{end - start:.1%}",
    )


def _order_words(panel: Panel, entry: Entry) -> str:
    if entry.milder is None:
        return ""
    names = {environment.id: environment.name for environment in panel.study.environments}
    here = middle(entry.answer)
    there = middle(entry.milder)
    if entry.answer.quartiles:
        own = f"A median of {percent(here, there)}"
    elif entry.answer.forced:
        own = f"A forced choice that puts the loss at {percent(here, there)}"
    else:
        own = percent(here, there)
    milder = names[entry.milder.quantity.environment]
    return (
        f"{own} is below their {percent(there, here)} for {milder}, which the others find milder."
    )


def _outcome(entry: Entry) -> str:
    if entry.state == PASSED:
        return "Passed"
    return entry.exchange.outcome if entry.exchange else ""
