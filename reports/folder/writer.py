"""From a snapshot to its files. Equal snapshots give equal bytes."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w

import survival.files
from availability.files import chain, trees
from bbn.files import scenarios, write_network
from elicitation.files import answers, calibration, fault_log, omissions, people, rounds, workshops
from reports.folder.settings import FORMAT
from reports.snapshot import DETAILS, Snapshot
from riskweb.archives import zipped
from riskweb.sections import FILE, given
from riskweb.tables.writer import write_csv


def study_files(snapshot: Snapshot) -> dict[str, bytes]:
    """Each file's content, by its path inside the folder. A table with no rows has no file."""
    files = {kept.name: kept.content for kept in snapshot.kept}
    files[FILE] = tomli_w.dumps(_settings(snapshot)).encode()
    for network in snapshot.networks:
        files[f"{scenarios.FOLDER}/{network.name}.toml"] = write_network(network)
    files |= trees.written(snapshot.trees)

    tables = []
    for subject in (fault_log, answers, people, rounds, calibration, workshops):
        tables += subject.written(snapshot)
    tables.append(survival.files.written(snapshot.mitigations))
    tables.append(chain.written(snapshot.chain))
    tables.append(omissions.written(snapshot.omissions))
    for table, rows in tables:
        if rows:
            files[f"{table.name}.csv"] = write_csv(table.header, rows)
    return files


def study_zip(snapshot: Snapshot, compress: bool = True) -> bytes:
    """The bytes of a zip of the study's folder, as docs/formats.md describes it.

    It checks nothing, and keeps the experts' names and addresses. `read_zip` reads it back.
    """
    return zipped(study_files(snapshot), compress)


def write_study(snapshot: Snapshot, folder: str | os.PathLike[str]) -> None:
    """Write the study's files, as docs/formats.md describes them, into a new or empty directory.

    Any other raises FileExistsError: a table left from another study would be read as this one's.
    """
    folder = Path(folder)
    if folder.exists() and any(folder.iterdir()):
        raise FileExistsError(f"{folder} is not empty. Name a new folder.")
    for name, content in study_files(snapshot).items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def _settings(snapshot: Snapshot) -> dict[str, Any]:
    settings: dict[str, Any] = {"format": FORMAT}
    for key in DETAILS:
        settings[key] = getattr(snapshot, key)
    settings["analysis"] = asdict(snapshot.options)
    # A revised environment is written as the scenario that makes it.
    unrevised = [environment for environment in snapshot.environments if not environment.revises]
    settings["environment"] = [given(asdict(environment)) for environment in unrevised]
    settings["campaign"] = [given(asdict(campaign)) for campaign in snapshot.campaigns]
    settings["scenario"] = scenarios.written(snapshot.scenarios)
    settings |= chain.settings(snapshot.chain)
    return given(settings)
