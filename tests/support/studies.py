"""Studies to test with. The small one is invented, and simple enough to work out by hand."""

import csv
import io
import textwrap
from pathlib import Path

import pytest
from pypdf import PdfReader

from reports.analysis import analyse
from reports.folder import read_files
from riskweb.problems import InputError

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "reports" / "examples"


def csv_text(indented):
    """A table that is written a row to a line, without its indentation or first line break."""
    return textwrap.dedent(indented).removeprefix("\n")


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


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
CAMPAIGN = """\
acceptable_loss = 0.25
missions = [{ count = 2, legs = [{ environment = "ice", distance = 30 }] }]"""
JUDGMENTS = "expert,fault,environment,probability,confidence,reason,round\n"
TABLES = {
    "missions": csv_text("""
        mission,distance
        M1,10
        M2,20
        M3,40
        M4,80
    """),
    "faults": csv_text("""
        fault,mission,description
        F1,M1,Thruster stalled
        F2,M2,Compass froze
        F3,M3,Hull leaked
    """),
    # Under ice the pools are 0.2, 0.3 and 0.5, so that S(30) = (1 - 0.2/4)(1 - 0.3/3) = 0.855.
    "judgments": csv_text("""
        expert,fault,environment,probability,confidence,reason,round
        A,F1,ice,0.1,3,,
        B,F1,ice,0.3,3,,
        A,F2,ice,0.2,3,,
        B,F2,ice,0.4,3,,
        A,F3,ice,0.5,3,,
        B,F3,ice,0.5,3,,
        A,F1,open,0.01,3,,
        A,F2,open,0.02,3,,
        A,F3,open,0.03,3,,
    """),
}


def small_files(
    analysis='estimator = "kaplan_meier"\ndraws = 200',
    campaign=CAMPAIGN,
    more="",
    others=(),
    **tables,
):
    """The small study's files, with any table replaced, added or, given None, left out.

    `more` is added to study.toml, and `others` are further files by their paths.
    """
    files = {}
    for name, content in (TABLES | tables).items():
        if content is not None:
            files[f"{name}.csv"] = content
    files.update(others)
    files["study.toml"] = SETTINGS.format(analysis=analysis, campaign=campaign) + "\n" + more
    return {name: as_bytes(content) for name, content in files.items()}


def judgments(**by_expert):
    """Each expert's answers under ice, from F1 on."""
    rows = JUDGMENTS
    for expert, values in by_expert.items():
        for number, value in enumerate(values, start=1):
            rows += f"{expert},F{number},ice,{value},3,,\n"
    return rows


def small(**changes):
    return read_files(small_files(**changes))


def results_of(**changes):
    return analyse(small(**changes))


def plan(*legs, count=1, **keys):
    """A campaign's keys, for one mission of (environment, distance) legs."""
    lines = [f"{key} = {value}" for key, value in keys.items()]
    written = [f'{{ environment = "{place}", distance = {length} }}' for place, length in legs]
    lines.append(f"missions = [{{ count = {count}, legs = [{', '.join(written)}] }}]")
    return "\n".join(lines)


def refusal(work, *arguments, **options):
    """The words with which `work` refuses these arguments."""
    with pytest.raises(InputError) as raised:
        work(*arguments, **options)
    return str(raised.value)


def one(results, table, **where):
    """The only such row."""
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
    """The rows of a file of expected figures."""
    return read_csv(ROOT / "tests" / "data" / f"{name}.csv")


def pdf_pages(content):
    """Each page's text, on one line."""
    pages = PdfReader(io.BytesIO(content)).pages
    return [" ".join(page.extract_text().split()) for page in pages]
