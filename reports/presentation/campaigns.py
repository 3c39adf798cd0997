"""What one campaign's verdict hangs on: its legs, monitoring, conventions and faults."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from reports.analysis import standing
from reports.analysis.rows import LegRow, MonitoringRow, WithoutExpertRow
from reports.labels import OPTION_LABELS, choice_label
from reports.presentation.basis import basis, conditions, mission_count, plan_in_words, totals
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

_REMEDY_WORDS = 32


@dataclass(frozen=True)
class CampaignDetail:
    """The parts of a campaign's page, and of its pages in a report."""

    verdict: Verdict

    @property
    def picture(self) -> Chart | None:
        return picture([self.verdict])

    @property
    def basis(self) -> str:
        return " ".join(basis(self.verdict))

    @property
    def plan(self) -> str:
        if self.verdict.standing == standing.NO_FIGURE:
            return ""
        return plan_in_words(self.verdict)

    @property
    def conditions(self) -> TextTable:
        verdict = self.verdict
        rows = []
        for condition in conditions(verdict):
            what = condition.what[0].upper() + condition.what[1:]
            published = verdict.in_words(condition.published)
            check = verdict.in_words(condition.cross_check)
            rows.append([what, published, check])
        headings = ["It counts on", "Published, without it", "Cross-check, without it"]
        return TextTable(headings, rows, align="w", stacked=True)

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
    def best_remedies(self) -> list[Remedy]:
        """For the first screen: the surest, and a second if both are enough and briefly put."""
        first_two = self.offered[:2]
        word_count = sum(len(remedy.lead.split()) for remedy in first_two)
        if word_count <= _REMEDY_WORDS and all(remedy.enough for remedy in first_two):
            return first_two
        return first_two[:1]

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
            return (
                "A shorter plan, more clean missions in the log or more experts "
                "could make it a clear case."
            )
        if verdict.standing == standing.WITHIN:
            after_a_loss = verdict.check_figures["after_a_loss"]
            side = "over the limit" if verdict.exceeds(after_a_loss) else "still under the limit"
            return (
                "A longer plan, or a new fault or loss in the log, needs a new report. "
                "One new loss would raise the cross-check "
                f"to {verdict.shown(after_a_loss)}, {side}."
            )
        if is_blank(verdict.check):
            return "There is no answer until the gap that the warnings name is filled."
        if not any(remedy.enough for remedy in self.offered):
            return "No single change brings both figures within the limit."
        return ""

    @cached_property
    def _without_experts(self) -> list[WithoutExpertRow]:
        return self.verdict.results.rows("without_experts", campaign=self.verdict.campaign.id)

    def span_without_one(self, column: Literal["loss", "cross_check"]) -> str:
        """From the least to the most that a figure is with one expert left out. May be empty."""
        known = [row[column] for row in self._without_experts if not is_blank(row[column])]
        if not known:
            return ""
        return self.verdict.between(min(known), max(known))

    @property
    def one_person(self) -> str:
        """How far the figures move when any one expert is left out."""
        published = self.span_without_one("loss")
        check = self.span_without_one("cross_check")
        clauses = []
        if published:
            clauses.append(f"the published figure is {published}")
        if check:
            clauses.append(f"the cross-check is {check}")

        sentences = []
        if clauses:
            sentences.append(f"With any one expert left out, {' and '.join(clauses)}.")
        needed = [row["expert"] for row in self._without_experts if is_blank(row["cross_check"])]
        if needed and not is_blank(self.verdict.check):
            sentences.append(f"Without {listed(needed, 'or', most=5)}, a fault would be unjudged.")
        return " ".join(sentences)

    @property
    def without_experts(self) -> TextTable:
        verdict = self.verdict
        rows = []
        for row in self._without_experts:
            expert = verdict.assessment.experts.get(row["expert"], row["expert"])
            published = verdict.in_words(row["loss"])
            check = verdict.in_words(row["cross_check"])
            rows.append([expert, published, check])
        return TextTable(["Without", "Published figure", "Cross-check"], rows)

    @property
    def legs(self) -> TextTable:
        legs = self.verdict.results.rows("legs", campaign=self.verdict.campaign.id)
        rows = [self._leg_cells(leg) for leg in legs]
        headings = ["Mission", "Leg", "Length", "Counted as at risk", "Published, for one run"]
        return TextTable(headings, rows, align="ll", stacked=True)

    def _leg_cells(self, leg: LegRow) -> list[str]:
        assessment = self.verdict.assessment
        mission = "then"
        if leg["leg"] == 1:
            mission = f"Mission {leg['mission']}, run {counted(leg['count'], 'time')}"
        # Rounded, so that a leg that is all at risk reads as exactly 100%.
        share_at_risk = min(1, round(leg["at_risk"] / leg["distance"], 9))
        return [
            mission,
            assessment.names[leg["environment"]],
            assessment.length(leg["distance"]),
            f"{assessment.length(leg['at_risk'])} ({percent(share_at_risk)})",
            probability(leg["loss"]),
        ]

    @property
    def monitoring_statement(self) -> str:
        assessment = self.verdict.assessment
        campaign = self.verdict.campaign
        if not campaign.monitoring:
            return "No monitoring is planned, so the whole of every leg is at risk."
        watched = assessment.length(campaign.monitoring)
        every_leg = "Every leg is taken to be monitored in this way, not only a mission's first."
        if assessment.snapshot.options.monitoring == "before":
            return (
                f"The vehicle first runs {watched} safely under watch, "
                f"and the whole leg is then at risk. {every_leg}"
            )
        lengths = totals(self.verdict)
        at_risk = assessment.length(lengths.at_risk)
        total = assessment.length(lengths.total)
        return (
            f"The published figure takes the first {watched} of each longer leg, run under watch, "
            f"as safe. That leaves {at_risk} of the campaign's {total} at risk. {every_leg}"
        )

    @property
    def monitoring_chart(self) -> Chart | None:
        """Both figures against the length watched."""
        verdict = self.verdict
        curve = verdict.results.rows("monitoring", campaign=verdict.campaign.id)
        if all(is_blank(row["loss"]) for row in curve):
            return None
        lengths = [row["monitoring"] for row in curve]
        checks = [row["cross_check"] for row in curve]
        longest = max(lengths)
        published = _published_line(verdict)
        check = Series("Cross-check", "line", x=lengths, y=checks, colour=SECOND, style=3)

        has_jumps = len(published.x) > len(curve)
        unit = verdict.assessment.snapshot.unit
        return Chart(
            _monitoring_summary(verdict, longest, has_jumps),
            x=Axis(f"Monitored length ({unit})", limits=(0, longest)),
            y=probability_axis("Chance of loss", [*published.y, *checks, verdict.limit or 0]),
            series=[published, check, *_monitoring_marks(verdict, longest)],
            table=_monitoring_table(verdict, curve),
        )

    @property
    def conventions_chart(self) -> Chart | None:
        """The published figure as it is, with one convention changed, and at its most cautious."""
        verdict = self.verdict
        cases = _convention_cases(verdict)
        losses = [case.loss for case in cases]
        if all(map(is_blank, losses)):
            return None
        series = [
            Series("", "bars", x=losses[:1], y=[0], colour=ACCENT),
            Series("", "bars", x=losses[1:], y=range(1, len(cases)), colour=MUTED),
        ]
        if verdict.limit is not None:
            series.append(upright(f"Limit, {verdict.limit_text}", verdict.limit, rows=len(cases)))
        names = tuple(f"{case.name} ({verdict.in_words(case.loss)})" for case in cases)
        rows = [[case.name, verdict.shown(case.loss)] for case in cases]
        return Chart(
            verdict.spread or "The published figure with one convention changed at a time.",
            x=probability_axis("Chance of loss", [*losses, verdict.limit or 0]),
            y=Axis(rows=names),
            series=series,
            table=TextTable(["Convention", "Published figure"], rows),
        )

    @property
    def priorities_table(self) -> TextTable:
        """The faults whose cure would lower the published figure, the most useful first."""
        verdict = self.verdict
        priorities = verdict.results.rows("priorities", campaign=verdict.campaign.id)
        if_cured_alone = {row["fault"]: row["loss_if_fixed"] for row in priorities}
        rows = []
        for step in verdict.results.rows("fix_plans", campaign=verdict.campaign.id):
            fault = verdict.assessment.faults[step["fault"]]
            cells = [
                fault.id,
                fault.description,
                verdict.in_words(if_cured_alone[fault.id]),
                verdict.in_words(step["loss"]),
                verdict.in_words(step["cross_check"]),
            ]
            rows.append(cells)
        headings = [
            "Fault",
            "Description",
            "Published, if cured alone",
            "With those above",
            "Cross-check, with those",
        ]
        return TextTable(headings, rows, align="lw", stacked=True)


