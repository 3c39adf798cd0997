"""Where one fix's trials come from, for its page. Each function takes the fix as it was typed."""

from collections.abc import Callable

from elicitation.inputs import Elicitation, Fault, Mission
from riskweb.display import Badge, Cell, TextTable
from riskweb.wording import counted
from survival.fixes import Logged, logged_trials
from survival.inputs import Mitigation


def trials_table(study: Elicitation, typed: Mitigation) -> TextTable | None:
    """The log's counts, the typed ones and their sums. None for a fix with no date."""
    if typed.since is None:
        return None
    logged = _logged(study, typed)
    rows = [
        ["From the log", str(logged.trials), str(logged.recurrences)],
        ["Typed here", str(typed.trials), str(typed.recurrences)],
        ["In all", str(logged.trials + typed.trials), str(logged.recurrences + typed.recurrences)],
    ]
    return TextTable(["Counted", "Trials", "Recurred"], rows)


def trial_cautions(study: Elicitation, typed: Mitigation) -> list[str]:
    """Ways in which the counts may flatter the fix."""
    cautions = []
    if typed.since is None:
        if _repeats(study, typed):
            cautions.append(
                "This fault has come back. Give the fix its date, or no repeat counts against it."
            )
        return cautions
    if typed.trials and _logged(study, typed).trials:
        cautions.append(
            "The typed trials are added to the log's. "
            "Take out any that the log holds, or they count twice."
        )
    undated = [mission for mission in study.missions if mission.date is None]
    if undated:
        cautions.append(
            f"The log has {counted(len(undated), 'mission')} with no date, "
            "and so no part in these trials."
        )
    return cautions


def repeats_table(study: Elicitation, typed: Mitigation, name: Callable[[str], Cell]) -> TextTable:
    """Each time that the fault came back, and whether that counts against the fix."""
    missions = {mission.id: mission for mission in study.missions}
    rows = []
    for repeat in _repeats(study, typed):
        mission = missions.get(repeat.mission)
        date = mission.date if mission else None
        rows.append(
            [name(repeat.id), repeat.mission or "Bench", str(date or ""), _bearing(mission, typed)]
        )
    return TextTable(
        ["Repeat", "Mission", "Date", "For this fix"], rows, align="llll", stacked=True
    )


def _logged(study: Elicitation, typed: Mitigation) -> Logged:
    return logged_trials(study, [typed])[typed.fault]


def _repeats(study: Elicitation, typed: Mitigation) -> list[Fault]:
    return [fault for fault in study.faults if fault.repeats == typed.fault and not fault.archived]


def _bearing(mission: Mission | None, typed: Mitigation) -> Cell:
    if mission is None or mission.date is None or typed.since is None:
        return Badge("Not counted: no date", "warning")
    if mission.date < typed.since:
        return "Before it was fitted"
    return Badge("Recurrence", "error")
