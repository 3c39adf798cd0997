"""Putting a backup in the place of all that a database holds."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from riskweb.backups import tables
from riskweb.backups.writing import FORMAT, MANIFEST
from riskweb.models import Study, User
from riskweb.problems import InputError

# Gives the rows of a model's table.
Source = Callable[[type[Model]], Iterable[Iterable[Any]]]
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ValueError,
    KeyError,
    TypeError,
    RuntimeError,
    NotImplementedError,
)
_STAGING = "staging"


def restore_backup(path: Path, overwrite: bool = False) -> None:
    """Restore wholly or not at all. Raises InputError."""
    try:
        with zipfile.ZipFile(path) as archive:
            migrations = _verified(archive)
            call_command("migrate", verbosity=0)
            if not overwrite and _holds_data():
                raise InputError(
                    "This Riskweb already holds data. "
                    "Back it up, then add --overwrite to replace it all."
                )
            stored = partial(_stored_rows, archive)
            with _upgraded(migrations, stored) as source, transaction.atomic():
                _replace(DEFAULT_DB_ALIAS, tables.known(), source)
                # A session names its user by a number, which may now be someone else's.
                Session.objects.all().delete()
    except (*_DAMAGE, IntegrityError, DataError) as error:
        message = f"{path} is damaged, or is no Riskweb backup ({error}). Nothing was restored."
        raise InputError(message) from None
    except OSError as error:
        message = f"{path} cannot be read ({error.strerror}). Nothing was restored."
        raise InputError(message) from None
    # For what follows every migration, such as working out results that an older Riskweb made.
    call_command("migrate", verbosity=0)


def _holds_data() -> bool:
    return User.objects.exists() or Study.objects.filter(is_example=False).exists()


def _stored_rows(archive: zipfile.ZipFile, model: type[Model]) -> Iterator[list[Any]]:
    with archive.open(f"{model._meta.db_table}.jsonl") as member:
        yield from tables.from_json(model, map(json.loads, member))


def _verified(archive: zipfile.ZipFile) -> tables.Migrations:
    """Check every table against the manifest, and return the migrations that the backup had."""
    manifest = json.loads(archive.read(MANIFEST))
    migrations = sorted((app, name) for app, name in manifest["migrations"])
    if manifest["format"] != FORMAT or not set(migrations) <= set(tables.known()):
        raise InputError(
            "A newer Riskweb made this backup. Upgrade this one first. Nothing was restored."
        )
    models = tables.models_at(migrations)
    for table in models.keys() - tables.PASSING:
        entry = manifest["tables"][table]
        with archive.open(f"{table}.jsonl") as member:
            digest = hashlib.file_digest(member, "sha256")  # type: ignore[call-overload]
        same_rows = digest.hexdigest() == entry["sha256"]
        same_columns = tables.column_names(models[table]) == entry["columns"]
        if not (same_rows and same_columns):
            raise ValueError(f"the table {table} is not as it was written")
    return migrations


def _replace(alias: str, migrations: tables.Migrations, source: Source) -> None:
    """Refill every table. Call it in a transaction, which puts off the check of references."""
    connection = connections[alias]
    models = tables.models_at(migrations)
    with connection.cursor() as cursor:
        for table in models:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
        for table in models.keys() - tables.PASSING:
            tables.insert(models[table], alias, source(models[table]))
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


@contextmanager
def _upgraded(migrations: tables.Migrations, source: Source) -> Iterator[Source]:
    """A backup's rows as today's migrations leave them."""
    if migrations == tables.known():
        yield source
        return
    with _staging_database():
        # They are sorted, so each app keeps its last.
        last_of_app = dict(migrations)
        MigrationExecutor(connections[_STAGING]).migrate(list(last_of_app.items()))
        with transaction.atomic(_STAGING):
            _replace(_STAGING, migrations, source)
        executor = MigrationExecutor(connections[_STAGING])
        executor.migrate(executor.loader.graph.leaf_nodes())
        yield partial(tables.rows_of, alias=_STAGING)


@contextmanager
def _staging_database() -> Iterator[None]:
    with TemporaryDirectory() as folder:
        database = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(Path(folder) / "staging.sqlite3"),
        }
        # Django fills in the other settings only for a set that has a default database.
        completed = connections.configure_settings({DEFAULT_DB_ALIAS: database})
        connections.settings[_STAGING] = completed[DEFAULT_DB_ALIAS]
        try:
            yield
        finally:
            connections[_STAGING].close()
            del connections[_STAGING]
            del connections.settings[_STAGING]
