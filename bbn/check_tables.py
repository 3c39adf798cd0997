"""The network check's details, for its page and for reports."""

from dataclasses import dataclass
from functools import cached_property

from bbn.inputs import NOMINAL, Network
from bbn.methods.checks import Check, Reversal, check_network, scores
from bbn.methods.revision import EDGES, MIDPOINTS
from bbn.wording import findings, state_name
from riskweb.display import TextTable
from riskweb.wording import exact_percent, listed, percent, plain

_ROWS = 200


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
        return sum(bool(node.order) for node in self.network.nodes)

    @property
    def off_rows(self) -> TextTable:
        rows = [
            [self._title(row.node), ", ".join(row.given) or "Its prior", plain(row.total)]
            for row in self.check.off_rows[:_ROWS]
        ]
        return TextTable(["Node", "Row", "Sums to"], rows, "ll")

    def _title(self, name: str) -> str:
        return self.network[name].title

    def _where(self, reversal: Reversal) -> str:
        narrowed = [
            (name, states) for name, states in reversal.among if states != self.network[name].states
        ]
        each = (
            f"{self._title(name)} is {listed((self._state(name, s) for s in own), 'or')}"
            for name, own in narrowed
        )
        return "; ".join(each) or "Throughout"

    def _state(self, name: str, state: str) -> str:
        if name == NOMINAL and self.network.can_revise:
            place = self.network[name].states.index(state)
            return f"{exact_percent(EDGES[place])} to {exact_percent(EDGES[place + 1])}"
        return state_name(self.network[name], state)

    @property
    def reversals(self) -> TextTable:
        rows = [
            [
                self._title(r.cause),
                self._title(r.node),
                f"{r.wrong:,} of {r.steps:,}",
                self._where(r),
            ]
            for r in self.check.reversals[:_ROWS]
        ]
        return TextTable(
            ["A worse", "Gives a better", "In these cases", "Only where"],
            rows,
            "llrw",
            stacked=True,
        )

    @property
    def steps(self) -> list[tuple[str, TextTable]]:
        """The largest steps of each reversal."""
        found = []
        for each in self.check.reversals[:_ROWS]:
            shown = (
                percent
                if scores(self.network, self.network[each.node]) is MIDPOINTS
                else lambda v, _: plain(v, 4)
            )
            rows = [
                [
                    f"{s.better} to {s.worse}",
                    *s.others,
                    shown(s.before, s.after),
                    shown(s.after, s.before),
                ]
                for s in each.examples
            ]
            headings = [
                *map(self._title, (each.cause, *dict(each.among))),
                "Mean before",
                "Mean after",
            ]
            found.append(
                (
                    f"{headings[0]} on {self._title(each.node)}",
                    TextTable(headings, rows, "l" * (len(headings) - 2)),
                )
            )
        return found

    @property
    def reference(self) -> TextTable:
        classes = zip(
            self.network[NOMINAL].states, EDGES, EDGES[1:], self.check.factors, strict=False
        )
        rows = [
            [name, f"{exact_percent(a)} to {exact_percent(b)}", plain(factor, 2)]
            for name, a, b, factor in classes
        ]
        return TextTable(["Class", "Chance of loss", "Its middle is multiplied by"], rows, "ll")
