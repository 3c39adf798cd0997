"""The table `left_out`."""

from collections.abc import Iterable
from typing import Any

from elicitation.inputs import Omission
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row

OMISSIONS = Table("left_out", (Column("source", columns.line), Column("message", columns.text)))


def read_omissions(rows: list[Row]) -> tuple[Omission, ...]:
    return tuple(Omission(source=row["source"], message=row["message"]) for row in rows if row.ok)


def written(omissions: Iterable[Omission]) -> tuple[Table, list[tuple[Any, ...]]]:
    return OMISSIONS, [OMISSIONS.row(vars(omission)) for omission in omissions]
