"""The risk report as a PDF."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version

from reports.analysis import Results, analyse
from reports.folder import study_zip
from reports.presentation.assessment import Assessment
from reports.presentation.document import Document
from reports.snapshot import Snapshot
from riskweb.pdf import Printed, print_template


@dataclass(frozen=True)
class Imprint:
    """Who made a report, when, and from what. Without a `version` it is a draft."""

    sha256: str
    version: int | None = None
    author: str = ""
    created: datetime | None = None
    replaces: int | None = None
    moved: Sequence[str] = ()
    # The campaigns whose limit no owner has set.
    proposed: Sequence[str] = ()


def freeze(snapshot: Snapshot) -> tuple[bytes, str]:
    """The study as a report holds it: a zip without private names, and that zip's SHA-256."""
    frozen = study_zip(snapshot.without_identities(), compress=False)
    return frozen, hashlib.sha256(frozen).hexdigest()


def report_pdf(
    snapshot: Snapshot,
    results: Results,
    paper: str = "a4",
    imprint: Imprint | None = None,
    full: bool = False,
) -> bytes:
    """The bytes of the report on `snapshot`, whose `results` are those that `analyse` gave.

    `paper` is "a4" or "letter", and `full` adds the long tables. With no `imprint` it is a draft.
    Experts are named only if they agreed to be, and the study is not anonymous. Results that have
    no cross-check are worked out again. Needs Pango, but no database and no server.
    """
    return printed_report(snapshot, results, paper, imprint, full).content


def printed_report(
    snapshot: Snapshot,
    results: Results,
    paper: str = "a4",
    imprint: Imprint | None = None,
    full: bool = False,
) -> Printed:
    """As `report_pdf`, with the letters that it could not print."""
    assessment = Assessment(snapshot.without_identities(), results)
    if not assessment.cross_checked:
        # Stored results may hold the published figure alone, and no new report may rest on that.
        assessment = Assessment(assessment.snapshot, analyse(snapshot))
    if imprint is None:
        _, sha256 = freeze(snapshot)
        imprint = Imprint(sha256=sha256)
    context = {
        "document": Document(assessment, full),
        "assessment": assessment,
        "snapshot": assessment.snapshot,
        "imprint": imprint,
        "riskweb_version": version("riskweb"),
    }
    return print_template("pdf/report.html", context, paper)
