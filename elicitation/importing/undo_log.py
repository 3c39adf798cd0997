"""Taking back the import of a fault log, from a note of each entry before and after it."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from typing import Any

from django.db.models import Q

from elicitation import log_rules
from elicitation.fault_log.checks import ABOUT_FAULTS
from elicitation.importing import fixes
from elicitation.inputs import MITIGATION, Fault, Mission
from elicitation.loading import load_faults, load_missions
from elicitation.storing import pks, store_log
from riskweb.display import TextTable
from riskweb.models import Study
from riskweb.wording import BLANK, listed

_NOUNS = ("mission", "fault", "fix")
# Entries as JSON holds them, by their noun and then their id.
Entries = dict[str, dict[str, Any]]


def log_entries(study: Study) -> Entries:
    """All of the study that a log's import can change."""
    entries: Entries = {noun: {} for noun in _NOUNS}
    for mission in load_missions(study):
        in_json = {"date": _as_text(mission.date), "counts_in": list(mission.counts_in)}
        entries["mission"][mission.id] = asdict(mission) | in_json
    for fault in load_faults(study):
        entries["fault"][fault.id] = asdict(fault) | {"archived": ""}
    dating = fixes.keeper().load_dating(study)
    for code, action in fixes.keeper().load(study).items():
        entries["fix"][code] = {"action": action, "since": _as_text(dating[code].since)}
    return entries


def _as_text(date: datetime.date | None) -> str:
    return date.isoformat() if date else ""


def _as_date(text: str) -> datetime.date | None:
    return datetime.date.fromisoformat(text) if text else None


def differences(before: Entries, after: Entries) -> Entries:
    """Each entry that was added or changed, as [before, after]. One that was added had None."""
    found: Entries = {noun: {} for noun in _NOUNS}
    for noun in _NOUNS:
        for code, entry in after[noun].items():
            if entry != before[noun].get(code):
                found[noun][code] = [before[noun].get(code), entry]
    return found


def _added(changes: Entries, noun: str) -> set[str]:
    return {code for code, (before, _) in changes[noun].items() if before is None}


def _replaced(changes: Entries, noun: str) -> dict[str, Any]:
    """What the entries that were changed used to be."""
    return {code: before for code, (before, _) in changes[noun].items() if before is not None}


def _old_missions(changes: Entries) -> list[Mission]:
    missions = []
    for entry in _replaced(changes, "mission").values():
        parsed = {"date": _as_date(entry["date"]), "counts_in": tuple(entry["counts_in"])}
        missions.append(Mission(**entry | parsed))
    return missions


def _old_faults(changes: Entries) -> list[Fault]:
    return [Fault(**entry) for entry in _replaced(changes, "fault").values()]


def effects(changes: Entries) -> TextTable:
    """What undoing these changes would do."""
    rows = []
    for noun, label in zip(_NOUNS, ("Missions", "Faults", "Fixes of faults"), strict=True):
        added = [code for code, (before, _) in changes[noun].items() if before is None]
        if changes[noun]:
            deleted = listed(added, most=20) or BLANK
            restored = listed(_replaced(changes, noun), most=20) or BLANK
            rows.append([label, deleted, restored])
    return TextTable(["What", "Will be deleted", "Will be as before"], rows, "lww", stacked=True)


def log_obstacles(study: Study, changes: Entries, last_answer: int) -> list[str]:
    """Why these changes cannot be taken back. Answers after `last_answer` came later than they."""
    found = [*_taken_up_by_the_panel(study, changes, last_answer), *_edited_since(study, changes)]
    return found or list(_left_without_support(study, changes))


