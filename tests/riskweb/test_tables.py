"""Files as people really save them give the clean file's result, or a question."""

import csv
import datetime
import io

import pytest
from openpyxl import Workbook, load_workbook

from elicitation.files.answers import TABLES
from elicitation.files.fault_log import FAULTS, MISSIONS
from riskweb.problems import Findings, InputError
from riskweb.tables.hints import Hints
from riskweb.tables.reader import read_rows
from riskweb.tables.sheets import read_sheets
from riskweb.tables.writer import write_csv, write_xlsx
from tests.support.studies import as_bytes, csv_text

CLEAN = csv_text("""
    mission,distance,date,note
    007,1.5,2024-03-25,"Tromsø, café"
    1e3,1250,2024-04-02,
""")
# The file has no outcome, counts_in, vehicle or estimated.
EXPECTED = [
    ("007", 1.5, datetime.date(2024, 3, 25), "Tromsø, café", None, None, None, None),
    ("1e3", 1250, datetime.date(2024, 4, 2), None, None, None, None, None),
]


def read(content, table=MISSIONS, findings=None, **hints):
    findings = findings or Findings()
    (sheet,) = read_sheets(as_bytes(content), "file.csv", findings, hints.get("encoding", ""))
    rows = read_rows(sheet, table, findings, Hints(**hints), "km")
    findings.raise_problems()
    return [tuple(row[name] for name in table.header) for row in rows]


def column(name, content, table=MISSIONS, **options):
    place = table.header.index(name)
    return [row[place] for row in read(content, table, **options)]


def problems(content, table=MISSIONS):
    with pytest.raises(InputError) as raised:
        read(content, table)
    return raised.value.problems


def delimited(mark):
    return "\n".join(mark.join(row) for row in csv.reader(io.StringIO(CLEAN)))


