import sys

import pytest
from openpyxl import load_workbook

from tests.support.server import run
from tests.support.studies import ROOT, TABLES, pdf_pages, read_csv, small_files, write_files


def test_analyse_writes_tables_and_a_report_with_no_database(tmp_path):
    write_files(small_files(), tmp_path / "study")
    done = run(tmp_path, "analyse", "study", "--out", "out")
    assert (done.returncode, done.stderr) == (0, "")
    assert "One season: Over the limit" in done.stdout
    verdict = read_csv(tmp_path / "out" / "verdicts.csv")[0]
    assert float(verdict["loss"]) == pytest.approx(1 - 0.855**2, rel=1e-14)
    assert "is 27%" in pdf_pages((tmp_path / "out" / "report.pdf").read_bytes())[0]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "study"]
    assert "By the cross-check it is 46%" in done.stdout
    annex = load_workbook(tmp_path / "out" / "annex.xlsx")
    assert {"cross_checks", "pools", "log_faults"} <= set(annex.sheetnames)


def test_bad_input_exits_with_2_and_lists_every_problem_and_a_flag_settles_a_doubt(tmp_path):
    missions = TABLES["missions"] + 'M5,"1,250"\n'
    write_files(
        small_files(missions=missions, faults=TABLES["faults"] + "F4,M9,\n"), tmp_path / "study"
    )
    arguments = ("analyse", "study", "--out", "out", "--no-pdf")
    done = run(tmp_path, *arguments, command=(sys.executable, ROOT / "manage.py"))
    assert done.returncode == 2
    assert 'faults.csv, row 5, column mission: found "M9". There is no such mission.' in done.stderr
    doubt = 'missions.csv, row 6, column distance: found "1,250". This could be 1250 or 1.25.'
    assert doubt in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()

    write_files(small_files(missions=missions), tmp_path / "study")
    assert run(tmp_path, *arguments, "--decimal", ".").returncode == 0
    assert "1250" in {row["distance"] for row in read_csv(tmp_path / "out" / "survival.csv")}


@pytest.mark.parametrize(
    ("study", "out", "remedy"),
    [("nowhere", "out", "Name a study's folder"), ("study", "study", "overwrite")],
)
def test_a_wrong_path_is_refused(tmp_path, study, out, remedy):
    write_files(small_files(), tmp_path / "study")
    done = run(tmp_path, "analyse", study, "--out", out)
    assert done.returncode == 2
    assert remedy in done.stderr


def test_without_pango_the_tables_are_written_and_the_remedy_is_given(tmp_path):
    write_files(small_files(), tmp_path / "study")
    # This is how WeasyPrint fails on such a machine.
    write_files(
        {"weasyprint.py": b"raise OSError('cannot load library libpango-1.0-0')"},
        tmp_path / "shadow",
    )
    done = run(tmp_path, "analyse", "study", "--out", "out", PYTHONPATH=str(tmp_path / "shadow"))
    assert done.returncode == 1
    assert "apt-get install libpango" in done.stderr
    assert (tmp_path / "out" / "verdicts.csv").exists()
