"""Reading kept files into the tables for networks, scenarios, trees and the chain.

A kept file outside the folder `unread` is waiting to be read. Nothing writes one, but a database
that is being upgraded may hold some. What cannot be read moves into `unread`, and stays there.
"""

import tomllib
from dataclasses import replace
from typing import Any

import tomli_w

from reports.folder import study_files
from reports.folder.locate import UNREAD
from reports.folder.older import read_leniently
from reports.models import KeptFile
from reports.results.upgrades import fully_migrated
from reports.snapshot import Snapshot
from reports.storage import store_models, take_snapshot
from riskweb.models import Study
from riskweb.sections import FILE
from riskweb.studies.history import locked, record


def adopt_kept_files(**_: Any) -> None:
    """Read every study's waiting files. Runs after each `migrate`.

    It cannot be a migration, because it uses the readers and models, which need every table.
    """
    if not fully_migrated():
        return
    waiting = KeptFile.objects.exclude(name__startswith=f"{UNREAD}/")
    for study in Study.objects.filter(pk__in=waiting.values("study")):
        with locked(study):
            _adopt(study)


def _adopt(study: Study) -> None:
    snapshot = read_leniently(_files_with_kept(take_snapshot(study)))
    study.kept_files.all().delete()
    # An environment whose scenario cannot be read is left as one that nobody has judged.
    scenario_ids = [scenario.id for scenario in snapshot.scenarios]
    study.environments.exclude(code__in=scenario_ids).update(revises="")
    store_models(study, snapshot)
    summary = "Read the networks, trees and chain that had been kept as files"
    record(study, None, summary, inputs=False)


def _files_with_kept(stored: Snapshot) -> dict[str, bytes]:
    """The study's folder with its kept files in place. A kept study.toml adds to its own."""
    files = study_files(replace(stored, kept=()))
    kept = {file.name: file.content for file in stored.kept}
    own_settings = tomllib.loads(files[FILE].decode())
    kept_settings = tomllib.loads(kept.get(FILE, b"").decode())
    files |= kept
    files[FILE] = tomli_w.dumps(own_settings | kept_settings).encode()
    return files
