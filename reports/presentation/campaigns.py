"""What one campaign's verdict hangs on: its legs, the monitoring, the conventions and the faults."""

import math
from dataclasses import dataclass

from reports.analysis.results import Record
from reports.labels import OPTION_LABELS, choice_label
from reports.presentation.basis import totals
from reports.presentation.remedies import remedies
from reports.presentation.verdicts import OVER, Verdict
from riskweb.charts.description import ACCENT, INK, MUTED, Axis, Chart, Series, across, probability_axis, upright
from riskweb.display import TextTable
from riskweb.wording import counted, is_blank, listed, percent, plain, probability


@dataclass(frozen=True)
class CampaignDetail:
    verdict: Verdict

    def _rows(self, table: str) -> list[Record]:
        return self.verdict.assessment.results.rows(table, campaign=self.verdict.campaign.id)

    @property
    def legs(self) -> TextTable:
        assessment = self.verdict.assessment
        rows = [
            [
                f"Mission {leg['mission']}, run {counted(leg['count'], 'time')}" if leg["leg"] == 1 else "then",
                assessment.names[leg["environment"]],
                assessment.length(leg["distance"]),
                f"{assessment.length(leg['at_risk'])} ({percent(min(1, round(leg['at_risk'] / leg['distance'], 9)))})",
                probability(leg["loss"]),
            ]
            for leg in self._rows("legs")
        ]
        return TextTable(
            ["Mission", "Leg", "Length", "Counted as at risk", "Loss on one run"], rows, "ll", stacked=True
        )

    @property
    def monitoring_statement(self) -> str:
        assessment, campaign = self.verdict.assessment, self.verdict.campaign
        if not campaign.monitoring:
            return "No monitoring is planned, so the whole of every leg is at risk."
        watched = assessment.length(campaign.monitoring)
        every = "Every leg is taken to be monitored in this way, not only a mission's first."
        if assessment.snapshot.options.monitoring == "before":
            return f"The vehicle first runs {watched} safely under watch, and the whole leg is then at risk. {every}"
        total, at_risk = totals(self.verdict)
        return (
            f"The first {watched} of each longer leg is run under watch and taken to be safe, which leaves "
            f"{assessment.length(at_risk)} of the campaign's {assessment.length(total)} at risk. {every}"
        )

    @property
    def monitoring_chart(self) -> Chart | None:
        verdict, assessment = self.verdict, self.verdict.assessment
        curve = self._rows("monitoring")
        if all(is_blank(row["loss"]) for row in curve):
            return None
        x, y = monitoring_line(verdict)
        labels = [f"{assessment.length(d, 3)}: {verdict.shown(loss)}" for d, loss in zip(x, y, strict=True)]
        series = [Series("Chance of loss", "line", x, y, ACCENT, labels=labels)]
        reach, needed = (0, max(x)), verdict.figures["monitoring_needed"]
        sentence = "The chance of loss against the monitored length, by the Weibull curve."
        if assessment.snapshot.options.estimator == "weibull" and verdict.campaign.monitoring <= reach[1]:
            series.append(Series("As planned", "points", [verdict.campaign.monitoring], [verdict.loss], ACCENT))
        if verdict.limit is not None:
            series.append(across(f"Limit, {verdict.limit_text}", verdict.limit, reach))
            if is_blank(needed):
                sentence += f" No monitoring up to {assessment.length(reach[1], 3)} meets the limit."
            elif needed == 0:
                sentence += " The limit is met with no monitoring."
            else:
                series.append(
                    Series(
                        f"Least that meets it, {verdict.monitoring_text}", "points", [needed], [verdict.limit], INK, 1
                    )
                )
                sentence += f" The least that meets the limit is {verdict.monitoring_text}."
        if len(x) > len(curve):
            sentence += (
                " It jumps where the monitoring reaches a leg's length, "
                "since the published method then gives that leg no credit. The real risk does not jump."
            )
        table = TextTable(
            ["Monitored", "Chance of loss"],
            [[assessment.length(r["monitoring"], 4), verdict.shown(r["loss"])] for r in curve],
            "rr",
        )
        y_axis = probability_axis("Chance of loss", [*y, verdict.limit or 0])
        return Chart(
            sentence, Axis(f"Monitored length ({assessment.snapshot.unit})", limits=reach), y_axis, series, table
        )

    @property
    def conventions_chart(self) -> Chart | None:
        verdict, options = self.verdict, self.verdict.assessment.snapshot.options
        changed = [row for row in verdict.conventions if row["choice"] != getattr(options, row["option"])]
        cases = [
            (f"{OPTION_LABELS[row['option']]}: {choice_label(row['option'], row['choice'])}", row["loss"])
            for row in changed
        ]
        cases = [
            ("As this study is set up", verdict.loss),
            *cases,
            ("The cautious figure", verdict.figures["loss_cautious"]),
        ]
        losses = [loss for _, loss in cases]
        if all(map(is_blank, losses)):
            return None
        series = [
            Series("", "bars", losses[:1], [0], ACCENT),
            Series("", "bars", losses[1:], range(1, len(cases)), MUTED),
        ]
        if verdict.limit is not None:
            series.append(upright(f"Limit, {verdict.limit_text}", verdict.limit, len(cases)))
        names = tuple(f"{name} ({verdict.in_words(loss)})" for name, loss in cases)
        table = TextTable(["Convention", "Chance of loss"], [[name, verdict.shown(loss)] for name, loss in cases])
        sentence = verdict.spread or "The chance of loss with one convention changed at a time."
        return Chart(
            sentence, probability_axis("Chance of loss", [*losses, verdict.limit or 0]), Axis(rows=names), series, table
        )

    @property
    def remedies(self) -> list[str]:
        return (
            [each.sentence for each in remedies(self.verdict) if each.sentence] if self.verdict.status == OVER else []
        )

    @property
    def priorities_table(self) -> TextTable:
        """The faults whose cure would lower the loss, the most useful first."""
        verdict, faults = self.verdict, self.verdict.assessment.faults
        alone = {row["fault"]: row["loss_if_fixed"] for row in self._rows("priorities")}
        rows = [
            [
                step["fault"],
                faults[step["fault"]].description,
                *map(verdict.in_words, (alone[step["fault"]], step["loss"])),
            ]
            for step in self._rows("fix_plans")
        ]
        return TextTable(["Fault", "Description", "If cured alone", "With those above"], rows, "lw", stacked=True)


