"""A campaign's two figures over thickness and concentration, for one ship."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypedDict

from bbn.inputs import CONCENTRATION, SHIP, THICKNESS
from bbn.wording import state_name
from reports.analysis.rows import RiskMapRow
from reports.analysis.standing import WITHIN, Figures, standing_of
from reports.presentation.scenarios import ScenarioDetail
from reports.presentation.verdicts import NO_FIGURE, NOT_SHOWN, OVER
from reports.standings import STANDINGS
from riskweb.wording import exact_percent, percent
from survival.inputs import Campaign

_BOTH_WITHIN = "both-within"
_HELD = (OVER, NOT_SHOWN)


class MapCell(TypedDict):
    """The published figure as `text`, and the cross-check as `check`."""

    text: str
    check: str
    # Whether the campaign is held back in this ice.
    over: bool
    # Its status, and the sides on which the limit runs.
    classes: str
    # Whether it is among the scenario's likeliest ice.
    expected: bool


class MapRow(NamedTuple):
    """One concentration of ice, with a cell for each thickness."""

    concentration: str
    cells: list[MapCell]


class _Ice(NamedTuple):
    concentration: str
    thickness: str


@dataclass(frozen=True)
class RiskMap:
    detail: ScenarioDetail
    campaign: Campaign
    asked_ship: str = ""

    @property
    def ships(self) -> tuple[str, ...]:
        return self.detail.network[SHIP].states

    @property
    def thicknesses(self) -> tuple[str, ...]:
        return self.detail.network[THICKNESS].states

    def _chances(self, node: str) -> dict[str, float]:
        """The scenario's chance of each of a node's states."""
        states = self.detail.network[node].states
        return dict(zip(states, self.detail.beliefs[node], strict=True))

    @property
    def ship(self) -> str:
        """The one asked for, or else the scenario's likeliest."""
        if self.asked_ship in self.ships:
            return self.asked_ship
        chances = self._chances(SHIP)
        return max(self.ships, key=lambda ship: chances[ship])

    @property
    def uses_scenario(self) -> bool:
        used = self.detail.assessment.snapshot.parts(self.campaign.environments)
        return self.detail.scenario.id in used

    @cached_property
    def _figures(self) -> dict[_Ice, RiskMapRow]:
        rows = self.detail.assessment.results.rows(
            "risk_map",
            campaign=self.campaign.id,
            scenario=self.detail.scenario.id,
            vessel_class=self.ship,
        )
        figures = {}
        for row in rows:
            ice = _Ice(concentration=row["ice_concentration"], thickness=row["ice_thickness"])
            figures[ice] = row
        return figures

    @cached_property
    def _statuses(self) -> dict[_Ice, str]:
        return {ice: self._status(row) for ice, row in self._figures.items()}

    def _status(self, row: RiskMapRow) -> str:
        """A cell has no ranges, so it cannot be known to be `within`, and is never green."""
        figures = Figures(published=row["loss"], cross_check=row["cross_check"])
        standing = standing_of(figures, self.campaign.acceptable_loss)
        if standing == WITHIN:
            return _BOTH_WITHIN
        return STANDINGS[standing].tone

    @cached_property
    def _likely_ice(self) -> set[_Ice]:
        """All that is more than half as likely as the likeliest."""
        concentrations = self._chances(CONCENTRATION)
        thicknesses = self._chances(THICKNESS)
        likeliest = max(concentrations.values()) * max(thicknesses.values())
        likely = set()
        for ice in self._figures:
            chance = concentrations[ice.concentration] * thicknesses[ice.thickness]
            if chance > likeliest / 2:
                likely.add(ice)
        return likely

    @property
    def rows(self) -> list[MapRow]:
        node = self.detail.network[CONCENTRATION]
        rows = []
        for y, concentration in enumerate(node.states):
            cells = []
            for x, thickness in enumerate(self.thicknesses):
                ice = _Ice(concentration=concentration, thickness=thickness)
                neighbours = {}
                if y > 0:
                    neighbours["above"] = ice._replace(concentration=node.states[y - 1])
                if x > 0:
                    neighbours["left"] = ice._replace(thickness=self.thicknesses[x - 1])
                cells.append(self._cell(ice, neighbours))
            rows.append(MapRow(state_name(node, concentration), cells))
        return rows

    def _cell(self, ice: _Ice, neighbours: dict[str, _Ice]) -> MapCell:
        status = self._statuses[ice]
        passes = status == _BOTH_WITHIN
        classes = [status]
        for side, neighbour in neighbours.items():
            neighbour_passes = self._statuses[neighbour] == _BOTH_WITHIN
            if neighbour_passes != passes:
                classes.append(f"limit-{side}")
        figures = self._figures[ice]
        limit = self.campaign.acceptable_loss
        return MapCell(
            text=percent(figures["loss"], apart_from=limit),
            check=percent(figures["cross_check"], apart_from=limit),
            over=status in _HELD,
            classes=" ".join(classes),
            expected=ice in self._likely_ice,
        )

    @property
    def summary(self) -> str:
        scenario = self.detail.scenario
        environment = scenario.id if self.uses_scenario else scenario.revises
        return (
            f"The published figure, and under it the cross-check, for {self.campaign.name} "
            f"if all its legs in {self.detail.assessment.names[environment]} met this ice, "
            f"with a ship of class {self.ship}. {self._against_limit}"
        )

    @property
    def _against_limit(self) -> str:
        statuses = set(self._statuses.values())
        if statuses == {NO_FIGURE}:
            return "The campaign has no figure, so the map is blank."
        if self.campaign.acceptable_loss is None:
            return "The campaign has no limit to draw."
        limit = exact_percent(self.campaign.acceptable_loss)
        if _BOTH_WITHIN not in statuses:
            return f"In no ice are both within the limit of {limit}."
        if statuses.isdisjoint(_HELD):
            return f"Both are within the limit of {limit} in all ice that gives a figure."
        return (
            f"The heavy line is the limit of {limit}: "
            "stay on deck in the ice whose figures are bold."
        )
