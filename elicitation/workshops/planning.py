"""Making a workshop and its agenda."""

from collections.abc import Mapping
from itertools import count

from django.db.models import Max

from elicitation.apps import RECORD
from elicitation.inputs import CALIBRATION, LOSS, PRACTICE, Quantity
from elicitation.loading import load_environments
from elicitation.models import AgendaItem, Workshop
from elicitation.questionnaire.subjects import subjects
from elicitation.storing import pks, quantity_pks
from elicitation.workshops.room import changing, refuse_a_repeat, title
from riskweb import limits
from riskweb.jobs import queue
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record
from riskweb.tables.references import folded

_PRACTICE = "A warm-up, which counts for nothing. Without looking it up: what share of the Earth's surface is sea?"
_CALIBRATION = (
    "Questions with known answers, which show how well each expert's ranges catch the truth."
)


def candidates(study: Study) -> dict[Quantity, str]:
    """Everything that can go on an agenda, with the evidence that its item starts from."""
    found = (
        {Quantity(CALIBRATION, "all"): _CALIBRATION}
        if study.calibration_questions.exclude(text="").exists()
        else {}
    )
    environments = [each for each in load_environments(study) if not each.sources]
    for subject in subjects(study):
        lines = [subject.description, *(f"{label}: {value}" for label, value in subject.facts)]
        places = {
            each.id: f"{each.name}: {each.brief}" if each.brief else "" for each in environments
        }
        for place, brief in (places if subject.kind == LOSS else {"": ""}).items():
            found[Quantity(subject.kind, subject.item, place)] = "\n".join(
                filter(None, [*lines, brief])
            )[: limits.TEXT_LENGTH].strip()
    return found


def create_workshop(study: Study, actor: User, name: str) -> Workshop:
    with locked(study):
        taken = set(map(folded, pks(study.workshops)))
        code = next(code for number in count(1) if folded(code := f"W{number}") not in taken)
        workshop = study.workshops.create(code=code, title=name)
        add_items(workshop, actor, {Quantity(PRACTICE, code): _PRACTICE})
        return workshop


def add_items(workshop: Workshop, actor: User, evidence: Mapping[Quantity, str]) -> int:
    """Add those that are not on the agenda yet, and return how many."""
    with changing(workshop):
        refuse_a_repeat(workshop.study, evidence)
        quantities, listed = (
            quantity_pks(workshop.study, evidence),
            set(workshop.items.values_list("quantity", flat=True)),
        )
        last = workshop.items.aggregate(last=Max("position"))["last"] or 0
        new = [quantity for quantity in evidence if quantities[quantity] not in listed]
        AgendaItem.objects.bulk_create(
            AgendaItem(
                workshop=workshop,
                position=last + n,
                quantity_id=quantities[each],
                evidence=evidence[each],
            )
            for n, each in enumerate(new, 1)
        )
        record(workshop.study, actor, f"Added to the agenda of workshop {workshop.code}", items=new)
        return len(new)


def move_item(item: AgendaItem, actor: User, to: int) -> None:
    """To this place on the agenda, counted from 1."""
    with changing(item.workshop):
        items = list(item.workshop.items.exclude(pk=item.pk))
        items.insert(max(0, to - 1), item)
        for position, each in enumerate(items):
            each.position = position
        AgendaItem.objects.bulk_update(items, ["position"])
        record(
            item.workshop.study,
            actor,
            f"Moved {title(item)} on the agenda of workshop {item.workshop.code}",
        )


def remove_item(item: AgendaItem, actor: User) -> None:
    workshop = item.workshop
    with changing(workshop):
        item.refresh_from_db()
        if item.rounds or item.notes.exists() or workshop.current_id == item.pk:
            raise InputError(f"The room has taken up {title(item)}, so it stays on the agenda.")
        record(
            workshop.study, actor, f"Took {title(item)} off the agenda of workshop {workshop.code}"
        )
        item.delete()
        # Left behind, it would keep its fault from being deleted.
        workshop.study.quantities.filter(
            pk=item.quantity_id, answers=None, queries=None, agenda_items=None
        ).delete()


def request_record(workshop: Workshop, paper: str) -> None:
    with locked(workshop.study):
        job = queue.enqueue(workshop.study, RECORD, workshop=workshop.pk, paper=paper)
        Workshop.objects.filter(pk=workshop.pk).update(record_job=job)
