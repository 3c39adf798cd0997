"""A network scenario: the chance of its good outcome, what that hangs on, and what evidence points to."""

from dataclasses import dataclass, replace
from functools import cached_property

from bbn.built_in import HUMAN_AUTONOMY
from bbn.inputs import ALL_INPUTS, Network, Node, Scenario
from bbn.wording import conditions, findings, state_name
from reports.analysis.results import Record
from reports.presentation.assessment import Assessment
from riskweb.charts.description import ACCENT, INK, MUTED, Axis, Chart, Series, upright
from riskweb.display import TextTable
from riskweb.wording import BLANK, is_blank, percent

_CHARTED = 20
_WHOLE = Axis("Chance", percent=True, limits=(0, 1))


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
        found: dict[str, list[float]] = {}
        for row in self.assessment.results.rows("beliefs", scenario=self.scenario.id):
            found.setdefault(row["node"], []).append(row["probability"])
        return found

    @cached_property
    def target(self) -> Node | None:
        """The outcome, unless it is what was observed."""
        name = self.scenario.target_in(self.network)
        return (
            self.network[name]
            if name in self.beliefs and name not in dict(self.scenario.observed)
            else None
        )

    @property
    def outcome(self) -> str:
        """Completes "the chance that…"."""
        if self.target is None:
            return ""
        title = self.target.title
        return f"{title.lower() if title[1:].islower() else title} is {self.target.states[-1].replace('_', ' ')}"

    @property
    def chance(self) -> float | None:
        return self.beliefs[self.target.name][-1] if self.target else None

    @cached_property
    def _swings(self) -> dict[str, Record]:
        rows = self.assessment.results.rows("sensitivity", scenario=self.scenario.id)
        return {
            row["node"]: row
            for row in sorted(rows, key=lambda row: round(row["worst"] - row["best"], 9))
        }

    @property
    def extremes(self) -> Record:
        return self._swings.get(ALL_INPUTS, {"worst": None, "best": None})

    @property
    def statement(self) -> str:
        if self.target is None:
            return (
                "It works back from what was observed."
                if self.scenario.observed
                else "It names no outcome."
            )
        sentence = f"The chance that {self.outcome} is {percent(self.chance)}."
        worst, best = self.extremes["worst"], self.extremes["best"]
        if is_blank(worst) or is_blank(best) or len(self._swings) < 2:
            return sentence
        sentence += f" With every uncertain input at its worst it would be {percent(worst)}, and at its best {percent(best)}."
        ends = [
            self.chance,
            *(row[end] for row in self._swings.values() for end in ("worst", "best")),
        ]
        if not all(worst - 1e-9 <= end <= best + 1e-9 for end in ends):
            sentence += " These are not the extremes: the inputs interact, and each state was chosen on its own."
        if self.target.name != self.network.target or self.target.order == "best_first":
            sentence += " Here “worst” means what lowers this chance and “best” what raises it, wanted or not."
        return sentence

    @property
    def tornado(self) -> Chart | None:
        swings = [
            (self.network[name], row) for name, row in self._swings.items() if name != ALL_INPUTS
        ]
        if not swings or self.chance is None:
            return None
        table = TextTable(
            ["Input", "Worst state", "Gives", "Best state", "Gives"],
            [
                [
                    node.title,
                    *(
                        text
                        for end in ("worst", "best")
                        for text in (state_name(node, row[f"{end}_state"]), percent(row[end]))
                    ),
                ]
                for node, row in swings
            ],
            "llrlr",
        )
        nodes, rows = zip(*swings[:_CHARTED], strict=True)
        worst, best, places = (
            [row["worst"] for row in rows],
            [row["best"] for row in rows],
            range(len(rows)),
        )
        series = [
            Series("", "spans", worst, places, ACCENT, ends=best),
            Series(
                "At its worst", "points", worst, places, INK, 1, labels=list(map(percent, worst))
            ),
            Series("At its best", "points", best, places, ACCENT, labels=list(map(percent, best))),
            upright(f"As it stands, {percent(self.chance)}", self.chance, len(rows), MUTED),
        ]
        margin = max(max(best) - min(worst), 0.01) * 0.08
        axis = Axis(
            f"Chance that {self.outcome}",
            percent=True,
            limits=(max(min(worst) - margin, 0), min(max(best) + margin, 1)),
        )
        summary = (
            f"Each input at its worst and its best, while the others stay. None matters more than {nodes[0].title}, "
            f"which moves the chance from {percent(worst[0])} to {percent(best[0])}."
        )
        return Chart(summary, axis, Axis(rows=tuple(node.title for node in nodes)), series, table)

    @property
    def diagnosis(self) -> Chart | None:
        """For each input, the state that the evidence makes more likely, the greatest change first."""
        observed, priors = dict(self.scenario.observed), self.scenario.priors(self.network)
        moves = []
        for node in self.network.roots if observed else ():
            if node.name in self.beliefs and node.name not in observed:
                each = zip(
                    node.states,
                    priors.get(node.name, node.probabilities[0]),
                    self.beliefs[node.name],
                    strict=True,
                )
                state, before, after = max(each, key=lambda move: move[2] - move[1])
                moves += [
                    (f"{node.title}: {state_name(node, state)}", float(before), after)
                ] * bool(after - before > 1e-9)
        if not moves:
            return None
        moves.sort(key=lambda move: move[1] - move[2])
        table = TextTable(
            ["Input", "Before", "After"],
            [[name, percent(a, b), percent(b, a)] for name, a, b in moves],
        )
        names, was, now = zip(*moves[:_CHARTED], strict=True)
        places = range(len(names))
        series = [
            Series("", "spans", was, places, ACCENT, ends=now),
            Series(
                "Before the evidence", "points", was, places, INK, 1, labels=list(map(percent, was))
            ),
            Series("After it", "points", now, places, ACCENT, labels=list(map(percent, now))),
        ]
        summary = (
            f"The evidence points most to “{names[0]}”, "
            f"whose chance goes from {table.rows[0][1]} to {table.rows[0][2]}."
        )
        return Chart(summary, _WHOLE, Axis(rows=names), series, table)

    @property
    def between(self) -> list[Node]:
        """The nodes between the inputs and the outcome."""
        return [node for node in self.network.nodes if node.parents and node.name in self.beliefs]

    def belief_chart(self, node: Node) -> Chart:
        chances, names = (
            self.beliefs[node.name],
            tuple(state_name(node, state) for state in node.states),
        )
        series = [
            Series("", "bars", chances, range(len(names)), labels=list(map(percent, chances)))
        ]
        table = TextTable(
            ["State", "Chance"],
            [[name, percent(p)] for name, p in zip(names, chances, strict=True)],
        )
        likeliest = (
            f"Most likely: {names[chances.index(max(chances))]}, at {percent(max(chances))}."
        )
        return Chart(
            f"{node.description} {likeliest}".strip(),
            _WHOLE,
            Axis(rows=names),
            series,
            table,
            node.title,
        )

    @property
    def belief_table(self) -> TextTable:
        def in_words(node: Node) -> str:
            each = zip(node.states, self.beliefs[node.name], strict=True)
            return " · ".join(
                f"{state_name(node, state)} {percent(chance)}" for state, chance in each
            )

        return TextTable(
            ["Node", "The chance of each state"],
            [[n.title, in_words(n)] for n in self.between],
            "lw",
        )


