"""What the facilitator does from the console. Each takes the `stage` that their screen showed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Max

from elicitation.inputs import CALIBRATION, CONSENSUS, QUARTILES, Answer, Quartiles
from elicitation.models import AgendaItem, Expert, Round, Workshop
from elicitation.storing import store_answers
from elicitation.workshops.curves import needs_log_axis
from elicitation.workshops.minutes import AGREEMENT, BOUNDS, PRIVATE, REVEAL, STEP_NAMES
from elicitation.workshops.room import changing, minutes, refuse_a_repeat, title
from riskweb.models import User
from riskweb.problems import InputError
from riskweb.studies.history import assign, record


@contextmanager
def _on_item(
    workshop: Workshop, actor: User, stage: int, summary: str, **details: Any
) -> Iterator[AgendaItem]:
    with changing(workshop, restage=True, seen=stage):
        item = workshop.current
        if item is None or item.quantity.kind == CALIBRATION:
            raise InputError("Choose an item with a quantity to judge first.")
        # An item that had ended stays on the agenda when its fault is found to be a repeat, but cannot be reopened.
        refuse_a_repeat(workshop.study, [item.about])
        yield item
        item.save()
        record(
            workshop.study, actor, f"Workshop {workshop.code}, {title(item)}: {summary}", **details
        )


def set_room(workshop: Workshop, actor: User, stage: int | None = None, **values: Any) -> None:
    """Pause, finish, or change how the curves are drawn."""
    # Another way of drawing changes no form, so it leaves whatever people are filling in alone.
    with changing(workshop, restage=bool(values.keys() & {"current", "paused"}), seen=stage):
        Workshop.objects.filter(pk=workshop.pk).update(**values)
        record(workshop.study, actor, f"Moved workshop {workshop.code} on", inputs=False, **values)


def go_to_item(workshop: Workshop, actor: User, stage: int, item: AgendaItem) -> None:
    set_room(
        workshop,
        actor,
        stage,
        current=item.pk,
        paused=False,
        log_axis=needs_log_axis(minutes(item).shown),
    )


def set_evidence(workshop: Workshop, actor: User, stage: int, evidence: str) -> None:
    with _on_item(workshop, actor, stage, "set the evidence", evidence=evidence) as item:
        item.evidence, item.step = evidence, BOUNDS


def set_bounds(workshop: Workshop, actor: User, stage: int, lower: float, upper: float) -> None:
    """Answers already given were for the old bounds, so new bounds start a new round and withdraw any consensus."""
    if not lower < upper:
        raise InputError("The lowest plausible value must be below the highest.")
    with _on_item(workshop, actor, stage, "set the bounds", lower=lower, upper=upper) as item:
        if (lower, upper) != (item.lower, item.upper) or not item.rounds:
            if minutes(item).consensus:
                store_answers(
                    workshop.study,
                    actor,
                    [Answer(CONSENSUS, item.about, QUARTILES, item.rounds[-1])],
                )
            item.votes.update(stands=False)
            item.outcome, item.deferred_to = "", None
            _add_round(item)
        item.lower, item.upper, item.step = lower, upper, PRIVATE


def go_to_step(workshop: Workshop, actor: User, stage: int, step: int) -> None:
    with _on_item(workshop, actor, stage, f"went to {STEP_NAMES[step].lower()}") as item:
        if step >= PRIVATE and not item.rounds:
            raise InputError("Agree the bounds first.")
        if step > REVEAL and item.awaits_reveal:
            raise InputError("Reveal the answers first.")
        item.step = step
        if step == REVEAL and item.awaits_reveal:
            item.revealed = len(item.rounds)
            Workshop.objects.filter(pk=workshop.pk).update(
                log_axis=needs_log_axis(minutes(item).shown)
            )


def another_round(workshop: Workshop, actor: User, stage: int) -> None:
    with _on_item(workshop, actor, stage, "began another private round") as item:
        if not item.rounds or item.awaits_reveal:
            raise InputError("Reveal this round before beginning another.")
        _add_round(item)
        item.step = PRIVATE


def _add_round(item: AgendaItem) -> None:
    """Later than every answer about the quantity, so that it counts. A workshop's items share rounds where they can."""
    study = item.workshop.study
    elsewhere = [
        number
        for rounds in item.quantity.agenda_items.values_list("rounds", flat=True)
        for number in rounds
    ]
    after = max(
        [item.quantity.answers.aggregate(last=Max("round__number"))["last"] or 0, *elsewhere]
    )
    own = {
        number
        for rounds in item.workshop.items.values_list("rounds", flat=True)
        for number in rounds
        if number > after
    }
    if not own:
        number = (study.rounds.aggregate(last=Max("number"))["last"] or 0) + 1
        own = {study.rounds.create(number=number, asks=Round.Asks.WORKSHOP).number}
    item.rounds = [*item.rounds, min(own)]


def show_earlier(workshop: Workshop, actor: User, stage: int, shown: bool) -> None:
    with _on_item(
        workshop, actor, stage, f"{'showed' if shown else 'hid'} the earlier answers"
    ) as item:
        item.show_earlier = shown


def add_note(item: AgendaItem, actor: User, text: str) -> None:
    with changing(item.workshop):
        if item.notes.get_or_create(text=text)[1]:
            record(
                item.workshop.study,
                actor,
                f"Workshop {item.workshop.code}, {title(item)}: added a note",
            )


def settle(
    workshop: Workshop,
    actor: User,
    stage: int,
    points: Quartiles | None = None,
    reason: str = "",
    defer_to: Expert | None = None,
) -> None:
    """End an item with the room's `points`, with one expert's, or with neither, which withdraws any consensus."""
    with _on_item(workshop, actor, stage, "settled it") as item:
        if not item.rounds or item.awaits_reveal:
            raise InputError("Reveal the answers first.")
        before = minutes(item)
        if defer_to:
            theirs = next(
                (answer for answer in before.shown if answer.expert == defer_to.code), None
            )
            if theirs is None:
                raise InputError(f"{defer_to} has given no quartiles to defer to.")
            points, reason = theirs.quartiles, theirs.reason
        agreed = [answer.round for answer in before.answers if answer.expert == CONSENSUS]
        if max(agreed, default=0) > item.rounds[-1]:
            raise InputError(
                "A later workshop has settled this question. Begin another private round to reopen it."
            )
        if points or agreed:
            answer = Answer(
                CONSENSUS, item.about, QUARTILES, item.rounds[-1], quartiles=points, reason=reason
            )
            store_answers(workshop.study, actor, [answer])
        if points != (before.consensus.quartiles if before.consensus else None):
            item.votes.update(stands=False)
        outcome = "deferred" if defer_to else "consensus" if points else "none"
        assign(item, outcome=outcome, deferred_to=defer_to, step=AGREEMENT)
