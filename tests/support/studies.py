"""Studies to test with. The small one is invented, and simple enough to work out by hand."""

import csv
import io
from pathlib import Path

import pytest
from pypdf import PdfReader

from reports.analysis import analyse
from reports.folder import read_files
from riskweb.problems import InputError

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "reports" / "examples"

SETTINGS = """
format = 1
title = "Small study"
vehicle = "Testsub"

[analysis]
{analysis}

[[environment]]
id = "open"
name = "Open water"
brief = "Far from land."

[[environment]]
id = "ice"
name = "Under ice"
brief = "No way up."

[[campaign]]
id = "season"
name = "One season"
{campaign}
"""
CAMPAIGN = 'acceptable_loss = 0.25\nmissions = [{ count = 2, legs = [{ environment = "ice", distance = 30 }] }]'
JUDGMENTS = "expert,fault,environment,probability,confidence,reason,round\n"
TABLES = {
    "missions": "mission,distance\nM1,10\nM2,20\nM3,40\nM4,80\n",
    "faults": "fault,mission,description\nF1,M1,Thruster stalled\nF2,M2,Compass froze\nF3,M3,Hull leaked\n",
    # Under ice the pools are 0.2, 0.3 and 0.5, so that S(30) = (1 - 0.2/4)(1 - 0.3/3) = 0.855.
    "judgments": JUDGMENTS
    + "A,F1,ice,0.1,3,,\nB,F1,ice,0.3,3,,\nA,F2,ice,0.2,3,,\nB,F2,ice,0.4,3,,\nA,F3,ice,0.5,3,,\nB,F3,ice,0.5,3,,\n"
    + "A,F1,open,0.01,3,,\nA,F2,open,0.02,3,,\nA,F3,open,0.03,3,,\n",
}


def small_files(
    analysis='estimator = "kaplan_meier"\ndraws = 200',
    campaign=CAMPAIGN,
    more="",
    others=(),
    **tables,
):
    """The small study's files, with any table replaced, added or, given None, left out. `others` go by path."""
    files = {f"{name}.csv": text for name, text in (TABLES | tables).items() if text is not None}
    files |= dict(others)
    files["study.toml"] = SETTINGS.format(analysis=analysis, campaign=campaign) + "\n" + more
    return {
        name: text if isinstance(text, bytes) else text.encode() for name, text in files.items()
    }


def small(**changes):
    return read_files(small_files(**changes))


def results_of(**changes):
    return analyse(small(**changes))


def plan(*legs, count=1, **keys):
    """A campaign's keys, for one mission of (environment, distance) legs."""
    written = ", ".join(
        f'{{ environment = "{place}", distance = {length} }}' for place, length in legs
    )
    return (
        "".join(f"{key} = {value}\n" for key, value in keys.items())
        + f"missions = [{{ count = {count}, legs = [{written}] }}]"
    )


def refusal(work, *arguments, **options):
    with pytest.raises(InputError) as raised:
        work(*arguments, **options)
    return str(raised.value)


def one(results, table, **where):
    (row,) = results.rows(table, **where)
    return row


def warnings_of(results, **where):
    return "\n".join(row["message"] for row in results.rows("warnings", **where))


def write_files(files, folder):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def read_csv(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text(encoding="utf-8"))))


def reference(name):
    return read_csv(ROOT / "tests" / "data" / f"{name}.csv")


def pdf_pages(content):
    """Each page's text, on one line."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]