@dataclass(frozen=True)
class Outlook:
    """The scenarios that revise no environment, side by side."""

    assessment: Assessment

    @cached_property
    def details(self) -> list[ScenarioDetail]:
        return [
            ScenarioDetail(self.assessment, each)
            for each in self.assessment.snapshot.scenarios
            if not each.revises
        ]

    @cached_property
    def with_figures(self) -> list[ScenarioDetail]:
        return [detail for detail in self.details if detail.target]

    @property
    def apart(self) -> str:
        collaboration = any(
            detail.network.name.startswith(HUMAN_AUTONOMY) for detail in self.details
        )
        why = (
            "no published work links the two"
            if collaboration
            else "nothing in the study links the two"
        )
        return f"This stands beside the chance of loss, and is never multiplied into it: {why}."

    @property
    def beside_the_loss(self) -> str:
        if not self.with_figures:
            return ""
        first, more = self.with_figures[0], len(self.with_figures) - 1
        others = (
            f" (there are {more} more scenarios)"
            if more > 1
            else " (there is one more scenario)" * more
        )
        return f"{first.scenario.name}: the chance that {first.outcome} is {percent(first.chance)}{others}. {self.apart}"

    @property
    def table(self) -> TextTable:
        rows = [
            [
                detail.scenario.name,
                "; ".join(map(": ".join, detail.conditions)) or "As the network has them",
                detail.outcome.capitalize() or BLANK,
                *map(percent, (detail.chance, detail.extremes["worst"], detail.extremes["best"])),
            ]
            for detail in self.details
        ]
        return TextTable(
            ["Scenario", "Inputs", "Outcome", "Chance", "Worst case", "Best case"],
            rows,
            "lwl",
            stacked=True,
        )

    @property
    def picture(self) -> Chart | None:
        if not (details := self.with_figures):
            return None
        chances, places = [detail.chance or 0.0 for detail in details], range(len(details))
        worst, best = (
            [float("nan") if is_blank(v := d.extremes[end]) else v for d in details]
            for end in ("worst", "best")
        )
        series = [
            Series("Chance", "points", chances, places, labels=list(map(percent, chances))),
            Series("Worst to best case", "spans", worst, places, ends=best),
        ]
        outcomes = {detail.outcome for detail in details}
        axis = replace(
            _WHOLE,
            title=f"Chance that {outcomes.pop()}"
            if len(outcomes) == 1
            else "Chance of the good outcome",
        )
        summary = (
            "The dot is each scenario's chance. "
            "The bar runs from all its uncertain inputs at their worst to all at their best."
        )
        return Chart(
            summary, axis, Axis(rows=tuple(detail.scenario.name for detail in details)), series
        )
