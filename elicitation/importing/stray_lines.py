"""Lines of text among a log's rows, such as a signature or a legend, that pass for missions."""

import re

from elicitation.importing.questions import Asker, Question
from elicitation.inputs import Elicitation
from riskweb.problems import quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import folded

_OPTIONS = {"text": "Not a mission: leave the row out", "mission": "It is a mission"}


def without_stray_lines(rows: list[Row], study: Elicitation, asker: Asker) -> list[Row]:
    """One sheet's rows, less those that are no missions or have yet to be called so."""
    measured = {row["mission"] for row in rows if row["mission"] and row["distance"] is not None}
    if not measured:
        return rows
    shapes = set(map(_shape, measured))
    known = {folded(code) for code in (*measured, *(mission.id for mission in study.missions))}
    for row in rows:
        words = row.cells.get("mission", "")
        if not words or row["distance"] is not None or folded(words) in known:
            continue
        stands_alone = sum(map(bool, row.cells.values())) == 1
        reads_as_text = stands_alone or " " in words or words.endswith(":")
        is_odd = _shape(words) not in shapes or (stands_alone and row is rows[-1] and " " in words)
        if reads_as_text and is_odd:
            _settle(row, words, asker)
    return [row for row in rows if not row.is_summary]


def _shape(mission: str) -> str:
    """The same for M9 and T10b, and different for "Signed" or "Leg 2"."""
    words = ["0" if re.search(r"\d", word) else "a" for word in mission.split()]
    return " ".join(words)


def _settle(row: Row, words: str, asker: Asker) -> None:
    question = Question(
        kind="line",
        about=(folded(words),),
        text=f"Is {quoted(words, longest=200)} a mission? It has no length.",
        options=_OPTIONS,
        lasting=_OPTIONS,
    )
    problems = row.findings.problems
    own = [each for each in problems if (each.file, each.row) == (row.file, row.number)]
    if asker.ask(row, "mission", question) != "mission":
        row.is_summary = True
        # A line of text need not make a good id or date.
        problems[:] = [problem for problem in problems if problem not in own]
