"""The result tables' rows. Each type's fields are its table's columns, in order.

A blank is NaN, so a count that can be blank is typed as a float. docs/formats.md says what the
columns mean. Add a column only at the end.
"""

from collections.abc import Mapping
from typing import Any, TypedDict

# A row as `Results` takes it: its values in the order of its table's columns.
Row = tuple[Any, ...]


class PoolRow(TypedDict):
    environment: str
    group: str
    fault: str
    value: float
    linear: float
    log: float
    mean: float
    variance: float
    experts: float


class SurvivalRow(TypedDict):
    environment: str
    group: str
    stage: str
    distance: float
    kaplan_meier: float
    weibull: float
    low: float
    high: float


class WeibullRow(TypedDict):
    environment: str
    group: str
    stage: str
    scale: float
    shape: float


class MitigationRow(TypedDict):
    fault: str
    prior_mean: float
    prior_a: float
    prior_b: float
    posterior_a: float
    posterior_b: float
    posterior_mean: float
    posterior_variance: float


class CampaignRow(TypedDict):
    campaign: str
    group: str
    stage: str
    estimator: str
    monitoring: float
    loss: float
    extrapolated: bool


class VerdictRow(TypedDict):
    campaign: str
    loss: float
    loss_cautious: float
    low: float
    high: float
    acceptable_loss: float
    chance_over_limit: float
    monitoring_needed: float
    standing: str


class CrossCheckRow(TypedDict):
    campaign: str
    loss: float
    low: float
    high: float
    by_dive: float
    by_distance: float
    trials_needed: float
    after_a_loss: float
    unwatched: float
    unfixed: float


class ShareRow(TypedDict):
    campaign: str
    fault: str
    share: float


class WithoutExpertRow(TypedDict):
    campaign: str
    expert: str
    loss: float
    cross_check: float


class GapFactorRow(TypedDict):
    campaign: str
    reason: str
    factor: float


class RemedyRow(TypedDict):
    campaign: str
    remedy: str
    amount: float
    loss: float
    cross_check: float
    enough: bool


class RemedyPartRow(TypedDict):
    campaign: str
    remedy: str
    item: str
    count: int


class ConventionRow(TypedDict):
    campaign: str
    option: str
    choice: str
    loss: float


class PriorityRow(TypedDict):
    campaign: str
    fault: str
    loss_if_fixed: float
    cross_check: float


class FixPlanRow(TypedDict):
    campaign: str
    step: int
    fault: str
    loss: float
    cross_check: float


class LegRow(TypedDict):
    campaign: str
    mission: int
    leg: int
    environment: str
    count: int
    distance: float
    at_risk: float
    loss: float


class MonitoringRow(TypedDict):
    campaign: str
    monitoring: float
    loss: float
    cross_check: float


class FlagRow(TypedDict):
    environment: str
    fault: str
    expert: str
    rank: int
    probability: float
    others_median: float
    why: str


class FitRow(TypedDict):
    kind: str
    item: str
    environment: str
    expert: str
    a: float
    b: float
    mean: float
    q05: float
    q50: float
    q95: float


class ExpertRow(TypedDict):
    expert: str
    calibration: float
    information: float
    weight: float


class BeliefRow(TypedDict):
    scenario: str
    node: str
    state: str
    probability: float


class SensitivityRow(TypedDict):
    scenario: str
    node: str
    worst: float
    best: float
    worst_state: str
    best_state: str


class RiskMapRow(TypedDict):
    campaign: str
    scenario: str
    vessel_class: str
    ice_thickness: str
    ice_concentration: str
    loss: float
    cross_check: float


class TreeRow(TypedDict):
    tree: str
    probability: float
    cut_sets: float
    q05: float
    q50: float
    q95: float


class EventRow(TypedDict):
    tree: str
    event: str
    probability: float
    experts: int


class ImportanceRow(TypedDict):
    tree: str
    event: str
    birnbaum: float
    criticality: float


class CutSetRow(TypedDict):
    tree: str
    rank: int
    events: str
    size: int
    probability: float


class BranchRow(TypedDict):
    tree: str
    branch: str
    probability: float
    q05: float
    q50: float
    q95: float


class TreeCurveRow(TypedDict):
    tree: str
    branch: str
    level: float
    probability: float


class AvailabilityRow(TypedDict):
    path: str
    probability: float
    low: float
    high: float


class PhaseRow(TypedDict):
    state: str
    step: float
    first_try: float
    reached: float
    tries: float
    tries_low: float
    tries_high: float
    lost_here: float


# Written as a call because `from` is a keyword.
TransitionRow = TypedDict(
    "TransitionRow",
    {
        "from": str,
        "to": str,
        "probability": float,
        "low": float,
        "high": float,
        "before": float,
        "prior_a": float,
        "prior_b": float,
        "posterior_a": float,
        "posterior_b": float,
    },
)


class WarningRow(TypedDict):
    subject: str
    message: str
    campaign: str
    level: str


_TYPES = {
    "pools": PoolRow,
    "survival": SurvivalRow,
    "weibull": WeibullRow,
    "mitigations": MitigationRow,
    "campaigns": CampaignRow,
    "verdicts": VerdictRow,
    "cross_checks": CrossCheckRow,
    "shares": ShareRow,
    "without_experts": WithoutExpertRow,
    "gap_factors": GapFactorRow,
    "remedies": RemedyRow,
    "remedy_parts": RemedyPartRow,
    "conventions": ConventionRow,
    "priorities": PriorityRow,
    "fix_plans": FixPlanRow,
    "legs": LegRow,
    "monitoring": MonitoringRow,
    "flags": FlagRow,
    "fits": FitRow,
    "experts": ExpertRow,
    "beliefs": BeliefRow,
    "sensitivity": SensitivityRow,
    "risk_map": RiskMapRow,
    "trees": TreeRow,
    "events": EventRow,
    "importance": ImportanceRow,
    "cut_sets": CutSetRow,
    "branches": BranchRow,
    "tree_curves": TreeCurveRow,
    "availability": AvailabilityRow,
    "phases": PhaseRow,
    "transition_chances": TransitionRow,
    "warnings": WarningRow,
}
COLUMNS = {table: tuple(row_type.__annotations__) for table, row_type in _TYPES.items()}


def in_order(table: str, row: Mapping[str, Any]) -> Row:
    """A row that was filled in by name, as its table holds it."""
    return tuple([row[column] for column in COLUMNS[table]])
