"""What importing a fault log would do to the missions, the faults and the register of fixes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict

from elicitation import log_rules
from elicitation.fault_log import checks
from elicitation.files.context import originals_of
from elicitation.files.fault_log import refuse_breaches
from elicitation.files.lookouts import tells_of_a_loss
from elicitation.importing import fixes
from elicitation.importing.fixes import Dating
from elicitation.importing.log_fixes import LoggedFixes, give_to_originals, read_dated_fixes
from elicitation.importing.log_sheet import read_log
from elicitation.importing.steps import Plan, Step
from elicitation.inputs import LOST, Elicitation, Fault, Mission
from riskweb.models import Study
from riskweb.problems import Problem
from riskweb.tables.reader import Row
from riskweb.wording import BLANK, counted, distance, listed


def plan_log(
    plan: Plan, study: Study, current: Elicitation, sheets: list[list[Row]], blank_mission: str
) -> None:
    missions, faults = read_log(sheets, current, blank_mission, plan.findings)
    all_missions = {mission.id: mission for mission in (*current.missions, *missions)}
    all_faults = {fault.id: fault for fault in (*current.faults, *faults)}
    rows = [row for rows in sheets for row in rows]
    _check_rules(plan, study, all_missions.values(), all_faults, rows)

    _plan_entries(plan, current, missions, faults, study.unit)
    _caution_about_losses(plan, current, all_missions, rows)
    _caution_about_judged_faults(plan, current)

    keeper = fixes.keeper()
    recorded, dating = keeper.load(study), keeper.load_dating(study)
    found = read_dated_fixes(sheets, plan.findings)
    give_to_originals(found, originals_of(all_faults.values()), recorded, dating, plan.findings)
    _plan_fixes(plan, found, recorded, dating)
    _caution_about_fixes(plan, found, recorded, dating)


def _check_rules(
    plan: Plan,
    study: Study,
    missions: Iterable[Mission],
    faults: Mapping[str, Fault],
    rows: list[Row],
) -> None:
    """On the whole log as it would stand, since a row can break a rule with something that the file leaves out."""
    found = list(
        log_rules.breaches(missions, faults.values(), study.unit, checks.faults_with_a_fix(study))
    )
    for fault, why_not in checks.awaiting_a_workshop(study).items():
        if faults[fault].repeats:
            found.append(
                log_rules.Breach(why_not, (log_rules.Place(log_rules.FAULT, fault, "repeats"),))
            )
    refuse_breaches(found, rows, rows, plan.findings)


def _plan_entries(
    plan: Plan, current: Elicitation, missions: list[Mission], faults: list[Fault], unit: str
) -> None:
    places = {environment.id: environment.name for environment in current.environments}

    def shown(entry: Mission | Fault, names: Iterable[str]) -> str:
        words = (
            _mission_words(entry, unit, places)
            if isinstance(entry, Mission)
            else _fault_words(entry, unit)
        )
        return " · ".join(words[name] for name in names if words[name]) or BLANK

    def changes(noun: str, entry: Mission | Fault, before: Mission | Fault | None) -> bool:
        old = asdict(before) if before else {"id": entry.id}
        names = [
            name for name, value in asdict(entry).items() if name not in old or old[name] != value
        ]
        if not names:
            plan.unchanged += 1
            return False
        was = shown(before, names) if before else None
        plan.steps.append(Step(noun, f"{noun.capitalize()} {entry.id}", was, shown(entry, names)))
        return True

    old_missions = {mission.id: mission for mission in current.missions}
    old_faults = {fault.id: fault for fault in current.faults}
    plan.missions = [
        mission for mission in missions if changes("mission", mission, old_missions.get(mission.id))
    ]
    plan.faults = [fault for fault in faults if changes("fault", fault, old_faults.get(fault.id))]


def _mission_words(mission: Mission, unit: str, places: Mapping[str, str]) -> dict[str, str]:
    words = {
        "distance": distance(mission.distance, unit, 12),
        "date": str(mission.date or ""),
        "note": mission.note,
        "outcome": mission.outcome.capitalize(),
        "counts_in": "",
        "vehicle": mission.vehicle,
    }
    if mission.outcome == LOST:
        words["counts_in"] = f"Counts in {_where(mission, places)}"
    return words


def _where(loss: Mission, places: Mapping[str, str]) -> str:
    return listed(places[code] for code in loss.counts_in) or "every environment"


def _fault_words(fault: Fault, unit: str) -> dict[str, str]:
    return {
        "mission": f"On mission {fault.mission}" if fault.mission else "On the bench",
        "description": fault.description,
        "subsystem": fault.subsystem,
        "archived": fault.archived,
        "repeats": f"Repeat of {fault.repeats}" if fault.repeats else "",
        "at": "" if fault.at is None else f"At {distance(fault.at, unit, 12)}",
    }


def _caution_about_losses(
    plan: Plan, current: Elicitation, missions: Mapping[str, Mission], rows: list[Row]
) -> None:
    were_lost = {mission.id for mission in current.missions if mission.outcome == LOST}
    added = [
        mission.id
        for mission in plan.missions
        if mission.outcome == LOST and mission.id not in were_lost
    ]
    if added:
        plan.caution += f"It records that a vehicle was lost on {listed(added, most=8)}. "
    undone = [
        mission.id
        for mission in plan.missions
        if mission.outcome != LOST and mission.id in were_lost
    ]
    if undone:
        plan.caution += (
            f"It takes back the loss on {listed(undone, most=8)}, which will lower the risk. "
        )
    unmarked = []
    for row in rows:
        mission = missions.get(row["mission"])
        if (
            mission
            and mission.outcome != LOST
            and tells_of_a_loss(f"{row.text('note')}\n{row.text('description')}")
        ):
            unmarked.append(mission.id)
    if unmarked:
        plan.caution += (
            f"The words beside {listed(dict.fromkeys(unmarked), most=8)} seem to tell of a loss, but none will count. "
            "If the vehicle was lost, write lost in a column headed outcome. "
        )
    left_blank = {row["mission"] for row in rows if "outcome" in row.cells} - {
        row["mission"] for row in rows if row["outcome"]
    }
    if kept := sorted(were_lost & left_blank):
        message = f"An empty outcome changes nothing, so the loss on {listed(kept, most=8)} stays."
        plan.findings.notices.append(Problem(message))


def _caution_about_judged_faults(plan: Plan, current: Elicitation) -> None:
    given = Counter(answer.quantity.item for answer in current.answers)
    old = {fault.id: fault for fault in current.faults}
    judged = [fault for fault in plan.faults if given[fault.id] and fault.id in old]
    reworded = [
        f"{fault.id} ({counted(given[fault.id], 'answer')})"
        for fault in judged
        if fault.description != old[fault.id].description
    ]
    if reworded:
        plan.caution += (
            f"It rewords faults that experts have judged: {listed(reworded, most=8)}. Their answers will stay, so "
            "give a different fault a new id. "
        )
    repeats = [fault.id for fault in judged if fault.repeats != old[fault.id].repeats]
    if repeats:
        message = (
            f"A repeat that experts have judged keeps its own answers: {listed(repeats, most=8)}."
        )
        plan.findings.notices.append(Problem(message))


def _plan_fixes(
    plan: Plan, found: LoggedFixes, recorded: Mapping[str, str], dating: Mapping[str, Dating]
) -> None:
    actions = {fault: action for fault, action in found.actions.items() if action}
    for fault in actions | found.dates:
        before, after = [], []
        if fault in actions and actions[fault] != recorded.get(fault):
            plan.fixes[fault] = actions[fault]
            before.append(recorded.get(fault) or BLANK)
            after.append(actions[fault])
        since = dating.get(fault, Dating()).since
        if fault in found.dates and found.dates[fault] != since:
            plan.fix_dates[fault] = found.dates[fault]
            before.append(f"Fitted on {since}" if since else "No date")
            after.append(f"Fitted on {found.dates[fault]}")
        if after:
            was = " · ".join(before) if fault in recorded else None
            plan.steps.append(Step("fix", f"Fix of fault {fault}", was, " · ".join(after)))
        else:
            plan.unchanged += 1
    if {*plan.fixes, *plan.fix_dates} - recorded.keys():
        message = "A new fix lowers no risk until you give the chance that it works, under Fixes."
        plan.findings.notices.append(Problem(message))


def _caution_about_fixes(
    plan: Plan, found: LoggedFixes, recorded: Mapping[str, str], dating: Mapping[str, Dating]
) -> None:
    denied = [fault for fault, action in found.actions.items() if not action and fault in recorded]
    if denied:
        plan.caution += (
            f"The file says that there is no fix for {listed(denied, most=8)}, but the register has one, which "
            "will go on counting. Delete it under Fixes if it was not made. "
        )
    if found.left_out:
        plan.caution += (
            f"It leaves out the fix beside {listed(found.left_out, most=8)}, because a repeat has only its original's "
            "fix, and that is different. If this one replaced it, change the original's under Fixes. "
        )
    tried = [fault for fault in plan.fix_dates if dating.get(fault, Dating()).typed_trials]
    if tried:
        plan.caution += (
            f"It dates the fix of {listed(tried, most=8)}, so the log's missions will be added to the trials typed "
            "under Fixes. Take out there any that the log holds, or they will count twice. "
        )
    reworded = [fault for fault in plan.fixes if recorded.get(fault)]
    if reworded:
        plan.caution += (
            f"It rewords the fix of {listed(reworded, most=8)}. Any chance, trials and experts' answers will stay, so "
            "check them if it is a different fix."
        )
