"""A fault tree: its top event, what leads to it, and how sure that is."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from availability.forest import Forest
from availability.inputs import Tree
from availability.tree_drawing import draw_tree
from elicitation.describing import stated
from elicitation.inputs import CONSENSUS, EVENT, Answer
from elicitation.panel import in_force
from reports.analysis.deployment_warnings import EVENTS, tree_subject
from reports.analysis.rows import BranchRow, EventRow, TreeCurveRow, TreeRow
from reports.presentation.assessment import Assessment
from riskweb.charts.description import (
    INK,
    PALETTE,
    Axis,
    Chart,
    Series,
    colour_of,
    probability_axis,
)
from riskweb.charts.drawing import Drawing
from riskweb.display import TextTable
from riskweb.wording import BLANK, counted, is_blank, listed, percent, plain, probability

_CHARTED = 10
_PRINTED_SETS = 10
_PRINTED_EVENTS = 60
# A PDF breaks between the pieces of a drawing, so small ones fill its pages.
_ROWS_IN_PRINT = 6


class _Event(NamedTuple):
    """An event's rows of `events` and `importance`, joined."""

    name: str
    probability: float
    expert_count: int
    criticality: float
    birnbaum: float


@dataclass(frozen=True)
class TreeDetail:
    assessment: Assessment
    code: str

    @cached_property
    def tree(self) -> Tree:
        return Forest(self.assessment.snapshot.trees).whole(self.code)

    @cached_property
    def figures(self) -> TreeRow:
        """Of the top event."""
        return self.assessment.results.rows("trees", tree=self.code)[0]

    @cached_property
    def _event_rows(self) -> list[EventRow]:
        return self.assessment.results.rows("events", tree=self.code)

    @cached_property
    def _branch_rows(self) -> list[BranchRow]:
        return self.assessment.results.rows("branches", tree=self.code)

    @property
    def top(self) -> str:
        """The name of the top event."""
        return self.tree.gates[0].name

    @property
    def uncertain(self) -> bool:
        return self.figures["q05"] < self.figures["q95"]

    @property
    def by_q95(self) -> bool:
        """Whether the figure is built from the 95% points of judged events."""
        if self.assessment.snapshot.options.statistic != "q95":
            return False
        return any(row["experts"] for row in self._event_rows)

    @property
    def range_text(self) -> str:
        if not self.uncertain:
            return BLANK
        return f"{percent(self.figures['q05'])} to {percent(self.figures['q95'])}"

    @property
    def cut_sets_text(self) -> str:
        """How many minimal cut sets there are."""
        count = self.figures["cut_sets"]
        if is_blank(count):
            return BLANK
        if count < 1e15:
            return f"{count:,}"
        return plain(float(count))

    @property
    def open_events(self) -> list[str]:
        """Those that have no chance yet."""
        return [row["event"] for row in self._event_rows if is_blank(row["probability"])]

    @property
    def statement(self) -> str:
        if is_blank(self.figures["probability"]):
            return f"The chance of “{self.top}” cannot be worked out yet."
        sentences = [f"The chance of “{self.top}” is {probability(self.figures['probability'])}."]
        if self.by_q95:
            sentences.append(
                "That is built from each judged event's 95% point, "
                "as in Brito, Griffiths and Mowlem (2012)."
            )
            if self.uncertain:
                own_q95 = probability(self.figures["q95"])
                sentences.append(f"The top event's own 95% point is {own_q95}.")
        elif self.uncertain:
            sentences.append(
                f"Given the panel's own doubts, 9 times in 10 it would be {self.range_text}."
            )
        return " ".join(sentences)

    @property
    def warnings(self) -> list[str]:
        subjects = (tree_subject(self.code), EVENTS)
        rows = self.assessment.results.rows("warnings")
        return [row["message"] for row in rows if row["subject"] in subjects]

    @cached_property
    def _chances(self) -> dict[str, float]:
        """Of the events, the first-level branches and the top event, by name."""
        chances = {row["event"]: row["probability"] for row in self._event_rows}
        for branch in self._branch_rows:
            chances[branch["branch"]] = branch["probability"]
        chances[self.top] = self.figures["probability"]
        return chances

    @property
    def drawings(self) -> list[Drawing]:
        return draw_tree(self.tree, self._chances)

    @property
    def printed_drawings(self) -> list[Drawing]:
        return draw_tree(self.tree, self._chances, _ROWS_IN_PRINT)

    @cached_property
    def _ranked(self) -> list[_Event]:
        """The most critical first."""
        importances = self.assessment.results.rows("importance", tree=self.code)
        importance_of = {row["event"]: row for row in importances}
        events = []
        for row in self._event_rows:
            importance = importance_of[row["event"]]
            event = _Event(
                name=row["event"],
                probability=row["probability"],
                expert_count=row["experts"],
                criticality=importance["criticality"],
                birnbaum=importance["birnbaum"],
            )
            events.append(event)
        return sorted(events, key=_known_criticality, reverse=True)

    @property
    def importance(self) -> Chart | None:
        """The most critical events."""
        critical = [event for event in self._ranked if event.criticality > 0]
        charted = critical[:_CHARTED]
        if not charted:
            return None
        names = tuple(event.name for event in charted)
        shares = [event.criticality for event in charted]
        labels = [percent(share) for share in shares]
        summary = (
            "How much of the top event's chance would go if one event could not happen: "
            f"its criticality. Without “{names[0]}”, {labels[0]} of it would."
        )
        return Chart(
            summary,
            x=probability_axis("Criticality", shares),
            y=Axis(rows=names),
            series=[Series("", "bars", x=shares, y=range(len(charted)), labels=labels)],
        )

    @cached_property
    def _event_answers(self) -> list[Answer]:
        """Those in force about the events of any tree."""
        answers = in_force(self.assessment.snapshot.answers)
        return [answer for answer in answers if answer.quantity.kind == EVENT]

    def _event_table(self, events: list[_Event]) -> TextTable:
        answers = self._event_answers
        agreed = {answer.quantity.item for answer in answers if answer.expert == CONSENSUS}
        rows = []
        for event in events:
            cells = [
                event.name,
                _source(event, agreed),
                probability(event.probability),
                percent(event.criticality),
                percent(event.birnbaum),
            ]
            rows.append(cells)
        headings = ["Event", "From", "Chance", "Criticality", "Birnbaum"]
        return TextTable(headings, rows, align="wl", stacked=True)

    @property
    def events(self) -> TextTable:
        return self._event_table(self._ranked)

    @property
    def printed_events(self) -> TextTable:
        return self._event_table(self._ranked[:_PRINTED_EVENTS])

    @property
    def cut_sets(self) -> TextTable:
        rows = []
        for cut_set in self.assessment.results.rows("cut_sets", tree=self.code):
            events = cut_set["events"] or "No event is needed"
            rows.append([events, probability(cut_set["probability"])])
        return TextTable(["Events that together are enough", "Chance"], rows, align="w")

    @property
    def printed_cut_sets(self) -> TextTable:
        table = self.cut_sets
        return replace(table, rows=table.rows[:_PRINTED_SETS])

    @cached_property
    def _curve_points(self) -> dict[str, list[TreeCurveRow]]:
        """Of the top event and each branch, by name."""
        points: dict[str, list[TreeCurveRow]] = {}
        for row in self.assessment.results.rows("tree_curves", tree=self.code):
            points.setdefault(row["branch"], []).append(row)
        return points

    @property
    def curves(self) -> list[Chart]:
        """The top event with its branches, as many to a chart as have colours of their own."""
        if not self._curve_points:
            return []
        branches = [name for name in self._curve_points if name != self.top]
        if not branches:
            return [self._curve_chart(branches=[])]
        charts = []
        for start in range(0, len(branches), len(PALETTE)):
            charts.append(self._curve_chart(branches[start : start + len(PALETTE)]))
        return charts

    def _curve_chart(self, branches: list[str]) -> Chart:
        series = [self._curve(self.top, INK, style=0)]
        rows = [_quantile_cells(self.top, self.figures)]
        figures = {row["branch"]: row for row in self._branch_rows}
        for place, branch in enumerate(branches):
            series.append(self._curve(branch, colour_of(place), style=place + 1))
            rows.append(_quantile_cells(branch, figures[branch]))
        chances: list[float] = []
        for curve in series:
            chances.extend(curve.x)
        summary = (
            "How sure the panel is that each chance lies below a value, "
            "for the top event and each first-level branch."
        )
        return Chart(
            summary,
            x=probability_axis("Chance of the event", chances),
            y=Axis("Cumulative probability", percent=True, limits=(0, 1)),
            series=series,
            table=TextTable(["Event", "5% point", "Median", "95% point"], rows, align="w"),
        )

    def _curve(self, name: str, colour: str, style: int) -> Series:
        chances = []
        levels = []
        labels = []
        for point in self._curve_points[name]:
            chance = point["probability"]
            level = point["level"]
            chances.append(chance)
            levels.append(level)
            labels.append(f"{name}: {percent(level)} sure that it is below {percent(chance)}")
        return Series(
            name,
            "line",
            x=chances,
            y=levels,
            colour=colour,
            style=style,
            labels=labels,
            heavy=name == self.top,
        )

    @property
    def answers(self) -> TextTable:
        """The experts' answers about this tree's events."""
        rows = []
        for answer in sorted(self._event_answers, key=lambda answer: answer.quantity):
            event = answer.quantity.item
            if event in self.tree.by_name:
                expert = self.assessment.experts[answer.expert]
                rows.append([event, expert, stated(answer), answer.reason])
        return TextTable(["Event", "Expert", "Answer", "Reason"], rows, align="llww", stacked=True)

    @property
    def used_by(self) -> str:
        """The chain's transitions that take their chance from this tree."""
        uses = []
        for transition in self.assessment.snapshot.chain.transitions:
            if transition.tree == self.code:
                uses.append(f"from {transition.source} to {transition.target}")
        return listed(uses)


def _known_criticality(event: _Event) -> float:
    return 0 if is_blank(event.criticality) else event.criticality


def _source(event: _Event, agreed: set[str]) -> str:
    """Where an event's chance comes from. `agreed` names the events that have a consensus."""
    if event.expert_count:
        if event.name in agreed:
            return "Consensus"
        return counted(event.expert_count, "expert")
    if is_blank(event.probability):
        return "Open"
    return "Typed"


def _quantile_cells(name: str, row: TreeRow | BranchRow) -> list[str]:
    return [name, percent(row["q05"]), percent(row["q50"]), percent(row["q95"])]


def trees_of(assessment: Assessment) -> list[TreeDetail]:
    return [TreeDetail(assessment, row["tree"]) for row in assessment.results.rows("trees")]
