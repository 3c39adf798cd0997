"""The preview says what it understood of an invented file, and lets each column be changed."""

import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from riskweb.tables.writer import write_xlsx
from tests.support.cast import text
from tests.support.previews import change, press
from tests.support.studies import small

CABLES = "Dive,Distance (cables),Description\nD1,100,Pump\nD2,50,\n"
ANSWERS = "expert,fault,environment,{}\nC,F1,ice,{}\n"
RECALLED = "Read as you chose the last time"


@pytest.fixture
def empty(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def missions(person):
    return dict(person.study.missions.values_list("code", "distance"))


def chance_of_c(cast):
    return cast.study.experts.get(code="C").answers.last().probability


def in_cables(person, content=CABLES):
    preview = person.upload("import_log", content)
    return change(person, preview, "Distance (cables)", unit="m", scale="185.2")


def test_totals_count_each_mission_once_and_no_row_of_totals(empty):
    log = "Dive,Km,Description,Pilot\nD1,302.5,Pump,A\nD1,302.5,Fin,A\nD2,900,,B\nTotal,1202.5,,\n"
    preview = empty.upload("import_log", log)
    assert "2 missions, 1,202 km in all, the longest 900 km" in text(preview)
    assert "302.5 to 900 km In km" in text(preview)
    assert re.findall(r'height="(\d+)"\s*>\s*<title>(.*?)<', preview.content.decode()) == [
        ("34", "D1: 302.5 km"),
        ("100", "D2: 900 km"),
    ]
    (_, columns), *_ = preview.context["sheets"]
    assert [each.line.means for each in columns] == ["mission", "distance", "description", "skip"]


def test_outcomes_are_counted_as_they_were_understood(empty):
    preview = empty.upload("import_log", "Dive,Km,Outcome\nD1,5,OK\nD2,6,ok\nD3,2,not recovered\n")
    assert "2 recovered and 1 lost" in text(preview)


def test_a_file_that_is_read_only_in_part_has_no_totals(empty):
    assert "in all" not in text(empty.upload("import_log", "Dive,Km\nD1,5\nD2,far\n"))


def test_a_chart_of_a_long_log_keeps_its_longest_mission(empty):
    rows = "".join(f"D{number},{900 if number == 77 else 5}\n" for number in range(500))
    bars = empty.upload("import_log", f"Dive,Km\n{rows}").context["chart"].bars
    assert len(bars) <= 200
    assert "D77: 900 km" in [bar.title for bar in bars]


def test_answers_are_summed_up_as_chances_of_loss(cast):
    sheet = "expert,fault,environment,outcome,probability\nC,F1,ice,S,0.99\nD,F1,ice,L,0.6\n"
    page = text(cast.facilitator.upload("import_answers", sheet))
    assert "2 answers from 2 experts, chances of loss from 1.0% to 60%" in page


@pytest.mark.parametrize(
    ("log", "answer", "lengths"),
    [
        ("Dive,Distance (miles)\nD1,10\n", "Nautical", [18.52]),
        ("Dive,Distance (Meter über Grund)\nD1,1500\n", "In m", [1.5]),
        ("Dive,Duration\nD1,10\n", "In km", [10]),
        ("Dive,Distance so far\nD1,10\nD2,25\n", "A running total", [10, 15]),
        ("Dive,Total distance\nD1,10\nD2,25\nD3,30\n", "Each row", [10, 25, 30]),
        ("Distances in yards\nDive,Distance\nD1,1000\n", "In yd", [0.9144]),
        ("Dive,Distance,Scale\nD1,10,x\n", "In km", [10]),
        ("Dive,Km (planned),Km (actual)\nD1,20,12\n", 'Use "Km (actual)"', [12]),
        ("Dive,Km,Km\nD1,20,12\n", 'Use "Km" in column 3', [12]),
        ("Dive,Dist.,Description\nD1,7,Pump\n", 'It is "distance"', [7]),
        ("Sortie,Km\nD1,7\n", 'Use "Sortie"', [7]),
    ],
)
def test_each_question_about_a_heading_has_a_button_that_settles_it(empty, log, answer, lengths):
    preview = empty.upload("import_log", log)
    assert "Nothing is imported" in text(preview)
    empty.apply(press(empty, preview, answer))
    assert list(missions(empty).values()) == lengths


def test_an_opposite_chance_can_also_be_in_percent(cast):
    person = cast.facilitator
    preview = person.upload("import_answers", ANSWERS.format("P(survival)", 99))
    preview = press(person, preview, "The opposite")
    preview = person.choose(preview, percent="yes")
    assert "In percent, taken from 100%" in text(preview)
    person.apply(preview)
    assert chance_of_c(cast) == 0.01


def test_a_column_that_raised_no_question_can_be_read_otherwise_and_back(empty):
    preview = empty.upload("import_log", "Dive,Km\nD1,10\nD2,30\n")
    preview = change(empty, preview, "Km", unit="nmi", turned="yes")
    assert "55.56 km in all" in text(preview)
    empty.apply(change(empty, preview, "Km", turned=""))
    assert missions(empty) == {"D1": 18.52, "D2": 55.56}


@pytest.mark.parametrize("scale", ["0", "-1", "many", "nan", "1e999"])
def test_a_scale_that_will_not_do_is_refused(empty, scale):
    preview = change(empty, empty.upload("import_log", "Dive,Km\nD1,10\n"), "Km", scale=scale)
    assert "Give a number above 0" in text(preview)
    empty.apply(preview)
    assert not missions(empty)


def test_a_meaning_moves_to_the_column_that_was_given_it_last(empty):
    preview = empty.upload("import_log", "Dive,Km,Out,Back (cables)\nD1,1,2,3\n")
    for heading in ("Back (cables)", "Out"):
        preview = change(empty, preview, heading, means="distance")
        assert ("cannot tell what" in text(preview)) == (heading == "Back (cables)")
    empty.apply(preview)
    assert missions(empty) == {"D1": 2}


def test_choices_are_remembered_for_the_same_headings_and_can_be_changed(empty):
    empty.apply(in_cables(empty))
    preview = empty.upload("import_log", "Description,distance (cables),Dive\nLeak,10,D3\n")
    assert RECALLED in text(preview)
    assert "1.852 km in all" in text(preview)
    afresh = press(empty, preview, "Read it afresh")
    assert "cannot tell what" in text(afresh)
    preview = press(empty, afresh, "Use them")
    empty.apply(change(empty, preview, "distance (cables)", scale="200"))
    empty.apply(empty.upload("import_log", CABLES.splitlines()[0] + "\nD4,20,\n"))
    assert missions(empty) == {"D1": 18.52, "D2": 9.26, "D3": 2, "D4": 4}


@pytest.mark.parametrize(
    "later", [CABLES.replace("Description", "Details"), f"Lengths in feet\n{CABLES}"]
)
def test_other_headings_or_a_title_that_says_otherwise_recall_nothing(empty, later):
    empty.apply(in_cables(empty))
    assert RECALLED not in text(empty.upload("import_log", later))


def test_undoing_an_import_forgets_its_choices(empty):
    empty.apply(in_cables(empty))
    empty.post("undo_import", empty.study.imports.get().pk)
    assert "cannot tell what" in text(empty.upload("import_log", CABLES))


def test_sheets_with_the_same_headings_keep_their_own_choices(empty):
    def book(*tabs):
        return write_xlsx({tab: (["Dive", "Distance"], [[tab, 10]]) for tab in tabs})

    preview = empty.upload("import_log", book("Old", "New"), "log.xlsx")
    empty.apply(empty.choose(preview, **{"0-read-1": "distance", "0-unit-1": "nmi"}))
    empty.apply(empty.upload("import_log", book("Next", "New", "Old"), "log.xlsx"))
    assert missions(empty) == {"Old": 18.52, "New": 10, "Next": 10}


def test_a_column_that_was_left_out_is_asked_about_again_if_it_tells_of_a_loss(empty):
    preview = empty.upload("import_log", "Dive,Km,Outcome\nD1,5,OK\n")
    empty.apply(change(empty, preview, "Outcome", means="skip"))
    empty.apply(empty.upload("import_log", "Dive,Km,Outcome\nD2,6,Lost\n"))
    assert empty.study.missions.get(code="D2").outcome == "lost"


def test_remembered_percentages_are_doubted_if_none_is_above_one(cast):
    person = cast.facilitator
    preview = person.upload("import_answers", ANSWERS.format("probability", 30))
    person.apply(change(person, preview, "probability", scale="0.01"))
    person.apply(person.upload("import_answers", ANSWERS.format("probability", 40)))
    assert chance_of_c(cast) == 0.4
    preview = person.upload("import_answers", ANSWERS.format("probability", 0.5))
    assert "none is above 1" in text(preview)
    person.apply(press(person, preview, "From 0 to 1"))
    assert chance_of_c(cast) == 0.5


def send(person, content, route="faults", **fields):
    if "columns" in fields:
        fields["columns"] = json.dumps(fields["columns"])
    file = SimpleUploadedFile("log.csv", content.encode())
    return person.api("POST", f"{route}/upload/", {"file": file, **fields})


def test_the_api_asks_says_back_and_remembers(empty):
    log = "Dive,Cumulative distance (miles)\nD1,10\nD2,30\n"
    (question,) = send(empty, log).json()["column_questions"]
    done = send(empty, log, columns=question["options"][0]["columns"]).json()
    assert (
        done["totals"]
        == "2 missions, 55.56 km in all, the longest 37.04 km; 0 faults, 0 vehicles lost"
    )
    assert done["columns"][1]["read"] == "in nmi, as a running total"

    assert send(empty, log + "D3,31\n", recall="false").status_code == 400
    assert send(empty, log + "D3,31\n").json()["columns"][1]["recalled"]
    assert missions(empty) == {"D1": 18.52, "D2": 37.04, "D3": 1.852}


def test_what_an_entry_of_the_api_leaves_unsaid_is_as_the_heading_says(empty):
    columns = [{"heading": "how far (nmi)", "means": "distance", "cumulative": True}]
    send(empty, "Dive,How far (nmi)\nD1,10\nD2,30\n", columns=columns)
    assert missions(empty) == {"D1": 18.52, "D2": 37.04}


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"number": 2}, "Expected a list"),
        ([{"unit": "m"}], "heading or its number"),
        ([{"heading": "Distance (cable)", "unit": "m"}], "Did you mean"),
        ([{"number": 2, "units": "m"}], "no such field"),
        ([{"number": 2, "unit": "h"}], "cannot be turned"),
        ([{"number": 2, "scale": 0}], "above 0"),
        ([{"number": 2, "opposite": True}], "takes no opposite"),
        ([{"number": 2, "cumulative": True}], "Give its `unit`"),
        ([{"number": 2, "means": "length"}], "cannot mean"),
        ([{"number": 2, "means": "note"}, {"number": 3, "means": "note"}], "Two columns"),
    ],
)
def test_the_api_refuses_a_choice_that_it_cannot_follow(empty, columns, words):
    refusal = send(empty, CABLES, columns=columns)
    assert refusal.status_code == 400
    assert words in refusal.json()["detail"]
    assert not missions(empty)
