"""What all three screens show of the room."""

import hashlib
from collections.abc import Container, Iterator, Sequence
from itertools import count
from string import ascii_uppercase
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from elicitation.describing import by_size, stated
from elicitation.experts.actions import panel_of
from elicitation.inputs import CALIBRATION, CONSENSUS, Answer, Vote
from elicitation.models import AgendaItem, CalibrationAnswer, Expert, Round, Workshop
from elicitation.questionnaire.feedback import sketch
from elicitation.workshops import room
from elicitation.workshops.curves import curves_chart
from elicitation.workshops.minutes import (
    AGREEMENT,
    PRIVATE,
    REVEAL,
    STEP_NAMES,
    Minutes,
    event_of,
    is_opposed,
)
from elicitation.workshops.pulse import mark, pulse_url
from riskweb.studies.access import StudyRequest


def workshop_of(request: StudyRequest, pk: int) -> Workshop:
    return get_object_or_404(request.study.workshops, pk=pk)


def scene(workshop: Workshop, for_phone: bool = False) -> dict[str, Any]:
    """The room as everyone may see it: who has finished, and no answer that is not revealed."""
    panel = list(panel_of(workshop.study))
    attending = set(workshop.attendance.values_list("expert", flat=True))
    present = [expert for expert in panel if expert.pk in attending]
    item = AgendaItem.objects.with_details().filter(pk=workshop.current_id or 0).first()
    step = item.step if item else None
    shown: dict[str, Any] = {
        "workshop": workshop,
        "present": present,
        "panel": panel,
        "pulse": pulse_url(workshop, for_phone),
        "mark": mark(
            stage=workshop.stage, activity=workshop.activity, step=step, for_phone=for_phone
        ),
    }
    if item is None:
        return shown

    item.workshop = workshop
    minutes = room.minutes(item)
    calibrating = item.quantity.kind == CALIBRATION
    finished = _calibrated(workshop) if calibrating else minutes.finished
    shown |= {
        "item": item,
        "heading": minutes.title,
        "event": event_of(item.about),
        "step_name": STEP_NAMES[item.step],
        "calibrating": calibrating,
        "finished": finished,
        "done": sum(expert.code in finished for expert in present),
        "answering": calibrating or item.step == PRIVATE,
    }
    if item.step >= REVEAL:
        shown |= _after_reveal(workshop, item, minutes, _labels(workshop, panel))
    return shown


def _calibrated(workshop: Workshop) -> set[str]:
    """The codes of those who have answered any calibration question."""
    answers = CalibrationAnswer.objects.filter(expert__study=workshop.study)
    return set(answers.values_list("expert__code", flat=True))


def _labels(workshop: Workshop, panel: list[Expert]) -> dict[str, str]:
    """What each expert is called on the screens, by code."""
    if workshop.names:
        labels = {expert.code: str(expert) for expert in panel}
    else:
        labels = _dealt_letters(workshop, panel)
    labels[CONSENSUS] = "Consensus"
    return labels


def _dealt_letters(workshop: Workshop, panel: list[Expert]) -> dict[str, str]:
    """Letters dealt out in an order that does not give the panel's away."""

    def lot(expert: Expert) -> bytes:
        seed = f"{workshop.study.created} {workshop.pk} {expert.pk}"
        return hashlib.sha256(seed.encode()).digest()

    # None that is also someone's code, or the room would take the two for one person.
    letters = _letters(taken={expert.code.upper() for expert in panel})
    return {expert.code: next(letters) for expert in sorted(panel, key=lot)}


def _letters(taken: Container[str]) -> Iterator[str]:
    """A to Z, then A' to Z', and so on."""
    for primes in count():
        for letter in ascii_uppercase:
            label = letter + "'" * primes
            if label not in taken:
                yield label


def _after_reveal(
    workshop: Workshop, item: AgendaItem, minutes: Minutes, labels: dict[str, str]
) -> dict[str, Any]:
    """The part of the scene that holds answers, which no screen may have before the reveal."""
    # By label, since the order of their codes would tell whose each letter is.
    answers = sorted(minutes.shown, key=lambda answer: labels[answer.expert])
    agreed = minutes.consensus if item.step == AGREEMENT else None
    proposed = minutes.proposed if item.step == AGREEMENT else None
    if proposed:
        labels = labels | {CONSENSUS: "Proposal"}
    reasons = [(labels[answer.expert], answer.reason) for answer in answers if answer.reason]
    shown: dict[str, Any] = {
        "labels": labels,
        "unseen": minutes.unseen,
        "revealed": minutes.shown,
        "agreed": agreed,
        "proposed": proposed,
        "notes": minutes.item.notes,
        "curves": curves_chart(
            answers,
            proposed or agreed,
            labels,
            cumulative=workshop.cumulative,
            log=workshop.log_axis,
        ),
        "reasons": reasons,
    }
    if item.show_earlier:
        shown["earlier"] = _earlier_answers(workshop, minutes)
    if proposed and minutes.item.proposal:
        shown["proposal"] = minutes.proposal(labels)
        shown |= _ballot(proposed, minutes.item.proposal.votes)
    elif item.step == AGREEMENT and item.outcome:
        shown["outcome"] = minutes.outcome(labels)
        shown |= _ballot(agreed, minutes.item.votes)
    return shown


def _earlier_answers(workshop: Workshop, minutes: Minutes) -> list[str]:
    """The questionnaire's answers, in words and without names."""
    rounds = workshop.study.rounds.exclude(asks=Round.Asks.WORKSHOP)
    answers = minutes.earlier(set(rounds.values_list("number", flat=True)))
    return [stated(answer) for answer in by_size(answers)]


def _ballot(figures: Answer | None, votes: Sequence[Vote]) -> dict[str, Any]:
    """What experts can vote on now, and how they have voted."""
    implied = None
    if figures and figures.quartiles:
        implied = sketch(figures.quartiles)
    dissenting = sum(not vote.agrees for vote in votes)
    return {
        "figures": stated(figures),
        "implied": implied,
        "votes": votes,
        "agreeing": len(votes) - dissenting,
        "dissenting": dissenting,
        "opposed": is_opposed(votes),
    }


def update(request: StudyRequest, template: str, shown: dict[str, Any]) -> HttpResponse:
    """The part of a screen that has no inputs, with the mark of the moment that it shows."""
    html = render_to_string(template, shown, request)
    return JsonResponse({"mark": shown["mark"], "html": html})
