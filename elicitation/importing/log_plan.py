"""What importing a fault log would do to the missions, the faults and the register of fixes."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from functools import partial
from itertools import chain
from typing import TypeVar

from elicitation import log_rules
from elicitation.fault_log import checks
from elicitation.files.context import originals_of
from elicitation.files.fault_log import refuse_breaches
from elicitation.files.lookouts import tells_of_a_loss
from elicitation.importing import fixes
from elicitation.importing.colours import settle_colours
from elicitation.importing.fixes import Dating
from elicitation.importing.log_fixes import LoggedFixes, give_to_originals, read_dated_fixes
from elicitation.importing.log_sheet import read_log
from elicitation.importing.log_tally import note_kept_values, tally_log
from elicitation.importing.questions import Asker
from elicitation.importing.running_totals import settle_starts
from elicitation.importing.steps import Plan, Step
from elicitation.inputs import LOST, Elicitation, Fault, Mission
from riskweb.models import Study
from riskweb.problems import Problem
from riskweb.tables.reader import Row
from riskweb.wording import BLANK, counted, distance, listed

_Entry = TypeVar("_Entry", Mission, Fault)


def plan_log(
    plan: Plan,
    study: Study,
    current: Elicitation,
    sheets: list[list[Row]],
    blank_mission: str,
    asker: Asker | None = None,
) -> None:
    """Add to `plan` all that these sheets would change in `current`, which is what `study` holds.

    `blank_mission` and `asker` are as for `read_log`.
    """
    asker = asker or Asker()
    settle_starts(plan, study.unit, asker)
    settle_colours(plan, asker)
    tabs = {part.sheet.file: part.sheet.tab for part in plan.parts}
    missions, faults = read_log(
        sheets, current, blank_mission, plan.findings, asker, study.unit, tabs
    )
    plan.questions = asker.questions
    plan.file_missions = missions
    # The whole log as it would stand: what the file says takes the place of what the study has.
    all_missions = {mission.id: mission for mission in (*current.missions, *missions)}
    all_faults = {fault.id: fault for fault in (*current.faults, *faults)}
    rows = list(chain.from_iterable(sheets))
    _check_rules(plan, study, all_missions.values(), all_faults, rows)

    places = {environment.id: environment.name for environment in current.environments}
    mission_words = partial(_mission_words, unit=study.unit, places=places)
    fault_words = partial(_fault_words, unit=study.unit)
    plan.missions = _plan_entries(
        plan, "mission", mission_words, old=current.missions, new=missions
    )
    plan.faults = _plan_entries(plan, "fault", fault_words, old=current.faults, new=faults)
    tally_log(plan, current, rows)

    were_lost = {mission.id for mission in current.missions if mission.outcome == LOST}
    _caution_about_changed_losses(plan, were_lost)
    _caution_about_unmarked_losses(plan, all_missions, rows)
    _note_kept_losses(plan, were_lost, rows)
    _note_kept_estimates(plan, current, rows)
    _caution_about_judged_faults(plan, current)

    keeper = fixes.keeper()
    recorded = keeper.load(study)
    dating = keeper.load_dating(study)
    note_kept_values(plan, current, rows, dating)
    found = read_dated_fixes(sheets, plan.findings)
    give_to_originals(
        found,
        originals=originals_of(all_faults.values()),
        recorded=recorded,
        dating=dating,
        findings=plan.findings,
    )
    _plan_fixes(plan, found, recorded, dating)
    _caution_about_fixes(plan, found, recorded, dating)


def _check_rules(
    plan: Plan,
    study: Study,
    missions: Iterable[Mission],
    faults: Mapping[str, Fault],
    rows: list[Row],
) -> None:
    """On the whole log, since a row can break a rule with something that the file leaves out."""
    fixed = checks.faults_with_a_fix(study)
    breaches = list(log_rules.breaches(missions, faults.values(), study.unit, fixed))
    for fault, why_not in checks.awaiting_a_workshop(study).items():
        if faults[fault].repeats:
            place = log_rules.Place(noun=log_rules.FAULT, id=fault, column="repeats")
            breaches.append(log_rules.Breach(why_not, places=(place,)))
    refuse_breaches(breaches, mission_rows=rows, fault_rows=rows, findings=plan.findings)


def _plan_entries(
    plan: Plan,
    noun: str,
    words_for: Callable[[_Entry], dict[str, str]],
    old: Iterable[_Entry],
    new: Iterable[_Entry],
) -> list[_Entry]:
    """Add a step for each `new` mission or fault that is not already so, and return those.

    `words_for` puts each of an entry's fields into words.
    """
    old_by_id = {entry.id: entry for entry in old}
    to_store = []
    for entry in new:
        before = old_by_id.get(entry.id)
        names = [field.name for field in fields(entry) if field.name != "id"]
        was = None
        if before:
            names = [name for name in names if getattr(entry, name) != getattr(before, name)]
            if not names:
                plan.unchanged += 1
                continue
            was = _shown(words_for(before), names)
        step = Step(
            noun=noun,
            name=f"{noun.capitalize()} {entry.id}",
            before=was,
            after=_shown(words_for(entry), names),
        )
        plan.steps.append(step)
        to_store.append(entry)
    return to_store


def _shown(words: Mapping[str, str], names: list[str]) -> str:
    """The words for these fields, on one line."""
    phrases = [words[name] for name in names if words[name]]
    return " · ".join(phrases) or BLANK


def _mission_words(mission: Mission, unit: str, places: Mapping[str, str]) -> dict[str, str]:
    words = {
        "distance": distance(mission.distance, unit, figures=12),
        "date": str(mission.date or ""),
        "note": mission.note,
        "outcome": mission.outcome.capitalize(),
        "counts_in": "",
        "vehicle": mission.vehicle,
        "estimated": "Length estimated" if mission.estimated else "",
    }
    if mission.outcome == LOST:
        where = listed(places[code] for code in mission.counts_in) or "every environment"
        words["counts_in"] = f"Counts in {where}"
    return words


def _fault_words(fault: Fault, unit: str) -> dict[str, str]:
    return {
        "mission": f"On mission {fault.mission}" if fault.mission else "On the bench",
        "description": fault.description,
        "subsystem": fault.subsystem,
        "archived": fault.archived,
        "repeats": f"Repeat of {fault.repeats}" if fault.repeats else "",
        "at": "" if fault.at is None else f"At {distance(fault.at, unit, figures=12)}",
    }


def _caution_about_changed_losses(plan: Plan, were_lost: set[str]) -> None:
    added = []
    undone = []
    for mission in plan.missions:
        if mission.outcome == LOST and mission.id not in were_lost:
            added.append(mission.id)
        if mission.outcome != LOST and mission.id in were_lost:
            undone.append(mission.id)
    if added:
        plan.caution += f"It records that a vehicle was lost on {listed(added, most=8)}. "
    if undone:
        plan.caution += (
            f"It takes back the loss on {listed(undone, most=8)}, which will lower the risk. "
        )


def _caution_about_unmarked_losses(
    plan: Plan, missions: Mapping[str, Mission], rows: list[Row]
) -> None:
    unmarked = []
    for row in rows:
        mission = missions.get(row["mission"])
        if mission is None or mission.outcome == LOST:
            continue
        if tells_of_a_loss(f"{row.text('note')}\n{row.text('description')}"):
            unmarked.append(mission.id)
    if unmarked:
        ids = listed(dict.fromkeys(unmarked), most=8)
        plan.caution += (
            f"The words beside {ids} seem to tell of a loss, but none will count. "
            "If the vehicle was lost, write lost in a column headed outcome. "
        )


def _note_kept_losses(plan: Plan, were_lost: set[str], rows: list[Row]) -> None:
    with_an_outcome_cell = {row["mission"] for row in rows if "outcome" in row.cells}
    with_an_outcome = {row["mission"] for row in rows if row["outcome"]}
    left_blank = with_an_outcome_cell - with_an_outcome
    kept = sorted(were_lost & left_blank)
    if kept:
        message = f"An empty outcome changes nothing, so the loss on {listed(kept, most=8)} stays."
        plan.findings.notices.append(Problem(message))


def _note_kept_estimates(plan: Plan, current: Elicitation, rows: list[Row]) -> None:
    estimates = {mission.id: mission.distance for mission in current.missions if mission.estimated}
    marked = {row["mission"] for row in rows if row["estimated"] is not None}
    kept = []
    for mission in plan.missions:
        has_a_new_length = estimates.get(mission.id, mission.distance) != mission.distance
        if has_a_new_length and mission.id not in marked:
            kept.append(mission.id)
    if kept:
        message = (
            f"A new length stays marked as an estimate: {listed(kept, most=8)}. "
            "If it was measured, write no in a column headed estimated."
        )
        plan.findings.notices.append(Problem(message))


def _caution_about_judged_faults(plan: Plan, current: Elicitation) -> None:
    answer_counts = Counter(answer.quantity.item for answer in current.answers)
    old_faults = {fault.id: fault for fault in current.faults}
    reworded = []
    repeats = []
    for fault in plan.faults:
        before = old_faults.get(fault.id)
        answer_count = answer_counts[fault.id]
        if before is None or not answer_count:
            continue
        if fault.description != before.description:
            reworded.append(f"{fault.id} ({counted(answer_count, 'answer')})")
        if fault.repeats != before.repeats:
            repeats.append(fault.id)
    if reworded:
        plan.caution += (
            f"It rewords faults that experts have judged: {listed(reworded, most=8)}. "
            "Their answers will stay, so give a different fault a new id. "
        )
    if repeats:
        message = (
            f"A repeat that experts have judged keeps its own answers: {listed(repeats, most=8)}."
        )
        plan.findings.notices.append(Problem(message))


def _plan_fixes(
    plan: Plan, found: LoggedFixes, recorded: Mapping[str, str], dating: Mapping[str, Dating]
) -> None:
    """Add a step for each fix whose words or date differ from the register's."""
    actions = {fault: action for fault, action in found.actions.items() if action}
    for fault in dict.fromkeys([*actions, *found.dates]):
        before = []
        after = []
        action = actions.get(fault)
        if action and action != recorded.get(fault):
            plan.fixes[fault] = action
            before.append(recorded.get(fault) or BLANK)
            after.append(action)

        date = found.dates.get(fault)
        old_date = dating.get(fault, Dating()).since
        if date and date != old_date:
            plan.fix_dates[fault] = date
            before.append(f"Fitted on {old_date}" if old_date else "No date")
            after.append(f"Fitted on {date}")

        if not after:
            plan.unchanged += 1
            continue
        step = Step(
            noun="fix",
            name=f"Fix of fault {fault}",
            before=" · ".join(before) if fault in recorded else None,
            after=" · ".join(after),
        )
        plan.steps.append(step)

    new_fixes = {*plan.fixes, *plan.fix_dates} - recorded.keys()
    if new_fixes:
        message = "A new fix lowers no risk until you give the chance that it works, under Fixes."
        plan.findings.notices.append(Problem(message))


