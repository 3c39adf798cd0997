"""The table's rows, searched, filtered and sorted as its address says."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

from reports.fault_table.entries import Entry, entries_of
from reports.fault_table.figures import Spread, figures_of, spreads_in
from reports.fault_table.strips import LogAxis, axis_for
from reports.results.current import current
from riskweb.models import Study
from riskweb.wording import counted, percent


class Row(NamedTuple):
    """A figure is None where the results have none. A repeat's share is in its original's."""

    entry: Entry
    chance: float | None
    spread: Spread | None
    share: float | None
    axis: LogAxis
    largest_share: float

    @property
    def chance_at(self) -> str:
        return f"{self.axis.place(self.chance or 0)}%"

    @property
    def pooled_marks(self) -> str:
        return self.axis.marks(self.spread.pooled if self.spread else [])

    @property
    def other_marks(self) -> str:
        return self.axis.marks(self.spread.others if self.spread else [])

    @property
    def reach(self) -> str:
        """An SVG path from the lowest answer to the highest."""
        if not self.spread:
            return ""
        answers = self.spread.answers
        return f"M{self.axis.place(min(answers))} 12H{self.axis.place(max(answers))}"

    @property
    def spread_words(self) -> str:
        if not self.spread:
            return "No expert's own answer"
        answers = self.spread.answers
        lowest = percent(min(answers))
        highest = percent(max(answers))
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        return f"{counted(len(answers), 'answer')}: {span}"

    @property
    def share_width(self) -> str:
        return f"{(self.share or 0) / self.largest_share:.1%}"


def _spread_width(row: Row) -> float | None:
    """As it is drawn, since an answer of zero would make any ratio infinite."""
    if not row.spread:
        return None
    answers = row.spread.answers
    return row.axis.place(max(answers)) - row.axis.place(min(answers))


def _fix_rank(row: Row) -> float | None:
    fix = row.entry.fix
    if fix is None:
        return -math.inf
    return -1 if fix.chance is None else fix.chance


# Each puts its largest first. A minus sign before its name in the address turns it round.
SORTS: dict[str, Callable[[Row], float | None]] = {
    "log": lambda row: -row.entry.pk,
    "chance": lambda row: row.chance,
    "spread": _spread_width,
    "share": lambda row: row.share,
    "repeats": lambda row: row.entry.repeats,
    "fix": _fix_rank,
}


class Filter(NamedTuple):
    label: str
    keeps: Callable[[Row], bool]


def _lacks_a_chance(row: Row) -> bool:
    return row.entry.fix is not None and row.entry.fix.chance is None


FILTERS = {
    "": Filter("All faults", lambda row: True),
    "unfixed": Filter("No fix", lambda row: row.entry.fix is None),
    "fixed": Filter("Has a fix", lambda row: row.entry.fix is not None),
    "unrated": Filter("Fix lacks a chance", _lacks_a_chance),
    "repeated": Filter("Came back", lambda row: bool(row.entry.repeats or row.entry.original)),
    "unjudged": Filter("Not judged", lambda row: row.chance is None and row.spread is None),
}


class Heading(NamedTuple):
    """`link` is the order that a click asks for, and `state` the value of aria-sort, if any."""

    name: str
    link: str
    state: str


class Listing:
    """What the address leaves out, or names wrongly, takes its default, which the page shows."""

    def __init__(self, study: Study, address: Mapping[str, str], repeats: bool = True) -> None:
        self.study = study
        self.current = current(study)
        self.entries = [entry for entry in entries_of(study) if repeats or not entry.original]
        self.search = address.get("q", "").strip()
        self.subsystem = address.get("subsystem", "")
        self.show = address.get("show", "")
        if self.show not in FILTERS:
            self.show = ""
        self.sort = address.get("sort", "")
        if self.sort.removeprefix("-") not in SORTS:
            self.sort = "log"

        self.figures = None
        self.campaign = ""
        self.environment = ""
        if self.current.assessment:
            self.figures = figures_of(self.current.assessment)
            self.campaign = self.figures.campaign(address.get("campaign", ""))
            wanted = address.get("environment", "")
            self.environment = self.figures.environment(wanted, self.campaign)

    @property
    def filters(self) -> dict[str, str]:
        return {name: entry.label for name, entry in FILTERS.items()}

    @property
    def subsystems(self) -> list[str]:
        names = {entry.subsystem for entry in self.entries} | {self.subsystem}
        return sorted(names - {""}, key=str.casefold)

    @cached_property
    def has_repeats(self) -> bool:
        return any(entry.repeats for entry in self.entries)

    @property
    def is_narrowed(self) -> bool:
        return bool(self.search or self.subsystem or self.show)

    @property
    def other_shares(self) -> list[str]:
        """What keeps the column of shares from adding up to 100%."""
        shares = self.figures.other_shares(self.campaign) if self.figures else {}
        return [f"{name} {percent(share)}" for name, share in shares.items()]

    @property
    def headings(self) -> dict[str, Heading]:
        headings = {}
        for name in SORTS:
            first, turned = "descending", "ascending"
            if name == "log":
                first, turned = turned, first
            if self.sort == name:
                headings[name] = Heading(name, link=f"-{name}", state=first)
            elif self.sort == f"-{name}":
                headings[name] = Heading(name, link=name, state=turned)
            else:
                headings[name] = Heading(name, link=name, state="")
        return headings

    @cached_property
    def _chances(self) -> dict[str, float]:
        return self.figures.chances.get(self.environment, {}) if self.figures else {}

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        if not self.figures or not self.environment:
            return {}
        return spreads_in(self.study, self.environment, self.figures.group)

    @property
    def has_unpooled_answers(self) -> bool:
        return any(spread.others for spread in self.spreads.values())

    @cached_property
    def axis(self) -> LogAxis:
        """For the whole log, so that it holds still through a search and from page to page."""
        chances = list(self._chances.values())
        for spread in self.spreads.values():
            chances += spread.answers
        return axis_for(chances)

    @cached_property
    def by_pk(self) -> dict[int, Row]:
        """Every row, whether or not it matches."""
        shares = self.figures.shares.get(self.campaign, {}) if self.figures else {}
        largest_share = max((shares.get(entry.code, 0) for entry in self.entries), default=0)
        rows = {}
        for entry in self.entries:
            rows[entry.pk] = Row(
                entry=entry,
                chance=self._chances.get(entry.code),
                spread=self.spreads.get(entry.code),
                share=None if entry.original else shares.get(entry.code),
                axis=self.axis,
                largest_share=largest_share or 1,
            )
        return rows

    @cached_property
    def rows(self) -> list[Row]:
        """Those that match, in order. Those with no figure to sort by come last either way."""
        key = SORTS[self.sort.removeprefix("-")]
        matching = [row for row in self.by_pk.values() if self._matches(row)]
        known = [row for row in matching if key(row) is not None]
        blank = [row for row in matching if key(row) is None]
        known.sort(key=lambda row: key(row) or 0, reverse=not self.sort.startswith("-"))
        return known + blank

    def _matches(self, row: Row) -> bool:
        if self.subsystem and row.entry.subsystem != self.subsystem:
            return False
        if not FILTERS[self.show].keeps(row):
            return False
        if not self.search:
            return True
        words = row.entry.words
        return all(word in words for word in self.search.casefold().split())
