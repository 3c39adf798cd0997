"""What the facilitator does from the console.

Most take the `stage` that their screen showed, and refuse if the room has left it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Max, QuerySet

from elicitation.inputs import CALIBRATION, CONSENSUS, QUARTILES, Answer, Quartiles
from elicitation.models import AgendaItem, Expert, Proposal, Round, Workshop
from elicitation.storing import store_answers
from elicitation.workshops.curves import needs_log_axis
from elicitation.workshops.minutes import AGREEMENT, BOUNDS, PRIVATE, REVEAL, STEP_NAMES, Minutes
from elicitation.workshops.room import changing, minutes, refuse_a_repeat, title
from riskweb.models import User
from riskweb.problems import InputError
from riskweb.studies.history import record


@contextmanager
def _on_item(
    workshop: Workshop, actor: User, stage: int, summary: str, **details: Any
) -> Iterator[AgendaItem]:
    """Yield the current item to be changed. Afterwards it is saved, and the change recorded."""
    with changing(workshop, restage=True, seen=stage):
        item = workshop.current
        if item is None or item.quantity.kind == CALIBRATION:
            raise InputError("Choose an item with a quantity to judge first.")
        # An item that had ended stays on the agenda when its fault is found to be a repeat, but
        # cannot be reopened.
        refuse_a_repeat(workshop.study, [item.about])
        yield item
        item.save()
        line = f"Workshop {workshop.code}, {title(item)}: {summary}"
        record(workshop.study, actor, line, **details)


def set_room(workshop: Workshop, actor: User, stage: int | None = None, **values: Any) -> None:
    """Pause, finish, or change how the curves are drawn."""
    # Another way of drawing changes no form, so it leaves whatever people are filling in alone.
    restage = "current" in values or "paused" in values
    with changing(workshop, restage=restage, seen=stage):
        Workshop.objects.filter(pk=workshop.pk).update(**values)
        record(workshop.study, actor, f"Moved workshop {workshop.code} on", inputs=False, **values)


def go_to_item(workshop: Workshop, actor: User, stage: int, item: AgendaItem) -> None:
    log_axis = needs_log_axis(minutes(item).shown)
    set_room(workshop, actor, stage, current=item.pk, paused=False, log_axis=log_axis)


def set_evidence(workshop: Workshop, actor: User, stage: int, evidence: str) -> None:
    """Set the current item's evidence, and go on to its bounds."""
    with _on_item(workshop, actor, stage, "set the evidence", evidence=evidence) as item:
        item.evidence = evidence
        item.step = BOUNDS


def set_bounds(workshop: Workshop, actor: User, stage: int, lower: float, upper: float) -> None:
    """Set the current item's bounds, and go on to its private answers.

    Answers already given were for the old bounds, so new bounds start a new round and withdraw any
    consensus or proposal.
    """
    if not lower < upper:
        raise InputError("The lowest plausible value must be below the highest.")
    with _on_item(workshop, actor, stage, "set the bounds", lower=lower, upper=upper) as item:
        if (lower, upper) != (item.lower, item.upper) or not item.rounds:
            if minutes(item).consensus:
                _store_consensus(workshop, actor, item, points=None)
            _drop_proposal(item)
            item.votes.update(stands=False)
            item.outcome = ""
            item.deferred_to = None
            _add_round(item)
        item.lower = lower
        item.upper = upper
        item.step = PRIVATE


def _store_consensus(
    workshop: Workshop, actor: User, item: AgendaItem, points: Quartiles | None, reason: str = ""
) -> None:
    """In the item's latest round. With no `points`, this withdraws the consensus."""
    answer = Answer(
        expert=CONSENSUS,
        quantity=item.about,
        form=QUARTILES,
        round=item.rounds[-1],
        quartiles=points,
        reason=reason,
    )
    store_answers(workshop.study, actor, [answer])


def go_to_step(workshop: Workshop, actor: User, stage: int, step: int) -> None:
    """Going to the reveal shows the room the answers of all the item's rounds so far."""
    with _on_item(workshop, actor, stage, f"went to {STEP_NAMES[step].lower()}") as item:
        if step >= PRIVATE and not item.rounds:
            raise InputError("Agree the bounds first.")
        if step > REVEAL and item.awaits_reveal:
            raise InputError("Reveal the answers first.")
        item.step = step
        if step == REVEAL and item.awaits_reveal:
            item.revealed = len(item.rounds)
            log_axis = needs_log_axis(minutes(item).shown)
            Workshop.objects.filter(pk=workshop.pk).update(log_axis=log_axis)


def another_round(workshop: Workshop, actor: User, stage: int) -> None:
    with _on_item(workshop, actor, stage, "began another private round") as item:
        if not item.rounds or item.awaits_reveal:
            raise InputError("Reveal this round before beginning another.")
        _drop_proposal(item)
        _add_round(item)
        item.step = PRIVATE


