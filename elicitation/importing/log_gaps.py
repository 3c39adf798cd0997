"""Asking what a log leaves open: whether a row is a fault, how a mission ended, how long it was."""

from collections import Counter
from dataclasses import replace
from itertools import product

from elicitation.files.lookouts import hints_at_a_loss
from elicitation.files.outcomes import outcome_asked_by
from elicitation.importing.column_looks import says_no, says_yes
from elicitation.importing.log_rows import FAULTY, has_fault
from elicitation.importing.no_faults import (
    is_placeholder,
    is_terse,
    may_say_no_fault,
    says_no_fault,
    unpunctuated,
)
from elicitation.importing.questions import Asker, Question, digest
from elicitation.inputs import ABORTED, LOST, OUTCOMES, RECOVERED, Elicitation
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables import columns
from riskweb.tables.reader import Row
from riskweb.tables.references import folded
from riskweb.wording import counted, listed

ENDINGS = {
    RECOVERED: "Recovered",
    ABORTED: "Aborted: cut short, and recovered",
    LOST: "Lost: it did not come back",
}
_OFTEN = 3
_FAULT_OR_NOT = {"none": "No: nothing went wrong", "fault": "Yes: the panel should judge it"}


def settle_rows_without_a_fault(
    rows: list[Row], study: Elicitation, asker: Asker, findings: Findings
) -> None:
    """Clear the cells that say that nothing went wrong, and ask about those that might."""
    known_words = {folded(fault.description) for fault in study.faults}
    known_ids = {folded(fault.id) for fault in study.faults}
    terse = _terse_words_in_doubt(rows) - known_words
    passed_over = []
    for row in rows:
        said = row.text("description") or row.text("fault")
        column = _doubtful_column(row, known_words, known_ids)
        if not row["fault"] and folded(row.text("description")) in terse:
            column = "description"
        if column and asker.ask(row, column, _is_it_a_fault(row[column])) == "none":
            row.values.update(fault=None, description=None)
        if said and not has_fault(row):
            passed_over.append(said)
        if is_placeholder(row.text("description")):
            row.values["description"] = None
    if passed_over:
        words = listed((f"“{said}”" for said in dict.fromkeys(passed_over)), most=12)
        message = f"{counted(len(passed_over), 'row')} saying {words} added no fault."
        findings.notices.append(Problem(message))


def _terse_words_in_doubt(rows: list[Row]) -> set[str]:
    """Descriptions of one word that may be this log's own way to say "none".

    That is likely if the word is foreign or keeps coming, or if the log has no plainer way.
    """
    texts = [row.text("description") for row in rows if "description" in row.cells]
    terse = Counter(folded(text) for text in texts if is_terse(text) and not says_no_fault(text))
    has_a_doubt = any(map(may_say_no_fault, terse))
    has_prose = any(" " in text for text in texts)
    is_never_quiet = has_prose and not any(map(says_no_fault, texts))
    doubtful = set()
    for word, count in terse.items():
        if has_a_doubt or is_never_quiet or count >= _OFTEN or not word.isascii():
            doubtful.add(word)
    return doubtful


def _doubtful_column(row: Row, known_words: set[str], known_ids: set[str]) -> str:
    """The column whose words may or may not be a fault's, or blank. The study's own are faults."""
    if not has_fault(row):
        return ""
    description = row.text("description")
    if is_placeholder(description):
        is_new = folded(row.text("fault")) not in known_ids
        return "fault" if is_new and may_say_no_fault(row.text("fault")) else ""
    if folded(description) in known_words:
        return ""
    # If it plainly says that there was none, the row has an id that says that there was one.
    is_doubtful = says_no_fault(description) or may_say_no_fault(description)
    return "description" if is_doubtful else ""


def _is_it_a_fault(words: str) -> Question:
    return Question(
        kind="fault",
        about=(unpunctuated(words),),
        text=f"Is {quoted(words, longest=200)} a fault?",
        options=_FAULT_OR_NOT,
        lasting=_FAULT_OR_NOT,
    )


def settle_lost_or_not(rows: list[Row], study: Elicitation, asker: Asker) -> None:
    """Turn yes and no into outcomes, under a heading such as "Lost?" or "Recovered?"."""
    aborted = {mission.id for mission in study.missions if mission.outcome == ABORTED}
    marked = {row["mission"] for row in rows if row["outcome"]}
    for row in rows:
        if_yes = outcome_asked_by(row.headings.get("outcome", ""))
        if not if_yes:
            continue
        mission = row["mission"]
        mark = row.text("outcome")
        if says_yes(mark) or says_no(mark):
            is_lost = says_yes(mark) == (if_yes == LOST)
            # Such a column cannot tell an abort from any other mission that came back.
            came_back = ABORTED if mission in aborted else RECOVERED
            row.values["outcome"] = LOST if is_lost else came_back
        elif if_yes == RECOVERED and mission and mission not in marked:
            question = Question(
                kind="unmarked",
                about=(mission,),
                text=(
                    f"There is nothing{_under(row)}. "
                    f"Was mission {mission} recovered, aborted or lost?"
                ),
                options=ENDINGS,
                lasting=ENDINGS,
            )
            row.values["outcome"] = asker.ask(row, "outcome", question) or None


