"""The tables `workshops`, `attendance`, `agenda`, `workshop_notes` and `votes`. The answers are in `quartiles`."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from typing import Any

from elicitation.files.answers import (
    ANY_ENVIRONMENT,
    EXPERT,
    ITEM,
    KIND,
    MOST_ROUNDS,
    read_quantity,
)
from elicitation.files.context import Known
from elicitation.inputs import LOSS, AgendaItem, Elicitation, Quantity, Vote, Workshop
from elicitation.log_rules import never_asked
from riskweb.tables import columns
from riskweb.tables.columns import Column, Spelling, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, refuse_repeats


def _rounds(cell: str, spelling: Spelling) -> tuple[int, ...]:
    return tuple(
        sorted({columns.whole(1, MOST_ROUNDS)(str(part), spelling) for part in cell.split()})
    )


_WORKSHOP = Column("workshop", columns.identifier)
_ABOUT = (_WORKSHOP, KIND, ITEM, ANY_ENVIRONMENT)
_KEY = [column.name for column in _ABOUT]
_STATE = (
    Column("evidence", columns.text, optional=True),
    Column("lower", columns.probability, optional=True),
    Column("upper", columns.probability, optional=True),
    Column("step", columns.whole(1, 6), optional=True),
    Column("rounds", _rounds, optional=True),
    Column("revealed", columns.whole(0, MOST_ROUNDS), optional=True),
    Column("outcome", columns.choice("consensus", "deferred", "none"), optional=True),
    replace(EXPERT, optional=True),
)
TABLES = WORKSHOPS, ATTENDANCE, AGENDA, NOTES, VOTES = (
    Table("workshops", (_WORKSHOP, Column("title", columns.line))),
    Table("attendance", (_WORKSHOP, EXPERT, Column("date", columns.day))),
    Table("agenda", (*_ABOUT, *_STATE)),
    Table("workshop_notes", (*_ABOUT, Column("note", columns.text))),
    Table(
        "votes",
        (
            *_ABOUT,
            EXPERT,
            Column("agrees", columns.flag),
            Column("reason", columns.text, optional=True),
        ),
    ),
)


def read_workshops(
    known: Known,
    workshops: list[Row],
    attendance: list[Row],
    agenda: list[Row],
    notes: list[Row],
    votes: list[Row],
) -> list[Workshop]:
    ids = Ids("workshop", (row["workshop"] for row in workshops if row["workshop"]))
    for row in (*attendance, *agenda, *notes, *votes):
        ids.resolve(row, "workshop")
        known.expert(row)
    items = {
        (row["workshop"], quantity): _item(row, quantity)
        for row in agenda
        for quantity in [read_quantity(row, known)]
    }
    for row in agenda:
        # An item that has ended is history: its fault may have been found to be a repeat since.
        if row["kind"] == LOSS and row["item"] in known.originals and not row["outcome"]:
            row.refuse("item", never_asked(row["item"], known.originals[row["item"]]))
    for row in (*notes, *votes):
        key = row["workshop"], read_quantity(row, known)
        if key not in items:
            row.refuse("item", "This is not on that workshop's agenda. Add it to the table agenda.")
        elif "note" in row.cells:
            items[key] = replace(items[key], notes=(*items[key].notes, row.text("note")))
        else:
            items[key] = replace(
                items[key],
                votes=(*items[key].votes, Vote(row["expert"], row["agrees"], row.text("reason"))),
            )
    for rows, key_columns in (
        (workshops, _KEY[:1]),
        (attendance, ATTENDANCE.header),
        (agenda, _KEY),
        (votes, [*_KEY, "expert"]),
    ):
        refuse_repeats(rows, key_columns)
    return [
        Workshop(
            row["workshop"],
            row["title"],
            tuple(item for (code, _), item in items.items() if code == row["workshop"]),
            tuple(
                (each["expert"], each["date"])
                for each in attendance
                if each["workshop"] == row["workshop"]
            ),
        )
        for row in workshops
    ]


def _item(row: Row, quantity: Quantity) -> AgendaItem:
    step, rounds, revealed = row["step"] or 1, row["rounds"] or (), row["revealed"] or 0
    has_bounds = (
        row["lower"] is not None and row["upper"] is not None and row["lower"] < row["upper"]
    )
    if row.ok and (step > 2 or rounds) and not (rounds and has_bounds):
        row.refuse(
            "step",
            "From step 3 on, an item needs its rounds, and a lower bound below its upper one.",
        )
    if row.ok and revealed > len(rounds):
        row.refuse(
            "revealed",
            "This counts the item's rounds that were revealed, so it cannot exceed their number.",
        )
    if row.ok and (row["outcome"] == "deferred") != bool(row["expert"]):
        row.refuse("expert", "Name an expert here if, and only if, the outcome is deferred.")
    bounds = row["lower"], row["upper"]
    return AgendaItem(
        quantity,
        row.text("evidence"),
        *bounds,
        step,
        rounds,
        revealed,
        row.text("outcome"),
        row.text("expert"),
    )


def experts_in(workshop: Workshop) -> list[str]:
    named = [
        expert
        for item in workshop.items
        for expert in (item.deferred_to, *(vote.expert for vote in item.votes))
    ]
    return [expert for expert, _ in workshop.attendance] + [expert for expert in named if expert]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    items = [
        ((workshop.id, *item.quantity), item)
        for workshop in study.workshops
        for item in workshop.items
    ]
    yield WORKSHOPS, [(workshop.id, workshop.title) for workshop in study.workshops]
    yield (
        ATTENDANCE,
        [(workshop.id, *each) for workshop in study.workshops for each in workshop.attendance],
    )
    yield (
        AGENDA,
        [
            (
                *key,
                i.evidence,
                i.lower,
                i.upper,
                i.step,
                " ".join(map(str, i.rounds)),
                i.revealed,
                i.outcome,
                i.deferred_to,
            )
            for key, i in items
        ],
    )
    yield NOTES, [(*key, note) for key, item in items for note in item.notes]
    yield VOTES, [(*key, *astuple(vote)) for key, item in items for vote in item.votes]
