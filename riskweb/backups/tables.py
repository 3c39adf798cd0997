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

# `migrate` makes Django's permissions and content types afresh, and a restore ends all sessions.
_LEFT_OUT = {"auth", "contenttypes", "sessions"}
# The apps that a backup holds: every other one that has migrations. Their order means nothing,
# since a restore checks the references between tables only when all are filled.
APPS = tuple(sorted(MigrationLoader(None).migrated_apps - _LEFT_OUT))
# Tables that say nothing about any study, and whose rows last minutes.
PASSING = ("riskweb_attempt", "riskweb_receipt")
# Each is an app's label and a migration's name.
Migrations = list[tuple[str, str]]
_READERS: dict[str, Any] = {
    "BinaryField": base64.b64decode,
    "DateField": datetime.date.fromisoformat,
    "DateTimeField": datetime.datetime.fromisoformat,
    "UUIDField": uuid.UUID,
}


def applied(alias: str) -> Migrations:
    """The migrations that a database has had."""
    return _of_our_apps(MigrationLoader(connections[alias]).applied_migrations)


def known() -> Migrations:
    """The migrations that this code has."""
    return _of_our_apps(MigrationLoader(None).graph.nodes)


def _of_our_apps(migrations: Iterable[tuple[str, str]]) -> Migrations:
    return sorted((app, name) for app, name in migrations if app in APPS)


def models_at(migrations: Migrations) -> dict[str, type[Model]]:
    """The models as these migrations leave them, by table."""
    registry: Apps = MigrationLoader(None).project_state(migrations).apps
    models = registry.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.app_label in APPS}


def columns(model: type[Model]) -> list["Field[Any, Any]"]:
    """The model's fields, in the order of the values in each of its rows."""
    return sorted(model._meta.concrete_fields, key=lambda field: field.attname)


def column_names(model: type[Model]) -> list[str]:
    return [field.attname for field in columns(model)]


def plain(value: Any) -> str:
    """Text for a value that JSON has no form of."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def rows_of(model: type[Model], alias: str) -> Iterator[tuple[Any, ...]]:
    has_files = any(field.get_internal_type() == "BinaryField" for field in columns(model))
    rows = model._base_manager.using(alias).order_by("pk").values_list(*column_names(model))
    # A row with a PDF in it is large.
    return rows.iterator(chunk_size=10 if has_files else 2000)


def from_json(model: type[Model], rows: Iterable[list[Any]]) -> Iterator[list[Any]]:
    """The rows, with each value that `plain` wrote as text read back."""
    readers = [_READERS.get(field.get_internal_type()) for field in columns(model)]
    for row in rows:
        values = []
        for read, value in zip(readers, row, strict=True):
            if read and value is not None:
                value = read(value)
            values.append(value)
        yield values


def insert(model: type[Model], alias: str, rows: Iterable[Iterable[Any]]) -> None:
    """Add rows in SQL, since the ORM would stamp each with the time of the restore."""
    connection = connections[alias]
    fields = columns(model)
    table = connection.ops.quote_name(model._meta.db_table)
    names = ", ".join(connection.ops.quote_name(field.column or "") for field in fields)
    placeholders = ", ".join(["%s"] * len(fields))
    sql = f"INSERT INTO {table} ({names}) VALUES ({placeholders})"

    def for_database(row: Iterable[Any]) -> list[Any]:
        pairs = zip(fields, row, strict=True)
        return [field.get_db_prep_save(value, connection) for field, value in pairs]

    waiting = map(for_database, rows)
    with connection.cursor() as cursor:
        while batch := list(islice(waiting, 200)):
            cursor.executemany(sql, batch)
