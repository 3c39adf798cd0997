"""Autosub3's default PDF, against that of the first release."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from pypdf import PdfReader

from benchmarks.timing import Result

ROOT = Path(__file__).parents[1]
BASELINE = "509431f"
MOST_PAGES = 16
MOST_SHARE = 0.6
REPEATS = 3
TIME_NAME = f"Autosub3's PDF, against commit {BASELINE}"
TIME_TARGET = f"at most {MOST_SHARE:.0%}"

# Both versions run this, so it uses only what the first release has.
# The time includes importing WeasyPrint.
SCRIPT = """
import sys
import time
from pathlib import Path

import reports
from reports.analysis import analyse
from reports.folder import read_study
from reports.pdf import report_pdf

if Path(reports.__file__).resolve().parents[1] != Path.cwd():
    sys.exit(f"The wrong Riskweb was imported: {reports.__file__}")
snapshot = read_study(Path("reports/examples/autosub3"))
results = analyse(snapshot)
start = time.perf_counter()
content = report_pdf(snapshot, results)
print(time.perf_counter() - start)
Path(sys.argv[1]).write_bytes(content)
"""


def unpack_baseline(folder: Path) -> bool:
    """Put the baseline's source in `folder`. False if git or that commit is missing."""
    try:
        archive = subprocess.run(
            ["git", "archive", BASELINE], cwd=ROOT, capture_output=True, check=True
        )
    except (FileNotFoundError, subprocess.CalledProcessError):
        return False
    folder.mkdir()
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return True


def print_report(source: Path, pdf: Path) -> float:
    """The seconds that the Riskweb in `source` takes, in a new process."""
    # One new cache of bytecode for both, or only the baseline would have to be compiled.
    environment = dict(
        os.environ, PYTHONPATH=str(source), PYTHONPYCACHEPREFIX=str(pdf.parent / "bytecode")
    )
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, "-c", SCRIPT, str(pdf)]
    process = subprocess.run(
        command, cwd=source, env=environment, stdout=subprocess.PIPE, check=True
    )
    return float(process.stdout)


def against_baseline(baseline: Path, pdf: Path) -> Result:
    ours = []
    theirs = []
    # In turns, so that a busy spell on the machine slows both.
    for _ in range(REPEATS):
        theirs.append(print_report(baseline, pdf))
        ours.append(print_report(ROOT, pdf))
    share = median(ours) / median(theirs)
    return Result(
        name=TIME_NAME,
        measured=f"{share:.0%} ({median(ours):.1f} s against {median(theirs):.1f} s)",
        target=TIME_TARGET,
        met=share <= MOST_SHARE,
    )


def default_report() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        baseline = Path(folder) / "baseline"
        pdf = Path(folder) / "report.pdf"
        # Each version's first run is not timed: it fills the cache of bytecode.
        print_report(ROOT, pdf)
        pages = len(PdfReader(pdf).pages)
        yield Result(
            name="Autosub3's PDF, all four campaigns",
            measured=f"{pages} pages",
            target=f"at most {MOST_PAGES}",
            met=pages <= MOST_PAGES,
        )
        if not unpack_baseline(baseline):
            print(
                f"The PDF's time needs git, and a clone that has commit {BASELINE}. "
                "Try `git fetch --unshallow`."
            )
            yield Result(name=TIME_NAME, measured="not measured", target=TIME_TARGET, met=False)
            return
        print_report(baseline, pdf)
        yield against_baseline(baseline, pdf)
