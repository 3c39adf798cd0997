"""Working results out again after Riskweb itself has changed."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from reports.job_kinds import ANALYSIS
from reports.models import Analysis
from riskweb.jobs import queue

_PACKAGES = ("riskweb", "elicitation", "survival", "bbn", "availability", "reports")


@cache
def code_fingerprint() -> str:
    """A hash of all the source and the built-in networks.

    A version number would miss a change between releases.
    """
    root = Path(__file__).resolve().parents[2]
    digest = hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*")):
            if path.suffix in (".py", ".toml"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def fully_migrated() -> bool:
    executor = MigrationExecutor(connection)
    latest_migrations = executor.loader.graph.leaf_nodes()
    return not executor.migration_plan(latest_migrations)


def recompute_outdated(**_: Any) -> None:
    """Mark the results that other code made as stale, and queue their analysis.

    Runs after each `migrate`, and so at every start of `serve`.
    """
    if not fully_migrated():
        return
    with transaction.atomic():
        outdated = Analysis.objects.exclude(code_fingerprint=code_fingerprint())
        outdated.update(revision=0)
        for analysis in outdated.select_related("study").only("study"):
            queue.enqueue(analysis.study, ANALYSIS)