class MonitoringLine(NamedTuple):
    lengths: list[float]
    losses: list[float]


def monitoring_line(verdict: Verdict) -> MonitoringLine:
    """The published figure against monitoring, with a blank to break the line at each jump."""
    jumps = set()
    if verdict.assessment.snapshot.options.monitoring == "within":
        jumps = {leg.distance for leg, _ in verdict.campaign.legs}
    lengths = []
    losses = []
    for row in verdict.results.rows("monitoring", campaign=verdict.campaign.id):
        if row["monitoring"] in jumps:
            lengths.append(row["monitoring"])
            losses.append(math.nan)
        lengths.append(row["monitoring"])
        losses.append(row["loss"])
    return MonitoringLine(lengths=lengths, losses=losses)


def _published_line(verdict: Verdict) -> Series:
    line = monitoring_line(verdict)
    labels = []
    for length, loss in zip(line.lengths, line.losses, strict=True):
        labels.append(f"{verdict.assessment.length(length, figures=3)}: {verdict.shown(loss)}")
    return Series(
        "Published figure", "line", x=line.lengths, y=line.losses, colour=ACCENT, labels=labels
    )


def _monitoring_marks(verdict: Verdict, longest: float) -> list[Series]:
    """The plan, the limit, and the point at which the published figure meets the limit."""
    planned = verdict.campaign.monitoring
    marks = []
    # By another estimator, the verdict's figure would not lie on the line.
    if verdict.assessment.snapshot.options.estimator == "weibull" and planned <= longest:
        marks.append(Series("As planned", "points", x=[planned], y=[verdict.loss], colour=ACCENT))
    if verdict.limit is None:
        return marks
    marks.append(across(f"Limit, {verdict.limit_text}", y=verdict.limit, x=(0, longest)))
    needed = verdict.figures["monitoring_needed"]
    if not is_blank(needed) and needed != 0:
        name = f"Published figure meets it, {verdict.monitoring_text}"
        marks.append(Series(name, "points", x=[needed], y=[verdict.limit], colour=INK, style=1))
    return marks


