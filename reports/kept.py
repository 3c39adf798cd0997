"""Bringing in the networks, trees and chains of a database whose Riskweb kept them as unread files."""

import tomllib
from dataclasses import replace
from typing import Any

import tomli_w

from reports.folder import study_files
from reports.folder.locate import UNREAD
from reports.folder.older import read_leniently
from reports.models import KeptFile
from reports.results.upgrades import fully_migrated
from reports.storage import store_models, take_snapshot
from riskweb.models import Study
from riskweb.sections import FILE
from riskweb.studies.history import locked, record


def adopt_kept_files(**_: Any) -> None:
    """Runs after migrating, and not as a migration, because it needs today's readers and so today's tables."""
    if not fully_migrated():
        return
    waiting = KeptFile.objects.exclude(name__startswith=f"{UNREAD}/")
    for study in Study.objects.filter(pk__in=waiting.values("study")):
        with locked(study):
            stored = take_snapshot(study)
            kept = {each.name: each.content for each in stored.kept}
            files = study_files(replace(stored, kept=()))
            settings = tomllib.loads(files[FILE].decode()) | tomllib.loads(
                kept.get(FILE, b"").decode()
            )
            snapshot = read_leniently(files | kept | {FILE: tomli_w.dumps(settings).encode()})
            study.kept_files.all().delete()
            study.environments.exclude(code__in=[each.id for each in snapshot.scenarios]).update(
                revises=""
            )
            store_models(study, snapshot)
            record(
                study,
                None,
                "Read the networks, trees and chain that had been kept as files",
                inputs=False,
            )
