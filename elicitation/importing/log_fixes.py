"""The fixes that an imported log names, and their dates."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from elicitation.files.fault_log import is_total
from elicitation.importing.fixes import Dating
from elicitation.importing.log_rows import has_fault
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import folded
from riskweb.wording import counted, listed

_NO_FIX = re.compile(
    r"(no|none|not|nothing|nil|n/a|pending|awaiting|unfixed|unresolved|tb[acd])\b|\?+$|.*\bno (action|fix)( taken)?\W*$"
)


@dataclass
class LoggedFixes:
    """By fault. An action is blank where the log says that nothing was done."""

    actions: dict[str, str] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)
    # What repeats' rows say that could not be kept, as phrases for the preview.
    left_out: list[str] = field(default_factory=list)


def read_fixes(sheets: list[list[Row]], findings: Findings) -> dict[str, str]:
    """What was done about each fault, or blank where the log says nothing was. `read_log` has given the rows ids."""
    fixes, denials = {}, []
    for row in (row for rows in sheets for row in rows if row.text("fix").strip("-–— ")):
        denied = _NO_FIX.match(folded(row["fix"]))
        if _is_of_a_fault(row) and denied:
            fixes[row["fault"]] = ""
            denials.append(quoted(row["fix"]))
        elif _is_of_a_fault(row):
            fixes[row["fault"]] = row["fix"]
        elif not denied:
            message = "This fix is on a row with no fault, and was left out."
            findings.notices.append(Problem(message, row.file, row.number, found=row["fix"]))
    if denials:
        words = listed(dict.fromkeys(denials), most=8)
        findings.notices.append(
            Problem(f"{counted(len(denials), 'row')} saying {words} added no fix.")
        )
    return fixes


def read_dated_fixes(sheets: list[list[Row]], findings: Findings) -> LoggedFixes:
    found = LoggedFixes(actions=read_fixes(sheets, findings))
    for row in (row for rows in sheets for row in rows if row["since"]):
        if _is_of_a_fault(row) and found.actions.get(row["fault"]) != "":
            found.dates[row["fault"]] = row["since"]
        else:
            message = "This date is on a row with no fix, and was left out."
            findings.notices.append(
                Problem(message, row.file, row.number, found=row.cells["since"])
            )
    return found


def give_to_originals(
    found: LoggedFixes,
    originals: Mapping[str, str],
    recorded: Mapping[str, str],
    dating: Mapping[str, Dating],
    findings: Findings,
) -> None:
    """A fix is often made only once a fault has come back, and so is written beside the repeat.

    It goes to the original, unless that has a different one in the file or in the register.
    """
    moved = []
    for repeat, original in originals.items():
        action, date = found.actions.pop(repeat, ""), found.dates.pop(repeat, None)
        own_action = found.actions.get(original) or recorded.get(original)
        own_date = found.dates.get(original) or dating.get(original, Dating()).since
        other_action = action and own_action and folded(action) != folded(own_action)
        # A later date for a fix that was made before would hide that the fault came back in spite of it.
        other_date = date and (own_date or own_action) and date != own_date
        if other_action or other_date:
            said = [quoted(action)] if action else []
            if date:
                said.append(f"fitted on {date}")
            found.left_out.append(f"{repeat} ({', '.join(said)})")
            continue
        if action and not own_action:
            found.actions[original] = action
            moved.append(f"{repeat} to {original}")
        if date and not own_date:
            found.dates[original] = date
            moved.append(f"{repeat} to {original}")
    if moved:
        moves = listed(dict.fromkeys(moved), most=8)
        findings.notices.append(
            Problem(f"A fix beside a repeat goes to its original: from {moves}.")
        )


def _is_of_a_fault(row: Row) -> bool:
    return has_fault(row) and not is_total(row.text("mission"))