def _monitoring_summary(verdict: Verdict, longest: float, has_jumps: bool) -> str:
    sentences = [
        "Both figures against the length watched. The published one is by the Weibull curve."
    ]
    if verdict.limit is not None:
        needed = verdict.figures["monitoring_needed"]
        if is_blank(needed):
            searched = verdict.assessment.length(longest, figures=3)
            sentences.append(f"No monitoring up to {searched} meets the limit.")
        elif needed == 0:
            sentences.append("It meets the limit with no monitoring.")
        else:
            sentences.append(f"It meets the limit from {verdict.monitoring_text}.")
    if has_jumps:
        sentences.append(
            "It jumps where the monitoring reaches a leg's length, "
            "since that method then gives that leg no credit. The real risk does not jump."
        )
    return " ".join(sentences)


def _monitoring_table(verdict: Verdict, curve: list[MonitoringRow]) -> TextTable:
    rows = []
    for row in curve:
        length = verdict.assessment.length(row["monitoring"], figures=4)
        rows.append([length, verdict.shown(row["loss"]), verdict.shown(row["cross_check"])])
    return TextTable(["Monitored", "Published figure", "Cross-check"], rows, align="rr")


class _Case(NamedTuple):
    name: str
    loss: float


def _convention_cases(verdict: Verdict) -> list[_Case]:
    options = verdict.assessment.snapshot.options
    cases = [_Case("As this study is set up", verdict.loss)]
    for row in verdict.conventions:
        option = row["option"]
        if row["choice"] != getattr(options, option):
            name = f"{OPTION_LABELS[option]}: {choice_label(option, row['choice'])}"
            cases.append(_Case(name, row["loss"]))
    cases.append(_Case("The cautious figure", verdict.figures["loss_cautious"]))
    return cases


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
        cells = [
            f"{number}. {verdict.campaign.name}",
            verdict.loss_text,
            verdict.spread_text,
            verdict.cautious_text,
            detail.span_without_one("loss") or BLANK,
            verdict.check_text,
            detail.span_without_one("cross_check") or BLANK,
        ]
        rows.append(cells)
    return TextTable(headings, rows, align="w")


def comparison(verdicts: list[Verdict]) -> TextTable:
    """A column for each campaign."""
    assessment = verdicts[0].assessment

    def row(heading: str, cell_of: Callable[[Verdict], str]) -> list[str]:
        cells = [cell_of(verdict) for verdict in verdicts]
        return [heading, *cells]

    rows = [
        row("Verdict", lambda verdict: verdict.badge),
        row("Limit", lambda verdict: verdict.limit_text),
        row("Published figure", lambda verdict: verdict.loss_text),
        row("Its range", lambda verdict: verdict.range_text),
        row("Under other conventions", lambda verdict: verdict.spread_text),
        row("Cross-check", lambda verdict: verdict.check_text),
        row("Its range", lambda verdict: verdict.check_range_text),
        row("Clean trials that it needs", _trials_needed),
        row("Monitoring planned", lambda verdict: assessment.length(verdict.campaign.monitoring)),
        row("Missions", lambda verdict: str(mission_count(verdict.campaign))),
    ]
    for environment, name in assessment.names.items():
        if any(environment in verdict.campaign.environments for verdict in verdicts):
            lengths = [_length_run_in(environment, verdict) for verdict in verdicts]
            rows.append([name, *lengths])
    rows.append(row("Planned clean trials", _planned_trials))

    names = [f"{number}. {verdict.campaign.name}" for number, verdict in enumerate(verdicts, 1)]
    return TextTable(["", *names], rows)


def _trials_needed(verdict: Verdict) -> str:
    return plain(verdict.check_figures["trials_needed"], figures=16)


def _planned_trials(verdict: Verdict) -> str:
    lengths = [plain(length) for length in verdict.campaign.clean_trials]
    return listed(lengths) or "none"


def _length_run_in(environment: str, verdict: Verdict) -> str:
    legs = verdict.campaign.legs
    total = sum(leg.distance * times for leg, times in legs if leg.environment == environment)
    if not total:
        return ""
    return verdict.assessment.length(total)
