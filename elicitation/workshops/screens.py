"""What all three screens show of the room."""

import hashlib
from itertools import count
from string import ascii_uppercase
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from elicitation.describing import stated
from elicitation.experts.actions import panel_of
from elicitation.inputs import CALIBRATION, CONSENSUS
from elicitation.models import AgendaItem, CalibrationAnswer, Expert, Round, Workshop
from elicitation.questionnaire.feedback import sketch
from elicitation.workshops import room
from elicitation.workshops.curves import curves_chart
from elicitation.workshops.minutes import AGREEMENT, PRIVATE, REVEAL, STEP_NAMES, event_of
from elicitation.workshops.pulse import mark, pulse_url
from riskweb.studies.access import StudyRequest


def workshop_of(request: StudyRequest, pk: int) -> Workshop:
    return get_object_or_404(request.study.workshops, pk=pk)


def _labels(workshop: Workshop, panel: list[Expert]) -> dict[str, str]:
    """Names, or letters dealt out in an order that does not give the panel's away."""
    if workshop.names:
        return {expert.code: str(expert) for expert in panel} | {CONSENSUS: "Consensus"}
    dealt = sorted(
        panel,
        key=lambda expert: hashlib.sha256(
            f"{workshop.study.created} {workshop.pk} {expert.pk}".encode()
        ).digest(),
    )
    # None that is also someone's code, or the room would take the two for one person.
    codes = {expert.code.upper() for expert in panel}
    free = (
        label for n in count() if (label := ascii_uppercase[n % 26] + "'" * (n // 26)) not in codes
    )
    letters = {expert.code: next(free) for expert in dealt}
    return letters | {CONSENSUS: "Consensus"}


def _calibrated(workshop: Workshop) -> set[str]:
    return set(
        CalibrationAnswer.objects.filter(expert__study=workshop.study).values_list(
            "expert__code", flat=True
        )
    )


def scene(workshop: Workshop, for_phone: bool = False) -> dict[str, Any]:
    """The room as everyone may see it: who has finished, and no answer that has not been revealed."""
    panel = list(panel_of(workshop.study))
    attending = set(workshop.attendance.values_list("expert", flat=True))
    shown: dict[str, Any] = {
        "workshop": workshop,
        "present": [each for each in panel if each.pk in attending],
        "panel": panel,
    }
    item = AgendaItem.objects.with_details().filter(pk=workshop.current_id or 0).first()
    shown["pulse"] = pulse_url(workshop, for_phone)
    shown["mark"] = mark(workshop.stage, workshop.activity, item.step if item else None, for_phone)
    if item is None:
        return shown
    item.workshop = workshop
    minutes, labels = room.minutes(item), _labels(workshop, panel)
    calibrating = item.quantity.kind == CALIBRATION
    shown |= {
        "item": item,
        "heading": minutes.title,
        "event": event_of(item.about),
        "step_name": STEP_NAMES[item.step],
    }
    shown |= {
        "calibrating": calibrating,
        "finished": _calibrated(workshop) if calibrating else minutes.finished,
    }
    shown["done"] = sum(each.code in shown["finished"] for each in shown["present"])
    shown["answering"] = calibrating or item.step == PRIVATE
    if item.step >= REVEAL:
        agreed = minutes.consensus if item.step == AGREEMENT else None
        shown |= {
            "labels": labels,
            "unseen": minutes.unseen,
            "revealed": minutes.shown,
            "notes": minutes.item.notes,
        }
        shown["curves"] = curves_chart(
            minutes.shown, agreed, labels, workshop.cumulative, workshop.log_axis
        )
        shown["reasons"] = sorted(
            (labels[each.expert], each.reason) for each in minutes.shown if each.reason
        )
        if item.show_earlier:
            asked = set(
                workshop.study.rounds.exclude(asks=Round.Asks.WORKSHOP).values_list(
                    "number", flat=True
                )
            )
            shown["earlier"] = [
                stated(each)
                for each in sorted(minutes.earlier(asked), key=lambda each: each.loss or 0)
            ]
        if item.step == AGREEMENT and item.outcome:
            shown |= {
                "outcome": minutes.outcome(labels),
                "agreed": agreed,
                "figures": stated(agreed),
                "votes": minutes.item.votes,
            }
            shown |= {"implied": sketch(agreed.quartiles) if agreed and agreed.quartiles else None}
            shown |= {
                "agreeing": len(minutes.item.votes) - len(minutes.dissent),
                "dissenting": len(minutes.dissent),
            }
    return shown


def update(request: StudyRequest, template: str, shown: dict[str, Any]) -> HttpResponse:
    """The part of a screen that has no inputs, with the mark of the moment that it shows."""
    return JsonResponse({"mark": shown["mark"], "html": render_to_string(template, shown, request)})
