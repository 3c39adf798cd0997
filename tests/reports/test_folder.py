import csv
import io

import pytest

from reports.analysis import analyse
from reports.folder import read_files, read_study, read_zip, study_zip, write_study
from riskweb import limits
from riskweb.archives import zipped
from riskweb.problems import InputError
from riskweb.tables.writer import write_xlsx
from tests.support.studies import (
    EXAMPLES,
    JUDGMENTS,
    TABLES,
    csv_text,
    plan,
    small,
    small_files,
    warnings_of,
)


def problems(files):
    with pytest.raises(InputError) as raised:
        read_files(files)
    return raised.value.problems


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir()))
def test_a_study_survives_being_written_and_read(name, tmp_path):
    study = read_study(EXAMPLES / name)
    write_study(study, tmp_path / "copy")
    assert read_study(tmp_path / "copy") == study
    assert study_zip(read_zip(study_zip(study))) == study_zip(study)


def test_files_in_the_folder_unread_are_carried_unchanged_and_named(tmp_path):
    write_study(small(others={"unread/old.xml": b"<old"}), tmp_path / "copy")
    assert (tmp_path / "copy" / "unread" / "old.xml").read_bytes() == b"<old"
    results = analyse(read_study(tmp_path / "copy"))
    assert "unread/old.xml: kept with the study" in warnings_of(results)


def test_a_zipped_folder_with_other_file_types_letter_cases_and_litter_is_the_same_study():
    files = small_files(missions=None, judgments=None)
    header, *rows = csv.reader(io.StringIO(TABLES["missions"]))
    files["Missions.XLSX"] = write_xlsx({"Sheet1": (header, rows)})
    files["judgements.tsv"] = (
        TABLES["judgments"]
        .replace(",", "\t")
        .replace("\tice", "\tICE")
        .replace("A\tF2", "a\tf2")
        .encode()
    )
    files |= {".DS_Store": b"\0", "~$Missions.XLSX": b"\0"}
    in_a_folder = {f"My study/{name}": content for name, content in files.items()}
    found = read_zip(zipped(in_a_folder | {"__MACOSX/x": b""}))
    assert found == small()
    assert found.notices == ()


def test_every_problem_in_every_file_is_listed_with_its_place():
    files = small_files(
        analysis='pool = "median"',
        campaign=plan(("lake", 0), acceptable_loss=10),
        missions=TABLES["missions"] + "M1,5\nM5,far\n",
        faults=TABLES["faults"] + "F4,M9,\nF5,M5,\n",
        judgments=csv_text("""
            expert,fault,environment,probability,confidence,reason,round
            A,F9,ice,0.1,3,,
            A,F1,icy,1.5,6,,
            A,F2,ice,0.1,,,
            A,F2,ice,0.2,,,1
        """),
        forced_choice="expert,fault,environment,outcome,probability\nA,F1,ice,S,0.2\n",
        quartiles=csv_text("""
            expert,kind,item,environment,lower,q1,median,q3,upper
            A,loss,F1,ice,0,0.3,0.2,0.4,1
        """),
        mitigations="fault,probability,trials,recurrences\nF1,0.5,2,3\n",
        groups="environment,group,expert\nice,all,A\n",
    )
    found = problems(files)
    assert {(problem.file, problem.row, problem.column, problem.found) for problem in found} == {
        ("study.toml", None, "analysis, pool", "median"),
        ("study.toml", None, "campaign 1, acceptable_loss", "10"),
        ("study.toml", None, "campaign 1, mission 1, leg 1, environment", "lake"),
        ("study.toml", None, "campaign 1, mission 1, leg 1, distance", "0"),
        ("missions.csv", 6, "mission", "M1"),
        ("missions.csv", 7, "distance", "far"),
        ("faults.csv", 5, "mission", "M9"),
        ("judgments.csv", 2, "fault", "F9"),
        ("judgments.csv", 3, "environment", "icy"),
        ("judgments.csv", 3, "probability", "1.5"),
        ("judgments.csv", 3, "confidence", "6"),
        ("judgments.csv", 5, "expert", "A"),
        ("forced_choice.csv", 2, "probability", "0.2"),
        ("quartiles.csv", 2, "median", "0.2"),
        ("mitigations.csv", 2, "recurrences", "3"),
        ("groups.csv", 2, "group", "all"),
    }
    assert "median must be above q1, which is 0.3." in [problem.message for problem in found]


@pytest.mark.parametrize(
    ("files", "remedy"),
    [
        ({}, "This file is missing"),
        ({"study.toml": b"title = Unquoted"}, "not valid TOML"),
        ({"study.toml": b'format = 2\ntitle = "x"'}, "newer Riskweb"),
        (small_files(campaign=plan(("ice", 5), monitorring=3)), 'Did you mean "monitoring"?'),
        (small_files(analysis='group = "optimists"'), "Write all."),
        (small_files(mitigation="fault,probability\nF1,1\n"), 'Did you mean "mitigations"?'),
        (small_files() | {"faults.tsv": b"fault\tmission\tdescription\n"}, "Keep one of them"),
        (
            small_files(
                more='[[environment]]\nid = "loop"\nname = "Loop"\ncombines = ["ice", "loop"]'
            ),
            "built from itself",
        ),
        (
            small_files(
                faults="fault,mission,description\n" + "".join(f"F{n},,\n" for n in range(5001))
            ),
            "at most 5,000 faults",
        ),
        (
            small_files(judgments=JUDGMENTS + "".join(f"E{n},F1,ice,0.1,,,\n" for n in range(201))),
            "the limit is 200",
        ),
    ],
)
def test_one_mistake_gives_one_problem_with_its_remedy(files, remedy):
    (problem,) = problems(files)
    assert remedy in problem.message


def test_what_is_ignored_gets_a_notice():
    files = small_files(
        missions="mission,distance,pilot\nM1,1,x\nM2,2,\nM3,3,\n", more='colour = "red"'
    )
    study = read_files(files | {"notes.txt": b""})
    notices = "".join(map(str, study.notices))
    for ignored in ("pilot", "colour", "notes.txt"):
        assert ignored in notices


def test_a_zip_that_is_damaged_or_unpacks_too_large_is_refused(monkeypatch):
    content = study_zip(small())
    with pytest.raises(InputError, match="not a readable zip"):
        read_zip(content[:-30])
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_zip(content)
