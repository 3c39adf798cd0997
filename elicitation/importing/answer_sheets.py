"""Answers collected elsewhere, or in a downloaded questionnaire."""

from collections import defaultdict
from collections.abc import Iterable

from elicitation.experts.actions import free_codes
from elicitation.files.answers import read_answers
from elicitation.files.context import Known
from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation, Person, Quantity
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
    """Read each (form, rows). An expert who uploads may answer only their own open questions.

    `study` is what the study `target` holds now.
    """
    known = Known.of(study)
    by_form: dict[str, list[Row]] = defaultdict(list)
    for form, rows in sheets:
        by_form[form] += [row for row in rows if _is_answered(row)]

    gate = _Gate(target, study, known, uploader)
    admitted = []
    for form, rows in by_form.items():
        if uploader:
            _refuse_others_answers(rows, uploader)
        answers = read_answers(form, rows, known)
        good_rows = [row for row in rows if row.ok]
        for row, answer in zip(good_rows, answers, strict=True):
            if gate.admit(row, answer):
                admitted.append(answer)
    return admitted


def _refuse_others_answers(rows: list[Row], uploader: Expert) -> None:
    for row in rows:
        if row["expert"] and folded(row["expert"]) != folded(uploader.code):
            row.refuse(
                "expert",
                f"You can upload only your own answers, and your code is {uploader.code}.",
            )


class _Gate:
    """Decides which well-formed answers may enter the study."""

    def __init__(
        self, target: Study, study: Elicitation, known: Known, uploader: Expert | None
    ) -> None:
        self._target = target
        self._repeats = known.originals.keys()
        self._uploader = uploader
        self._open_questions = _open_questions(uploader) if uploader else set()
        self._experts = {person.id for person in study.people} | {CONSENSUS}
        self._voted_in = _voted_in(study)
        self._agreed = {answer for answer in study.answers if answer.expert == CONSENSUS}

    def admit(self, row: Row, answer: Answer) -> bool:
        """Whether to import this answer. If it is at fault, its row is refused too."""
        if row["stamp"] == stamp(self._target, answer):
            # Untouched since it was downloaded, so it must not undo what was saved online since.
            return False

        is_about_a_repeat = answer.quantity.kind == LOSS and answer.quantity.item in self._repeats
        question = (answer.quantity, answer.form, answer.round)
        voted_in = self._voted_in.get((answer.quantity, answer.round))
        is_a_new_consensus = answer.expert == CONSENSUS and answer not in self._agreed
        if row["stamp"] and not row["stamp"].startswith(study_stamp(self._target)):
            row.refuse(
                "stamp",
                "This row was downloaded from another study. "
                "If it does belong here, clear this cell.",
            )
        elif self._uploader and is_about_a_repeat:
            row.refuse(
                "",
                "This fault is a repeat, which the panel is no longer asked about. Delete the row.",
            )
        elif self._uploader and question not in self._open_questions:
            row.refuse(
                "round",
                "This question is not open to you in this round. Send the file to the facilitator.",
            )
        elif voted_in and is_a_new_consensus:
            # The votes would pass for votes on these figures.
            row.refuse(
                "round",
                f"Workshop {voted_in} voted on another consensus in this round. "
                "Propose this one at its console.",
            )
        elif answer.expert not in self._experts and len(self._experts) > limits.EXPERTS:
            row.refuse("expert", f"A study may have at most {limits.EXPERTS} experts.")
        else:
            self._experts.add(answer.expert)
            return True
        return False


def _voted_in(study: Elicitation) -> dict[tuple[Quantity, int], str]:
    """The workshop's id, by each quantity and round whose consensus has votes."""
    found = {}
    for workshop in study.workshops:
        for item in workshop.items:
            if item.votes:
                for number in item.rounds:
                    found[item.quantity, number] = workshop.id
    return found


def code_experts(rows: Iterable[Row], study: Elicitation) -> list[Person]:
    """Put codes in place of names, since reports print codes.

    Returns those who are named and not on the panel. Only what holds a space is taken for a new
    name; anything else is a code.
    """
    names = {person.id: person.name for person in study.people}
    panel = Ids("expert", ids=names.keys(), names=names)
    rows = [row for row in rows if row["expert"]]
    given_in_file = [row["expert"] for row in rows]
    codes = free_codes([*panel.ids, *given_in_file])

    newcomers: dict[str, Person] = {}
    for row in rows:
        given = row["expert"]
        on_the_panel = panel.find(given)
        key = folded(given)
        if not on_the_panel and " " in given and key not in newcomers:
            newcomers[key] = Person(id=next(codes), name=given)
        if key in newcomers:
            row.values["expert"] = newcomers[key].id
        elif on_the_panel:
            row.values["expert"] = on_the_panel
    return list(newcomers.values())


def _open_questions(expert: Expert) -> set[tuple[Quantity, str, int]]:
    """The quantity, form and round of each question that the expert may answer now."""
    found = set()
    for task in tasks_of(expert):
        for question in task.questions:
            if question.round:
                found.add((question.quantity, question.form, question.round.number))
    return found


def _is_answered(row: Row) -> bool:
    """Where there is a column for declining, an empty row is still to do. Elsewhere it is declined.

    A row that is half answered, or both answered and declined, is refused.
    """
    if "declined" not in row.cells:
        return True
    figure_columns = [name for name in FIGURES if name in row.cells]
    has_figure = any(row.cells[name] for name in figure_columns)
    if has_figure and row["declined"]:
        row.refuse("declined", "This row has an answer too. Delete one or the other.")
    if has_figure or row["declined"]:
        return True
    if any(row.cells.get(name) for name in ("outcome", "confidence", "reason")):
        row.refuse(figure_columns[0], "Give a probability, or write yes under declined.")
    return False
