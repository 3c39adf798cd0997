"""Knowing a study's missions again under other ids, so that none is counted twice."""

from collections import defaultdict
from collections.abc import Collection

from elicitation.importing.likeness import Respellings
from elicitation.importing.log_rows import rows_by
from elicitation.importing.questions import Asker, Question
from elicitation.inputs import Elicitation, Mission
from riskweb.problems import Findings, Problem
from riskweb.tables.reader import Row
from riskweb.tables.references import folded
from riskweb.wording import distance, listed

_MOST_OPTIONS = 5
# Fewer lengths than this may be the same by chance.
_FEWEST_TELLING = 3


def is_whole_log(named: Collection[str], study: Elicitation) -> bool:
    """Whether a file that names these missions is the log again, rather than an addition to it."""
    again = [mission for mission in study.missions if mission.id in named]
    return len(again) > len(study.missions) / 2


def recognise_missions(
    rows: list[Row], study: Elicitation, unit: str, asker: Asker, findings: Findings
) -> None:
    """Put the study's id into the rows of each mission that it has under another."""
    stored = {mission.id: mission for mission in study.missions}
    _spell_as_the_sheet_of_lengths(rows, stored)
    by_id = rows_by("mission", rows)
    named = set(by_id)
    respellings = Respellings(stored)

    respelled = []
    strangers = []
    for code, own_rows in by_id.items():
        if code in stored:
            continue
        twins = [stored[twin] for twin in respellings.of(code)]
        agreeing = [twin for twin in twins if _agrees(twin, own_rows)]
        if len(agreeing) == 1 and agreeing[0].id not in named:
            _rename(own_rows, agreeing[0].id, named)
            respelled.append(f"{code} as {agreeing[0].id}")
        else:
            # One that the file names too is another mission, unless all that it says agrees.
            likely = agreeing or [twin for twin in twins if twin.id not in named]
            strangers.append((own_rows, likely))
    if respelled:
        message = f"Missions keep the study's ids, and were read so: {listed(respelled, most=8)}."
        findings.notices.append(Problem(message))

    absent = _Absent(study, named, lengths={row["distance"] for row in rows})
    for own_rows, twins in strangers:
        candidates = twins or absent.like(own_rows)
        if candidates:
            question = _is_it_the_same(own_rows, candidates[:_MOST_OPTIONS], unit)
            answer = asker.ask(own_rows[0], "mission", question)
            if answer.startswith("same"):
                _rename(own_rows, answer.partition(":")[2] or candidates[0].id, named)


def _spell_as_the_sheet_of_lengths(rows: list[Row], stored: Collection[str]) -> None:
    """One sheet may keep 001 as text while the sheet of faults has made it a number."""
    measured = {row["mission"] for row in rows if row["mission"] and "distance" in row.cells}
    respellings = Respellings(measured)
    for row in rows:
        code = row["mission"]
        if code and code not in measured and code not in stored:
            twins = respellings.of(code)
            if len(twins) == 1:
                row.values["mission"] = twins[0]


def _rename(rows: list[Row], code: str, named: set[str]) -> None:
    named.add(code)
    for row in rows:
        row.values["mission"] = code


def _agrees(mission: Mission, rows: list[Row]) -> bool:
    """Whether the rows give it no other length, date or vehicle."""
    lengths = {row["distance"] for row in rows} - {None}
    dates = {row["date"] for row in rows} - {None}
    vehicles = {folded(row.text("vehicle")) for row in rows} - {""}
    if lengths and mission.distance not in lengths:
        return False
    if dates and mission.date and mission.date not in dates:
        return False
    return not (vehicles and mission.vehicle) or folded(mission.vehicle) in vehicles


class _Absent:
    """The study's missions that the file does not name. `named` grows as they are recognised."""

    def __init__(self, study: Elicitation, named: set[str], lengths: set[float]) -> None:
        self._named = named
        # If every id has been changed, the lengths still give the log away.
        stored_lengths = {mission.distance for mission in study.missions}
        shared_count = len(stored_lengths & lengths)
        has_its_lengths = shared_count >= _FEWEST_TELLING and shared_count > len(stored_lengths) / 2
        self._is_whole_log = is_whole_log(named, study) or has_its_lengths
        self._by_length = defaultdict(list)
        for mission in study.missions:
            if mission.id not in named:
                self._by_length[mission.distance].append(mission)
        self._faults = {(fault.mission, folded(fault.description)) for fault in study.faults}

    def like(self, rows: list[Row]) -> list[Mission]:
        """A few that these rows could be. A length alone says little, since many are round."""
        lengths = [row["distance"] for row in rows if row["distance"] is not None]
        if not lengths:
            return []
        dates = {row["date"] for row in rows} - {None}
        descriptions = {folded(row.text("description")) for row in rows} - {""}
        found = []
        for mission in self._by_length.get(lengths[0], []):
            shares_a_fault = any((mission.id, words) in self._faults for words in descriptions)
            has_a_sign = self._is_whole_log or shares_a_fault or mission.date in dates
            if has_a_sign and mission.id not in self._named and _agrees(mission, rows):
                found.append(mission)
            if len(found) == _MOST_OPTIONS:
                break
        return found


def _is_it_the_same(rows: list[Row], candidates: list[Mission], unit: str) -> Question:
    code = rows[0]["mission"]
    options: dict[str, str] = {}
    for mission in candidates:
        name = f"same:{mission.id}" if options else "same"
        facts = [distance(mission.distance, unit, figures=12), str(mission.date or "")]
        options[name] = f"It is mission {mission.id} ({', '.join(filter(None, facts))})"
    options["new"] = "It is another mission"
    lengths = [row["distance"] for row in rows if row["distance"] is not None]
    length = f" ({distance(lengths[0], unit, figures=12)})" if lengths else ""
    return Question(
        kind="mission",
        about=(code, candidates[0].id),
        text=f"Is mission {code}{length} one that the study has under another id?",
        options=options,
        lasting=options,
    )
