"""What every change to a workshop shares, and what experts do in one."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from uuid import UUID

from django.db.models import F
from django.utils import timezone

from elicitation.describing import stated
from elicitation.inputs import CONSENSUS, LOSS, MITIGATION, QUARTILES, Answer, Quantity
from elicitation.loading import Saved, load_private_rounds, saved_answers
from elicitation.log_rules import never_asked
from elicitation.models import AgendaItem, Expert, Workshop
from elicitation.questionnaire.actions import already_stored, supersedes
from elicitation.storing import answer_row
from elicitation.workshops.minutes import Minutes, title_of
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record


@contextmanager
def changing(workshop: Workshop, restage: bool = False, seen: int | None = None) -> Iterator[None]:
    """Lock the study, and afterwards tell the screens. `restage` has them laid out anew.

    With `seen`, refuse if the room has left that stage.
    """
    with locked(workshop.study):
        workshop.refresh_from_db(fields=["stage", "current", "paused"])
        if seen is not None and seen != workshop.stage:
            raise InputError(
                "The room has moved on, so that was not done. Check where it is now, and try again."
            )
        yield
        _tell_screens(workshop, restage)


def _tell_screens(workshop: Workshop, restage: bool = False) -> None:
    counters = {"activity": F("activity") + 1}
    if restage:
        counters["stage"] = F("stage") + 1
    Workshop.objects.filter(pk=workshop.pk).update(**counters)


def refuse_a_repeat(study: Study, quantities: Iterable[Quantity]) -> None:
    """Raise InputError if any of these is about a fault that repeats another."""
    faults = {quantity.item for quantity in quantities if quantity.kind in (LOSS, MITIGATION)}
    repeats = study.faults.exclude(repeats=None)
    for repeat, original in repeats.values_list("code", "repeats__code"):
        if repeat in faults:
            raise InputError(never_asked(repeat, original))


def title(item: AgendaItem) -> str:
    place = item.quantity.environment
    names = {place.code: place.name} if place else {}
    return title_of(item.about, names)


def minutes(item: AgendaItem) -> Minutes:
    """Its `answers` include the item's unrevealed ones, so never hand it to a screen whole."""
    study = item.workshop.study
    value = item.value
    found = saved_answers(study, quantity=item.quantity_id)
    private = load_private_rounds(study, quantity=item.quantity_id)
    in_other_rooms = private - {(value.quantity, number) for number in value.rounds}
    answers = [saved.answer for saved in found if not saved.answer.is_in(in_other_rooms)]
    return Minutes(item=value, title=title(item), answers=answers)


def own_answers(item: AgendaItem, expert: Expert) -> dict[int, Saved]:
    """The expert's answers in the item's rounds, by round."""
    found = saved_answers(expert.study, quantity=item.quantity_id, expert=expert, form=QUARTILES)
    return {saved.answer.round: saved for saved in found if saved.answer.round in item.rounds}


def _mark_present(workshop: Workshop, expert: Expert) -> bool:
    """Returns whether that is new today."""
    _, created = workshop.attendance.get_or_create(expert=expert, date=timezone.localdate())
    return created


def note_presence(workshop: Workshop, actor: User, expert: Expert) -> None:
    with changing(workshop):
        if _mark_present(workshop, expert):
            record(workshop.study, actor, f"{expert.code} attended workshop {workshop.code}")


def save_estimate(
    item: AgendaItem,
    expert: Expert,
    actor: User,
    answer: Answer,
    seen: Collection[UUID] | None,
    key: UUID | None = None,
) -> Saved:
    """Keep an answer whenever it arrives, marked as late if its round has been revealed.

    With `seen` of None the facilitator is entering it, in place of any other.
    """
    workshop = item.workshop
    study = workshop.study
    with locked(study):
        repeated = already_stored(expert, answer, key)
        if repeated:
            return repeated
        item.refresh_from_db(fields=["rounds", "revealed"])
        if answer.round not in item.rounds or answer.form != QUARTILES or expert.code == CONSENSUS:
            raise InputError("This is not a question that the workshop has put to you.")

        saved = own_answers(item, expert).get(answer.round)
        marks = []
        if seen is None:
            marks.append("entered")
            seen = [saved.key] if saved else []
        is_late = answer.round in item.rounds[: item.revealed]
        if is_late:
            marks.append("late")
        marked = replace(answer, mark=" ".join(marks))
        if saved and not supersedes(marked, saved, seen):
            return saved

        row = answer_row(marked, actor, key)
        row.expert = expert
        row.quantity_id = item.quantity_id
        row.round_id = study.rounds.values_list("pk", flat=True).get(number=answer.round)
        row.save()
        has_arrived = _mark_present(workshop, expert)
        # Before the reveal an answer is in no result, so there is nothing to work out again.
        in_results = is_late or has_arrived
        summary = f"{expert.code} answered on {title(item)}"
        record(study, actor, summary, inputs=in_results, answer=row.pk)
        _tell_screens(workshop)
        return Saved(answer=marked, id=row.pk, key=row.key)


def vote(
    item: AgendaItem, expert: Expert, actor: User, figures: str, agrees: bool, reason: str
) -> None:
    """A vote on the proposal or the consensus whose `figures` the expert was shown.

    It is taken even if the room has moved on.
    """
    if not (agrees or reason):
        raise InputError("Give a reason for the dissent, so that the record can say why.")
    with changing(item.workshop):
        # Read again under the lock, since the proposal may just have been adopted.
        item.refresh_from_db()
        on_proposal = _is_of_the_proposal(figures, minutes(item))
        item.votes.filter(expert=expert, on_proposal=on_proposal).update(stands=False)
        item.votes.create(expert=expert, agrees=agrees, reason=reason, on_proposal=on_proposal)
        _mark_present(item.workshop, expert)
        verb = "agreed" if agrees else "dissented"
        record(expert.study, actor, f"{expert.code} {verb} on {title(item)}")


def _is_of_the_proposal(figures: str, so_far: Minutes) -> bool:
    """False if they are the consensus's. Raises InputError if they are neither's."""
    if so_far.proposed and stated(so_far.proposed) == figures:
        return True
    if so_far.consensus and stated(so_far.consensus) == figures:
        return False
    raise InputError(
        "The room's figures have changed, so that vote was not taken. Look at them again."
    )
