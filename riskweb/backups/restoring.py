"""Putting a backup in the place of all that a database holds."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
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
    """Wholly or not at all. Raises InputError."""
    try:
        with zipfile.ZipFile(path) as archive, ExitStack() as stack:
            migrations = _verified(archive)
            call_command("migrate", verbosity=0)
            if not overwrite and (
                User.objects.exists() or Study.objects.filter(is_example=False).exists()
            ):
                raise InputError(
                    "This Riskweb already holds data. Back it up, then add --overwrite to replace it all."
                )

            def stored(model: type[Model]) -> Iterator[list[Any]]:
                with archive.open(f"{model._meta.db_table}.jsonl") as member:
                    yield from tables.from_json(model, map(json.loads, member))

            source = (
                stored
                if migrations == tables.known()
                else stack.enter_context(_upgraded(migrations, stored))
            )
            with transaction.atomic():
                _replace(DEFAULT_DB_ALIAS, tables.known(), source)
                # A session names its user by a number, which may now be someone else's.
                Session.objects.all().delete()
    except (*_DAMAGE, IntegrityError, DataError) as error:
        raise InputError(
            f"{path} is damaged, or is no Riskweb backup ({error}). Nothing was restored."
        ) from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Nothing was restored."
        ) from None
    # For what follows every migration, such as working out results that an older Riskweb made.
    call_command("migrate", verbosity=0)


def _verified(archive: zipfile.ZipFile) -> tables.Migrations:
    manifest = json.loads(archive.read(MANIFEST))
    migrations = sorted((app, name) for app, name in manifest["migrations"])
    if manifest["format"] != FORMAT or not set(migrations) <= set(tables.known()):
        raise InputError(
            "A newer Riskweb made this backup. Upgrade this one first. Nothing was restored."
        )
    models = tables.models_at(migrations)
    for table in models.keys() - tables.PASSING:
        listed = manifest["tables"][table]
        with archive.open(f"{table}.jsonl") as member:
            digest = hashlib.file_digest(member, "sha256").hexdigest()  # type: ignore[call-overload]
        if (digest, [field.attname for field in tables.columns(models[table])]) != (
            listed["sha256"],
            listed["columns"],
        ):
            raise ValueError(f"the table {table} is not as it was written")
    return migrations


def _replace(alias: str, migrations: tables.Migrations, source: Source) -> None:
    """Inside a transaction, at whose end the references between tables are checked."""
    connection, models = connections[alias], tables.models_at(migrations)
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
    """An older backup's rows as today's migrations leave them, worked out in a database of its own."""
    with TemporaryDirectory() as folder:
        staging = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(Path(folder) / "staging.sqlite3"),
        }
        connections.settings[_STAGING] = connections.configure_settings(
            {DEFAULT_DB_ALIAS: staging}
        )[DEFAULT_DB_ALIAS]
        try:
            latest = dict(migrations)
            MigrationExecutor(connections[_STAGING]).migrate(list(latest.items()))
            with transaction.atomic(_STAGING):
                _replace(_STAGING, migrations, source)
            executor = MigrationExecutor(connections[_STAGING])
            executor.migrate(executor.loader.graph.leaf_nodes())
            yield lambda model: tables.rows_of(model, _STAGING)
        finally:
            connections[_STAGING].close()
            del connections[_STAGING], connections.settings[_STAGING]
