"""Several verdicts side by side, as a report's first page and the campaigns page have them."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from elicitation.inputs import Fault
from reports.presentation.assessment import Assessment
from reports.presentation.basis import basis, shared_basis, totals
from reports.presentation.deployment import Deployment
from reports.presentation.remedies import Remedy, remedies
from reports.presentation.scenarios import Outlook
from reports.presentation.verdicts import NO_FIGURE, NO_LIMIT, OVER, UNCLEAR, WITHIN, Verdict
from riskweb.charts.description import ACCENT, INK, LIMIT, Axis, Chart, Series, probability_axis
from riskweb.wording import counted, is_blank, listed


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
        return next((status for status in (OVER, NO_FIGURE, NO_LIMIT) if status in statuses), WITHIN)

    @property
    def tone(self) -> str:
        return UNCLEAR if self.status == WITHIN and self.reservation else self.status

    @property
    def with_conditions(self) -> list[tuple[Verdict, str]]:
        return [(verdict, " ".join(basis(verdict))) for verdict in self.verdicts]

    @property
    def basis(self) -> str:
        return " ".join(basis(self.only)) if self.only else shared_basis(self.verdicts)

    @property
    def consequence(self) -> str:
        held = [str(number) for number, verdict in enumerate(self.verdicts, 1) if verdict.status in (OVER, NO_FIGURE)]
        if len(held) == len(self.verdicts):
            return "None should go as planned."
        return f"Campaign{'s' * (len(held) > 1)} {listed(held)} should not go as planned." if held else ""

    @property
    def reservation(self) -> str:
        unclear = [str(number) for number, verdict in enumerate(self.verdicts, 1) if verdict.reservation]
        subject = (
            f"Campaigns {listed(unclear)} are not clear cases"
            if unclear[1:]
            else f"Campaign {listed(unclear)} is not a clear case"
        )
        return f"{subject}: another figure below is over the limit." if unclear else ""

    @property
    def headline(self) -> str:
        counts, total = Counter(verdict.status for verdict in self.verdicts), len(self.verdicts)
        every = "Both campaigns" if total == 2 else f"All {total} campaigns"
        if counts[OVER] == total or counts[WITHIN] == total:
            return f"{every} are {'over' if counts[OVER] else 'within'} their limits."
        phrases = {
            WITHIN: ("is within its limit", "are within their limits"),
            OVER: ("is over its limit", "are over their limits"),
            NO_LIMIT: ("has no limit set", "have no limit set"),
            NO_FIGURE: ("has no figure", "have no figure"),
        }
        parts = (f"{counts[status]} {forms[counts[status] > 1]}" for status, forms in phrases.items() if counts[status])
        return f"Of {counted(total, 'campaign')}, {listed(parts)}."

    @property
    def why_cautious(self) -> str:
        """Only the differences that apply to these campaigns."""
        differing, reasons = [verdict for verdict in self.verdicts if verdict.cautious_differs], []
        if differing and self.assessment.snapshot.options.count == "faults":
            reasons.append("counts each past mission once, so that a long list of harmless faults cannot hide the risk")
        if self.assessment.snapshot.options.monitoring == "within":
            if any(total > at_risk for total, at_risk in map(totals, differing)):
                reasons.append(
                    "keeps the whole of every leg at risk, where the main figure takes the watched stretch as safe"
                )
            elif any(verdict.campaign.monitoring for verdict in differing):
                reasons.append("puts the watched stretch before each leg")
        return f"It {', and it '.join(reasons)}." if reasons else ""

    @property
    def remedies(self) -> list[tuple[int, list[Remedy]]]:
        """For each campaign that is over its limit and has any, its number and its remedies."""
        over = ((number, remedies(each)) for number, each in enumerate(self.verdicts, 1) if each.status == OVER)
        return [(number, own) for number, own in over if any(remedy.sentence for remedy in own)]

    @property
    def faults_to_cure(self) -> list[Fault]:
        """The first few that the remedies name, if the first page has room to say what they are."""
        named = (fault for _, own in self.remedies for remedy in own for fault in remedy.faults if fault.description)
        beside = bool(self.deployment or self.outlook.with_figures)
        lines = 2 * len(self.verdicts) + len(self.warnings) + 3 * beside
        return list(dict.fromkeys(named))[:3] if lines <= 12 else []

    @property
    def warnings(self) -> list[str]:
        """Each once, with the numbers of the campaigns that it concerns unless that is all of them."""
        concerned = defaultdict(list)
        for number, verdict in enumerate(self.verdicts, 1):
            for warning in verdict.warnings:
                concerned[warning].append(str(number))
        return [
            warning
            if len(numbers) == len(self.verdicts)
            else f"Campaign{'s' * (len(numbers) > 1)} {listed(numbers)}: {warning}"
            for warning, numbers in sorted(concerned.items(), key=lambda item: -len(item[1]))
        ]

    @property
    def picture(self) -> Chart | None:
        verdicts = self.verdicts
        if all(is_blank(verdict.loss) for verdict in verdicts):
            return None
        rows = list(range(len(verdicts)))

        def column(name: str) -> list[float]:
            return [verdict.figures[name] for verdict in verdicts]

        def labels(name: str, words: str) -> list[str]:
            return [f"{words}: {verdict.shown(verdict.figures[name])}" for verdict in verdicts]

        lows = [0 if is_blank(low) else low for low in column("low")]
        every = {
            "loss": Series(
                "Chance of loss", "points", column("loss"), rows, ACCENT, labels=labels("loss", "Chance of loss")
            ),
            "high": Series("Likely range", "spans", lows, rows, ACCENT, ends=column("high")),
            "acceptable_loss": Series(
                "Limit", "ticks", column("acceptable_loss"), rows, LIMIT, labels=labels("acceptable_loss", "Limit")
            ),
            "loss_cautious": Series(
                "Cautious figure",
                "points",
                column("loss_cautious"),
                rows,
                INK,
                1,
                labels=labels("loss_cautious", "Cautious"),
            ),
        }
        series = [each for name, each in every.items() if not all(map(is_blank, column(name)))]
        names = tuple("" if self.only else f"{n}. {v.campaign.name}" for n, v in enumerate(verdicts, 1))
        axis = probability_axis(
            f"Chance of losing {self.assessment.vehicle}", (v for name in every for v in column(name))
        )
        sentence = "The dot is the chance of loss."
        if every["acceptable_loss"] in series:
            sentence = "The dot is the chance of loss. To be within the limit, it must lie left of the upright mark."
        return Chart(sentence, axis, Axis(rows=names), series)
