"""Questions about single rows of a file, which only the person who kept it can settle."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from riskweb.tables.reader import Row

# The doubt of a problem that stands for a question, and the API's field for the answers.
SETTLE = "settle"
# Ends the name of the field for an answer in the user's own words.
OTHER = "other"


@dataclass(frozen=True)
class Question:
    """With no `options`, the answer is a number.

    Attributes:
        kind: shared by the questions that one answer can settle together.
        about: what tells it from the others of its kind, in this upload or a later one.
        likely: an answer that is safe enough to stand until the user gives another.
        lasting: the answers that also hold for later uploads.
        other: labels a field for an answer that is not among the options, if there may be one.
        unit: of a number that is exact. Any other is an estimate, in the study's unit.
    """

    kind: str
    about: tuple[str, ...]
    text: str
    options: Mapping[str, str] = field(default_factory=dict)
    likely: str = ""
    lasting: Collection[str] = ()
    place: str = ""
    answer: str = ""
    other: str = ""
    unit: str = ""

    @property
    def key(self) -> str:
        return f"{self.kind}-{digest(*self.about)}"


def digest(*words: str) -> str:
    """A short name for some text, fit for a form's field."""
    return hashlib.sha256(repr(words).encode()).hexdigest()[:12]


class Asker:
    """Finds each question's answer, and refuses the row of one that has none.

    `given` has answers by key or by kind, and `recalled` those of earlier imports by key.
    """

    def __init__(
        self, given: Mapping[str, str] | None = None, recalled: Mapping[str, str] | None = None
    ) -> None:
        self._given = given or {}
        self._recalled = recalled or {}
        self._asked: dict[str, Question] = {}

    @property
    def questions(self) -> list[Question]:
        return list(self._asked.values())

    def said(self, question: Question) -> str:
        """What the user gave for this very question, unchecked."""
        return self._given.get(question.key, "")

    def recalled(self, question: Question) -> str:
        """What an earlier import settled for this very question, unchecked."""
        return self._recalled.get(question.key, "")

    def ask(self, row: Row, column: str, question: Question) -> str:
        """One of its options, or blank."""
        answers = (
            self.said(question),
            self.recalled(question),
            question.likely,
            self._given.get(question.kind, ""),
        )
        valid = [answer for answer in answers if answer in question.options]
        return self.note(row, column, question, answer=valid[0] if valid else "")

    def note(self, row: Row, column: str, question: Question, answer: str) -> str:
        """Keep the question for the preview, once, with its answer."""
        if question.key not in self._asked:
            place = f"{row.file}, row {row.number}"
            self._asked[question.key] = replace(question, place=place, answer=answer)
            if not answer:
                row.refuse(column, question.text, doubt=SETTLE)
        return answer
