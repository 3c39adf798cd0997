"""Making a backup: a zip with a file of JSON lines for each table, and a manifest of their hashes."""

import hashlib
import json
import os
import zipfile
from importlib.metadata import version
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.db import DEFAULT_DB_ALIAS
from django.utils import timezone

from riskweb.backups import tables
from riskweb.problems import InputError
from riskweb.studies.history import one_instant

MANIFEST, FORMAT = "riskweb-backup.json", 1


def write_backup(path: Path) -> dict[str, int]:
    """The database as it stood at one instant, while others go on writing to it. Returns each table's rows."""
    if not (migrations := tables.applied(DEFAULT_DB_ALIAS)):
        raise InputError(
            "There is no Riskweb here to back up. Name its data folder with --data, or set DATABASE_URL."
        )
    models, listed = tables.models_at(migrations), dict[str, Any]()
    # Written aside and then moved, so that a full disk leaves nothing that looks like a backup.
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", buffering=0) as file:
        with (
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
            one_instant(),
        ):
            for table in sorted(models.keys() - tables.PASSING):
                digest, count = hashlib.sha256(), 0
                with archive.open(f"{table}.jsonl", "w", force_zip64=True) as member:
                    for row in tables.rows_of(models[table], DEFAULT_DB_ALIAS):
                        member.write(line := json.dumps(row, default=tables.plain).encode() + b"\n")
                        digest.update(line)
                        count += 1
                names = [field.attname for field in tables.columns(models[table])]
                listed[table] = {"columns": names, "rows": count, "sha256": digest.hexdigest()}
            about = {
                "format": FORMAT,
                "riskweb": version("riskweb"),
                "made": timezone.now().isoformat(),
            }
            archive.writestr(
                MANIFEST, json.dumps(about | {"migrations": migrations, "tables": listed}, indent=1)
            )
        os.fsync(file.fileno())
        Path(file.name).replace(path)
        # For the temporary file to delete as it closes.
        Path(file.name).touch()
    return {table: each["rows"] for table, each in listed.items()}
