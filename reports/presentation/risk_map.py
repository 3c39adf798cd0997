"""A campaign's two figures over thickness and concentration, for one ship."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bbn.inputs import CONCENTRATION, SHIP, THICKNESS
from bbn.wording import state_name
from reports.analysis.results import Record
from reports.analysis.standing import WITHIN, Figures, standing_of
from reports.presentation.scenarios import ScenarioDetail
from reports.standings import STANDINGS
from riskweb.wording import exact_percent, percent
from survival.inputs import Campaign

_BOTH_WITHIN = "both-within"
_HELD = ("over", "not-shown")


@dataclass(frozen=True)
class RiskMap:
    detail: ScenarioDetail
    campaign: Campaign
    asked_ship: str = ""

    @property
    def ships(self) -> tuple[str, ...]:
        return self.detail.network[SHIP].states

    def _expected(self, node: str) -> dict[str, float]:
        return dict(zip(self.detail.network[node].states, self.detail.beliefs[node], strict=True))

    @property
    def ship(self) -> str:
        return (
            self.asked_ship
            if self.asked_ship in self.ships
            else max(self.ships, key=self._expected(SHIP).__getitem__)
        )

    @property
    def uses_scenario(self) -> bool:
        return self.detail.scenario.id in self.detail.assessment.snapshot.parts(
            self.campaign.environments
        )

    @cached_property
    def _cells(self) -> dict[tuple[str, str], Record]:
        where = {"campaign": self.campaign.id, "scenario": self.detail.scenario.id, SHIP: self.ship}
        rows = self.detail.assessment.results.rows("risk_map", **where)
        return {(row[CONCENTRATION], row[THICKNESS]): row for row in rows}

    def _status(self, cell: Record) -> str:
        """A cell has no ranges, so it cannot be known to be `within`, and is never green."""
        figures = Figures(published=cell["loss"], cross_check=cell["cross_check"])
        found = standing_of(figures, self.campaign.acceptable_loss)
        return _BOTH_WITHIN if found == WITHIN else STANDINGS[found].tone

    @property
    def thicknesses(self) -> tuple[str, ...]:
        return self.detail.network[THICKNESS].states

    @property
    def rows(self) -> list[tuple[str, list[dict[str, Any]]]]:
        """Each cell with the sides on which the limit runs, and whether it is among the scenario's likeliest ice."""
        cover, thick = self.detail.network[CONCENTRATION], self.thicknesses
        status = [[self._status(self._cells[c, t]) for t in thick] for c in cover.states]
        expected, rows = {node: self._expected(node) for node in (CONCENTRATION, THICKNESS)}, []
        likeliest = max(expected[CONCENTRATION].values()) * max(expected[THICKNESS].values())
        for y, c in enumerate(cover.states):
            cells = []
            for x, t in enumerate(thick):
                sides = {"above": status[max(y - 1, 0)][x], "left": status[y][max(x - 1, 0)]}
                passes = status[y][x] == _BOTH_WITHIN
                edges = [
                    f"limit-{side}"
                    for side, other in sides.items()
                    if (other == _BOTH_WITHIN) != passes
                ]
                cells.append(
                    {
                        "text": percent(self._cells[c, t]["loss"], self.campaign.acceptable_loss),
                        "check": percent(
                            self._cells[c, t]["cross_check"], self.campaign.acceptable_loss
                        ),
                        "over": status[y][x] in _HELD,
                        "classes": " ".join([status[y][x], *edges]),
                        "expected": expected[CONCENTRATION][c] * expected[THICKNESS][t]
                        > likeliest / 2,
                    }
                )
            rows.append((state_name(cover, c), cells))
        return rows

    @property
    def summary(self) -> str:
        scenario, statuses = (
            self.detail.scenario,
            {self._status(cell) for cell in self._cells.values()},
        )
        legs = self.detail.assessment.names[scenario.id if self.uses_scenario else scenario.revises]
        sentence = (
            f"The published figure, and under it the cross-check, for {self.campaign.name} if all its legs in {legs} "
            f"met this ice, with a ship of class {self.ship}."
        )
        limit = exact_percent(self.campaign.acceptable_loss)
        if statuses == {"no-figure"}:
            return f"{sentence} The campaign has no figure, so the map is blank."
        if self.campaign.acceptable_loss is None:
            return f"{sentence} The campaign has no limit to draw."
        if _BOTH_WITHIN not in statuses:
            return f"{sentence} In no ice are both within the limit of {limit}."
        if statuses.isdisjoint(_HELD):
            return (
                f"{sentence} Both are within the limit of {limit} in all ice that gives a figure."
            )
        return f"{sentence} The heavy line is the limit of {limit}: stay on deck in the ice whose figures are bold."
