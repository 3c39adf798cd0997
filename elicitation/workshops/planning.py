"""Making a workshop and its agenda."""

from collections.abc import Mapping

from django.db.models import Max

from elicitation.apps import RECORD
from elicitation.inputs import CALIBRATION, LOSS, PRACTICE, Quantity
from elicitation.loading import load_environments
from elicitation.models import AgendaItem, Workshop
from elicitation.questionnaire.subjects import Subject, subjects
from elicitation.storing import pks, quantity_pks
from elicitation.workshops.room import changing, refuse_a_repeat, title
from riskweb import limits
from riskweb.jobs import queue
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record
from riskweb.tables.references import folded

_PRACTICE = (
    "A warm-up, which counts for nothing. "
    "Without looking it up: what share of the Earth's surface is sea?"
)
_CALIBRATION = (
    "Questions with known answers, which show how well each expert's ranges catch the truth."
)


def candidates(study: Study) -> dict[Quantity, str]:
    """Everything that can go on an agenda, with the evidence that its item starts from."""
    found = {}
    if study.calibration_questions.exclude(text="").exists():
        found[Quantity(CALIBRATION, "all")] = _CALIBRATION
    judged = [place for place in load_environments(study) if not place.sources]
    for subject in subjects(study):
        if subject.kind == LOSS:
            for place in judged:
                brief = f"{place.name}: {place.brief}" if place.brief else ""
                found[Quantity(LOSS, subject.item, place.id)] = _evidence(subject, brief)
        else:
            found[Quantity(subject.kind, subject.item)] = _evidence(subject)
    return found


def _evidence(subject: Subject, brief: str = "") -> str:
    facts = [f"{label}: {value}" for label, value in subject.facts]
    lines = [subject.description, *facts, brief]
    text = "\n".join(line for line in lines if line)
    return text[: limits.TEXT_LENGTH].strip()


def create_workshop(study: Study, actor: User, name: str) -> Workshop:
    """Its agenda starts with the practice question."""
    with locked(study):
        taken = {folded(code) for code in pks(study.workshops)}
        number = 1
        while folded(f"W{number}") in taken:
            number += 1
        code = f"W{number}"
        workshop = study.workshops.create(code=code, title=name)
        add_items(workshop, actor, {Quantity(PRACTICE, code): _PRACTICE})
        return workshop


def add_items(workshop: Workshop, actor: User, evidence: Mapping[Quantity, str]) -> int:
    """Add those that are not on the agenda yet, and return how many."""
    with changing(workshop):
        refuse_a_repeat(workshop.study, evidence)
        pk_of = quantity_pks(workshop.study, evidence)
        listed = set(workshop.items.values_list("quantity", flat=True))
        new = [quantity for quantity in evidence if pk_of[quantity] not in listed]
        last_position = workshop.items.aggregate(last=Max("position"))["last"] or 0
        items = []
        for position, quantity in enumerate(new, start=last_position + 1):
            item = AgendaItem(
                workshop=workshop,
                position=position,
                quantity_id=pk_of[quantity],
                evidence=evidence[quantity],
            )
            items.append(item)
        AgendaItem.objects.bulk_create(items)
        record(workshop.study, actor, f"Added to the agenda of workshop {workshop.code}", items=new)
        return len(new)


def move_item(item: AgendaItem, actor: User, to: int) -> None:
    """To this place on the agenda, counted from 1."""
    workshop = item.workshop
    with changing(workshop):
        agenda = list(workshop.items.exclude(pk=item.pk))
        agenda.insert(max(0, to - 1), item)
        for position, listed in enumerate(agenda):
            listed.position = position
        AgendaItem.objects.bulk_update(agenda, ["position"])
        summary = f"Moved {title(item)} on the agenda of workshop {workshop.code}"
        record(workshop.study, actor, summary)


def remove_item(item: AgendaItem, actor: User) -> None:
    workshop = item.workshop
    with changing(workshop):
        item.refresh_from_db()
        if item.rounds or item.notes.exists() or workshop.current_id == item.pk:
            raise InputError(f"The room has taken up {title(item)}, so it stays on the agenda.")
        summary = f"Took {title(item)} off the agenda of workshop {workshop.code}"
        record(workshop.study, actor, summary)
        item.delete()
        # Left behind, its quantity would keep its fault from being deleted.
        unused = workshop.study.quantities.filter(answers=None, queries=None, agenda_items=None)
        unused.filter(pk=item.quantity_id).delete()


def request_record(workshop: Workshop, paper: str) -> None:
    with locked(workshop.study):
        job = queue.enqueue(workshop.study, RECORD, workshop=workshop.pk, paper=paper)
        Workshop.objects.filter(pk=workshop.pk).update(record_job=job)
