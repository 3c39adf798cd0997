"""A fault tree: its top event, what leads to it, and how sure that is."""

from dataclasses import dataclass
from functools import cached_property

from availability.forest import Forest
from availability.inputs import Tree
from availability.tree_drawing import draw_tree
from elicitation.describing import stated
from elicitation.inputs import CONSENSUS, EVENT
from elicitation.panel import in_force
from reports.analysis.deployment_warnings import EVENTS, tree_subject
from reports.analysis.results import Record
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

_CHARTED, _PRINTED_SETS, _PRINTED_EVENTS = 10, 10, 60
# A PDF breaks between the pieces of a drawing, so small ones fill its pages.
_ROWS_IN_PRINT = 6


@dataclass(frozen=True)
class TreeDetail:
    assessment: Assessment
    code: str

    @cached_property
    def tree(self) -> Tree:
        return Forest(self.assessment.snapshot.trees).whole(self.code)

    def _rows(self, table: str) -> list[Record]:
        return self.assessment.results.rows(table, tree=self.code)

    @cached_property
    def figures(self) -> Record:
        return self._rows("trees")[0]

    @property
    def top(self) -> str:
        return self.tree.gates[0].name

    @property
    def uncertain(self) -> bool:
        return self.figures["q05"] < self.figures["q95"]

    @property
    def by_q95(self) -> bool:
        return self.assessment.snapshot.options.statistic == "q95" and any(
            r["experts"] for r in self._rows("events")
        )

    @property
    def range_text(self) -> str:
        return (
            f"{percent(self.figures['q05'])} to {percent(self.figures['q95'])}"
            if self.uncertain
            else BLANK
        )

    @property
    def cut_sets_text(self) -> str:
        count = self.figures["cut_sets"]
        return BLANK if is_blank(count) else f"{count:,}" if count < 1e15 else plain(float(count))

    @property
    def open_events(self) -> list[str]:
        return [row["event"] for row in self._rows("events") if is_blank(row["probability"])]

    @property
    def statement(self) -> str:
        if is_blank(self.figures["probability"]):
            return f"The chance of “{self.top}” cannot be worked out yet."
        sentence = f"The chance of “{self.top}” is {probability(self.figures['probability'])}."
        if self.by_q95:
            sentence += " That is built from each judged event's 95% point, as in Brito, Griffiths and Mowlem (2012)."
            return (
                sentence
                + f" The top event's own 95% point is {probability(self.figures['q95'])}."
                * self.uncertain
            )
        if self.uncertain:
            return f"{sentence} Given the panel's own doubts, 9 times in 10 it would be {self.range_text}."
        return sentence

    @property
    def warnings(self) -> list[str]:
        return [
            r["message"]
            for r in self.assessment.results.rows("warnings")
            if r["subject"] in (tree_subject(self.code), EVENTS)
        ]

    @cached_property
    def _values(self) -> dict[str, float]:
        values = {row["event"]: row["probability"] for row in self._rows("events")}
        values |= {row["branch"]: row["probability"] for row in self._rows("branches")}
        return values | {self.top: self.figures["probability"]}

    @property
    def drawings(self) -> list[Drawing]:
        return draw_tree(self.tree, self._values)

    @property
    def printed_drawings(self) -> list[Drawing]:
        return draw_tree(self.tree, self._values, _ROWS_IN_PRINT)

    @cached_property
    def _ranked(self) -> list[Record]:
        rows = [
            event | rank
            for event, rank in zip(self._rows("events"), self._rows("importance"), strict=True)
        ]
        return sorted(
            rows, key=lambda row: 0 if is_blank(row["criticality"]) else -row["criticality"]
        )

    @property
    def importance(self) -> Chart | None:
        if not (rows := [row for row in self._ranked if row["criticality"] > 0][:_CHARTED]):
            return None
        shares = [row["criticality"] for row in rows]
        series = [Series("", "bars", shares, range(len(rows)), labels=list(map(percent, shares)))]
        summary = (
            "How much of the top event's chance would go if one event could not happen: its criticality. "
            f"Without “{rows[0]['event']}”, {percent(shares[0])} of it would."
        )
        return Chart(
            summary,
            probability_axis("Criticality", shares),
            Axis(rows=tuple(r["event"] for r in rows)),
            series,
        )

    def _events(self, most: int | None) -> TextTable:
        agreed = {
            a.quantity.item
            for a in in_force(self.assessment.snapshot.answers)
            if a.expert == CONSENSUS and a.quantity.kind == EVENT
        }

        def source(row: Record) -> str:
            if row["experts"]:
                return "Consensus" if row["event"] in agreed else counted(row["experts"], "expert")
            return "Open" if is_blank(row["probability"]) else "Typed"

        rows = [
            [
                row["event"],
                source(row),
                probability(row["probability"]),
                percent(row["criticality"]),
                percent(row["birnbaum"]),
            ]
            for row in self._ranked[:most]
        ]
        return TextTable(
            ["Event", "From", "Chance", "Criticality", "Birnbaum"], rows, "wl", stacked=True
        )

    @property
    def events(self) -> TextTable:
        return self._events(None)

    @property
    def printed_events(self) -> TextTable:
        return self._events(_PRINTED_EVENTS)

    @property
    def cut_sets(self) -> TextTable:
        rows = [
            [row["events"] or "No event is needed", probability(row["probability"])]
            for row in self._rows("cut_sets")
        ]
        return TextTable(["Events that together are enough", "Chance"], rows, "w")

    @property
    def printed_cut_sets(self) -> TextTable:
        table = self.cut_sets
        return TextTable(table.headings, table.rows[:_PRINTED_SETS], table.align)

    @property
    def curves(self) -> list[Chart]:
        """The top event with its branches, as many to a chart as have colours of their own."""
        points: dict[str, list[Record]] = {}
        for row in self._rows("tree_curves"):
            points.setdefault(row["branch"], []).append(row)
        figures = {row["branch"]: row for row in self._rows("branches")} | {self.top: self.figures}

        def line(name: str, colour: str, style: int) -> Series:
            x, y = ([row[column] for row in points[name]] for column in ("probability", "level"))
            labels = [
                f"{name}: {percent(level)} sure that it is below {percent(at)}"
                for at, level in zip(x, y, strict=True)
            ]
            return Series(name, "line", x, y, colour, style, labels=labels, heavy=name == self.top)

        branches, charts = [name for name in points if name != self.top], []
        for start in range(0, max(len(branches), 1) if points else 0, len(PALETTE)):
            names = branches[start : start + len(PALETTE)]
            series = [
                line(self.top, INK, 0),
                *(line(name, colour_of(at), at + 1) for at, name in enumerate(names)),
            ]
            rows = [
                [name, *(percent(figures[name][c]) for c in ("q05", "q50", "q95"))]
                for name in (self.top, *names)
            ]
            summary = (
                "How sure the panel is that each chance lies below a value, "
                "for the top event and each first-level branch."
            )
            x = probability_axis(
                "Chance of the event", (value for each in series for value in each.x)
            )
            table = TextTable(["Event", "5% point", "Median", "95% point"], rows, "w")
            charts.append(
                Chart(
                    summary,
                    x,
                    Axis("Cumulative probability", percent=True, limits=(0, 1)),
                    series,
                    table,
                )
            )
        return charts

    @property
    def answers(self) -> TextTable:
        given = (
            a
            for a in in_force(self.assessment.snapshot.answers)
            if a.quantity.kind == EVENT and a.quantity.item in self.tree.by_name
        )
        rows = [
            [a.quantity.item, self.assessment.experts[a.expert], stated(a), a.reason]
            for a in sorted(given, key=lambda a: a.quantity)
        ]
        return TextTable(["Event", "Expert", "Answer", "Reason"], rows, "llww", stacked=True)

    @property
    def used_by(self) -> str:
        arcs = [
            each for each in self.assessment.snapshot.chain.transitions if each.tree == self.code
        ]
        return listed(f"from {each.source} to {each.target}" for each in arcs)


def trees_of(assessment: Assessment) -> list[TreeDetail]:
    return [TreeDetail(assessment, row["tree"]) for row in assessment.results.rows("trees")]
