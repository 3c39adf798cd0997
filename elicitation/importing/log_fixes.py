"""The fixes that an imported log names, and their dates."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain

from elicitation.importing.fixes import Dating
from elicitation.importing.log_rows import has_fault
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import folded
from riskweb.wording import counted, listed

# What people write in the column of fixes when there is none.
_NO_FIX = re.compile(
    r"(no|none|not|nothing|nil|n/?a|pending|awaiting|unfixed|unresolved|tb[acd])\b"
    r"|\?+$"
    r"|.*\bno (action|fix)( taken)?\W*$"
)


@dataclass
class LoggedFixes:
    """By fault. An action is blank where the log says that nothing was done."""

    actions: dict[str, str] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)
    # What repeats' rows say that could not be kept, as phrases for the preview.
    left_out: list[str] = field(default_factory=list)


def read_fixes(sheets: list[list[Row]], findings: Findings) -> dict[str, str]:
    """What was done about each fault, or blank where the log says nothing was.

    `read_log` must have given the rows their ids.
    """
    fixes = {}
    denials = []
    for row in chain.from_iterable(sheets):
        if not row.text("fix").strip("-–— "):
            continue
        is_a_denial = _NO_FIX.match(folded(row["fix"]))
        if _is_of_a_fault(row):
            if is_a_denial:
                fixes[row["fault"]] = ""
                denials.append(quoted(row["fix"]))
            else:
                fixes[row["fault"]] = row["fix"]
        elif not is_a_denial:
            message = "This fix is on a row with no fault, and was left out."
            notice = Problem(message, file=row.file, row=row.number, found=row["fix"])
            findings.notices.append(notice)
    if denials:
        words = listed(dict.fromkeys(denials), most=8)
        message = f"{counted(len(denials), 'row')} saying {words} added no fix."
        findings.notices.append(Problem(message))
    return fixes


def read_dated_fixes(sheets: list[list[Row]], findings: Findings) -> LoggedFixes:
    """As `read_fixes`, with the dates. A date with no words beside it is kept."""
    found = LoggedFixes(actions=read_fixes(sheets, findings))
    for row in chain.from_iterable(sheets):
        if not row["since"]:
            continue
        fix_is_denied = found.actions.get(row["fault"]) == ""
        if _is_of_a_fault(row) and not fix_is_denied:
            found.dates[row["fault"]] = row["since"]
        else:
            message = "This date is on a row with no fix, and was left out."
            notice = Problem(message, file=row.file, row=row.number, found=row.cells["since"])
            findings.notices.append(notice)
    return found


def give_to_originals(
    found: LoggedFixes,
    originals: Mapping[str, str],
    recorded: Mapping[str, str],
    dating: Mapping[str, Dating],
    findings: Findings,
) -> None:
    """Move each fix in `found` that stands beside a repeat to its original.

    A fix is often made only once a fault has come back, and so is written beside the repeat. It is
    left out if the original has a different one, in the file or in the register. `recorded` and
    `dating` are what the register holds.
    """
    moved = []
    for repeat, original in originals.items():
        action = found.actions.pop(repeat, "")
        date = found.dates.pop(repeat, None)
        originals_action = found.actions.get(original) or recorded.get(original)
        originals_date = found.dates.get(original) or dating.get(original, Dating()).since

        action_differs = action and originals_action and folded(action) != folded(originals_action)
        # A later date for a fix that was made before would hide that the fault came back in spite
        # of it.
        original_is_fixed = originals_date or originals_action
        date_differs = date and original_is_fixed and date != originals_date
        if action_differs or date_differs:
            found.left_out.append(f"{repeat} ({_in_words(action, date)})")
            continue

        if action and not originals_action:
            found.actions[original] = action
            moved.append(f"{repeat} to {original}")
        if date and not originals_date:
            found.dates[original] = date
            moved.append(f"{repeat} to {original}")
    if moved:
        moves = listed(dict.fromkeys(moved), most=8)
        message = f"A fix beside a repeat goes to its original: from {moves}."
        findings.notices.append(Problem(message))


def _in_words(action: str, date: datetime.date | None) -> str:
    phrases = []
    if action:
        phrases.append(quoted(action))
    if date:
        phrases.append(f"fitted on {date}")
    return ", ".join(phrases)


def _is_of_a_fault(row: Row) -> bool:
    return has_fault(row) and not row.is_summary
