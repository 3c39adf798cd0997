"""The tables of workshops: their attendance, agendas, notes, proposals and votes.

A workshop's answers are in `quartiles`, with all the others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from elicitation.files.answers import (
    ANY_ENVIRONMENT,
    EXPERT,
    ITEM,
    KIND,
    MOST_ROUNDS,
    check_quartiles,
    read_quantity,
)
from elicitation.files.context import Known
from elicitation.inputs import (
    LOSS,
    AgendaItem,
    Elicitation,
    Proposal,
    Quantity,
    Quartiles,
    Vote,
    Workshop,
)
from elicitation.log_rules import never_asked
from elicitation.workshops.minutes import REVEAL
from riskweb.tables import columns
from riskweb.tables.columns import Column, Spelling, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, refuse_repeats

# Agenda items, by their workshop's id and their quantity.
_Items = dict[tuple[str, Quantity], AgendaItem]


def _rounds(cell: str, spelling: Spelling) -> tuple[int, ...]:
    """Read rounds' numbers with spaces between them."""
    read_number = columns.whole(1, MOST_ROUNDS)
    numbers = {read_number(str(word), spelling) for word in cell.split()}
    return tuple(sorted(numbers))


_WORKSHOP = Column("workshop", columns.identifier)
# The columns that together name an item on an agenda.
_ITEM_KEY = (_WORKSHOP, KIND, ITEM, ANY_ENVIRONMENT)

WORKSHOPS = Table("workshops", (_WORKSHOP, Column("title", columns.line)))
ATTENDANCE = Table("attendance", (_WORKSHOP, EXPERT, Column("date", columns.day)))
AGENDA = Table(
    "agenda",
    (
        *_ITEM_KEY,
        Column("evidence", columns.text, optional=True),
        Column("lower", columns.probability, optional=True),
        Column("upper", columns.probability, optional=True),
        Column("step", columns.whole(1, 6), optional=True),
        Column("rounds", _rounds, optional=True),
        Column("revealed", columns.whole(0, MOST_ROUNDS), optional=True),
        Column("outcome", columns.choice("consensus", "deferred", "none"), optional=True),
        # The one to whom the panel deferred.
        replace(EXPERT, optional=True),
    ),
)
NOTES = Table("workshop_notes", (*_ITEM_KEY, Column("note", columns.text)))
VOTES = Table(
    "votes",
    (
        *_ITEM_KEY,
        EXPERT,
        Column("agrees", columns.flag),
        Column("reason", columns.text, optional=True),
    ),
)
PROPOSALS = Table(
    "proposals",
    (
        *_ITEM_KEY,
        *(Column(name, columns.probability) for name in Quartiles._fields),
        Column("reason", columns.text, optional=True),
        # The one to whom the panel would defer.
        replace(EXPERT, optional=True),
    ),
)
PROPOSAL_VOTES = replace(VOTES, name="proposal_votes")
TABLES = (WORKSHOPS, ATTENDANCE, AGENDA, NOTES, VOTES, PROPOSALS, PROPOSAL_VOTES)


def read_workshops(
    known: Known,
    workshops: list[Row],
    attendance: list[Row],
    agenda: list[Row],
    notes: list[Row],
    votes: list[Row],
    proposals: Sequence[Row] = (),
    proposal_votes: Sequence[Row] = (),
) -> list[Workshop]:
    """The workshops, from the rows of each of `TABLES`."""
    ids = Ids("workshop", (row["workshop"] for row in workshops if row["workshop"]))
    for row in (*attendance, *agenda, *notes, *votes, *proposals, *proposal_votes):
        ids.resolve(row, "workshop")
        known.expert(row)

    items = _read_agenda(agenda, known)
    _add_notes(items, notes, known)
    _add_votes(items, votes, known)
    _add_proposals(items, proposals, known)
    _add_proposal_votes(items, proposal_votes, known)

    item_key = [column.name for column in _ITEM_KEY]
    refuse_repeats(workshops, ["workshop"])
    refuse_repeats(attendance, ATTENDANCE.header)
    refuse_repeats(agenda, item_key)
    refuse_repeats(votes, [*item_key, "expert"])
    refuse_repeats(proposals, item_key)
    refuse_repeats(proposal_votes, [*item_key, "expert"])
    return [_workshop(row, items, attendance) for row in workshops]


def _workshop(row: Row, items: _Items, attendance: list[Row]) -> Workshop:
    own_id = row["workshop"]
    own_items = [item for (workshop, _), item in items.items() if workshop == own_id]
    own_attendance = []
    for present in attendance:
        if present["workshop"] == own_id:
            own_attendance.append((present["expert"], present["date"]))
    return Workshop(
        id=own_id, title=row["title"], items=tuple(own_items), attendance=tuple(own_attendance)
    )


def _read_agenda(rows: list[Row], known: Known) -> _Items:
    items = {}
    for row in rows:
        quantity = read_quantity(row, known)
        item = AgendaItem(
            quantity=quantity,
            evidence=row.text("evidence"),
            lower=row["lower"],
            upper=row["upper"],
            step=row["step"] or 1,
            rounds=row["rounds"] or (),
            revealed=_revealed(row),
            outcome=row.text("outcome"),
            deferred_to=row.text("expert"),
        )
        if row.ok:
            _check_item(row, item)
        items[row["workshop"], quantity] = item
    for row in rows:
        is_about_a_repeat = row["kind"] == LOSS and row["item"] in known.originals
        # An item that has ended is history: its fault may have been found to be a repeat since.
        if is_about_a_repeat and not row["outcome"]:
            original = known.originals[row["item"]]
            row.refuse("item", never_asked(repeat=row["item"], original=original))
    return items