def settle_outcomes(rows: list[Row], asker: Asker) -> None:
    """Ask for each mission, since "Failed" may be an abort on one and a loss on the next."""
    for row in rows:
        words = row.text("outcome")
        if not words or words in OUTCOMES or not row["mission"]:
            continue
        question = Question(
            kind=f"outcome-{digest(folded(words))}",
            about=(row["mission"],),
            text=(
                "This does not say for sure whether the vehicle came back: "
                f"{quoted(words)}{_under(row)}. "
                f"Was mission {row['mission']} recovered, aborted or lost?"
            ),
            options=ENDINGS,
            lasting=ENDINGS,
        )
        row.values["outcome"] = asker.ask(row, "outcome", question) or None


def _under(row: Row) -> str:
    """A bare "yes" means nothing without its heading."""
    heading = row.headings["outcome"]
    return "" if folded(heading) == "outcome" else f" under {quoted(heading)}"


def settle_hints_of_a_loss(rows: list[Row], study: Elicitation, asker: Asker) -> None:
    """Ask about each mission that has no outcome, and new words that may tell of its loss."""
    settled = {row["mission"] for row in rows if row["outcome"]}
    settled |= {mission.id for mission in study.missions if mission.outcome == LOST}
    known = {(fault.mission, fault.description) for fault in study.faults}
    known |= {(mission.id, mission.note) for mission in study.missions}
    for row, column in product(rows, ("description", "note", "fix")):
        mission = row["mission"]
        words = row.text(column)
        if not mission or not words or mission in settled or (mission, words) in known:
            continue
        if hints_at_a_loss(words):
            settled.add(mission)
            question = Question(
                kind="loss",
                about=(mission, folded(words)),
                text=(
                    f"This may tell of a loss: {quoted(words, longest=200)}. "
                    f"Was mission {mission} recovered, aborted or lost?"
                ),
                options=ENDINGS,
                lasting=ENDINGS,
            )
            row.values["outcome"] = asker.ask(row, column, question) or None


def settle_yes_or_no(rows: list[Row], study: Elicitation, asker: Asker) -> None:
    """Ask where the column that says whether there was a fault is at odds with its row."""
    with_faults = {row["mission"] for row in rows if has_fault(row)}
    with_faults |= {fault.mission for fault in study.faults}
    marked_sheets = {row.file for row in rows if row[FAULTY]}
    for row in rows:
        # The rows of a further column of faults have no marks of their own.
        if row.file not in marked_sheets or FAULTY not in row.headings:
            continue
        mark = row.text(FAULTY)
        said = f"{quoted(row.headings[FAULTY])} says {quoted(mark) if mark else 'nothing'}"
        if has_fault(row) and not says_yes(mark):
            words = row.text("description") or row.text("fault")
            question = _is_it_a_fault(words)
            question = replace(
                question,
                kind=f"marked-{digest(folded(mark))}",
                text=f"{question.text} The column {said}.",
            )
            if asker.ask(row, FAULTY, question) == "none":
                row.values.update(fault=None, description=None)
        elif mark and not says_no(mark) and row["mission"] not in with_faults:
            question = Question(
                kind=f"undescribed-{digest(folded(mark))}",
                about=(row.text("mission"),),
                text=f"The column {said}, but no fault is described. Was there one?",
                options=_FAULT_OR_NOT,
                lasting=_FAULT_OR_NOT,
            )
            if asker.ask(row, FAULTY, question) == "fault":
                row.values["description"] = "A fault that the log does not describe"


def estimated_length(row: Row, unit: str, asker: Asker) -> float | None:
    """The user's guess at the length of this row's mission, or None until there is one."""
    text = (
        f"Mission {row['mission']} has no length. "
        f"Estimate it in {unit}, or give it in a column headed distance."
    )
    question = Question(kind="length", about=(row["mission"],), text=text)
    said = asker.said(question).strip()
    length = None
    if said:
        try:
            length = columns.distance(said, columns.Spelling(unit=unit))
        except ValueError as error:
            question = replace(question, text=f"{text} {quoted(said)} will not do. {error}")
    asker.note(row, "mission", question, answer="" if length is None else said)
    return length
