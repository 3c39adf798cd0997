"""The deployment chain: will it succeed, and where is the chance lost?"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from availability.chain_drawing import draw_chain
from availability.inputs import EVENTUAL, Chain, Transition
from reports.analysis.deployment_warnings import CHAIN
from reports.analysis.dissent import VOTES
from reports.analysis.rows import AvailabilityRow, PhaseRow, TransitionRow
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

# A state with no more expected tries than this is not worth calling repeated.
_HARDLY_RETRIED = 1.005


class KeyFigure(NamedTuple):
    name: str
    text: str


@dataclass(frozen=True)
class Deployment:
    """False if the study has no chain."""

    assessment: Assessment

    def __bool__(self) -> bool:
        return bool(self._chances)

    @property
    def chain(self) -> Chain:
        return self.assessment.snapshot.chain

    @cached_property
    def _chances(self) -> dict[tuple[str, str], TransitionRow]:
        """By each transition's source and target."""
        rows = self.assessment.results.rows("transition_chances")
        return {(row["from"], row["to"]): row for row in rows}

    @cached_property
    def _phases(self) -> list[PhaseRow]:
        return self.assessment.results.rows("phases")

    @cached_property
    def _route(self) -> list[PhaseRow]:
        """The phases on the likeliest route."""
        return [phase for phase in self._phases if not is_blank(phase["step"])]

    @cached_property
    def eventual(self) -> AvailabilityRow | None:
        """The chance of success in the end. None unless there is a figure."""
        for row in self.assessment.results.rows("availability", path=EVENTUAL):
            if not is_blank(row["probability"]):
                return row
        return None

    @property
    def headline(self) -> str:
        if self.eventual:
            chance = survival_percent(self.eventual["probability"])
            return f"The deployment has a chance of {chance} of succeeding"
        if self.chain.start:
            return "The chance of success cannot be worked out yet"
        return "The chance of each path"

    @property
    def statement(self) -> str:
        """What follows the headline."""
        if self.eventual:
            success = spoken(self.chain.success)
            failure = probability(1 - self.eventual["probability"])
            return (
                f"That is the chance of reaching “{success}” in the end, "
                "with every retry that the plan allows. "
                f"The chance that it never does is {failure}."
            )
        if self.chain.start:
            return ""
        return "The chain names no state as success, so it has no chance of eventual success."

    @property
    def figures(self) -> list[KeyFigure]:
        """The figures that stand under the headline, without any that are blank."""
        if not self.eventual:
            return []
        figures = [
            KeyFigure("Success in the end", survival_percent(self.eventual["probability"])),
            KeyFigure("Likely range", _range(self.eventual)),
        ]
        if self._route:
            first_try = survival_percent(self._route[-1]["first_try"])
            figures.append(KeyFigure("By the likeliest route, with no retry", first_try))
        return [figure for figure in figures if figure.text != BLANK]

    @cached_property
    def _by_q95(self) -> bool:
        """Whether the figure is built from the 95% points of judged events."""
        if self.assessment.snapshot.options.statistic != "q95":
            return False
        linked = {transition.tree for transition in self.chain.transitions}
        events = self.assessment.results.rows("events")
        return any(event["experts"] and event["tree"] in linked for event in events)

    @property
    def certainty(self) -> str:
        """The range, or why there is none."""
        if not self.eventual:
            return ""
        if is_blank(self.eventual["low"]):
            return "The study is set to make no draws, so there is no range."
        likely = _range(self.eventual)
        if likely == BLANK:
            return (
                "The chances that decide it are single numbers, so there is no range. "
                "The figure is only as sure as they are."
            )
        sentence = f"Given the doubts about its chances, 9 times in 10 it would be {likely}."
        if self._by_q95:
            sentence += (
                " The figure itself is built from each judged event's 95% point, "
                "so it may lie outside that range."
            )
        return sentence

    @property
    def weakest(self) -> str:
        """Where the deployment is lost, and where it is most often retried."""
        sentences = []
        failing = [phase for phase in self._phases if phase["lost_here"] > 0]
        if failing:
            failing.sort(key=lambda phase: -phase["lost_here"])
            places = []
            for phase in failing:
                places.append(f"“{spoken(phase['state'])}” ({percent(phase['lost_here'])})")
            sentences.append(f"It is lost for good in {listed(places, most=3)}.")
        retried = [phase for phase in self._phases if phase["tries"] > _HARDLY_RETRIED]
        if retried:
            most_retried = max(retried, key=lambda phase: phase["tries"])
            sentences.append(
                f"The state most often repeated is “{spoken(most_retried['state'])}”, "
                f"with {plain(most_retried['tries'], figures=3)} tries on average."
            )
        return " ".join(sentences)

    @property
    def warnings(self) -> list[str]:
        """Those that could change the chance."""
        messages = []
        for row in self.assessment.results.rows("warnings", campaign=""):
            is_weighty = row["level"] != "note" and row["subject"] != VOTES
            if is_weighty or row["subject"] == CHAIN:
                messages.append(row["message"])
        return messages

    @property
    def paths(self) -> TextTable:
        figures = {row["path"]: row for row in self.assessment.results.rows("availability")}
        rows = []
        for path in self.chain.paths:
            through = " → ".join(map(spoken, path.states))
            if path.copies > 1:
                through += f", by any of {path.copies:,} copies"
            row = figures[path.id]
            chance = survival_percent(row["probability"])
            rows.append([spoken(path.id), through, chance, _range(row)])
        return _ranged_table(["Path", "Through", "At the first try"], rows, align="lw")

    @property
    def picture(self) -> Chart | None:
        """The chance of getting as far as each state of the likeliest route."""
        route = self._route
        if all(is_blank(phase["first_try"]) for phase in route[1:]):
            return None
        names = tuple(spoken(phase["state"]) for phase in route)
        places = range(len(route))
        first_try = [phase["first_try"] for phase in route]
        reached = [phase["reached"] for phase in route]
        bars = Series(
            "By this route, with no retry",
            "bars",
            x=first_try,
            y=places,
            colour=ACCENT,
            labels=[survival_percent(chance) for chance in first_try],
        )
        points = Series(
            "In the end, with retries",
            "points",
            x=reached,
            y=places,
            colour=INK,
            style=1,
            labels=[survival_percent(chance) for chance in reached],
        )
        summary = "The chance of getting as far as each state, along the likeliest route."
        state = _state_before_largest_drop(route)
        if state is not None:
            summary += f" It is likeliest to leave that route, or to retry, in “{spoken(state)}”."
        return Chart(
            summary,
            x=Axis("Chance of getting this far", percent=True, limits=(0, 1.02)),
            y=Axis(rows=names),
            series=[bars, points],
        )

    @property
    def phases(self) -> TextTable:
        rows = []
        for phase in self._phases:
            cells = [
                spoken(phase["state"]),
                survival_percent(phase["first_try"]),
                survival_percent(phase["reached"]),
                _tries(phase),
                # Where nothing can be lost, a dash reads better than 0%.
                probability(phase["lost_here"] or None),
            ]
            rows.append(cells)
        headings = [
            "State",
            "By the likeliest route, no retry",
            "Reached in the end",
            "Expected tries",
            "Lost for good here",
        ]
        return TextTable(headings, rows, stacked=True)

    @property
    def transitions(self) -> TextTable:
        rows = []
        for transition in self.chain.transitions:
            row = self._chances[transition.source, transition.target]
            cells = [
                spoken(transition.source),
                spoken(transition.target),
                _origin(transition, before_rehearsals=row["before"]),
                survival_percent(row["probability"]),
                _range(row),
            ]
            rows.append(cells)
        return _ranged_table(["From", "To", "Source", "Chance"], rows, align="lll")

    @property
    def drawing(self) -> Drawing:
        route = [phase["state"] for phase in self._route]
        chances = {arc: row["probability"] for arc, row in self._chances.items()}
        return draw_chain(self.chain, route, chances)


