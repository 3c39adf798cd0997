"""Answers collected elsewhere, or in a downloaded questionnaire."""

from collections.abc import Iterable

from elicitation.experts.actions import free_codes
from elicitation.files.answers import read_answers
from elicitation.files.context import Known
from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation, Person
from elicitation.models import Expert
from elicitation.questionnaire.questions import tasks_of
from elicitation.questionnaire.workbook import FIGURES, stamp, study_stamp
from riskweb import limits
from riskweb.models import Study
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, folded


def read_sheets_of_answers(
    sheets: list[tuple[str, list[Row]]], target: Study, study: Elicitation, uploader: Expert | None
) -> list[Answer]:
    """Read each (form, rows). An expert who uploads may answer only their own open questions."""
    known = Known.of(study)
    by_form: dict[str, list[Row]] = {}
    for form, rows in sheets:
        by_form.setdefault(form, []).extend(row for row in rows if _is_answered(row))
    experts = {person.id for person in study.people} | {CONSENSUS}
    allowed = _open_questions(uploader) if uploader else None
    found = []
    for form, rows in by_form.items():
        if uploader:
            for row in rows:
                if row["expert"] and folded(row["expert"]) != folded(uploader.code):
                    row.refuse(
                        "expert",
                        f"You can upload only your own answers, and your code is {uploader.code}.",
                    )
        answers = read_answers(form, rows, known)
        for row, answer in zip([row for row in rows if row.ok], answers, strict=True):
            if row["stamp"] == stamp(target, answer):
                # Untouched since it was downloaded, so it must not undo what was saved online since.
                continue
            if row["stamp"] and not row["stamp"].startswith(study_stamp(target)):
                row.refuse(
                    "stamp",
                    "This row was downloaded from another study. If it does belong here, clear this cell.",
                )
            elif (
                uploader
                and answer.quantity.kind == LOSS
                and answer.quantity.item in known.originals
            ):
                row.refuse(
                    "",
                    "This fault is a repeat, which the panel is no longer asked about. Delete the row.",
                )
            elif (
                allowed is not None and (answer.quantity, answer.form, answer.round) not in allowed
            ):
                row.refuse(
                    "round",
                    "This question is not open to you in this round. Send the file to the facilitator.",
                )
            elif answer.expert not in experts and len(experts) > limits.EXPERTS:
                row.refuse("expert", f"A study may have at most {limits.EXPERTS} experts.")
            else:
                experts.add(answer.expert)
                found.append(answer)
    return found


def code_experts(rows: Iterable[Row], study: Elicitation) -> list[Person]:
    """Put codes in place of names, since reports print codes. Returns those who are named and not on the panel."""
    known = Ids(
        "expert",
        (person.id for person in study.people),
        {each.id: each.name for each in study.people},
    )
    rows, newcomers = [row for row in rows if row["expert"]], dict[str, Person]()
    codes = free_codes([*known.ids, *(row["expert"] for row in rows)])
    for row in rows:
        given = row["expert"]
        if not known.find(given) and " " in given and folded(given) not in newcomers:
            newcomers[folded(given)] = Person(next(codes), given)
        newcomer = newcomers.get(folded(given))
        row.values["expert"] = newcomer.id if newcomer else known.find(given) or given
    return list(newcomers.values())


def _open_questions(expert: Expert) -> set[tuple[object, ...]]:
    questions = (question for task in tasks_of(expert) for question in task.questions)
    return {
        (question.quantity, question.form, question.round.number)
        for question in questions
        if question.round
    }


def _is_answered(row: Row) -> bool:
    """Where there is a column for declining, an empty row is still to do. Elsewhere it is declined."""
    if "declined" not in row.cells:
        return True
    has_figure = any(row.cells.get(name) for name in FIGURES)
    if has_figure and row["declined"]:
        row.refuse("declined", "This row has an answer too. Delete one or the other.")
    if not (has_figure or row["declined"]) and any(
        row.cells.get(name) for name in ("outcome", "confidence", "reason")
    ):
        row.refuse(
            next(name for name in FIGURES if name in row.cells),
            "Give a probability, or write yes under declined.",
        )
    return has_figure or bool(row["declined"])
