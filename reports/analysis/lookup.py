"""Looking rows up in the result tables, typed by the table's name."""

from typing import Any, Literal, overload

from reports.analysis.rows import (
    COLUMNS,
    AvailabilityRow,
    BeliefRow,
    BranchRow,
    CampaignRow,
    ConventionRow,
    CrossCheckRow,
    CutSetRow,
    EventRow,
    ExpertRow,
    FitRow,
    FixPlanRow,
    FlagRow,
    GapFactorRow,
    ImportanceRow,
    LegRow,
    MitigationRow,
    MonitoringRow,
    PhaseRow,
    PoolRow,
    PriorityRow,
    RemedyPartRow,
    RemedyRow,
    RiskMapRow,
    Row,
    SensitivityRow,
    ShareRow,
    SurvivalRow,
    TransitionRow,
    TreeCurveRow,
    TreeRow,
    VerdictRow,
    WarningRow,
    WeibullRow,
    WithoutExpertRow,
)


class Lookup:
    _rows: dict[str, list[Row]]

    @overload
    def rows(self, table: Literal["pools"], **where: Any) -> list[PoolRow]: ...
    @overload
    def rows(self, table: Literal["survival"], **where: Any) -> list[SurvivalRow]: ...
    @overload
    def rows(self, table: Literal["weibull"], **where: Any) -> list[WeibullRow]: ...
    @overload
    def rows(self, table: Literal["mitigations"], **where: Any) -> list[MitigationRow]: ...
    @overload
    def rows(self, table: Literal["campaigns"], **where: Any) -> list[CampaignRow]: ...
    @overload
    def rows(self, table: Literal["verdicts"], **where: Any) -> list[VerdictRow]: ...
    @overload
    def rows(self, table: Literal["cross_checks"], **where: Any) -> list[CrossCheckRow]: ...
    @overload
    def rows(self, table: Literal["shares"], **where: Any) -> list[ShareRow]: ...
    @overload
    def rows(self, table: Literal["without_experts"], **where: Any) -> list[WithoutExpertRow]: ...
    @overload
    def rows(self, table: Literal["gap_factors"], **where: Any) -> list[GapFactorRow]: ...
    @overload
    def rows(self, table: Literal["remedies"], **where: Any) -> list[RemedyRow]: ...
    @overload
    def rows(self, table: Literal["remedy_parts"], **where: Any) -> list[RemedyPartRow]: ...
    @overload
    def rows(self, table: Literal["conventions"], **where: Any) -> list[ConventionRow]: ...
    @overload
    def rows(self, table: Literal["priorities"], **where: Any) -> list[PriorityRow]: ...
    @overload
    def rows(self, table: Literal["fix_plans"], **where: Any) -> list[FixPlanRow]: ...
    @overload
    def rows(self, table: Literal["legs"], **where: Any) -> list[LegRow]: ...
    @overload
    def rows(self, table: Literal["monitoring"], **where: Any) -> list[MonitoringRow]: ...
    @overload
    def rows(self, table: Literal["flags"], **where: Any) -> list[FlagRow]: ...
    @overload
    def rows(self, table: Literal["fits"], **where: Any) -> list[FitRow]: ...
    @overload
    def rows(self, table: Literal["experts"], **where: Any) -> list[ExpertRow]: ...
    @overload
    def rows(self, table: Literal["beliefs"], **where: Any) -> list[BeliefRow]: ...
    @overload
    def rows(self, table: Literal["sensitivity"], **where: Any) -> list[SensitivityRow]: ...
    @overload
    def rows(self, table: Literal["risk_map"], **where: Any) -> list[RiskMapRow]: ...
    @overload
    def rows(self, table: Literal["trees"], **where: Any) -> list[TreeRow]: ...
    @overload
    def rows(self, table: Literal["events"], **where: Any) -> list[EventRow]: ...
    @overload
    def rows(self, table: Literal["importance"], **where: Any) -> list[ImportanceRow]: ...
    @overload
    def rows(self, table: Literal["cut_sets"], **where: Any) -> list[CutSetRow]: ...
    @overload
    def rows(self, table: Literal["branches"], **where: Any) -> list[BranchRow]: ...
    @overload
    def rows(self, table: Literal["tree_curves"], **where: Any) -> list[TreeCurveRow]: ...
    @overload
    def rows(self, table: Literal["availability"], **where: Any) -> list[AvailabilityRow]: ...
    @overload
    def rows(self, table: Literal["phases"], **where: Any) -> list[PhaseRow]: ...
    @overload
    def rows(self, table: Literal["transition_chances"], **where: Any) -> list[TransitionRow]: ...
    @overload
    def rows(self, table: Literal["warnings"], **where: Any) -> list[WarningRow]: ...
    @overload
    def rows(self, table: str, **where: Any) -> list[Any]: ...

    def rows(self, table: str, **where: Any) -> list[Any]:
        """The rows whose columns have the given values, as dictionaries of the types in `rows.py`.

        A blank is NaN, and so matches nothing. A table that these results lack has no rows. An
        unknown table raises KeyError, and an unknown column ValueError.
        """
        columns = COLUMNS[table]
        matching = self._rows.get(table, [])
        for column, value in where.items():
            position = columns.index(column)
            matching = [row for row in matching if row[position] == value]
        return [dict(zip(columns, row, strict=True)) for row in matching]
