"""Working results out again after Riskweb itself has changed."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.db import connection, transaction

from reports.apps import ANALYSIS
from reports.models import Analysis
from riskweb.jobs import queue

# Where the figures and warnings are made. A version number would miss a change between releases.
_SOURCES = (
    "reports/analysis/*.py",
    "elicitation/methods/*.py",
    "survival/methods/*.py",
    "elicitation/panel.py",
    "elicitation/flags.py",
    "survival/fixes.py",
)


@cache
def code_fingerprint() -> str:
    root = Path(__file__).resolve().parents[2]
    return hashlib.sha256(
        b"".join(p.read_bytes() for pattern in _SOURCES for p in sorted(root.glob(pattern)))
    ).hexdigest()


def recompute_outdated(**_: Any) -> None:
    """Runs after every migration, and so at every start of `serve`."""
    if Analysis._meta.db_table not in connection.introspection.table_names():
        return
    with transaction.atomic():
        outdated = Analysis.objects.exclude(code_fingerprint=code_fingerprint())
        outdated.update(revision=0)
        for analysis in outdated.select_related("study").only("study"):
            queue.enqueue(analysis.study, ANALYSIS)
