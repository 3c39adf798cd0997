"""Several verdicts side by side, as a report's first page and the campaigns page have them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from elicitation.inputs import Fault
from reports.analysis import standing as standings
from reports.presentation.assessment import Assessment
from reports.presentation.basis import basis, shared_basis, totals
from reports.presentation.campaigns import CampaignDetail
from reports.presentation.deployment import Deployment
from reports.presentation.gaps import Gap
from reports.presentation.picture import picture
from reports.presentation.remedies import Remedy, remedies
from reports.presentation.scenarios import Outlook
from reports.presentation.verdicts import NO_FIGURE, NO_LIMIT, NOT_SHOWN, OVER, WITHIN, Verdict
from reports.standings import worst_tone
from riskweb.charts.description import Chart
from riskweb.wording import counted, is_blank, listed


class _Phrase(NamedTuple):
    """What is said of one campaign, and of several."""

    of_one: str
    of_several: str

    def of(self, count: int) -> str:
        return self.of_one if count == 1 else self.of_several


_PHRASES = {
    standings.WITHIN: _Phrase("may go", "may go"),
    standings.CLOSE: _Phrase(
        "is within its limit, but not clearly",
        "are within their limits, but not clearly",
    ),
    standings.NOT_SHOWN: _Phrase("is not cleared", "are not cleared"),
    standings.OVER: _Phrase("is over its limit", "are over their limits"),
    standings.NO_LIMIT: _Phrase("has no limit set", "have no limit set"),
    standings.NO_FIGURE: _Phrase("has no figure", "have no figure"),
}
# The standings that hold a campaign back.
_HELD = {
    standings.OVER: _Phrase("should not go as planned", "should not go as planned"),
    standings.NOT_SHOWN: _Phrase(
        "has not been shown to be within its limit",
        "have not been shown to be within their limits",
    ),
    standings.NO_FIGURE: _Phrase("cannot be cleared to go", "cannot be cleared to go"),
}
_UNCLEAR = _Phrase("is not a clear case", "are not clear cases")

# A first page's room for warnings, in characters: with no campaign on it, what each campaign
# takes, and the least that a warning takes.
_WARNING_ROOM = 1700
_ROOM_PER_CAMPAIGN = 300
_LEAST_PER_WARNING = 120
# Shared among the campaigns.
_FIRST_PAGE_REMEDIES = 8


class VerdictWithConditions(NamedTuple):
    verdict: Verdict
    conditions: str


class ChiefGap(NamedTuple):
    """`campaigns` names those that the reason is given for. It is blank if that is all of them."""

    gap: Gap
    campaigns: str


class NumberedRemedies(NamedTuple):
    """A campaign's number on the page, and its remedies."""

    number: int
    remedies: list[Remedy]


class FirstPageRemedies(NamedTuple):
    detail: CampaignDetail
    remedies: list[Remedy]


