"""What one campaign's verdict hangs on: its legs, the monitoring, the conventions and the faults."""

import math
from dataclasses import dataclass
from functools import cached_property

from reports.analysis import standing
from reports.analysis.results import Record
from reports.labels import OPTION_LABELS, choice_label
from reports.presentation.basis import basis, conditions, plan_in_words, totals
from reports.presentation.gaps import Gap, gaps
from reports.presentation.picture import picture
from reports.presentation.remedies import Remedy, offered
from reports.presentation.shares import RiskSources
from reports.presentation.verdicts import Verdict
from riskweb.charts.description import (
    ACCENT,
    INK,
    MUTED,
    SECOND,
    Axis,
    Chart,
    Series,
    across,
    probability_axis,
    upright,
)
from riskweb.display import TextTable
from riskweb.wording import BLANK, counted, is_blank, listed, percent, plain, probability


@dataclass(frozen=True)
class CampaignDetail:
    verdict: Verdict

    def _rows(self, table: str) -> list[Record]:
        return self.verdict.rows(table)

    @property
    def picture(self) -> Chart | None:
        return picture([self.verdict])

    @property
    def basis(self) -> str:
        return " ".join(basis(self.verdict))

    @property
    def plan(self) -> str:
        return "" if self.verdict.standing == standing.NO_FIGURE else plan_in_words(self.verdict)

    @property
    def conditions(self) -> TextTable:
        verdict, rows = self.verdict, []
        for each in conditions(verdict):
            what = each.what[0].upper() + each.what[1:]
            rows.append(
                [what, verdict.in_words(each.published), verdict.in_words(each.cross_check)]
            )
        headings = ["It counts on", "Published, without it", "Cross-check, without it"]
        return TextTable(headings, rows, "w", stacked=True)

    @cached_property
    def gaps(self) -> list[Gap]:
        return gaps(self.verdict)

    @cached_property
    def sources(self) -> RiskSources:
        return RiskSources(self.verdict)

    @cached_property
    def offered(self) -> list[Remedy]:
        return offered(self.verdict)

    @property
    def remedies(self) -> list[str]:
        return [remedy.sentence for remedy in self.offered]

    @property
    def what_would_change(self) -> str:
        """What would change the answer, where that is not a list of remedies."""
        verdict = self.verdict
        if verdict.standing == standing.NO_LIMIT:
            return "The owner must set a limit before there is an answer."
        if verdict.standing == standing.CLOSE:
            return "A shorter plan, more clean missions in the log or more experts could make it a clear case."
        if verdict.standing == standing.WITHIN:
            after_a_loss = verdict.check_figures["after_a_loss"]
            side = "over the limit" if verdict.exceeds(after_a_loss) else "still under the limit"
            return (
                "A longer plan, or a new fault or loss in the log, needs a new report. "
                f"One new loss would raise the cross-check to {verdict.shown(after_a_loss)}, {side}."
            )
        if is_blank(verdict.check):
            return "There is no answer until the gap that the warnings name is filled."
        if not any(remedy.enough for remedy in self.offered):
            return "No single change brings both figures within the limit."
        return ""

    @cached_property
    def _without_experts(self) -> list[Record]:
        return self._rows("without_experts")

    def span_without_one(self, column: str) -> str:
        """From the least to the most that a column of `without_experts` gives; blank if it gives nothing."""
        known = [row[column] for row in self._without_experts if not is_blank(row[column])]
        return self.verdict.between(min(known), max(known)) if known else ""

    @property
    def one_person(self) -> str:
        """How far the figures move when any one expert is left out."""
        verdict, clauses = self.verdict, []
        for name, column in (("the published figure", "loss"), ("the cross-check", "cross_check")):
            if span := self.span_without_one(column):
                clauses.append(f"{name} is {span}")
        sentences = [f"With any one expert left out, {' and '.join(clauses)}."] if clauses else []
        needed = [row["expert"] for row in self._without_experts if is_blank(row["cross_check"])]
        if needed and not is_blank(verdict.check):
            sentences.append(f"Without {listed(needed, 'or', most=5)}, a fault would be unjudged.")
        return " ".join(sentences)

    @property
    def without_experts(self) -> TextTable:
        verdict, rows = self.verdict, []
        for row in self._without_experts:
            code: str = row["expert"]
            expert = verdict.assessment.experts.get(code, code)
            rows.append(
                [expert, verdict.in_words(row["loss"]), verdict.in_words(row["cross_check"])]
            )
        return TextTable(["Without", "Published figure", "Cross-check"], rows)

    @property
    def legs(self) -> TextTable:
        assessment = self.verdict.assessment
        rows = [
            [
                f"Mission {leg['mission']}, run {counted(leg['count'], 'time')}"
                if leg["leg"] == 1
                else "then",
                assessment.names[leg["environment"]],
                assessment.length(leg["distance"]),
                f"{assessment.length(leg['at_risk'])} ({percent(min(1, round(leg['at_risk'] / leg['distance'], 9)))})",
                probability(leg["loss"]),
            ]
            for leg in self._rows("legs")
        ]
        return TextTable(
            ["Mission", "Leg", "Length", "Counted as at risk", "Published, for one run"],
            rows,
            "ll",
            stacked=True,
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
            f"The published figure takes the first {watched} of each longer leg, run under watch, as safe. That leaves "
            f"{assessment.length(at_risk)} of the campaign's {assessment.length(total)} at risk. {every}"
        )

    @property
    def monitoring_chart(self) -> Chart | None:
        verdict, assessment = self.verdict, self.verdict.assessment
        curve = self._rows("monitoring")
        if all(is_blank(row["loss"]) for row in curve):
            return None
        x, y = monitoring_line(verdict)
        labels = [
            f"{assessment.length(d, 3)}: {verdict.shown(loss)}"
            for d, loss in zip(x, y, strict=True)
        ]
        series = [Series("Published figure", "line", x, y, ACCENT, labels=labels)]
        checks = [row["cross_check"] for row in curve]
        series.append(
            Series(
                "Cross-check", "line", [row["monitoring"] for row in curve], checks, SECOND, style=3
            )
        )
        reach, needed = (0, max(x)), verdict.figures["monitoring_needed"]
        sentence = (
            "Both figures against the length watched. The published one is by the Weibull curve."
        )
        if (
            assessment.snapshot.options.estimator == "weibull"
            and verdict.campaign.monitoring <= reach[1]
        ):
            series.append(
                Series(
                    "As planned", "points", [verdict.campaign.monitoring], [verdict.loss], ACCENT
                )
            )
        if verdict.limit is not None:
            series.append(across(f"Limit, {verdict.limit_text}", verdict.limit, reach))
            if is_blank(needed):
                sentence += (
                    f" No monitoring up to {assessment.length(reach[1], 3)} meets the limit."
                )
            elif needed == 0:
                sentence += " It meets the limit with no monitoring."
            else:
                name = f"Published figure meets it, {verdict.monitoring_text}"
                series.append(Series(name, "points", [needed], [verdict.limit], INK, 1))
                sentence += f" It meets the limit from {verdict.monitoring_text}."
        if len(x) > len(curve):
            sentence += (
                " It jumps where the monitoring reaches a leg's length, "
                "since that method then gives that leg no credit. The real risk does not jump."
            )
        rows = [
            [
                assessment.length(row["monitoring"], 4),
                verdict.shown(row["loss"]),
                verdict.shown(row["cross_check"]),
            ]
            for row in curve
        ]
        table = TextTable(["Monitored", "Published figure", "Cross-check"], rows, "rr")
        y_axis = probability_axis("Chance of loss", [*y, *checks, verdict.limit or 0])
        return Chart(
            sentence,
            Axis(f"Monitored length ({assessment.snapshot.unit})", limits=reach),
            y_axis,
            series,
            table,
        )

    @property
    def conventions_chart(self) -> Chart | None:
        verdict, options = self.verdict, self.verdict.assessment.snapshot.options
        changed = [
            row for row in verdict.conventions if row["choice"] != getattr(options, row["option"])
        ]
        cases = [
            (
                f"{OPTION_LABELS[row['option']]}: {choice_label(row['option'], row['choice'])}",
                row["loss"],
            )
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
        table = TextTable(
            ["Convention", "Published figure"],
            [[name, verdict.shown(loss)] for name, loss in cases],
        )
        sentence = verdict.spread or "The published figure with one convention changed at a time."
        return Chart(
            sentence,
            probability_axis("Chance of loss", [*losses, verdict.limit or 0]),
            Axis(rows=names),
            series,
            table,
        )

    @property
    def priorities_table(self) -> TextTable:
        """The faults whose cure would lower the published figure, the most useful first."""
        verdict, faults = self.verdict, self.verdict.assessment.faults
        alone = {row["fault"]: row["loss_if_fixed"] for row in self._rows("priorities")}
        rows = []
        for step in self._rows("fix_plans"):
            figures = alone[step["fault"]], step["loss"], step["cross_check"]
            rows.append(
                [step["fault"], faults[step["fault"]].description, *map(verdict.in_words, figures)]
            )
        headings = [
            "Fault",
            "Description",
            "Published, if cured alone",
            "With those above",
            "Cross-check, with those",
        ]
        return TextTable(headings, rows, "lw", stacked=True)


def what_figures_hang_on(details: list[CampaignDetail]) -> TextTable:
    """A row for each campaign."""
    headings = [
        "Campaign",
        "Published\nfigure",
        "One convention\nchanged",
        "Cautious\nconventions",
        "One expert\nleft out",
        "Cross-check",
        "One expert\nleft out",
    ]
    rows = []
    for number, detail in enumerate(details, 1):
        verdict = detail.verdict
        published = [
            verdict.loss_text,
            verdict.spread_text,
            verdict.cautious_text,
            detail.span_without_one("loss"),
        ]
        check = [verdict.check_text, detail.span_without_one("cross_check")]
        rows.append(
            [f"{number}. {verdict.campaign.name}", *(cell or BLANK for cell in published + check)]
        )
    return TextTable(headings, rows, "w")


def monitoring_line(verdict: Verdict) -> tuple[list[float], list[float]]:
    """The loss against monitoring, with a gap at each jump."""
    within = verdict.assessment.snapshot.options.monitoring == "within"
    jumps = {leg.distance for leg, _ in verdict.campaign.legs} if within else set()
    points = []
    for row in verdict.assessment.results.rows("monitoring", campaign=verdict.campaign.id):
        points += [(row["monitoring"], math.nan)] * (row["monitoring"] in jumps) + [
            (row["monitoring"], row["loss"])
        ]
    return [x for x, _ in points], [y for _, y in points]


def comparison(verdicts: list[Verdict]) -> TextTable:
    """A column for each campaign."""
    assessment = verdicts[0].assessment

    def run_in(verdict: Verdict, environment: str) -> str:
        total = sum(
            leg.distance * times
            for leg, times in verdict.campaign.legs
            if leg.environment == environment
        )
        return assessment.length(total) if total else ""

    used = [
        each
        for each in assessment.names
        if any(each in verdict.campaign.environments for verdict in verdicts)
    ]
    rows = [
        ["Verdict", *(verdict.badge for verdict in verdicts)],
        ["Limit", *(verdict.limit_text for verdict in verdicts)],
        ["Published figure", *(verdict.loss_text for verdict in verdicts)],
        ["Its range", *(verdict.range_text for verdict in verdicts)],
        ["Under other conventions", *(verdict.spread_text for verdict in verdicts)],
        ["Cross-check", *(verdict.check_text for verdict in verdicts)],
        ["Its range", *(verdict.check_range_text for verdict in verdicts)],
        [
            "Clean trials that it needs",
            *(plain(verdict.check_figures["trials_needed"], 16) for verdict in verdicts),
        ],
        [
            "Monitoring planned",
            *(assessment.length(verdict.campaign.monitoring) for verdict in verdicts),
        ],
        [
            "Missions",
            *(
                str(sum(mission.count for mission in verdict.campaign.missions))
                for verdict in verdicts
            ),
        ],
        *(
            [assessment.names[each], *(run_in(verdict, each) for verdict in verdicts)]
            for each in used
        ),
        [
            "Planned clean trials",
            *(listed(map(plain, verdict.campaign.clean_trials)) or "none" for verdict in verdicts),
        ],
    ]
    return TextTable(
        ["", *(f"{number}. {verdict.campaign.name}" for number, verdict in enumerate(verdicts, 1))],
        rows,
    )
