"""A scenario: the chance of its good outcome, what that hangs on, and what evidence points to."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypedDict

from bbn.built_in import HUMAN_AUTONOMY
from bbn.inputs import ALL_INPUTS, BEST_FIRST, Network, Node, Scenario
from bbn.wording import conditions, findings, state_name
from reports.analysis.rows import SensitivityRow
from reports.presentation.assessment import Assessment
from riskweb.charts.description import ACCENT, INK, MUTED, Axis, Chart, Series, upright
from riskweb.display import TextTable
from riskweb.wording import BLANK, is_blank, percent

_CHARTED = 20
_WHOLE = Axis("Chance", percent=True, limits=(0, 1))
# Chances that differ by no more than this differ only by rounding.
_NOISE = 1e-9


class Extremes(TypedDict):
    """The outcome's chance with every uncertain input at its worst, and at its best."""

    worst: float | None
    best: float | None


class _Move(NamedTuple):
    """The chance of an input's state, before the evidence and after it."""

    name: str
    before: float
    after: float

    @property
    def rise(self) -> float:
        return self.after - self.before


@dataclass(frozen=True)
class ScenarioDetail:
    assessment: Assessment
    scenario: Scenario

    @cached_property
    def network(self) -> Network:
        return self.assessment.snapshot.network_of(self.scenario)

    @property
    def conditions(self) -> list[tuple[str, str]]:
        return conditions(self.scenario, self.network)

    @property
    def findings(self) -> list[str]:
        return findings(self.network)

    @cached_property
    def beliefs(self) -> dict[str, list[float]]:
        """By node, the chance of each of its states in their order."""
        found: dict[str, list[float]] = {}
        for row in self.assessment.results.rows("beliefs", scenario=self.scenario.id):
            found.setdefault(row["node"], []).append(row["probability"])
        return found

    @cached_property
    def target(self) -> Node | None:
        """The outcome, unless it is what was observed."""
        name = self.scenario.target_in(self.network)
        observed = dict(self.scenario.observed)
        if name in self.beliefs and name not in observed:
            return self.network[name]
        return None

    @property
    def outcome(self) -> str:
        """Completes "the chance that…"."""
        if self.target is None:
            return ""
        title = self.target.title
        # A title with capitals inside it, such as an acronym, keeps them.
        if title[1:].islower():
            title = title.lower()
        good_state = self.target.states[-1].replace("_", " ")
        return f"{title} is {good_state}"

    @property
    def chance(self) -> float | None:
        """Of the good outcome, which is the target's last state."""
        if self.target is None:
            return None
        return self.beliefs[self.target.name][-1]

    @cached_property
    def _swings(self) -> dict[str, SensitivityRow]:
        """By input, the widest first."""
        rows = self.assessment.results.rows("sensitivity", scenario=self.scenario.id)
        widest_first = sorted(rows, key=lambda row: round(row["worst"] - row["best"], 9))
        return {row["node"]: row for row in widest_first}

    @property
    def extremes(self) -> SensitivityRow | Extremes:
        """The row for all inputs at once. Where there is none, `worst` and `best` are None."""
        if ALL_INPUTS in self._swings:
            return self._swings[ALL_INPUTS]
        return Extremes(worst=None, best=None)

    @property
    def statement(self) -> str:
        if self.target is None:
            if self.scenario.observed:
                return "It works back from what was observed."
            return "It names no outcome."
        sentence = f"The chance that {self.outcome} is {percent(self.chance)}."
        worst = self.extremes["worst"]
        best = self.extremes["best"]
        if is_blank(worst) or is_blank(best) or len(self._swings) < 2:
            return sentence

        sentence += (
            f" With every uncertain input at its worst it would be {percent(worst)}, "
            f"and at its best {percent(best)}."
        )
        if not self._extremes_bound_the_rest(self.target):
            sentence += (
                " These are not the extremes: "
                "the inputs interact, and each state was chosen on its own."
            )
        if self.target.name != self.network.target or self.target.order == BEST_FIRST:
            sentence += (
                " Here “worst” means what lowers this chance "
                "and “best” what raises it, wanted or not."
            )
        return sentence

    def _extremes_bound_the_rest(self, target: Node) -> bool:
        """Whether the chance as it stands, and each single input's swing, lie between them."""
        chances = [self.beliefs[target.name][-1]]
        for swing in self._swings.values():
            chances += [swing["worst"], swing["best"]]
        extremes = self._swings[ALL_INPUTS]
        lowest = extremes["worst"] - _NOISE
        highest = extremes["best"] + _NOISE
        return all(lowest <= chance <= highest for chance in chances)

    @property
    def tornado(self) -> Chart | None:
        """Each input at its worst and at its best, the widest swing first."""
        swings = [swing for node, swing in self._swings.items() if node != ALL_INPUTS]
        if not swings or self.chance is None:
            return None
        charted = swings[:_CHARTED]
        titles = tuple(self.network[swing["node"]].title for swing in charted)
        worst = [swing["worst"] for swing in charted]
        best = [swing["best"] for swing in charted]
        as_it_stands = f"As it stands, {percent(self.chance)}"
        series = [
            Series("", "spans", x=worst, ends=best, y=range(len(charted)), colour=ACCENT),
            _points("At its worst", worst, colour=INK, style=1),
            _points("At its best", best),
            upright(as_it_stands, self.chance, rows=len(charted), colour=MUTED),
        ]
        margin = max(max(best) - min(worst), 0.01) * 0.08
        left = max(min(worst) - margin, 0)
        right = min(max(best) + margin, 1)
        summary = (
            "Each input at its worst and its best, while the others stay. "
            f"None matters more than {titles[0]}, "
            f"which moves the chance from {percent(worst[0])} to {percent(best[0])}."
        )
        return Chart(
            summary,
            x=Axis(f"Chance that {self.outcome}", percent=True, limits=(left, right)),
            y=Axis(rows=titles),
            series=series,
            table=self._swing_table(swings),
        )

    def _swing_table(self, swings: list[SensitivityRow]) -> TextTable:
        rows = []
        for swing in swings:
            node = self.network[swing["node"]]
            cells = [
                node.title,
                state_name(node, swing["worst_state"]),
                percent(swing["worst"]),
                state_name(node, swing["best_state"]),
                percent(swing["best"]),
            ]
            rows.append(cells)
        headings = ["Input", "Worst state", "Gives", "Best state", "Gives"]
        return TextTable(headings, rows, align="llrlr")

    @property
    def diagnosis(self) -> Chart | None:
        """For each input, the state that the evidence makes more likely, by the size of change."""
        moves = self._moves()
        if not moves:
            return None
        rows = []
        for move in moves:
            was = percent(move.before, apart_from=move.after)
            now = percent(move.after, apart_from=move.before)
            rows.append([move.name, was, now])

        charted = moves[:_CHARTED]
        names = tuple(move.name for move in charted)
        before = [move.before for move in charted]
        after = [move.after for move in charted]
        series = [
            Series("", "spans", x=before, ends=after, y=range(len(charted)), colour=ACCENT),
            _points("Before the evidence", before, colour=INK, style=1),
            _points("After it", after),
        ]
        name, was, now = rows[0]
        return Chart(
            f"The evidence points most to “{name}”, whose chance goes from {was} to {now}.",
            x=_WHOLE,
            y=Axis(rows=names),
            series=series,
            table=TextTable(["Input", "Before", "After"], rows),
        )

    def _moves(self) -> list[_Move]:
        """For each input that the evidence moves, the state that gains most. The greatest first."""
        observed = dict(self.scenario.observed)
        if not observed:
            return []
        priors = self.scenario.priors(self.network)
        moves = []
        for node in self.network.roots:
            if node.name not in self.beliefs or node.name in observed:
                continue
            prior = priors.get(node.name, node.probabilities[0])
            posterior = self.beliefs[node.name]
            by_state = []
            for state, before, after in zip(node.states, prior, posterior, strict=True):
                name = f"{node.title}: {state_name(node, state)}"
                by_state.append(_Move(name, before=float(before), after=after))
            greatest = max(by_state, key=lambda move: move.rise)
            if greatest.rise > _NOISE:
                moves.append(greatest)
        return sorted(moves, key=lambda move: -move.rise)

    @property
    def between(self) -> list[Node]:
        """The nodes between the inputs and the outcome."""
        return [node for node in self.network.nodes if node.parents and node.name in self.beliefs]

    def belief_chart(self, node: Node) -> Chart:
        """A bar for the chance of each of a node's states."""
        chances = self.beliefs[node.name]
        names = tuple(state_name(node, state) for state in node.states)
        labels = [percent(chance) for chance in chances]
        rows = [[name, label] for name, label in zip(names, labels, strict=True)]
        likeliest = chances.index(max(chances))
        summary = f"{node.description} Most likely: {names[likeliest]}, at {labels[likeliest]}."
        return Chart(
            summary.strip(),
            x=_WHOLE,
            y=Axis(rows=names),
            series=[Series("", "bars", x=chances, y=range(len(names)), labels=labels)],
            table=TextTable(["State", "Chance"], rows),
            title=node.title,
        )

    @property
    def belief_table(self) -> TextTable:
        rows = []
        for node in self.between:
            states = []
            for state, chance in zip(node.states, self.beliefs[node.name], strict=True):
                states.append(f"{state_name(node, state)} {percent(chance)}")
            rows.append([node.title, " · ".join(states)])
        return TextTable(["Node", "The chance of each state"], rows, align="lw")


