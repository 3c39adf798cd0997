"""The result tables, which feed the pages, the PDF and every download."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from riskweb.tables.writer import write_csv, write_xlsx

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[Any, ...]
Record = dict[str, Any]
# Its headings and its rows.
Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]

_COLUMNS = {
    "pools": "environment group fault value linear log mean variance experts",
    "survival": "environment group stage distance kaplan_meier weibull low high",
    "weibull": "environment group stage scale shape",
    "mitigations": "fault prior_mean prior_a prior_b posterior_a posterior_b posterior_mean posterior_variance",
    "campaigns": "campaign group stage estimator monitoring loss extrapolated",
    "verdicts": "campaign loss loss_cautious low high acceptable_loss chance_over_limit monitoring_needed standing",
    "cross_checks": "campaign loss low high by_dive by_distance trials_needed after_a_loss unwatched unfixed",
    "shares": "campaign fault share",
    "without_experts": "campaign expert loss cross_check",
    "gap_factors": "campaign reason factor",
    "remedies": "campaign remedy amount loss cross_check enough",
    "remedy_parts": "campaign remedy item count",
    "conventions": "campaign option choice loss",
    "priorities": "campaign fault loss_if_fixed cross_check",
    "fix_plans": "campaign step fault loss cross_check",
    "legs": "campaign mission leg environment count distance at_risk loss",
    "monitoring": "campaign monitoring loss cross_check",
    "flags": "environment fault expert rank probability others_median why",
    "fits": "kind item environment expert a b mean q05 q50 q95",
    "experts": "expert calibration information weight",
    "beliefs": "scenario node state probability",
    "sensitivity": "scenario node worst best worst_state best_state",
    "risk_map": "campaign scenario vessel_class ice_thickness ice_concentration loss cross_check",
    "trees": "tree probability cut_sets q05 q50 q95",
    "events": "tree event probability experts",
    "importance": "tree event birnbaum criticality",
    "cut_sets": "tree rank events size probability",
    "branches": "tree branch probability q05 q50 q95",
    "tree_curves": "tree branch level probability",
    "availability": "path probability low high",
    "phases": "state step first_try reached tries tries_low tries_high lost_here",
    "transition_chances": "from to probability low high before prior_a prior_b posterior_a posterior_b",
    "warnings": "subject message campaign level",
}
COLUMNS = {table: tuple(columns.split()) for table, columns in _COLUMNS.items()}


def _plain(value: Any) -> Any:
    if type(value) is str:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else math.nan
    return math.nan if value is None else value


def _plain_rows(table: str, rows: Iterable[Sequence[Any]]) -> list[Row]:
    """Columns are only ever added at the end, so a row that lacks the last ones has blanks there."""
    blanks = (math.nan,) * len(COLUMNS.get(table, ()))
    return [tuple(map(_plain, row)) + blanks[len(row) :] for row in rows]


class Results(Mapping[str, "pd.DataFrame"]):
    """`results["verdicts"]` is a pandas DataFrame. A blank is NaN, and the table `warnings` says why."""

    def __init__(self, tables: Mapping[str, Iterable[Sequence[Any]]]) -> None:
        self._rows = {table: _plain_rows(table, rows) for table, rows in tables.items()}

    def __getitem__(self, table: str) -> "pd.DataFrame":
        # Imported here because only callers from Python need it, and it doubles the command's start-up.
        import pandas as pd

        return pd.DataFrame(self._rows[table], columns=COLUMNS[table])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def rows(self, table: str, **where: Any) -> list[Record]:
        """The rows whose columns have the given values, as dictionaries."""
        columns, rows = COLUMNS[table], self._rows.get(table, [])
        for column, value in where.items():
            position = columns.index(column)
            rows = [row for row in rows if row[position] == value]
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def csv_files(self) -> dict[str, bytes]:
        return {
            f"{table}.csv": write_csv(COLUMNS[table], rows) for table, rows in self._rows.items()
        }

    def workbook(self, more: Mapping[str, Sheet] | None = None) -> bytes:
        """An .xlsx file with a sheet for each table that has rows, the verdicts first, and then `more` sheets."""
        sheets: dict[str, Sheet] = {}
        for table in dict.fromkeys(["verdicts", "cross_checks", "warnings", *self._rows]):
            if self._rows.get(table) or table == "warnings":
                sheets[table] = COLUMNS[table], self._rows.get(table, [])
        return write_xlsx({**sheets, **(more or {})})

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as CSV."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in self.csv_files().items():
            (Path(folder) / name).write_bytes(content)

    def to_json(self) -> dict[str, Any]:
        """With the columns' names, so that stored results still open once a table has gained a column."""
        return {
            table: {
                "columns": COLUMNS[table],
                "rows": [[None if v != v else v for v in row] for row in rows],
            }
            for table, rows in self._rows.items()
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Results":
        def rows(table: str) -> list[Row]:
            columns, found = tuple(stored[table]["columns"]), stored[table]["rows"]
            if columns != COLUMNS[table]:
                found = [
                    list(map(dict(zip(columns, row, strict=True)).get, COLUMNS[table]))
                    for row in found
                ]
            return [
                tuple([math.nan if v is None else v for v in row] if None in row else row)
                for row in found
            ]

        # Past the constructor, since these values are plain already and a page is waiting.
        opened = cls({})
        opened._rows = {table: rows(table) for table in COLUMNS if table in stored}
        return opened
