"""Where a campaign's risk comes from, by the cross-check's shares."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from reports.analysis.cross_checks import LOST_SHARE, UNSEEN_SHARE
from reports.presentation.verdicts import Verdict
from riskweb.wording import counted, percent

_NOT_FAULTS = {LOST_SHARE: "Logged losses", UNSEEN_SHARE: "Faults not yet seen"}
_NO_SUBSYSTEM = "No subsystem given"


class Share(NamedTuple):
    """One source's part of the risk."""

    name: str
    share: float
    detail: str = ""
    # The largest share in its list, which gets the longest bar.
    largest: float = 1.0
    # Its id, if it is one fault.
    fault: str = ""
    url: str = ""

    @property
    def text(self) -> str:
        return percent(self.share)

    @property
    def width(self) -> str:
        """For a style, which must have a decimal point in every locale."""
        return f"{self.share / self.largest:.1%}"


@dataclass(frozen=True)
class RiskSources:
    """Each list has the largest `most`, then the rest together, and sums to 1.

    The lists are empty where there is no cross-check.
    """

    verdict: Verdict
    most: int = 5

    @cached_property
    def _shares(self) -> dict[str, float]:
        rows = self.verdict.results.rows("shares", campaign=self.verdict.campaign.id)
        return {row["fault"]: row["share"] for row in rows if row["share"] > 0}

    @cached_property
    def by_fault(self) -> list[Share]:
        faults = self.verdict.assessment.faults
        repeat_counts = Counter(fault.repeats for fault in faults.values())
        shares = []
        for code, share in self._shares.items():
            if code in _NOT_FAULTS:
                shares.append(Share(_NOT_FAULTS[code], share))
                continue
            name = code
            if repeat_counts[code]:
                name += f" and {counted(repeat_counts[code], 'repeat')}"
            shares.append(Share(name, share, detail=faults[code].description, fault=code))
        return self._largest(shares)

    @property
    def leading(self) -> list[Share]:
        """The largest by fault, without the rest, which could dwarf their bars."""
        leading = self.by_fault[: self.most]
        return [share._replace(largest=leading[0].share) for share in leading]

    @cached_property
    def by_subsystem(self) -> list[Share]:
        """Empty too if the log names no subsystem."""
        faults = self.verdict.assessment.faults
        if not any(fault.subsystem for fault in faults.values()):
            return []
        summed: dict[str, float] = defaultdict(float)
        for code, share in self._shares.items():
            if code in _NOT_FAULTS:
                summed[_NOT_FAULTS[code]] += share
            else:
                subsystem = faults[code].subsystem or _NO_SUBSYSTEM
                summed[subsystem] += share
        return self._largest([Share(name, share) for name, share in summed.items()])

    def _largest(self, sources: list[Share]) -> list[Share]:
        if not sources:
            return []
        ranked = sorted(sources, key=lambda source: (-source.share, source.name))
        rest = ranked[self.most :]
        if len(rest) > 1:
            others = Share(f"{len(rest):,} others", sum(source.share for source in rest))
            ranked = [*ranked[: self.most], others]
        largest = max(source.share for source in ranked)
        return [source._replace(largest=largest) for source in ranked]
