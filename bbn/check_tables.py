"""The network check's details, for its page and for reports."""

from dataclasses import dataclass
from functools import cached_property

from bbn.inputs import NOMINAL, Network
from bbn.methods.checks import Check, Reversal, check_network, scores
from bbn.methods.revision import EDGES, MIDPOINTS
from bbn.wording import findings, state_name
from riskweb.display import TextTable
from riskweb.wording import exact_percent, listed, percent, plain

_MOST_ROWS = 200


@dataclass(frozen=True)
class CheckTables:
    network: Network

    @cached_property
    def check(self) -> Check:
        return check_network(self.network)

    @cached_property
    def findings(self) -> list[str]:
        return findings(self.network)

    @property
    def ordered(self) -> int:
        """How many nodes have ordered states."""
        return sum(bool(node.order) for node in self.network.nodes)

    @property
    def off_rows(self) -> TextTable:
        rows = []
        for row in self.check.off_rows[:_MOST_ROWS]:
            given = ", ".join(row.given) or "Its prior"
            rows.append([self._title(row.node), given, plain(row.total)])
        return TextTable(["Node", "Row", "Sums to"], rows, "ll")

    @property
    def reversals(self) -> TextTable:
        rows = []
        for reversal in self.check.reversals[:_MOST_ROWS]:
            cause = self._title(reversal.cause)
            node = self._title(reversal.node)
            cases = f"{reversal.wrong:,} of {reversal.steps:,}"
            rows.append([cause, node, cases, self._where(reversal)])
        headings = ["A worse", "Gives a better", "In these cases", "Only where"]
        return TextTable(headings, rows, "llrw", stacked=True)

    @property
    def steps(self) -> list[tuple[str, TextTable]]:
        """The largest steps of each reversal, under a title."""
        tables = []
        for reversal in self.check.reversals[:_MOST_ROWS]:
            title = f"{self._title(reversal.cause)} on {self._title(reversal.node)}"
            tables.append((title, self._steps_of(reversal)))
        return tables

    @property
    def reference(self) -> TextTable:
        """What the reference conditions do to each class of loss."""
        classes = self.network[NOMINAL].states
        rows = []
        for place, factor in enumerate(self.check.factors):
            rows.append([classes[place], _class_range(place), plain(factor, 2)])
        return TextTable(["Class", "Chance of loss", "Its middle is multiplied by"], rows, "ll")

    def _steps_of(self, reversal: Reversal) -> TextTable:
        is_loss = scores(self.network, self.network[reversal.node]) is MIDPOINTS
        rows = []
        for step in reversal.examples:
            if is_loss:
                before = percent(step.before, apart_from=step.after)
                after = percent(step.after, apart_from=step.before)
            else:
                before = plain(step.before, 4)
                after = plain(step.after, 4)
            rows.append([f"{step.better} to {step.worse}", *step.others, before, after])
        inputs = [self._title(reversal.cause)]
        inputs += [self._title(name) for name, _ in reversal.among]
        return TextTable([*inputs, "Mean before", "Mean after"], rows, "l" * len(inputs))

    def _title(self, name: str) -> str:
        return self.network[name].title

    def _where(self, reversal: Reversal) -> str:
        """The states of the other inputs to which a reversal is confined."""
        clauses = []
        for name, states in reversal.among:
            if states != self.network[name].states:
                choices = [self._state(name, state) for state in states]
                clauses.append(f"{self._title(name)} is {listed(choices, 'or')}")
        return "; ".join(clauses) or "Throughout"

    def _state(self, name: str, state: str) -> str:
        node = self.network[name]
        if name == NOMINAL and self.network.can_revise:
            return _class_range(node.states.index(state))
        return state_name(node, state)


def _class_range(place: int) -> str:
    return f"{exact_percent(EDGES[place])} to {exact_percent(EDGES[place + 1])}"
