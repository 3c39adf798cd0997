"""The deployment chain: will it succeed, and where is the chance lost?"""

from dataclasses import dataclass
from functools import cached_property

from availability.chain_drawing import draw_chain
from availability.inputs import EVENTUAL, Chain, Transition
from reports.analysis.deployment_warnings import CHAIN
from reports.analysis.results import Record
from reports.presentation.assessment import Assessment
from riskweb.charts.description import ACCENT, INK, Axis, Chart, Series
from riskweb.charts.drawing import Drawing
from riskweb.display import TextTable
from riskweb.wording import (
    BLANK,
    counted,
    is_blank,
    listed,
    percent,
    plain,
    probability,
    spoken,
    survival_percent,
)


def _range(row: Record) -> str:
    return (
        f"{survival_percent(row['low'])} to {survival_percent(row['high'])}"
        if row["low"] < row["high"]
        else BLANK
    )


def _ranged_table(headings: list[str], rows: list[list[str]], align: str) -> TextTable:
    """Each row ends with its range, a column that is left out if nothing has one."""
    headings = headings + ["Likely range"] * any(row[-1] != BLANK for row in rows)
    return TextTable(headings, [row[: len(headings)] for row in rows], align, stacked=True)


@dataclass(frozen=True)
class Deployment:
    assessment: Assessment

    def __bool__(self) -> bool:
        return bool(self._chances)

    @property
    def chain(self) -> Chain:
        return self.assessment.snapshot.chain

    @cached_property
    def _chances(self) -> dict[tuple[str, str], Record]:
        return {
            (row["from"], row["to"]): row
            for row in self.assessment.results.rows("transition_chances")
        }

    @cached_property
    def _phases(self) -> list[Record]:
        return self.assessment.results.rows("phases")

    @cached_property
    def _route(self) -> list[Record]:
        return [row for row in self._phases if not is_blank(row["step"])]

    @cached_property
    def eventual(self) -> Record | None:
        """None unless there is a figure."""
        rows = self.assessment.results.rows("availability", path=EVENTUAL)
        return next((row for row in rows if not is_blank(row["probability"])), None)

    @property
    def headline(self) -> str:
        if self.eventual:
            return f"The deployment has a chance of {survival_percent(self.eventual['probability'])} of succeeding"
        return (
            "The chance of success cannot be worked out yet"
            if self.chain.start
            else "The chance of each path"
        )

    @property
    def statement(self) -> str:
        if not self.eventual:
            return (
                ""
                if self.chain.start
                else "The chain names no state as success, so it has no chance of eventual success."
            )
        success, failure = spoken(self.chain.success), probability(1 - self.eventual["probability"])
        return (
            f"That is the chance of reaching “{success}” in the end, with every retry that the plan allows. "
            f"The chance that it never does is {failure}."
        )

    @property
    def figures(self) -> list[tuple[str, str]]:
        if not self.eventual:
            return []
        found = {
            "Success in the end": survival_percent(self.eventual["probability"]),
            "Likely range": _range(self.eventual),
        }
        found["By the likeliest route, with no retry"] = (
            survival_percent(self._route[-1]["first_try"]) if self._route else BLANK
        )
        return [(name, text) for name, text in found.items() if text != BLANK]

    @cached_property
    def _by_q95(self) -> bool:
        linked = {each.tree for each in self.chain.transitions}
        judged = any(
            row["experts"] and row["tree"] in linked
            for row in self.assessment.results.rows("events")
        )
        return judged and self.assessment.snapshot.options.statistic == "q95"

    @property
    def certainty(self) -> str:
        if not self.eventual:
            return ""
        if is_blank(self.eventual["low"]):
            return "The study is set to make no draws, so there is no range."
        if _range(self.eventual) == BLANK:
            return (
                "The chances that decide it are single numbers, so there is no range. "
                "The figure is only as sure as they are."
            )
        sentence = f"Given the doubts about its chances, 9 times in 10 it would be {_range(self.eventual)}."
        careful = " The figure itself is built from each judged event's 95% point, so it may lie outside that range."
        return sentence + careful * self._by_q95

    @property
    def weakest(self) -> str:
        failing = sorted(
            (row for row in self._phases if row["lost_here"] > 0), key=lambda row: -row["lost_here"]
        )
        retried = max(
            (row for row in self._phases if row["tries"] > 1.005),
            key=lambda row: row["tries"],
            default=None,
        )
        where = listed(
            (f"“{spoken(row['state'])}” ({percent(row['lost_here'])})" for row in failing), most=3
        )
        sentences = [f"It is lost for good in {where}."] * bool(failing)
        if retried:
            sentences.append(
                f"The state most often repeated is “{spoken(retried['state'])}”, "
                f"with {plain(retried['tries'], 3)} tries on average."
            )
        return " ".join(sentences)

    @property
    def warnings(self) -> list[str]:
        """Those that could change the chance."""
        rows = self.assessment.results.rows("warnings", campaign="")
        return [row["message"] for row in rows if row["level"] != "note" or row["subject"] == CHAIN]

    @property
    def paths(self) -> TextTable:
        figures = {row["path"]: row for row in self.assessment.results.rows("availability")}
        rows = [
            [
                spoken(path.id),
                " → ".join(map(spoken, path.states))
                + f", by any of {path.copies:,} copies" * (path.copies > 1),
                survival_percent(figures[path.id]["probability"]),
                _range(figures[path.id]),
            ]
            for path in self.chain.paths
        ]
        return _ranged_table(["Path", "Through", "At the first try"], rows, "lw")

    @property
    def picture(self) -> Chart | None:
        route = self._route
        if all(is_blank(row["first_try"]) for row in route[1:]):
            return None
        first, ever, places = (
            [r["first_try"] for r in route],
            [r["reached"] for r in route],
            range(len(route)),
        )
        series = [
            Series(
                "By this route, with no retry",
                "bars",
                first,
                places,
                ACCENT,
                labels=list(map(survival_percent, first)),
            ),
            Series(
                "In the end, with retries",
                "points",
                ever,
                places,
                INK,
                1,
                labels=list(map(survival_percent, ever)),
            ),
        ]
        drops = [
            (before - after, row["state"])
            for before, after, row in zip(first, first[1:], route, strict=False)
            if before > after
        ]
        most = (
            f" It is likeliest to leave that route, or to retry, in “{spoken(max(drops)[1])}”."
            if drops
            else ""
        )
        summary = f"The chance of getting as far as each state, along the likeliest route.{most}"
        axis = Axis("Chance of getting this far", percent=True, limits=(0, 1.02))
        return Chart(summary, axis, Axis(rows=tuple(spoken(row["state"]) for row in route)), series)

    @property
    def phases(self) -> TextTable:
        def tries(row: Record) -> str:
            low, high = plain(row["tries_low"], 3), plain(row["tries_high"], 3)
            return plain(row["tries"], 3) + f" ({low} to {high})" * (low != high)

        rows = [
            [
                spoken(r["state"]),
                survival_percent(r["first_try"]),
                survival_percent(r["reached"]),
                tries(r),
                probability(r["lost_here"] or None),
            ]
            for r in self._phases
        ]
        return TextTable(
            [
                "State",
                "By the likeliest route, no retry",
                "Reached in the end",
                "Expected tries",
                "Lost for good here",
            ],
            rows,
            stacked=True,
        )

    def _source(self, transition: Transition) -> str:
        source = (
            f"The tree {transition.tree}"
            if transition.tree
            else "The rest"
            if transition.is_rest
            else "Typed"
        )
        before = self._chances[transition.source, transition.target]["before"]
        if not transition.rehearsals or is_blank(before):
            return source
        return (
            f"{source}, {percent(before)}; then taken in {transition.taken:,} of "
            f"{counted(transition.rehearsals, 'rehearsal')}"
        )

    @property
    def transitions(self) -> TextTable:
        rows = []
        for each in self.chain.transitions:
            row = self._chances[each.source, each.target]
            rows.append(
                [
                    spoken(each.source),
                    spoken(each.target),
                    self._source(each),
                    survival_percent(row["probability"]),
                    _range(row),
                ]
            )
        return _ranged_table(["From", "To", "Source", "Chance"], rows, "lll")

    @property
    def drawing(self) -> Drawing:
        chances = {arc: row["probability"] for arc, row in self._chances.items()}
        return draw_chain(self.chain, [row["state"] for row in self._route], chances)
