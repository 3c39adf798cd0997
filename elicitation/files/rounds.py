"""The tables that record how the elicitation went: `rounds`, `queries` and `clarifications`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from elicitation.files.answers import (
    ANY_ENVIRONMENT,
    EXPERT,
    FORM,
    ITEM,
    KIND,
    MOST_ROUNDS,
    read_quantity,
)
from elicitation.files.context import Known
from elicitation.files.fault_log import FAULT
from elicitation.inputs import DIRECT, Clarification, Elicitation, Query, Round
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import refuse_repeats

_ROUND = Column("round", columns.whole(1, MOST_ROUNDS))

ROUNDS = Table(
    "rounds",
    (
        _ROUND,
        Column("open", columns.flag, optional=True),
        Column("asks", columns.choice("all", "queries", "workshop"), optional=True),
        Column("reveals", columns.choice("nothing", "pool", "answers"), optional=True),
    ),
)
QUERIES = Table(
    "queries",
    (
        EXPERT,
        KIND,
        ITEM,
        ANY_ENVIRONMENT,
        _ROUND,
        FORM,
        Column("message", columns.text, optional=True),
    ),
)
CLARIFICATIONS = Table(
    "clarifications",
    (FAULT, EXPERT, Column("question", columns.text), Column("reply", columns.text, optional=True)),
)


def read_rounds(rows: list[Row]) -> list[Round]:
    refuse_repeats(rows, ["round"])
    return [
        Round(
            number=row["round"],
            open=bool(row["open"]),
            asks=row["asks"] or "all",
            reveals=row["reveals"] or "nothing",
        )
        for row in rows
        if row.ok
    ]


def read_queries(rows: list[Row], known: Known) -> list[Query]:
    queries = []
    for row in rows:
        expert = known.expert(row)
        quantity = read_quantity(row, known)
        query = Query(
            expert=expert,
            quantity=quantity,
            round=row["round"],
            form=row["form"] or DIRECT,
            message=row.text("message"),
        )
        queries.append(query)
    refuse_repeats(rows, ["expert", "kind", "item", "environment", "round"])
    return [query for query, row in zip(queries, rows, strict=True) if row.ok]


def read_clarifications(rows: list[Row], known: Known) -> list[Clarification]:
    clarifications = []
    for row in rows:
        fault = known.faults.resolve(row, "fault")
        expert = known.expert(row)
        clarification = Clarification(
            fault=fault, expert=expert, question=row.text("question"), reply=row.text("reply")
        )
        clarifications.append(clarification)
    return clarifications


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    rounds = [asdict(round_) | {"round": round_.number} for round_ in study.rounds]
    yield ROUNDS, [ROUNDS.row(cells) for cells in rounds]

    queries = [asdict(query) | query.quantity._asdict() for query in study.queries]
    yield QUERIES, [QUERIES.row(cells) for cells in queries]

    yield CLARIFICATIONS, [CLARIFICATIONS.row(asdict(request)) for request in study.clarifications]
