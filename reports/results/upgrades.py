"""Working results out again after Riskweb itself has changed."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from reports.apps import ANALYSIS
from reports.models import Analysis
from riskweb.jobs import queue

_PACKAGES = ("riskweb", "elicitation", "survival", "bbn", "availability", "reports")


@cache
def code_fingerprint() -> str:
    """Of all the source and the built-in networks. A version number would miss a change between releases."""
    root = Path(__file__).resolve().parents[2]
    sources = (
        p
        for package in _PACKAGES
        for p in sorted((root / package).rglob("*"))
        if p.suffix in (".py", ".toml")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def fully_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def recompute_outdated(**_: Any) -> None:
    """Runs after every migration, and so at every start of `serve`."""
    if not fully_migrated():
        return
    with transaction.atomic():
        outdated = Analysis.objects.exclude(code_fingerprint=code_fingerprint())
        outdated.update(revision=0)
        for analysis in outdated.select_related("study").only("study"):
            queue.enqueue(analysis.study, ANALYSIS)
