"""From a snapshot to its files. Equal snapshots give equal bytes."""

import os
import tomllib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w

import survival.files
from elicitation.files import answers, calibration, fault_log, people, rounds, workshops
from reports.folder.sections import FILE
from reports.folder.settings import FORMAT
from reports.snapshot import DETAILS, Snapshot
from riskweb.archives import zipped
from riskweb.tables.writer import write_csv


def study_files(snapshot: Snapshot) -> dict[str, bytes]:
    files = {kept.name: kept.content for kept in snapshot.kept}
    settings = _settings(snapshot) | tomllib.loads(files.get(FILE, b"").decode())
    files[FILE] = tomli_w.dumps(settings).encode()
    tables = [
        table
        for subject in (fault_log, answers, people, rounds, calibration, workshops)
        for table in subject.written(snapshot)
    ]
    for table, rows in [*tables, survival.files.written(snapshot.mitigations)]:
        if rows:
            files[f"{table.name}.csv"] = write_csv(table.header, rows)
    return files


def study_zip(snapshot: Snapshot, compress: bool = True) -> bytes:
    return zipped(study_files(snapshot), compress)


def write_study(snapshot: Snapshot, folder: str | os.PathLike[str]) -> None:
    """Write into a new or empty directory, since a table left from another study would be read as this one's."""
    folder = Path(folder)
    if folder.exists() and any(folder.iterdir()):
        raise FileExistsError(f"{folder} is not empty. Name a new folder.")
    for name, content in study_files(snapshot).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _settings(snapshot: Snapshot) -> dict[str, Any]:
    return _given(
        {"format": FORMAT}
        | {key: getattr(snapshot, key) for key in DETAILS}
        | {
            "analysis": asdict(snapshot.options),
            # A revised environment is written as the scenario that makes it.
            "environment": [_given(asdict(each)) for each in snapshot.environments if not each.revises],
            "campaign": [_given(asdict(campaign)) for campaign in snapshot.campaigns],
        }
    )


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value not in (None, "", (), [])}
