"""How time and memory grow with the study. Each size runs in a process of its own."""

import os
import resource
import sys
import tempfile
from collections.abc import Iterator

import django

from benchmarks.scaling import repeated
from benchmarks.timing import EXAMPLES, Result, apart, seconds
from reports.analysis import analyse
from reports.folder import read_study, study_zip


def measure(times: int) -> tuple[dict[str, float], float]:
    """Seconds for each step, and the most memory held, in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            RISKWEB_DATA=folder,
            DJANGO_SETTINGS_MODULE="riskweb.settings",
            DATABASE_URL="",
            REDIS_URL="",
        )
        django.setup()
        from django.core.management import call_command

        from reports.pdf import report_pdf
        from reports.studies.actions import import_zip
        from riskweb.models import User

        call_command("migrate", verbosity=0)
        # Loading the libraries would flatter the ratio, so it is done before the clock starts.
        report_pdf(tiny := read_study(EXAMPLES / "aur-lab"), analyse(tiny))
        study, results = repeated(read_study(EXAMPLES / "autosub3"), times), []
        data, user = study_zip(study), User.objects.create_user("host")
        (importing,) = seconds(lambda: import_zip(user, "study.zip", data), 1)
        (analysing,) = seconds(lambda: results.append(analyse(study)), 1)
        (printing,) = seconds(lambda: report_pdf(study, results[0]), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    return {"import": importing, "analyse": analysing, "print": printing}, peak


def run() -> Iterator[Result]:
    (one, _), (ten, peak) = apart(measure, 1), apart(measure, 10)
    for step in one:
        measured = (
            f"{ten[step] / one[step]:.1f} times ({ten[step]:.1f} s against {one[step]:.1f} s)"
        )
        yield Result(
            f"Ten times Autosub3, to {step}", measured, "12 times", ten[step] <= 12 * one[step]
        )
    yield Result(
        "Ten times Autosub3, the most memory", f"{peak / 1e6:.0f} MB", "under 1 GB", peak < 1e9
    )
