"""Words outside an invented table are never dropped where they could change its figures."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from elicitation.files.answers import TABLES
from riskweb.problems import Findings
from riskweb.tables.hints import Hints
from riskweb.tables.sheets import read_sheets
from riskweb.tables.tabs import read_table
from tests.support.previews import asked, imported, press

LONG = "Expert,Fault,Environment,Probability\nC,F1,ice,0.4\n"
WIDE = "Expert,Fault,Under ice\nC,F1,0.4\n"
FINNISH = "Luvut ovat sadasosia"


@pytest.fixture
def person(cast):
    return cast.facilitator


def workbook(table, note, place):
    book = openpyxl.Workbook()
    sheet = book.active
    if place == "title":
        sheet.append([note])
    for line in table.splitlines():
        sheet.append(line.split(","))
    if place == "comment":
        sheet["C1"].comment = Comment(note, "C")
    elif place == "sheet":
        book.create_sheet("About").append([note])
    elif place != "title":
        sheet[place] = note
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def question(preview):
    return preview.context["plan"].column_questions[0].text


@pytest.mark.parametrize("place", ["title", "G1", "G2", "comment", "sheet"])
@pytest.mark.parametrize("table", [LONG, WIDE])
def test_a_note_in_unknown_words_is_quoted_and_asked_about(person, table, place):
    preview = asked(person, workbook(table, FINNISH, place), "c.xlsx")
    assert FINNISH in question(preview)
    preview = press(person, preview, "Chances of loss, in percent")
    assert imported(person, preview) == {"C F1 ice": 0.004}


def test_a_footnote_is_asked_about(person):
    preview = asked(person, f"{WIDE}These are the odds of seeing her again\n")
    preview = press(person, preview, "Chances of survival, from 0 to 1")
    assert imported(person, preview) == {"C F1 ice": 0.6}


@pytest.mark.parametrize(
    "sheet",
    [
        f"{WIDE}Sadasosia\n",
        f"{WIDE}C,{FINNISH}\n",
        "Expert,Fault,Under ice,Prozent\nC,F1,0.4\n",
        "Expert,Fault,Under ice,Comments\nC,F1,0.4,alles in Prozent\n",
    ],
)
def test_a_note_may_stand_within_the_table(person, sheet):
    preview = press(person, asked(person, sheet), "Chances of loss, in percent")
    assert imported(person, preview) == {"C F1 ice": 0.004}


def test_a_power_of_ten_in_a_note_is_offered(person):
    preview = press(person, asked(person, f"P x 10^-3\n{WIDE}"), "Chances of loss, per thousand")
    assert imported(person, preview) == {"C F1 ice": 0.0004}


@pytest.mark.parametrize("title", ["Expert: Ann Lee", "Under ice judgments (round 1) 3 May 2024"])
def test_a_title_whose_words_are_all_known_raises_no_question(person, title):
    assert imported(person, person.upload("import_answers", f"{title}\n{LONG}"))


def test_the_answer_about_one_note_does_not_settle_another(person):
    person.apply(press(person, asked(person, f"{FINNISH}\n{LONG}"), "Chances of loss, in percent"))
    asked(person, f"Luvut ovat osuuksia\n{LONG}")
    assert imported(person, person.upload("import_answers", LONG)) == {"C F1 ice": 0.4}


@pytest.mark.parametrize("place", ["title", "comment", "sheet"])
@pytest.mark.parametrize("note", ["Alle Strecken in Seemeilen", "All in nautical miles"])
def test_a_note_that_could_give_a_logs_unit_is_asked_about(person, note, place):
    content = workbook("Mission,Date,Distance\nM77,2024-05-01,10", note, place)
    preview = person.upload("import_log", content, "log.xlsx")
    assert note in question(preview)
    (mission,) = press(person, preview, "In nmi").context["plan"].missions
    assert mission.distance == 18.52


def in_a_folder(note, place):
    findings = Findings()
    sheets = read_sheets(workbook(LONG, note, place), "judgments.xlsx", findings)
    read_table(sheets, TABLES["direct"], findings, Hints())
    return findings


@pytest.mark.parametrize("place", ["title", "G2", "comment", "sheet"])
def test_a_folder_quotes_an_unknown_note_and_refuses_a_plain_one(place):
    findings = in_a_folder(FINNISH, place)
    assert not findings.problems
    assert any(FINNISH in notice.message for notice in findings.notices)
    for note in ("Angaben in Prozent", "The chance that we get her back"):
        (problem,) = in_a_folder(note, place).problems
        assert note in problem.message
