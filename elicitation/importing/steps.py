"""The plan of an import: each step that it would take, and the values that it would store."""

import datetime
import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from elicitation.importing.choices import Part
from elicitation.importing.column_questions import ColumnQuestion
from elicitation.importing.questions import SETTLE, Question
from elicitation.inputs import Answer, Fault, Mission, Person
from elicitation.questionnaire import workbook
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.wording import counted, listed

# The noun of a step that removes one.
WARNING = "warning"
_PLURALS = {"fix": "fixes"}


class Step(NamedTuple):
    """One addition or change, in words. `before` is None for something new."""

    noun: str
    name: str
    before: str | None
    after: str


class Tally(NamedTuple):
    """A file's missions or faults beside the study's. `missing` are those that it leaves out."""

    noun: str
    new: int
    changed: int
    same: list[str]
    missing: list[str]

    @property
    def missing_in_words(self) -> str:
        return listed(self.missing, most=30)


class ReadSheet(NamedTuple):
    """A sheet, or one slice of a wide one, as the reader was given it."""

    part: Part
    rows: list[Row]


@dataclass
class Plan:
    """What an import would do.

    The fields up to `caution` are for the preview, as are `questions` and `tallies`. The rest are
    the values to be stored, which leave out whatever is `unchanged`.
    """

    parts: list[Part] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    steps: list[Step] = field(default_factory=list)
    unchanged: int = 0
    caution: str = ""
    missions: list[Mission] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    people: list[Person] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    fixes: dict[str, str] = field(default_factory=dict)
    fix_dates: dict[str, datetime.date] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    # Set once it has been carried out, if that can be undone.
    import_id: int | None = None
    # For saying back what was understood. These have all that the file holds, changed or not.
    column_questions: list[ColumnQuestion] = field(default_factory=list)
    read: list[ReadSheet] = field(default_factory=list)
    file_missions: list[Mission] = field(default_factory=list)
    file_answers: list[Answer] = field(default_factory=list)
    # The keys of the study's omissions that it would remove, and of those that it has stored.
    lapsed: list[int] = field(default_factory=list)
    omissions: list[int] = field(default_factory=list)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.answer]

    @property
    def other_problems(self) -> list[Problem]:
        """Those that are not also among its questions."""
        asked = {question.problem for question in self.column_questions}
        unasked = [problem for problem in self.findings.problems if problem not in asked]
        return [problem for problem in unasked if problem.doubt != SETTLE]

    @property
    def fingerprint(self) -> str:
        """Shows whether what is about to be applied is still what was previewed."""
        return hashlib.sha256(repr(self.steps).encode()).hexdigest()

    @property
    def skipped(self) -> list[str]:
        """The sheets that are not read, but for a questionnaire's own guide."""
        tabs = [part.sheet.tab for part in self.parts if not part.table]
        return [quoted(tab) for tab in tabs if tab != workbook.GUIDE]

    @property
    def summary(self) -> str:
        """For example "add 3 missions and 5 faults, and change 1 fault"."""
        additions = [step for step in self.steps if step.before is None]
        removals = [step for step in self.steps if step.noun == WARNING]
        changes = [step for step in self.steps if step.before is not None and step.noun != WARNING]
        clauses = []
        if additions:
            clauses.append(f"add {_counted_by_noun(additions)}")
        if changes:
            clauses.append(f"change {_counted_by_noun(changes)}")
        if removals:
            clauses.append(f"remove {_counted_by_noun(removals)}")
        return ", and ".join(clauses)


def _counted_by_noun(steps: list[Step]) -> str:
    counts = Counter(step.noun for step in steps)
    phrases = []
    for noun, count in counts.items():
        phrases.append(counted(count, noun, plural=_PLURALS.get(noun, "")))
    return listed(phrases)
