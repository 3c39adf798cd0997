"""The tables that record how the elicitation went: `rounds`, `queries` and `clarifications`."""

from collections.abc import Iterator
from dataclasses import astuple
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
        Round(row["round"], bool(row["open"]), row["asks"] or "all", row["reveals"] or "nothing")
        for row in rows
        if row.ok
    ]


def read_queries(rows: list[Row], known: Known) -> list[Query]:
    queries = [
        Query(
            known.expert(row),
            read_quantity(row, known),
            row["round"],
            row["form"] or DIRECT,
            row.text("message"),
        )
        for row in rows
    ]
    refuse_repeats(rows, ["expert", "kind", "item", "environment", "round"])
    return [query for query, row in zip(queries, rows, strict=True) if row.ok]


def read_clarifications(rows: list[Row], known: Known) -> list[Clarification]:
    return [
        Clarification(
            known.faults.resolve(row, "fault"),
            known.expert(row),
            row.text("question"),
            row.text("reply"),
        )
        for row in rows
    ]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    yield ROUNDS, [astuple(each) for each in study.rounds]
    yield (
        QUERIES,
        [
            (query.expert, *query.quantity, query.round, query.form, query.message)
            for query in study.queries
        ],
    )
    yield CLARIFICATIONS, [astuple(each) for each in study.clarifications]
