"""A workshop's record as a PDF, from values alone, so that a study folder is enough to print it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypedDict

from elicitation.describing import stated
from elicitation.inputs import (
    CALIBRATION,
    CONSENSUS,
    AgendaItem,
    Answer,
    Elicitation,
    Vote,
    Workshop,
)
from elicitation.questionnaire.feedback import Sketch, sketch
from elicitation.workshops.curves import curves_chart, needs_log_axis
from elicitation.workshops.minutes import Minutes, event_of, minutes_of
from riskweb.charts.description import Chart
from riskweb.display import TextTable
from riskweb.pdf import Printed, print_template
from riskweb.wording import listed

_MARKS = {
    "late": "after the reveal",
    "entered": "entered by the facilitator",
    "outdated": "for earlier bounds",
}


class _PrintedItem(TypedDict):
    """An agenda item as the record's template reads it. Dissents are names with reasons."""

    title: str
    item: AgendaItem
    event: str
    answers: TextTable
    curves: Chart | None
    outcome: str
    agreed: Answer | None
    implied: Sketch | None
    agreeing: str
    dissent: list[tuple[str, str]]
    proposal: str
    for_proposal: str
    against_proposal: list[tuple[str, str]]


def record_pdf(
    study: Elicitation, workshop: Workshop, study_title: str, paper: str = "a4"
) -> bytes:
    """Names are printed as `study` has them, so pass one that is `unnamed`."""
    return printed_record(study, workshop, study_title, paper).content


def printed_record(
    study: Elicitation, workshop: Workshop, study_title: str, paper: str = "a4"
) -> Printed:
    """As `record_pdf`, with the letters that it could not print."""
    names = {}
    for person in study.people:
        names[person.id] = f"{person.name} ({person.id})" if person.name else person.id
    items = []
    for minutes in minutes_of(study, workshop):
        if minutes.item.quantity.kind != CALIBRATION:
            items.append(_printed_item(minutes, names))
    context = {
        "workshop": workshop,
        "study_title": study_title,
        "attendance": _attendance_table(study, workshop, names),
        "items": items,
    }
    return print_template("pdf/workshop.html", context, paper)


def _attendance_table(study: Elicitation, workshop: Workshop, names: dict[str, str]) -> TextTable:
    days = defaultdict(list)
    for expert, day in workshop.attendance:
        days[expert].append(f"{day.day} {day:%b %Y}")
    rows = []
    for person in study.people:
        if person.id in days:
            present_on = listed(days[person.id])
            rows.append([names[person.id], present_on, person.experience, person.interests])
    headings = ["Expert", "Present on", "Expertise", "Declared interests"]
    return TextTable(headings, rows, align="llww")


def _answer_table(minutes: Minutes, names: dict[str, str]) -> TextTable:
    """Rounds are numbered from 1 within the item."""
    rows = []
    for answer in minutes.revealed:
        number = minutes.item.rounds.index(answer.round) + 1
        who = names[answer.expert]
        if answer.mark:
            marks = [_MARKS[mark] for mark in answer.mark.split()]
            who += f", {listed(marks)}"
        without_bounds, _, _ = stated(answer).partition(", bounds")
        rows.append([str(number), who, without_bounds, answer.reason])
    return TextTable(["Round", "Expert", "Answer", "Reason"], rows, align="lllw")


def _printed_item(minutes: Minutes, names: dict[str, str]) -> _PrintedItem:
    item = minutes.item
    agreed = minutes.consensus
    implied = None
    if agreed and agreed.quartiles:
        implied = sketch(agreed.quartiles)
    labels = {code: code for code in names}
    labels[CONSENSUS] = "Consensus"
    shown = minutes.shown
    proposal_votes = item.proposal.votes if item.proposal else ()
    return _PrintedItem(
        title=minutes.title,
        item=item,
        event=event_of(item.quantity),
        answers=_answer_table(minutes, names),
        curves=curves_chart(shown, agreed, labels, cumulative=False, log=needs_log_axis(shown)),
        outcome=minutes.outcome(names),
        agreed=agreed,
        implied=implied,
        agreeing=_agreeing(item.votes, names),
        dissent=_dissent(item.votes, names),
        proposal=minutes.proposal(names),
        for_proposal=_agreeing(proposal_votes, names),
        against_proposal=_dissent(proposal_votes, names),
    )


def _agreeing(votes: Iterable[Vote], names: dict[str, str]) -> str:
    return listed(names[vote.expert] for vote in votes if vote.agrees)


def _dissent(votes: Iterable[Vote], names: dict[str, str]) -> list[tuple[str, str]]:
    return [(names[vote.expert], vote.reason) for vote in votes if not vote.agrees]
