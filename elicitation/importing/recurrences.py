"""A fault's id on a second mission, which most often means that the fault came back."""

from collections import defaultdict

from elicitation.importing.log_rows import rows_by, whereabouts
from elicitation.importing.questions import Asker, Question
from elicitation.inputs import Elicitation, Fault
from riskweb.tables.reader import Row
from riskweb.tables.references import folded


def settle_recurrences(rows: list[Row], study: Elicitation, asker: Asker) -> None:
    """Leave each id in one row at most. The others lose it, and a repeat names its original."""
    stored = {fault.id: fault for fault in study.faults}
    by_id = rows_by("fault", rows)
    unnamed = defaultdict(list)
    for fault in study.faults:
        if fault.id not in by_id:
            unnamed[fault.mission].append(fault)

    for code, own_rows in by_id.items():
        first = stored.get(code) or _earliest(own_rows)
        elsewhere = [row for row in own_rows if row.text("mission") != first.mission]
        may_move = len(elsewhere) == len(own_rows)
        for row in elsewhere:
            if not row.ok and not row["mission"]:
                # What its empty cell means has yet to be said.
                continue
            settled = _settled_before(row, first, unnamed[row.text("mission")])
            if settled:
                row.values["fault"] = settled.id
                _drop_own_id_as_original(row, code)
            else:
                answer = asker.ask(row, "fault", _what_happened(row, first, may_move))
                _follow(answer, row, first, may_move)
                may_move = may_move and row["fault"] != code


def _earliest(rows: list[Row]) -> Fault:
    """A new fault, as its first row has it. That is the top one, unless dates say otherwise."""
    row = rows[0]
    if all(other["date"] for other in rows):
        row = min(rows, key=lambda other: other["date"])
    return Fault(
        id=row["fault"],
        mission=row.text("mission"),
        description=row.text("description"),
        repeats=row.text("repeats"),
    )


def _settled_before(row: Row, first: Fault, unnamed: list[Fault]) -> Fault | None:
    """Take from `unnamed` the fault that an earlier import, or a person, made of this row."""
    words = folded(row.text("description"))
    worded_alike = [fault for fault in unnamed if words and folded(fault.description) == words]
    repeats = [fault for fault in unnamed if fault.repeats == first.id]
    found = worded_alike or repeats
    if not found:
        return None
    unnamed.remove(found[0])
    return found[0]


def _drop_own_id_as_original(row: Row, code: str) -> None:
    if folded(row.text("repeats")) == folded(code):
        row.values["repeats"] = None


def _what_happened(row: Row, first: Fault, may_move: bool) -> Question:
    was = whereabouts(first.mission)
    now = whereabouts(row.text("mission"))
    options = {"repeat": f"It came back: add a repeat of {first.repeats or first.id} {now}"}
    if may_move and not row["mission"]:
        options["stay"] = f"The cell was left empty: keep it {was}"
    if may_move:
        options["move"] = f"It happened once, and not {was}: move it"
    options["new"] = "It is a different fault: give it an id of its own"
    names_itself = folded(row.text("repeats")) == folded(first.id)
    return Question(
        kind="recurrence",
        about=(first.id, first.mission, row.text("mission")),
        text=f"Fault {first.id} is {was}, and this row puts it {now}. Did it come back?",
        options=options,
        likely="repeat" if names_itself else "",
        lasting=("stay",),
    )


def _follow(answer: str, row: Row, first: Fault, may_move: bool) -> None:
    """With no answer the row is refused, and is read as it stands to find its other problems."""
    if answer == "stay":
        row.values["mission"] = first.mission
    elif answer == "repeat":
        _drop_own_id_as_original(row, first.id)
        row.values["fault"] = None
        row.values["repeats"] = row["repeats"] or first.repeats or first.id
        row.values["description"] = row["description"] or first.description
    elif answer == "new" or not may_move:
        row.values["fault"] = None
