"""A workshop's record as a PDF, from values alone, so that a study folder is enough to print it."""

from collections import defaultdict
from typing import Any

from elicitation.describing import stated
from elicitation.inputs import CALIBRATION, CONSENSUS, Elicitation, Workshop
from elicitation.questionnaire.feedback import sketch
from elicitation.workshops.curves import curves_chart, needs_log_axis
from elicitation.workshops.minutes import Minutes, event_of, minutes_of
from riskweb.display import TextTable
from riskweb.pdf import render_pdf
from riskweb.wording import listed

_MARKS = {
    "late": "after the reveal",
    "entered": "entered by the facilitator",
    "outdated": "for earlier bounds",
}


def record_pdf(
    study: Elicitation, workshop: Workshop, study_title: str, paper: str = "a4"
) -> bytes:
    """Names are printed as `study` has them, so pass one that is `unnamed`."""
    names = {each.id: f"{each.name} ({each.id})" if each.name else each.id for each in study.people}
    days = defaultdict(list)
    for expert, day in workshop.attendance:
        days[expert].append(f"{day.day} {day:%b %Y}")
    present = [
        [names[each.id], listed(days[each.id]), each.experience, each.interests]
        for each in study.people
        if each.id in days
    ]
    context = {
        "workshop": workshop,
        "study_title": study_title,
        "attendance": TextTable(
            ["Expert", "Present on", "Expertise", "Declared interests"], present, "llww"
        ),
        "items": [
            _item(each, names)
            for each in minutes_of(study, workshop)
            if each.item.quantity.kind != CALIBRATION
        ],
    }
    return render_pdf("pdf/workshop.html", context, paper)


def _item(minutes: Minutes, names: dict[str, str]) -> dict[str, Any]:
    item, agreed = minutes.item, minutes.consensus
    rows = [
        [
            str(item.rounds.index(answer.round) + 1),
            names[answer.expert]
            + (f", {listed(_MARKS[mark] for mark in answer.mark.split())}" if answer.mark else ""),
            stated(answer).partition(", bounds")[0],
            answer.reason,
        ]
        for answer in minutes.revealed
    ]
    codes = {code: code for code in names} | {CONSENSUS: "Consensus"}
    return {
        "title": minutes.title,
        "item": item,
        "event": event_of(item.quantity),
        "answers": TextTable(["Round", "Expert", "Answer", "Reason"], rows, "lllw"),
        "curves": curves_chart(
            minutes.shown, agreed, codes, cumulative=False, log=needs_log_axis(minutes.shown)
        ),
        "outcome": minutes.outcome(names),
        "agreed": agreed,
        "implied": sketch(agreed.quartiles) if agreed and agreed.quartiles else None,
        "agreeing": listed(names[vote.expert] for vote in item.votes if vote.agrees),
        "dissent": [(names[vote.expert], vote.reason) for vote in minutes.dissent],
    }
