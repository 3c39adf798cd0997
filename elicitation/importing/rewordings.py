"""Knowing a fault again, with no id to go by, after its words or its mission were corrected."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from elicitation.importing.likeness import differ_by_a_typo, overlap, trigrams
from elicitation.importing.log_rows import whereabouts
from elicitation.importing.questions import Asker, Question
from elicitation.importing.same_missions import is_whole_log
from elicitation.inputs import Elicitation, Fault
from riskweb.problems import quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import folded

# The overlap from which two descriptions are alike enough to ask about, wherever they stand.
_ALIKE = 0.4
_MOST_OPTIONS = 5
# A row is compared with this many of its mission's faults on each side of its own place.
_NEIGHBOURS = 100


class _Match(NamedTuple):
    likeness: float
    fault: Fault


def recognise_rewordings(
    rows: list[Row], absent: list[Fault], study: Elicitation, missions: set[str], asker: Asker
) -> Iterator[tuple[Row, Fault]]:
    """Each of these rows that is one of the `absent` faults, with that fault.

    The file names `missions`.
    """
    whole_log = is_whole_log(missions, study)
    matches = _on_the_same_mission(rows, absent, whole_log)
    by_words = defaultdict(list)
    for fault in absent:
        # A file of new missions alone says nothing of the old ones' faults.
        if fault.description and (fault.mission in missions or whole_log):
            by_words[folded(fault.description)].append(_Match(1, fault))
    for row, own_matches in zip(rows, matches, strict=True):
        own_matches += by_words[folded(row.text("description"))][:_MOST_OPTIONS]
        own_matches.sort(key=lambda match: -match.likeness)

    # The likeliest pairs go first, so that a fault is not offered to a row that is plainly new.
    pairs = [pair for pair in zip(rows, matches, strict=True) if pair[1]]
    pairs.sort(key=lambda pair: -pair[1][0].likeness)
    spoken_for = set()
    for row, own_matches in pairs:
        free = [match.fault for match in own_matches if match.fault.id not in spoken_for]
        if not free:
            continue
        answer = asker.ask(row, "description", _is_it_corrected(row, free[:_MOST_OPTIONS]))
        if answer == "new":
            continue
        chosen = answer.partition(":")[2] or free[0].id
        spoken_for.add(chosen)
        if answer:
            yield row, next(fault for fault in free if fault.id == chosen)


def _on_the_same_mission(
    rows: list[Row], absent: list[Fault], whole_log: bool
) -> list[list[_Match]]:
    """For each row, the faults that it could be.

    In the whole log, one that has gone where another has come may have been reworded entirely.
    """
    by_mission = defaultdict(list)
    for fault in absent:
        by_mission[fault.mission].append((fault, trigrams(fault.description)))
    places: dict[str, int] = defaultdict(int)
    matches = []
    for row in rows:
        mission = row.text("mission")
        place = places[mission]
        places[mission] += 1
        words = trigrams(row.text("description"))
        own_matches = []
        nearby = by_mission[mission][max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
        for fault, faults_words in nearby:
            likeness = overlap(words, faults_words)
            has_gone = whole_log and mission and not fault.archived
            if likeness >= _ALIKE or has_gone:
                own_matches.append(_Match(likeness, fault))
        matches.append(own_matches)
    return matches


def _is_it_corrected(row: Row, candidates: list[Fault]) -> Question:
    words = row.text("description")
    options: dict[str, str] = {}
    typos = []
    for fault in candidates:
        name = f"same:{fault.id}" if options else "same"
        options[name] = as_an_option(fault)
        if fault.mission == row.text("mission") and differ_by_a_typo(words, fault.description):
            typos.append(name)
    options["new"] = "It is another fault"
    return Question(
        kind="wording",
        about=(row.text("mission"), folded(words), candidates[0].id),
        text=(
            f"Is {quoted(words, longest=200)}, {whereabouts(row.text('mission'))}, "
            "a correction of a fault that the study has?"
        ),
        options=options,
        likely=typos[0] if len(typos) == 1 else "",
    )


def as_an_option(fault: Fault) -> str:
    words = f": {quoted(fault.description, longest=200)}" if fault.description else ""
    return f"It is fault {fault.id}, {whereabouts(fault.mission)}{words}"