def monitoring_line(verdict: Verdict) -> tuple[list[float], list[float]]:
    """The loss against monitoring, with a gap at each jump."""
    within = verdict.assessment.snapshot.options.monitoring == "within"
    jumps = {leg.distance for leg, _ in verdict.campaign.legs} if within else set()
    points = []
    for row in verdict.assessment.results.rows("monitoring", campaign=verdict.campaign.id):
        points += [(row["monitoring"], math.nan)] * (row["monitoring"] in jumps) + [(row["monitoring"], row["loss"])]
    return [x for x, _ in points], [y for _, y in points]


def comparison(verdicts: list[Verdict]) -> TextTable:
    """A column for each campaign."""
    assessment = verdicts[0].assessment

    def run_in(verdict: Verdict, environment: str) -> str:
        total = sum(leg.distance * times for leg, times in verdict.campaign.legs if leg.environment == environment)
        return assessment.length(total) if total else ""

    used = [each for each in assessment.names if any(each in verdict.campaign.environments for verdict in verdicts)]
    rows = [
        ["Verdict", *(verdict.label for verdict in verdicts)],
        ["Chance of loss", *(verdict.loss_text for verdict in verdicts)],
        ["Limit", *(verdict.limit_text for verdict in verdicts)],
        ["Likely range", *(verdict.range_text for verdict in verdicts)],
        ["Cautious figure", *(verdict.cautious_text for verdict in verdicts)],
        ["Under other conventions", *(verdict.spread_text for verdict in verdicts)],
        ["Monitoring planned", *(assessment.length(verdict.campaign.monitoring) for verdict in verdicts)],
        ["Monitoring needed", *(verdict.monitoring_text for verdict in verdicts)],
        ["Missions", *(str(sum(mission.count for mission in verdict.campaign.missions)) for verdict in verdicts)],
        *([assessment.names[each], *(run_in(verdict, each) for verdict in verdicts)] for each in used),
        [
            "Planned clean trials",
            *(listed(map(plain, verdict.campaign.clean_trials)) or "none" for verdict in verdicts),
        ],
    ]
    return TextTable(["", *(f"{number}. {verdict.campaign.name}" for number, verdict in enumerate(verdicts, 1))], rows)
