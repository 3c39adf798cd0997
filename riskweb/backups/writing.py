"""Making a backup: a zip with a file of JSON lines for each table, and a manifest of hashes."""

import hashlib
import json
import os
import zipfile
from importlib.metadata import version
from pathlib import Path
from tempfile import mkstemp
from typing import IO, Any

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model
from django.utils import timezone

from riskweb.backups import tables
from riskweb.problems import InputError
from riskweb.studies.history import one_instant

MANIFEST = "riskweb-backup.json"
FORMAT = 1


def write_backup(path: Path) -> dict[str, int]:
    """Save the database as it stood at one instant, while others go on writing to it.

    Returns the number of rows in each table.
    """
    migrations = tables.applied(DEFAULT_DB_ALIAS)
    if not migrations:
        raise InputError(
            "There is no Riskweb here to back up. "
            "Name its data folder with --data, or set DATABASE_URL."
        )
    # Written aside and then moved, so that a full disk leaves nothing that looks like a backup.
    descriptor, aside = mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb", buffering=0) as file:
            entries = _write_archive(file, migrations)
            os.fsync(descriptor)
        # Only now, since Windows moves no file that is open.
        Path(aside).replace(path)
    finally:
        Path(aside).unlink(missing_ok=True)
    return {table: entry["rows"] for table, entry in entries.items()}


def _write_archive(file: IO[bytes], migrations: tables.Migrations) -> dict[str, dict[str, Any]]:
    """Returns each table's entry in the manifest."""
    models = tables.models_at(migrations)
    entries = {}
    with (
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
        one_instant(),
    ):
        for table in sorted(models.keys() - tables.PASSING):
            entries[table] = _write_table(archive, models[table])
        manifest = {
            "format": FORMAT,
            "riskweb": version("riskweb"),
            "made": timezone.now().isoformat(),
            "migrations": migrations,
            "tables": entries,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return entries


def _write_table(archive: zipfile.ZipFile, model: type[Model]) -> dict[str, Any]:
    """Returns the table's entry in the manifest."""
    digest = hashlib.sha256()
    row_count = 0
    with archive.open(f"{model._meta.db_table}.jsonl", "w", force_zip64=True) as member:
        for row in tables.rows_of(model, DEFAULT_DB_ALIAS):
            line = json.dumps(row, default=tables.plain).encode() + b"\n"
            member.write(line)
            digest.update(line)
            row_count += 1
    return {"columns": tables.column_names(model), "rows": row_count, "sha256": digest.hexdigest()}
