"""The faults that count, as they stand now, each with its repeats and its fix."""

from collections import Counter
from typing import NamedTuple

from elicitation.inputs import MITIGATION, Quantity
from elicitation.loading import load_panel
from riskweb.models import Study
from riskweb.studies.history import until_changed
from survival.fixes import assess_fixes
from survival.inputs import Mitigation
from survival.storage import load_mitigations


class FixState(NamedTuple):
    """`chance` is that it works, after any trials. It is None until someone gives one."""

    typed: Mitigation
    chance: float | None
    after_trials: bool
    by_panel: bool


class Entry(NamedTuple):
    """A repeat names its `original`, and has that one's `fix`."""

    pk: int
    code: str
    mission: str
    at: float | None
    subsystem: str
    description: str
    original: str
    repeats: int
    fix: FixState | None

    @property
    def words(self) -> str:
        """All that a search looks in."""
        action = self.fix.typed.action if self.fix else ""
        parts = [self.code, self.original, self.mission, self.subsystem, self.description, action]
        return " ".join(parts).casefold()


@until_changed
def entries_of(study: Study) -> list[Entry]:
    """In the order of the log."""
    fixes = _fixes(study)
    fields = ("pk", "code", "mission__code", "at", "subsystem", "description", "repeats__code")
    faults = list(study.faults.filter(archived="").values(*fields))
    repeat_counts = Counter(fault["repeats__code"] for fault in faults)
    entries = []
    for fault in faults:
        original = fault["repeats__code"] or ""
        entry = Entry(
            pk=fault["pk"],
            code=fault["code"],
            mission=fault["mission__code"] or "",
            at=fault["at"],
            subsystem=fault["subsystem"],
            description=fault["description"],
            original=original,
            repeats=repeat_counts[fault["code"]],
            fix=fixes.get(original or fault["code"]),
        )
        entries.append(entry)
    return entries


def _fixes(study: Study) -> dict[str, FixState]:
    panel = load_panel(study, quantity__kind=MITIGATION)
    typed = {mitigation.fault: mitigation for mitigation in load_mitigations(study)}
    states = {}
    for fault, fix in assess_fixes(panel, typed.values()).items():
        states[fault] = FixState(
            typed=typed.get(fault, Mitigation(fault)),
            chance=fix.posterior_mean if fix else None,
            after_trials=fix is not None and abs(fix.posterior_mean - fix.prior_mean) > 1e-12,
            by_panel=bool(panel.by_quantity.get(Quantity(MITIGATION, fault))),
        )
    return states