def workbook(*rows, formats=None, merge=None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    if merge:
        book.active.merge_cells(merge)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


VARIANTS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Excel's Unicode text": delimited("\t").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": delimited(";"),
    "declared separator": "sep=;\n" + delimited(";"),
    "tabs": delimited("\t"),
    "decimal commas": delimited(";").replace("1.5", "1,5").replace("1250", "1 250,0"),
    "quoted decimal comma": CLEAN.replace("1.5", '"1,5"'),
    "title": "Mission log, 2024\n\n" + CLEAN,
    "title of one known word": "Missions;;;\nMission;;;\n" + delimited(";"),
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "stray spaces": ' mission , distance,date ,note\n 007 ,\xa01.5 , 2024-03-25, "Tromsø, café" \n'
    "1e3 ,1250,2024-04-02, \n",
    "letter case": CLEAN.replace("mission,distance,date,note", "MISSION,Distance,DATE,Note"),
    "own headings": CLEAN.replace("mission,distance", "Dive no.,Length (km)"),
    "unit in the cell": CLEAN.replace("1.5", "1.5 km"),
    "column order": "note,date,distance,mission\n"
    '"Tromsø, café",2024-03-25,1.5,007\n'
    ",2024-04-02,1250,1e3\n",
    "day first": CLEAN.replace("2024-03-25", "25/03/2024").replace("2024-04-02", "02/04/2024"),
    "month first": CLEAN.replace("2024-03-25", "3/25/24").replace("2024-04-02", "4/2/24"),
    "dotted dates": CLEAN.replace("2024-03-25", "25.03.2024").replace("2024-04-02", "02.04.2024"),
    "dates in words": CLEAN.replace("2024-03-25", "25 March 2024").replace(
        "2024-04-02", '"Apr 2, 2024"'
    ),
    "dates as counts of days": CLEAN.replace("2024-03-25", "45376"),
    "dates with times": CLEAN.replace("2024-04-02", "2024/04/02 13:05"),
    "workbook": workbook(
        ["The log"],
        ["mission", "distance", "date", "note"],
        [7, 1.5, datetime.date(2024, 3, 25), "Tromsø, café"],
        ["1e3", 1250, datetime.date(2024, 4, 2)],
        formats={"A3": "000"},
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_reads_as_the_clean_file(variant):
    assert read(VARIANTS[variant]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "doubt", "hints", "value"),
    [
        ('mission,distance\nA,"1,250"\n', "decimal", {"decimal": "."}, 1250),
        ('mission,distance\nA,"1,250"\nB,2.5\n', "decimal", {"decimal": ","}, 1.25),
        ("mission;distance\nA;1.250\n", "decimal", {"decimal": ","}, 1250),
        ("mission\tdistance\nA\t1.250\nB\t2,5\n", "decimal", {"decimal": "."}, 1.25),
        (
            "mission,distance,date\nA,1,01/02/2024\n",
            "dates",
            {"dates": "dmy"},
            datetime.date(2024, 2, 1),
        ),
    ],
)
def test_what_is_ambiguous_is_asked_about_and_the_answer_settles_it(content, doubt, hints, value):
    assert [(problem.row, problem.doubt) for problem in problems(content)] == [(2, doubt)]
    assert value in read(content, **hints)[0]


def test_percentages_need_their_sign_in_the_cells_or_the_heading():
    def probabilities(content):
        return column("probability", content, TABLES["direct"])

    header = "expert,fault,environment,probability"
    rows = "\nA,F1,ice,30\nA,F2,ice,0.5\n"
    assert problems(header + rows, TABLES["direct"])[0].doubt == "percent"
    assert probabilities(header + " (%)" + rows) == [0.3, 0.005]
    assert probabilities(header + "\nA,F1,ice,30%\nA,F2,ice,0.5 %\n") == [0.3, 0.005]
    content = workbook(
        ["expert", "fault", "environment", "probability %"],
        ["A", "F1", "ice", 0.3],
        ["A", "F2", "ice", 0.5],
        formats={"D2": "0%"},
    )
    assert probabilities(content) == [0.3, 0.005]


@pytest.mark.parametrize(
    ("encoding", "note"), [("cp1252", "Málaga"), ("cp1251", "Отказ двигателя на глубине")]
)
def test_a_code_page_is_never_guessed_silently(encoding, note):
    findings = Findings()
    content = f"mission,distance,note\nA,1,{note}\n".encode(encoding)
    assert column("note", content, findings=findings) == [note]
    assert [notice.doubt for notice in findings.notices] == ["encoding"]


def test_a_named_code_page_is_used():
    content = "mission,distance,note\nA,1,Plzeň\n".encode("cp1250")
    assert column("note", content, encoding="cp1250") == ["Plzeň"]


@pytest.mark.parametrize(
    ("content", "row", "remedy"),
    [
        ("mission,distance\nA,1,5\n", 2, "more cells than the header"),
        ('mission,distance,note\nA,1,"open\nB,2,\n', 2, "quotation mark"),
        ("mission,distance (h)\nA,1500\n", 1, "unit is km"),
        ("mission,distance\nA,3 h\n", 2, "study's unit"),
        ("mission,distance,distance\nA,1,2\n", 1, "Two columns"),
        ("mission,note\nA,1\n", 1, "missing"),
        ("mission,distance,date\nA,1,March 2024\n", 2, "Write a date"),
        (workbook(["mission", "distance"], ["A", "=1+1"]), 2, "formula"),
        (workbook(["mission", "distance"], ["A", "#DIV/0!"]), 2, "error"),
        (b"PK\x03\x04 cut short", None, "readable"),
        ("mission,distance,note\nA,1,Tromsø café\n".encode() + b"B,2,\xe9\n", 3, "Retype"),
        (b"", None, "empty"),
    ],
)
def test_what_would_be_misread_is_refused(content, row, remedy):
    (problem,) = problems(content)
    assert problem.row == row
    assert remedy in problem.message


def test_a_merged_mission_belongs_to_every_row_that_it_spans():
    content = workbook(
        ["fault", "mission", "description"], ["F1", "M1", "a"], ["F2", None, "b"], merge="B2:B3"
    )
    assert column("mission", content, FAULTS) == ["M1", "M1"]


TRICKY = [
    "=1+1",
    "+SUM(A1)",
    "-2+3",
    "@cmd",
    "'=quoted",
    "two\nlines",
    'say "so"; then',
    "bell\x07",
    "_x000A_",
]


@pytest.mark.parametrize(
    "write", [write_csv, lambda header, rows: write_xlsx({"faults": (header, rows)})]
)
def test_text_survives_writing_and_reading(write):
    rows = [(f"F{n}", "", text) for n, text in enumerate(TRICKY)]
    content = write(["fault", "mission", "description"], rows)
    assert column("description", content, FAULTS) == TRICKY


def test_written_text_is_never_a_formula():
    rows = [[text] for text in TRICKY]
    written = write_csv(["a"], rows).decode()
    for (cell,) in csv.reader(io.StringIO(written)):
        assert cell[0] not in "=+-@"
    sheet = load_workbook(io.BytesIO(write_xlsx({"a": (["a"], rows)}))).active
    assert {cell.data_type for (cell,) in sheet.iter_rows()} == {"s"}