def _revealed(row: Row) -> int:
    """A blank must not take out of the figures the answers of an item that is past its reveal."""
    if row["revealed"] is not None:
        return int(row["revealed"])
    if row["step"] and row["step"] >= REVEAL:
        return len(row["rounds"] or ())
    return 0


def _check_item(row: Row, item: AgendaItem) -> None:
    """Refuse the row for the first way, if any, in which its item is at odds with itself."""
    has_bounds = item.lower is not None and item.upper is not None and item.lower < item.upper
    is_being_judged = item.step > 2 or item.rounds
    if is_being_judged and not (item.rounds and has_bounds):
        row.refuse(
            "step",
            "From step 3 on, an item needs its rounds, and a lower bound below its upper one.",
        )
    elif item.revealed > len(item.rounds):
        row.refuse(
            "revealed",
            "This counts the item's rounds that were revealed, so it cannot exceed their number.",
        )
    elif (item.outcome == "deferred") != bool(item.deferred_to):
        row.refuse("expert", "Name an expert here if, and only if, the outcome is deferred.")


def _add_notes(items: _Items, rows: list[Row], known: Known) -> None:
    for row in rows:
        item = _find_item(items, row, known)
        if item:
            notes = (*item.notes, row.text("note"))
            items[row["workshop"], item.quantity] = replace(item, notes=notes)


def _add_votes(items: _Items, rows: list[Row], known: Known) -> None:
    for row in rows:
        item = _find_item(items, row, known)
        if item:
            votes = (*item.votes, _vote(row))
            items[row["workshop"], item.quantity] = replace(item, votes=votes)


def _vote(row: Row) -> Vote:
    return Vote(expert=row["expert"], agrees=row["agrees"], reason=row.text("reason"))


def _add_proposals(items: _Items, rows: Sequence[Row], known: Known) -> None:
    for row in rows:
        item = _find_item(items, row, known)
        if item is None:
            continue
        if row.ok:
            check_quartiles(row)
        if not item.rounds or item.revealed < len(item.rounds):
            row.refuse(
                "item",
                "A proposal comes after the reveal. "
                "In the table agenda, give the item its rounds and count them all as revealed.",
            )
        points = {name: row[name] for name in Quartiles._fields}
        proposal = Proposal(
            quartiles=Quartiles(**points), reason=row.text("reason"), deferred_to=row.text("expert")
        )
        items[row["workshop"], item.quantity] = replace(item, proposal=proposal)


def _add_proposal_votes(items: _Items, rows: Sequence[Row], known: Known) -> None:
    for row in rows:
        item = _find_item(items, row, known)
        if item is None:
            continue
        if item.proposal is None:
            row.refuse("item", "This item has no proposal. Add one to the table proposals.")
            continue
        proposal = replace(item.proposal, votes=(*item.proposal.votes, _vote(row)))
        items[row["workshop"], item.quantity] = replace(item, proposal=proposal)


def _find_item(items: _Items, row: Row, known: Known) -> AgendaItem | None:
    """The item that the row is about. If there is none, the row is refused."""
    quantity = read_quantity(row, known)
    item = items.get((row["workshop"], quantity))
    if item is None:
        row.refuse("item", "This is not on that workshop's agenda. Add it to the table agenda.")
    return item


def experts_in(workshop: Workshop) -> list[str]:
    """Everyone who attended, was deferred to or voted, as often as they are named."""
    attended = [expert for expert, _ in workshop.attendance]
    named = []
    for item in workshop.items:
        named.append(item.deferred_to)
        named += [vote.expert for vote in item.votes]
        if item.proposal:
            named.append(item.proposal.deferred_to)
            named += [vote.expert for vote in item.proposal.votes]
    return attended + [expert for expert in named if expert]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    cells: dict[Table, list[dict[str, Any]]] = {table: [] for table in TABLES}
    for workshop in study.workshops:
        cells[WORKSHOPS].append({"workshop": workshop.id, "title": workshop.title})
        for expert, date in workshop.attendance:
            cells[ATTENDANCE].append({"workshop": workshop.id, "expert": expert, "date": date})
        for item in workshop.items:
            key = {"workshop": workshop.id} | item.quantity._asdict()
            rounds = " ".join(str(number) for number in item.rounds)
            state = asdict(item) | {"rounds": rounds, "expert": item.deferred_to}
            cells[AGENDA].append(key | state)
            for note in item.notes:
                cells[NOTES].append(key | {"note": note})
            for vote in item.votes:
                cells[VOTES].append(key | asdict(vote))
            if item.proposal:
                cells[PROPOSALS].append(key | _proposal_cells(item.proposal))
                cells[PROPOSAL_VOTES] += [key | asdict(vote) for vote in item.proposal.votes]
    for table in TABLES:
        yield table, [table.row(by_name) for by_name in cells[table]]


def _proposal_cells(proposal: Proposal) -> dict[str, Any]:
    points = proposal.quartiles._asdict()
    return points | {"reason": proposal.reason, "expert": proposal.deferred_to}