def _add_round(item: AgendaItem) -> None:
    """Later than every answer about the quantity, so that it counts.

    A workshop's items share rounds where they can.
    """
    study = item.workshop.study
    on_any_agenda = _rounds_of(item.quantity.agenda_items.all())
    last_answered = item.quantity.answers.aggregate(last=Max("round__number"))["last"] or 0
    last_used = max([last_answered, *on_any_agenda])
    shared = [number for number in _rounds_of(item.workshop.items.all()) if number > last_used]
    if shared:
        number = min(shared)
    else:
        last_in_study = study.rounds.aggregate(last=Max("number"))["last"] or 0
        number = last_in_study + 1
        study.rounds.create(number=number, asks=Round.Asks.WORKSHOP)
    item.rounds = [*item.rounds, number]


def _rounds_of(items: QuerySet[AgendaItem]) -> set[int]:
    numbers = set()
    for rounds in items.values_list("rounds", flat=True):
        numbers.update(rounds)
    return numbers


def show_earlier(workshop: Workshop, actor: User, stage: int, shown: bool) -> None:
    """Show or hide the questionnaire's answers about the current item."""
    verb = "showed" if shown else "hid"
    with _on_item(workshop, actor, stage, f"{verb} the earlier answers") as item:
        item.show_earlier = shown


def add_note(item: AgendaItem, actor: User, text: str) -> None:
    workshop = item.workshop
    with changing(workshop):
        _, created = item.notes.get_or_create(text=text)
        if created:
            record(workshop.study, actor, f"Workshop {workshop.code}, {title(item)}: added a note")


def settle(
    workshop: Workshop,
    actor: User,
    stage: int,
    points: Quartiles | None = None,
    reason: str = "",
    defer_to: Expert | None = None,
) -> None:
    """Propose the room's `points`, or one expert's. With neither, end the item with no consensus.

    A proposal counts nowhere until `adopt`. Votes stand only while their figures stay the same.
    """
    summary = "put figures to the vote" if points or defer_to else "ended it with no consensus"
    with _on_item(workshop, actor, stage, summary) as item:
        before = _ready_to_settle(item)
        if defer_to:
            theirs = _shown_answer_of(defer_to, before)
            points = theirs.quartiles
            reason = theirs.reason
        item.step = AGREEMENT

        if points is None:
            _end_without_consensus(workshop, actor, item, before)
        elif before.consensus and before.consensus.quartiles == points:
            # The room has these figures already, and a fresh vote must not wipe out its dissent.
            _drop_proposal(item)
            _agree(workshop, actor, item, points, reason, defer_to)
        else:
            if before.proposed and before.proposed.quartiles != points:
                _drop_proposal(item)
            fields = {**points._asdict(), "reason": reason, "deferred_to": defer_to}
            Proposal.objects.update_or_create(item=item, defaults=fields)


def adopt(workshop: Workshop, actor: User, stage: int) -> None:
    """Make the proposal the consensus, however the vote went. Its votes go with it."""
    with _on_item(workshop, actor, stage, "adopted the proposal") as item:
        proposal = _ready_to_settle(item).item.proposal
        if proposal is None:
            raise InputError("There is no proposal to adopt. Put figures to the room first.")
        if not proposal.votes:
            raise InputError(
                "Nobody has voted on the proposal yet. Wait for the votes, or enter them."
            )
        defer_to = item.proposal.deferred_to
        _agree(workshop, actor, item, proposal.quartiles, proposal.reason, defer_to)
        item.votes.filter(on_proposal=False).update(stands=False)
        item.votes.filter(stands=True).update(on_proposal=False)
        _drop_proposal(item)
        item.step = AGREEMENT


def withdraw_proposal(workshop: Workshop, actor: User, stage: int) -> None:
    """Any earlier outcome stays as it is."""
    with _on_item(workshop, actor, stage, "withdrew the proposal") as item:
        _drop_proposal(item)


def _ready_to_settle(item: AgendaItem) -> Minutes:
    """The item's minutes so far. Raises InputError if it cannot be settled now."""
    if not item.rounds or item.awaits_reveal:
        raise InputError("Reveal the answers first.")
    so_far = minutes(item)
    if max(_settled_in(so_far), default=0) > item.rounds[-1]:
        raise InputError(
            "A later workshop has settled this question. Begin another private round to reopen it."
        )
    return so_far


def _settled_in(so_far: Minutes) -> list[int]:
    """The rounds, of any workshop, in which a consensus was stored or withdrawn."""
    return [answer.round for answer in so_far.answers if answer.expert == CONSENSUS]


def _agree(
    workshop: Workshop,
    actor: User,
    item: AgendaItem,
    points: Quartiles,
    reason: str,
    defer_to: Expert | None,
) -> None:
    _store_consensus(workshop, actor, item, points, reason)
    item.outcome = "deferred" if defer_to else "consensus"
    item.deferred_to = defer_to


def _end_without_consensus(
    workshop: Workshop, actor: User, item: AgendaItem, before: Minutes
) -> None:
    if _settled_in(before):
        _store_consensus(workshop, actor, item, points=None)
    _drop_proposal(item)
    item.votes.update(stands=False)
    item.outcome = "none"
    item.deferred_to = None


def _drop_proposal(item: AgendaItem) -> None:
    Proposal.objects.filter(item=item).delete()
    item.votes.filter(on_proposal=True).update(stands=False)


def _shown_answer_of(expert: Expert, so_far: Minutes) -> Answer:
    for answer in so_far.shown:
        if answer.expert == expert.code:
            return answer
    raise InputError(f"{expert} has given no quartiles to defer to.")
