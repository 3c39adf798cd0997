"""Twins, near misses and units among a table's columns. All figures are invented."""

import io

import pytest
from openpyxl import Workbook

from elicitation.files.answers import TABLES
from elicitation.files.fault_log import FAULTS, MISSIONS
from elicitation.importing.log_rows import LOG
from tests.support.tables import question, values

JUDGMENTS = TABLES["direct"]


@pytest.mark.parametrize(
    "headings",
    [
        "Distance (planned),Distance (actual)",
        "Distance (actual),Distance (planned)",
        "Distance,Distance (corrected)",
        "Distance,Actual distance",
        "Distance (GPS),Distance (DVL)",
        "Distance,Distance travelled",
        "Distance,Km",
        "distance,distance.1",
        "Distance (m),Distance (nmi)",
    ],
)
def test_two_candidates_are_asked_about_until_one_is_chosen(headings):
    log = f"mission,{headings}\nA,20,12\n"
    problem = question(values, log)
    assert problem.doubt == "column"
    assert [offer.label for offer in problem.offers] == headings.split(",")
    for heading in headings.split(","):
        assert heading in str(problem)


def test_choosing_one_twin_or_leaving_out_the_other_settles_it():
    log = "mission,Distance (GPS),Distance (DVL)\nA,20,12\n"
    second = {"mission": 0, "distance": 2}
    assert values(log, positions=second, chosen={"distance"})[0] == [12]
    assert values(log, left_out={2})[0] == [20]


@pytest.mark.parametrize(
    ("table", "content"),
    [
        (JUDGMENTS, "expert,fault,environment,P (before),P (after)\nA,F,ice,0.1,0.2"),
        (JUDGMENTS, "expert,fault,environment,probability,Revised probability\nA,F,ice,0.1,0.2"),
        (MISSIONS, "mission,km,Outcome (planned),Outcome (actual)\nA,1,ok,aborted"),
        (FAULTS, "fault,Mission (found),Mission (fixed),description\nF,A,B,Leak"),
        (LOG, "mission,Description (1),Description (2)\nA,Leak,Stall"),
    ],
)
def test_other_columns_have_twins_too(table, content):
    assert question(values, content, table).doubt == "column"


@pytest.mark.parametrize(
    ("log", "unit"),
    [
        ("Dive,Duration,Km\nA,3,12", "km"),
        ("Dive,Km,Duration\nA,12,3", "km"),
        ("Dive,Duration,Distance flown\nA,3,12", "km"),
        ("Dive,Time in water,Length\nA,3,12", "km"),
        ("Dive,Hours,Distance\nA,3,12", "km"),
        ("Dive,Distance (km),Duration\nA,3,12", "h"),
        ("Mission,Mission hours,Km\nA,12,3", "h"),
        ("Dive,Distance (nmi),Distance (km)\nA,6.5,12", "km"),
        ("Dive,Distance (cumulative),Distance\nA,40,12", "km"),
        ("Dive,Total km,Km\nA,40,12", "km"),
        ("Dive,Planned distance,Distance,Distance to ship (km)\nA,20,12,1", "km"),
        ("Dive,Length (m),Distance\nA,5.5,12", "km"),
        ("Dive,Distance,Distance (corrected)\nA,12,", "km"),
        ("Dive,Km,Date (launch),Date (recovery)\nA,12,2024-05-01,2024-05-02", "km"),
        ("Dive,Km,Depth,Depth unit\nA,12,300,m", "km"),
        ("Dive,Km,Unit\nA,12,Hull 2", "km"),
        ("Dive,Km,Estimated cost,Data,Faults,Count,Out\nA,12,900,yes,0,3,09:00", "km"),
    ],
)
@pytest.mark.parametrize("table", [MISSIONS, LOG], ids=["folder", "web"])
def test_a_column_about_something_else_is_left_out_with_a_notice(log, unit, table):
    found, notices = values(log, table, unit=unit)
    assert found == [12]
    assert "was ignored" in notices


@pytest.mark.parametrize(
    "log",
    [
        "mission,distance,unit\nA,12,km\nB,10,nmi",
        "mission,distance,Units\nA,12000,m\nB,10,NM",
        "Distance unit,mission,distance\nkm,A,12\nnautical miles,B,10",
    ],
)
def test_a_column_of_units_is_followed(log):
    found, notices = values(log)
    assert found == [12, 18.52]
    assert "converted to km" in notices
    assert "ignored" not in notices


