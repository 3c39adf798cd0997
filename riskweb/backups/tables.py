"""A database's tables as plain rows, at whatever migration it has reached."""

import base64
import datetime
import uuid
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.db import connections
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

APPS = ("riskweb", "elicitation", "survival", "bbn", "availability", "reports")
# They say nothing about any study, and last minutes.
PASSING = ("riskweb_attempt", "riskweb_receipt")
Migrations = list[tuple[str, str]]
_READERS: dict[str, Any] = {
    "BinaryField": base64.b64decode,
    "DateField": datetime.date.fromisoformat,
    "DateTimeField": datetime.datetime.fromisoformat,
    "UUIDField": uuid.UUID,
}


def applied(alias: str) -> Migrations:
    return sorted(
        key for key in MigrationLoader(connections[alias]).applied_migrations if key[0] in APPS
    )


def known() -> Migrations:
    return sorted(key for key in MigrationLoader(None).graph.nodes if key[0] in APPS)


def models_at(migrations: Migrations) -> dict[str, type[Model]]:
    """By table."""
    registry: Apps = MigrationLoader(None).project_state(migrations).apps
    found = (
        model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.app_label in APPS
    )
    return {model._meta.db_table: model for model in found}


def columns(model: type[Model]) -> list["Field[Any, Any]"]:
    return sorted(model._meta.concrete_fields, key=lambda field: field.attname)


def plain(value: Any) -> str:
    """For what JSON has no form of."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def rows_of(model: type[Model], alias: str) -> Iterator[tuple[Any, ...]]:
    fields = columns(model)
    # A row with a PDF in it is large.
    chunk = 10 if any(field.get_internal_type() == "BinaryField" for field in fields) else 2000
    return (
        model._base_manager.using(alias)
        .order_by("pk")
        .values_list(*(f.attname for f in fields))
        .iterator(chunk)
    )


def from_json(model: type[Model], rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
    readers = [_READERS.get(field.get_internal_type()) for field in columns(model)]
    return (
        [read(v) if read and v is not None else v for read, v in zip(readers, row, strict=True)]
        for row in rows
    )


def insert(model: type[Model], alias: str, rows: Iterable[Iterable[Any]]) -> None:
    """In SQL, since the ORM would stamp each row with the time of the restore."""
    connection, fields, waiting = connections[alias], columns(model), iter(rows)
    names = ", ".join(connection.ops.quote_name(field.column or "") for field in fields)
    sql = (
        f"INSERT INTO {connection.ops.quote_name(model._meta.db_table)} ({names}) VALUES "
        f"({', '.join(['%s'] * len(fields))})"
    )
    with connection.cursor() as cursor:
        while batch := list(islice(waiting, 200)):
            cursor.executemany(
                sql,
                [
                    [f.get_db_prep_save(v, connection) for f, v in zip(fields, row, strict=True)]
                    for row in batch
                ],
            )