@dataclass(frozen=True)
class Outlook:
    """The scenarios that revise no environment, side by side."""

    assessment: Assessment

    @cached_property
    def details(self) -> list[ScenarioDetail]:
        details = []
        for scenario in self.assessment.snapshot.scenarios:
            if not scenario.revises:
                details.append(ScenarioDetail(self.assessment, scenario))
        return details

    @cached_property
    def with_figures(self) -> list[ScenarioDetail]:
        return [detail for detail in self.details if detail.target]

    @property
    def apart(self) -> str:
        """Why these chances are kept apart from the chance of loss."""
        why = "nothing in the study links the two"
        if any(detail.network.name.startswith(HUMAN_AUTONOMY) for detail in self.details):
            why = "no published work links the two"
        return f"This stands beside the chance of loss, and is never multiplied into it: {why}."

    @property
    def beside_the_loss(self) -> str:
        """The first scenario's chance, for a page about campaigns."""
        if not self.with_figures:
            return ""
        first, *others = self.with_figures
        sentence = (
            f"{first.scenario.name}: the chance that {first.outcome} is {percent(first.chance)}"
        )
        if len(others) == 1:
            sentence += " (there is one more scenario)"
        elif others:
            sentence += f" (there are {len(others)} more scenarios)"
        return f"{sentence}. {self.apart}"

    @property
    def table(self) -> TextTable:
        rows = []
        for detail in self.details:
            inputs = [f"{title}: {state}" for title, state in detail.conditions]
            cells = [
                detail.scenario.name,
                "; ".join(inputs) or "As the network has them",
                detail.outcome.capitalize() or BLANK,
                percent(detail.chance),
                percent(detail.extremes["worst"]),
                percent(detail.extremes["best"]),
            ]
            rows.append(cells)
        headings = ["Scenario", "Inputs", "Outcome", "Chance", "Worst case", "Best case"]
        return TextTable(headings, rows, align="lwl", stacked=True)

    @property
    def picture(self) -> Chart | None:
        details = self.with_figures
        if not details:
            return None
        names = tuple(detail.scenario.name for detail in details)
        chances = [detail.chance or 0.0 for detail in details]
        worst = [_nan_if_none(detail.extremes["worst"]) for detail in details]
        best = [_nan_if_none(detail.extremes["best"]) for detail in details]
        series = [
            _points("Chance", chances),
            Series("Worst to best case", "spans", x=worst, ends=best, y=range(len(details))),
        ]
        outcomes = {detail.outcome for detail in details}
        title = "Chance of the good outcome"
        if len(outcomes) == 1:
            title = f"Chance that {outcomes.pop()}"
        summary = (
            "The dot is each scenario's chance. "
            "The bar runs from all its uncertain inputs at their worst to all at their best."
        )
        return Chart(summary, x=replace(_WHOLE, title=title), y=Axis(rows=names), series=series)


def _points(name: str, chances: list[float], colour: str = ACCENT, style: int = 0) -> Series:
    """A point in each row, labelled with its chance."""
    labels = [percent(chance) for chance in chances]
    places = range(len(chances))
    return Series(name, "points", x=chances, y=places, colour=colour, style=style, labels=labels)


def _nan_if_none(value: float | None) -> float:
    return math.nan if value is None else value