@dataclass(frozen=True)
class Summary:
    """Campaigns are numbered from 1, in the order of `verdicts`."""

    assessment: Assessment
    verdicts: list[Verdict]

    @property
    def only(self) -> Verdict | None:
        """The verdict, if there is just one."""
        if len(self.verdicts) == 1:
            return self.verdicts[0]
        return None

    @property
    def deployment(self) -> Deployment:
        return Deployment(self.assessment)

    @property
    def outlook(self) -> Outlook:
        return Outlook(self.assessment)

    @property
    def status(self) -> str:
        """The verdicts' common status, or that of the worst."""
        statuses = {verdict.status for verdict in self.verdicts}
        for status in (OVER, NOT_SHOWN, NO_FIGURE, NO_LIMIT):
            if status in statuses:
                return status
        return WITHIN

    @property
    def tone(self) -> str:
        return worst_tone(verdict.standing for verdict in self.verdicts)

    @cached_property
    def details(self) -> list[CampaignDetail]:
        return [CampaignDetail(verdict) for verdict in self.verdicts]

    @property
    def with_conditions(self) -> list[VerdictWithConditions]:
        return [VerdictWithConditions(detail.verdict, detail.basis) for detail in self.details]

    @property
    def basis(self) -> str:
        """What the figures count on."""
        if self.only:
            return " ".join(basis(self.only))
        return shared_basis(self.verdicts)

    def _numbers_with(self, *wanted: str) -> list[int]:
        """The numbers of the campaigns that have one of these standings."""
        numbered = enumerate(self.verdicts, 1)
        return [number for number, verdict in numbered if verdict.standing in wanted]

    @property
    def consequence(self) -> str:
        """Which campaigns are held back."""
        if all(verdict.standing in _HELD for verdict in self.verdicts):
            return "None is cleared to go as planned."
        sentences = []
        for standing, phrase in _HELD.items():
            numbers = self._numbers_with(standing)
            if numbers:
                sentences.append(f"{_campaigns(numbers)} {phrase.of(len(numbers))}.")
        return " ".join(sentences)

    @property
    def reservation(self) -> str:
        """Which campaigns are close cases."""
        close = self._numbers_with(standings.CLOSE)
        if not close:
            return ""
        return f"{_campaigns(close)} {_UNCLEAR.of(len(close))}."

    @property
    def headline(self) -> str:
        total = len(self.verdicts)
        parts = []
        for standing, phrase in _PHRASES.items():
            count = len(self._numbers_with(standing))
            if count == total:
                subject = "Both campaigns" if total == 2 else f"All {total} campaigns"
                return f"{subject} {phrase.of_several}."
            if count:
                parts.append(f"{count} {phrase.of(count)}")
        if self.roomy:
            return " ".join(_standing_by_name(verdict) for verdict in self.verdicts)
        return f"Of {counted(total, 'campaign')}, {listed(parts)}."

    @property
    def lacks_published(self) -> bool:
        """Whether the cross-check stands alone for any campaign."""
        return any(
            is_blank(verdict.loss) and not is_blank(verdict.check) for verdict in self.verdicts
        )

    @property
    def roomy(self) -> bool:
        """Whether a first page has room to spare."""
        return len(self.verdicts) <= 2

    @cached_property
    def chief_gaps(self) -> list[ChiefGap]:
        """The largest reasons why figures differ."""
        said_of = defaultdict(list)
        largest: dict[str, Gap] = {}
        for number, detail in enumerate(self.details, 1):
            for gap in detail.gaps[:3]:
                said_of[gap.why].append(number)
                if gap.name not in largest or gap.size > largest[gap.name].size:
                    largest[gap.name] = gap
        ranked = sorted(largest.values(), key=lambda gap: -gap.size)
        most = 4 if self.roomy else 2
        return [ChiefGap(gap, self._unless_all(said_of[gap.why])) for gap in ranked[:most]]

    def _unless_all(self, numbers: list[int]) -> str:
        if len(numbers) == len(self.verdicts):
            return ""
        return _campaigns(numbers)

    @property
    def why_cautious(self) -> str:
        """How the cautious figure is worked out differently, as far as it affects these plans."""
        options = self.assessment.snapshot.options
        differing = [verdict for verdict in self.verdicts if verdict.cautious_differs]
        reasons = []
        if differing and options.count == "faults":
            reasons.append(
                "counts each past mission once, "
                "so that a long list of harmless faults cannot hide the risk"
            )
        if options.monitoring == "within":
            if any(lengths.total > lengths.at_risk for lengths in map(totals, differing)):
                reasons.append(
                    "keeps the whole of every leg at risk, "
                    "where the published figure takes the watched stretch as safe"
                )
            elif any(verdict.campaign.monitoring for verdict in differing):
                reasons.append("puts the watched stretch before each leg")
        if not reasons:
            return ""
        return f"It {', and it '.join(reasons)}."

    @property
    def remedies(self) -> list[NumberedRemedies]:
        """For each campaign that has a figure over its limit, and any remedy."""
        found = []
        for number, verdict in enumerate(self.verdicts, 1):
            its_remedies = remedies(verdict)
            if any(remedy.sentence for remedy in its_remedies):
                found.append(NumberedRemedies(number, its_remedies))
        return found

    @property
    def first_page_remedies(self) -> list[FirstPageRemedies]:
        """Each campaign with its remedies that are enough, as many as there is room for."""
        if not self.verdicts:
            return []
        most = max(1, _FIRST_PAGE_REMEDIES // len(self.verdicts))
        found = []
        for detail in self.details:
            enough = [remedy for remedy in detail.offered if remedy.enough]
            found.append(FirstPageRemedies(detail, enough[:most]))
        return found

    @property
    def faults_to_cure(self) -> list[Fault]:
        """The first few that the first page's remedies name, if it has room to describe them."""
        if not self.roomy:
            return []
        described = []
        for campaign in self.first_page_remedies:
            for remedy in campaign.remedies:
                for fault in remedy.faults:
                    if fault.description and fault not in described:
                        described.append(fault)
        return described[:4]

    @cached_property
    def _concerned(self) -> dict[str, list[int]]:
        """The numbers of the campaigns that each warning concerns.

        Doubts about campaigns that pass come first, and then those that concern the most.
        """
        concerned = defaultdict(list)
        for number, verdict in enumerate(self.verdicts, 1):
            for warning in verdict.warnings:
                concerned[warning].append(number)

        def rank(warning: str) -> tuple[bool, int]:
            numbers = concerned[warning]
            return not self._any_passes(numbers), -len(numbers)

        return {warning: concerned[warning] for warning in sorted(concerned, key=rank)}

    def _any_passes(self, numbers: list[int]) -> bool:
        passing = self._numbers_with(standings.WITHIN, standings.CLOSE)
        return any(number in passing for number in numbers)

    def _attributed(self, warning: str) -> str:
        campaigns = self._unless_all(self._concerned[warning])
        if campaigns:
            return f"{campaigns}: {warning}"
        return warning

    @property
    def warnings(self) -> list[str]:
        """Each once, with the numbers of the campaigns that it concerns unless that is all."""
        return [self._attributed(warning) for warning in self._concerned]

    @property
    def first_page_warnings(self) -> list[str]:
        """Disputes, all about a campaign that passes, others that fit, and a count of the rest."""
        disputes = set()
        for verdict in self.verdicts:
            disputes.update(verdict.disputes)
        shown = []
        room = _WARNING_ROOM - _ROOM_PER_CAMPAIGN * len(self.verdicts)
        for warning, numbers in self._concerned.items():
            if warning in disputes or self._any_passes(numbers) or len(warning) <= room:
                shown.append(self._attributed(warning))
                room -= max(len(warning), _LEAST_PER_WARNING)
        unshown_count = len(self._concerned) - len(shown)
        if unshown_count:
            noun = "more warning" if shown else "warning"
            shown.append(f"The campaigns' own pages have {counted(unshown_count, noun)}.")
        return shown

    @property
    def picture(self) -> Chart | None:
        return picture(self.verdicts)


def _campaigns(numbers: list[int]) -> str:
    noun = "Campaign" if len(numbers) == 1 else "Campaigns"
    return f"{noun} {listed(map(str, numbers))}"


def _standing_by_name(verdict: Verdict) -> str:
    return f"“{verdict.campaign.name}” {_PHRASES[verdict.standing].of_one}."
