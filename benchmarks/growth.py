"""How time and memory grow with the study. Each size runs in a process of its own."""

import resource
import sys
import tempfile
from collections.abc import Iterator

import django

from benchmarks.scaling import repeated
from benchmarks.timing import EXAMPLES, Result, apart, seconds, use_data_folder
from reports.analysis import analyse
from reports.folder import read_study, study_zip


def measure(times: int) -> tuple[dict[str, float], float]:
    """Seconds for each step, and the most memory held, in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        use_data_folder(folder)
        django.setup()
        from django.core.management import call_command

        from reports.pdf import report_pdf
        from reports.studies.actions import import_zip
        from riskweb.models import User

        call_command("migrate", verbosity=0)
        # Loading the libraries would flatter the ratio, so it is done before the clock starts.
        tiny = read_study(EXAMPLES / "aur-lab")
        report_pdf(tiny, analyse(tiny))

        study = repeated(read_study(EXAMPLES / "autosub3"), times)
        data = study_zip(study)
        user = User.objects.create_user("host")
        results = []
        (importing,) = seconds(lambda: import_zip(user, "study.zip", data), 1)
        (analysing,) = seconds(lambda: results.append(analyse(study)), 1)
        (printing,) = seconds(lambda: report_pdf(study, results[0]), 1)
    return {"import": importing, "analyse": analysing, "print": printing}, _peak_bytes()


def _peak_bytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # macOS counts in bytes, and Linux in kibibytes.
    return peak if sys.platform == "darwin" else peak * 1024


def run() -> Iterator[Result]:
    small_times, _ = apart(measure, 1)
    large_times, peak = apart(measure, 10)
    for step, small in small_times.items():
        large = large_times[step]
        yield Result(
            name=f"Ten times Autosub3, to {step}",
            measured=f"{large / small:.1f} times ({large:.1f} s against {small:.1f} s)",
            target="12 times",
            met=large <= 12 * small,
        )
    yield Result(
        name="Ten times Autosub3, the most memory",
        measured=f"{peak / 1e6:.0f} MB",
        target="under 1 GB",
        met=peak < 1e9,
    )