def _taken_up_by_the_panel(study: Study, changes: Entries, last_answer: int) -> Iterator[str]:
    added_faults = _added(changes, "fault")
    added_fixes = _added(changes, "fix")
    about_faults = study.quantities.filter(kind__in=ABOUT_FAULTS)

    answered = set()
    later = about_faults.filter(answers__pk__gt=last_answer)
    for kind, code in later.values_list("kind", "item").distinct():
        if code in changes["fault"] or (kind == MITIGATION and code in changes["fix"]):
            answered.add(code)
    if answered:
        yield f"Experts have since answered on {_named('fault', answered)}."

    raised = set()
    in_use = about_faults.filter(Q(queries__isnull=False) | Q(agenda_items__isnull=False))
    for kind, code in in_use.values_list("kind", "item").distinct():
        if code in added_faults or (kind == MITIGATION and code in added_fixes):
            raised.add(code)
    asked_about = study.faults.filter(clarifications__isnull=False)
    raised |= added_faults & pks(asked_about).keys()
    if raised - answered:
        yield f"A workshop, a query or an expert's question names {_named('fault', raised)}."

    assigned = added_faults & pks(study.faults.filter(assignees__isnull=False)).keys()
    if assigned:
        yield f"Experts have been assigned {_named('fault', assigned)}. Unassign them first."


def _edited_since(study: Study, changes: Entries) -> Iterator[str]:
    now = log_entries(study)
    edited: dict[str, set[str]] = {noun: set() for noun in _NOUNS}
    for noun in _NOUNS:
        for code, (before, after) in changes[noun].items():
            # One that is already as it was before loses nothing.
            if now[noun].get(code) not in (before, after):
                edited[noun].add(code)
    dating = fixes.keeper().load_dating(study)
    edited["fix"] |= {code for code in _added(changes, "fix") & dating.keys() if dating[code].rated}
    edited["fix"] |= (_added(changes, "fault") & dating.keys()) - changes["fix"].keys()
    # A fault is never deleted, so one that has gone has been given another id.
    edited["fault"] |= changes["fault"].keys() - now["fault"].keys()
    for noun, codes in edited.items():
        if codes:
            what = f"the fix of {_named('fault', codes)}" if noun == "fix" else _named(noun, codes)
            yield f"A later import or edit has changed {what}. Take that back first."


def _left_without_support(study: Study, changes: Entries) -> Iterator[str]:
    """What would be wrong with the log that was left."""
    missions = {mission.id: mission for mission in (*load_missions(study), *_old_missions(changes))}
    faults = {fault.id: fault for fault in load_faults(study)}
    for old in _old_faults(changes):
        faults[old.id] = replace(old, archived=faults[old.id].archived)
    _drop(missions, _added(changes, "mission"))
    _drop(faults, _added(changes, "fault"))

    stranded = set()
    for fault in faults.values():
        lacks_its_mission = fault.mission and fault.mission not in missions
        lacks_its_original = fault.repeats and fault.repeats not in faults
        if lacks_its_mission or lacks_its_original:
            stranded.add(fault.id)
    if stranded:
        yield f"It would leave {_named('fault', stranded)} without a mission or an original."
    environments = pks(study.environments).keys()
    for mission in missions.values():
        if not environments >= set(mission.counts_in):
            yield f"The loss on {mission.id} counted in an environment that has been deleted."
    fixed = fixes.keeper().load(study).keys() - _added(changes, "fix")
    for breach in log_rules.breaches(missions.values(), faults.values(), study.unit, fixed):
        yield f"It would break a rule. {breach.message}"


def _drop(entries: dict[str, Any], codes: Iterable[str]) -> None:
    for code in codes:
        entries.pop(code, None)


def _named(noun: str, codes: Iterable[str]) -> str:
    in_order = sorted(codes)
    return f"{noun}{'s' if len(in_order) > 1 else ''} {listed(in_order, most=8)}"


def undo_log(study: Study, changes: Entries) -> None:
    """The caller holds the study's lock, and has found no obstacles."""
    store_log(study, _old_missions(changes), _old_faults(changes))
    keeper = fixes.keeper()
    old_fixes = _replaced(changes, "fix")
    keeper.store(study, {code: fix["action"] for code, fix in old_fixes.items()})
    keeper.store_dates(study, {code: _as_date(fix["since"]) for code, fix in old_fixes.items()})
    keeper.delete(study, _added(changes, "fix"))

    added_faults = _added(changes, "fault")
    study.quantities.filter(kind__in=ABOUT_FAULTS, item__in=added_faults).delete()
    study.faults.filter(code__in=added_faults).delete()
    study.missions.filter(code__in=_added(changes, "mission")).delete()
