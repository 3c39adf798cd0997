"""Several verdicts side by side, as a report's first page and the campaigns page have them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from elicitation.inputs import Fault
from reports.analysis import standing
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

# What is said of one campaign with each standing, and of several.
_PHRASES = {
    standing.WITHIN: ("may go", "may go"),
    standing.CLOSE: (
        "is within its limit, but not clearly",
        "are within their limits, but not clearly",
    ),
    standing.NOT_SHOWN: ("is not cleared", "are not cleared"),
    standing.OVER: ("is over its limit", "are over their limits"),
    standing.NO_LIMIT: ("has no limit set", "have no limit set"),
    standing.NO_FIGURE: ("has no figure", "have no figure"),
}
_HELD = {
    standing.OVER: ("should not go as planned", "should not go as planned"),
    standing.NOT_SHOWN: (
        "has not been shown to be within its limit",
        "have not been shown to be within their limits",
    ),
    standing.NO_FIGURE: ("cannot be cleared to go", "cannot be cleared to go"),
}
# The characters of warnings for which a first page has room with no campaign on it, and what each campaign takes.
_WARNING_ROOM, _ROOM_EACH = 1700, 300


@dataclass(frozen=True)
class Summary:
    assessment: Assessment
    verdicts: list[Verdict]

    @property
    def only(self) -> Verdict | None:
        return self.verdicts[0] if len(self.verdicts) == 1 else None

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
        return next(
            (status for status in (OVER, NOT_SHOWN, NO_FIGURE, NO_LIMIT) if status in statuses),
            WITHIN,
        )

    @property
    def tone(self) -> str:
        return worst_tone(verdict.standing for verdict in self.verdicts)

    @cached_property
    def details(self) -> list[CampaignDetail]:
        return [CampaignDetail(verdict) for verdict in self.verdicts]

    @property
    def with_conditions(self) -> list[tuple[Verdict, str]]:
        return [(verdict, " ".join(basis(verdict))) for verdict in self.verdicts]

    @property
    def basis(self) -> str:
        return " ".join(basis(self.only)) if self.only else shared_basis(self.verdicts)

    def _numbers(self, *standings: str) -> list[str]:
        return [
            str(number)
            for number, verdict in enumerate(self.verdicts, 1)
            if verdict.standing in standings
        ]

    @property
    def consequence(self) -> str:
        if len(self._numbers(*_HELD)) == len(self.verdicts):
            return "None is cleared to go as planned."
        sentences = []
        for each, (of_one, of_several) in _HELD.items():
            if numbers := self._numbers(each):
                sentences.append(
                    f"{_campaigns(numbers)} {of_one if len(numbers) == 1 else of_several}."
                )
        return " ".join(sentences)

    @property
    def reservation(self) -> str:
        close = self._numbers(standing.CLOSE)
        if not close:
            return ""
        return f"{_campaigns(close)} {'is not a clear case' if len(close) == 1 else 'are not clear cases'}."

    @property
    def headline(self) -> str:
        total, parts = len(self.verdicts), []
        for each, (of_one, of_several) in _PHRASES.items():
            count = len(self._numbers(each))
            if count == total:
                return (
                    f"{'Both campaigns' if total == 2 else f'All {total} campaigns'} {of_several}."
                )
            if count:
                parts.append(f"{count} {of_one if count == 1 else of_several}")
        if self.roomy:
            return " ".join(
                f"“{each.campaign.name}” {_PHRASES[each.standing][0]}." for each in self.verdicts
            )
        return f"Of {counted(total, 'campaign')}, {listed(parts)}."

    @property
    def lacks_published(self) -> bool:
        return any(
            is_blank(verdict.loss) and not is_blank(verdict.check) for verdict in self.verdicts
        )

    @property
    def roomy(self) -> bool:
        """Whether a first page has room to spare."""
        return len(self.verdicts) <= 2

    @cached_property
    def chief_gaps(self) -> list[tuple[Gap, str]]:
        """The largest reasons why figures differ, each with the campaigns that it is said of, unless that is all."""
        said_of = defaultdict(list)
        largest: dict[str, Gap] = {}
        for number, detail in enumerate(self.details, 1):
            for gap in detail.gaps[:3]:
                said_of[gap.why].append(str(number))
                if gap.name not in largest or gap.size > largest[gap.name].size:
                    largest[gap.name] = gap
        chief = sorted(largest.values(), key=lambda gap: -gap.size)[: 4 if self.roomy else 2]
        return [(gap, self._unless_all(said_of[gap.why])) for gap in chief]

    def _unless_all(self, numbers: list[str]) -> str:
        return "" if len(numbers) == len(self.verdicts) else _campaigns(numbers)

    @property
    def why_cautious(self) -> str:
        """Only the differences that apply to these campaigns."""
        differing, reasons = [verdict for verdict in self.verdicts if verdict.cautious_differs], []
        if differing and self.assessment.snapshot.options.count == "faults":
            reasons.append(
                "counts each past mission once, so that a long list of harmless faults cannot hide the risk"
            )
        if self.assessment.snapshot.options.monitoring == "within":
            if any(total > at_risk for total, at_risk in map(totals, differing)):
                reasons.append(
                    "keeps the whole of every leg at risk, where the published figure takes the watched stretch as safe"
                )
            elif any(verdict.campaign.monitoring for verdict in differing):
                reasons.append("puts the watched stretch before each leg")
        return f"It {', and it '.join(reasons)}." if reasons else ""

    @property
    def remedies(self) -> list[tuple[int, list[Remedy]]]:
        """For each campaign that has a figure over its limit and any remedy, its number and its remedies."""
        found = ((number, remedies(each)) for number, each in enumerate(self.verdicts, 1))
        return [(number, own) for number, own in found if any(remedy.sentence for remedy in own)]

    @property
    def first_page_remedies(self) -> list[tuple[CampaignDetail, list[Remedy]]]:
        """Each campaign with those of its remedies that are enough, as many as there is room for."""
        most = max(1, 8 // len(self.verdicts))
        return [
            (detail, [each for each in detail.offered if each.enough][:most])
            for detail in self.details
        ]

    @property
    def faults_to_cure(self) -> list[Fault]:
        """The first few that the first page's remedies name, if it has room to say what they are."""
        named = [
            fault
            for _, own in self.first_page_remedies
            for remedy in own
            for fault in remedy.faults
        ]
        described = [fault for fault in dict.fromkeys(named) if fault.description]
        return described[:4] if self.roomy else []

    @cached_property
    def _concerned(self) -> dict[str, list[str]]:
        """The numbers of the campaigns that each warning concerns. Doubts about those that pass come first."""
        concerned = defaultdict(list)
        for number, verdict in enumerate(self.verdicts, 1):
            for warning in verdict.warnings:
                concerned[warning].append(str(number))
        order = sorted(
            concerned,
            key=lambda each: (not self._any_passes(concerned[each]), -len(concerned[each])),
        )
        return {warning: concerned[warning] for warning in order}

    def _any_passes(self, numbers: list[str]) -> bool:
        return not set(numbers).isdisjoint(self._numbers(standing.WITHIN, standing.CLOSE))

    def _attributed(self, warning: str) -> str:
        which = self._unless_all(self._concerned[warning])
        return f"{which}: {warning}" if which else warning

    @property
    def warnings(self) -> list[str]:
        """Each once, with the numbers of the campaigns that it concerns unless that is all of them."""
        return [self._attributed(warning) for warning in self._concerned]

    @property
    def first_page_warnings(self) -> list[str]:
        """All that concern a campaign that passes, as many others as fit, and a count of the rest."""
        shown = []
        room = _WARNING_ROOM - _ROOM_EACH * len(self.verdicts)
        for warning, numbers in self._concerned.items():
            if self._any_passes(numbers) or len(warning) <= room:
                shown.append(self._attributed(warning))
                room -= max(len(warning), 120)
        if left := len(self._concerned) - len(shown):
            shown.append(
                f"The campaigns' own pages have {counted(left, 'more warning' if shown else 'warning')}."
            )
        return shown

    @property
    def picture(self) -> Chart | None:
        return picture(self.verdicts)


def _campaigns(numbers: list[str]) -> str:
    return f"{'Campaign' if len(numbers) == 1 else 'Campaigns'} {listed(numbers)}"