def test_a_column_that_repeats_the_studys_unit_needs_no_word():
    assert values("mission,distance,unit\nA,12,km\n") == ([12], "")


@pytest.mark.parametrize(
    ("log", "row"),
    [
        ("mission,distance,unit\nA,12,km\nB,10,cables", 3),
        ("mission,distance,unit\nA,12,nmi\nB,10,", 3),
        ("mission,distance,unit\nA,12,furlongs", 1),
        ("mission,Distance (km),unit\nA,12,nmi", 1),
        ("mission,distance,depth,unit\nA,12,300,m", 1),
        ("mission,distance,Einheit\nA,12,nmi", 1),
        ("mission,distance,\nA,12,nmi", 1),
        ("mission,distance,multiplier\nA,12,1000", 1),
    ],
)
def test_a_doubtful_column_of_units_is_asked_about(log, row):
    problem = question(values, log)
    assert problem.row == row
    assert "unit" in problem.message


def test_a_column_of_units_beside_chances_is_asked_about():
    answers = "expert,fault,environment,probability,unit\nA,F,ice,0.5,%\n"
    assert '"unit"' in question(values, answers, JUDGMENTS).message


def formatted(header, row, number_format):
    """A workbook whose last cell has this format."""
    book = Workbook()
    book.active.append(header.split(","))
    book.active.append(row)
    book.active.cell(2, len(row)).number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("number_format", "expected"),
    [('0.0" nmi"', 18.52), (r"0\ \m", 0.01), ('0" km"', 10), ('"approx. "0', 10)],
)
def test_a_unit_in_a_cells_format_counts(number_format, expected):
    found, notices = values(formatted("mission,distance", ["A", 10], number_format))
    assert found == [expected]
    assert ("converted" in notices) == (expected != 10)


@pytest.mark.parametrize(
    ("heading", "number_format", "word"),
    [("distance", '0" leagues"', "leagues"), ("km", '0" nmi"', "nmi"), ("km", "0%", "%")],
)
def test_a_format_that_is_unknown_or_contradicts_the_heading_is_refused(
    heading, number_format, word
):
    content = formatted(f"mission,{heading}", ["A", 10], number_format)
    assert word in question(values, content).message


@pytest.mark.parametrize(
    ("value", "number_format"),
    [(0.5, '0.0"%"'), (0.5, r"0.0\%"), (200, '"1 in "0'), (0.005, "0.0%")],
)
def test_a_chance_is_read_as_its_format_shows_it(value, number_format):
    header = "expert,fault,environment,probability"
    content = formatted(header, ["A", "F", "ice", value], number_format)
    assert values(content, JUDGMENTS, "probability")[0] == [0.005]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("outcome", "S"), ("Choice", "keep"), ("S/L", "s"), ("More likely", "Vehicle survives")],
)
def test_judgments_that_choose_an_outcome_are_refused(heading, cell):
    answers = f"expert,fault,environment,{heading},probability\nA,F,ice,{cell},0.98\n"
    problem = question(values, answers, JUDGMENTS)
    assert problem.column == heading
    assert "forced_choice" in problem.message


def test_a_near_miss_can_be_left_out_on_purpose():
    answers = "expert,fault,environment,probability,Conf.\nA,F,ice,0.1,4\n"
    assert question(values, answers, JUDGMENTS).about == "confidence"
    assert values(answers, JUDGMENTS, "confidence", left_out={4})[0] == [None]


@pytest.mark.parametrize(
    ("cells", "noticed"),
    [
        (["2%", "50%", "0.65"], "0.65"),
        (["0.5", "5 %"], "0.5"),
        (["2%", "50%", "0", "1 in 300"], None),
        (["2%", "0.5", "0.65"], None),
    ],
)
def test_a_bare_figure_among_percentages_is_pointed_out(cells, noticed):
    rows = "".join(f"A,F,ice,{cell}\n" for cell in cells)
    _, notices = values(f"expert,fault,environment,probability\n{rows}", JUDGMENTS)
    if noticed:
        assert f'found "{noticed}"' in notices
    else:
        assert not notices


def test_figures_that_look_wrong_for_their_heading_are_pointed_out():
    _, notices = values("mission,km\nA,12\nB,57\nC,84\nD,144\nE,162\nF,198\n")
    assert "running total" in notices
    answers = "expert,fault,environment,P (%)\n" + "A,F,ice,0.5\n" * 4
    assert "is above 1" in values(answers, JUDGMENTS)[1]