def _range(row: AvailabilityRow | TransitionRow) -> str:
    if row["low"] < row["high"]:
        return f"{survival_percent(row['low'])} to {survival_percent(row['high'])}"
    return BLANK


def _ranged_table(headings: list[str], rows: list[list[str]], align: str) -> TextTable:
    """Each row ends with its range, a column that is left out if nothing has one."""
    if any(row[-1] != BLANK for row in rows):
        return TextTable([*headings, "Likely range"], rows, align, stacked=True)
    without_ranges = [row[:-1] for row in rows]
    return TextTable(headings, without_ranges, align, stacked=True)


def _state_before_largest_drop(route: list[PhaseRow]) -> str | None:
    drops = []
    for phase, following in pairwise(route):
        drop = phase["first_try"] - following["first_try"]
        if drop > 0:
            drops.append((drop, phase["state"]))
    if not drops:
        return None
    _, state = max(drops)
    return state


def _tries(phase: PhaseRow) -> str:
    expected = plain(phase["tries"], figures=3)
    low = plain(phase["tries_low"], figures=3)
    high = plain(phase["tries_high"], figures=3)
    if low == high:
        return expected
    return f"{expected} ({low} to {high})"


def _origin(transition: Transition, before_rehearsals: float) -> str:
    """Where a transition's chance comes from."""
    if transition.tree:
        origin = f"The tree {transition.tree}"
    elif transition.is_rest:
        origin = "The rest"
    else:
        origin = "Typed"
    if not transition.rehearsals or is_blank(before_rehearsals):
        return origin
    rehearsals = counted(transition.rehearsals, "rehearsal")
    return (
        f"{origin}, {percent(before_rehearsals)}; "
        f"then taken in {transition.taken:,} of {rehearsals}"
    )