def _caution_about_fixes(
    plan: Plan, found: LoggedFixes, recorded: Mapping[str, str], dating: Mapping[str, Dating]
) -> None:
    denied = [fault for fault, action in found.actions.items() if not action and fault in recorded]
    if denied:
        plan.caution += (
            f"The file says that there is no fix for {listed(denied, most=8)}, "
            "but the register has one, which will go on counting. "
            "Delete it under Fixes if it was not made. "
        )
    if found.left_out:
        plan.caution += (
            f"It leaves out the fix beside {listed(found.left_out, most=8)}, "
            "because a repeat has only its original's fix, and that is different. "
            "If this one replaced it, change the original's under Fixes. "
        )
    tried = [fault for fault in plan.fix_dates if dating.get(fault, Dating()).typed_trials]
    if tried:
        plan.caution += (
            f"It dates the fix of {listed(tried, most=8)}, "
            "so the log's missions will be added to the trials typed under Fixes. "
            "Take out there any that the log holds, or they will count twice. "
        )
    reworded = [fault for fault in plan.fixes if recorded.get(fault)]
    if reworded:
        plan.caution += (
            f"It rewords the fix of {listed(reworded, most=8)}. "
            "Any chance, trials and experts' answers will stay, "
            "so check them if it is a different fix."
        )
