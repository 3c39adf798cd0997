"""The plan of an import: each step that it would take, and the values that it would store."""

import datetime
import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from elicitation.importing.choices import Part
from elicitation.inputs import Answer, Fault, Mission, Person
from elicitation.questionnaire import workbook
from riskweb.problems import Findings, quoted
from riskweb.wording import counted, listed

_PLURALS = {"fix": "fixes"}


class Step(NamedTuple):
    """`before` is None for something new."""

    noun: str
    name: str
    before: str | None
    after: str


@dataclass
class Plan:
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

    @property
    def fingerprint(self) -> str:
        """Shows whether what is about to be applied is still what was previewed."""
        return hashlib.sha256(repr(self.steps).encode()).hexdigest()

    @property
    def skipped(self) -> list[str]:
        """The sheets that are not read, but for a questionnaire's own guide."""
        return [
            quoted(part.sheet.tab)
            for part in self.parts
            if not part.table and part.sheet.tab != workbook.GUIDE
        ]

    @property
    def summary(self) -> str:
        """For example "add 3 missions and 5 faults, and change 1 fault"."""
        clauses = []
        for verb, new in (("add", True), ("change", False)):
            if counts := Counter(step.noun for step in self.steps if (step.before is None) == new):
                things = (
                    counted(number, noun, _PLURALS.get(noun, "")) for noun, number in counts.items()
                )
                clauses.append(f"{verb} {listed(things)}")
        return ", and ".join(clauses)
