"""One row of a table, as it was read."""

from dataclasses import dataclass, field
from typing import Any

from riskweb.problems import Findings, Problem


@dataclass
class Row:
    """One row's values by column. An empty, missing or unreadable cell gives None.

    `is_summary` marks a row of totals, once it has been found to be one.
    """

    file: str
    number: int
    findings: Findings
    headings: dict[str, str]
    cells: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    ok: bool = True
    is_summary: bool = False

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def text(self, column: str) -> str:
        return self.values.get(column) or ""

    def refuse(self, column: str, message: str, doubt: str = "") -> None:
        self.ok = False
        problem = Problem(
            message,
            file=self.file,
            row=self.number,
            column=self.headings.get(column) or column,
            found=str(self.cells.get(column, "")),
            doubt=doubt,
        )
        self.findings.problems.append(problem)
