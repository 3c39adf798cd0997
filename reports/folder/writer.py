"""From a snapshot to its files. Equal snapshots give equal bytes."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w

import survival.files
from availability.files import chain, trees
from bbn.files import scenarios, write_network
from elicitation.files import answers, calibration, fault_log, people, rounds, workshops
from reports.folder.settings import FORMAT
from reports.snapshot import DETAILS, Snapshot
from riskweb.archives import zipped
from riskweb.sections import FILE, given
from riskweb.tables.writer import write_csv


def study_files(snapshot: Snapshot) -> dict[str, bytes]:
    files = {kept.name: kept.content for kept in snapshot.kept}
    files[FILE] = tomli_w.dumps(_settings(snapshot)).encode()
    files |= {
        f"{scenarios.FOLDER}/{each.name}.toml": write_network(each) for each in snapshot.networks
    }
    files |= trees.written(snapshot.trees)
    tables = [
        table
        for subject in (fault_log, answers, people, rounds, calibration, workshops)
        for table in subject.written(snapshot)
    ]
    for table, rows in [
        *tables,
        survival.files.written(snapshot.mitigations),
        chain.written(snapshot.chain),
    ]:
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
    return given(
        {"format": FORMAT}
        | {key: getattr(snapshot, key) for key in DETAILS}
        | {
            "analysis": asdict(snapshot.options),
            # A revised environment is written as the scenario that makes it.
            "environment": [
                given(asdict(each)) for each in snapshot.environments if not each.revises
            ],
            "campaign": [given(asdict(campaign)) for campaign in snapshot.campaigns],
            "scenario": scenarios.written(snapshot.scenarios),
        }
        | chain.settings(snapshot.chain)
    )
