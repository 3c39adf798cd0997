"""Logs in which faults or losses could pass unseen. All are invented."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl.styles import Font, PatternFill

from tests.support.cast import text
from tests.support.studies import small
from tests.support.workbooks import workbook


@pytest.fixture
def person(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def upload(person, log, name="log.csv"):
    return person.upload("import_log", log, name)


def plan(preview):
    return preview.context["plan"]


def pressed(person, preview, label):
    (question,) = plan(preview).column_questions
    return person.choose(preview, **dict(dict(question.forms)[label]))


def answered(person, preview, *answers):
    names = [f"settle-{question.key}" for question in plan(preview).open_questions]
    return person.choose(preview, **dict(zip(names, answers, strict=True)))


def stored(person, preview):
    """The faults' missions and words, and the missions that were lost."""
    assert not plan(preview).findings.problems
    person.apply(preview)
    faults = person.study.faults.values_list("mission__code", "description")
    lost = person.study.missions.filter(outcome="lost").values_list("code", flat=True)
    return sorted(faults), list(lost)


def assert_settled(person, log, name="log.csv"):
    again = plan(upload(person, log, name))
    assert (again.findings.problems, again.steps) == ([], [])


@pytest.mark.parametrize("heading", ["Snags", "Feil", "Comments"])
def test_a_log_with_no_column_of_faults_is_asked_which_holds_them(person, heading):
    log = f"Dive,Km,Ship,{heading}\nD1,5,Sea Wren,\nD2,8,Sea Wren,Fin jammed\n"
    preview = pressed(person, upload(person, log), f'Use "{heading}"')
    assert "1 fault, 0 vehicles lost" in text(preview)
    assert stored(person, preview) == ([("D2", "Fin jammed")], [])
    assert_settled(person, log)


def test_a_heading_that_only_names_trouble_needs_no_question(person):
    preview = upload(person, "Dive,Km,Issues seen\nD1,5,None\nD2,8,Fin jammed\n")
    assert stored(person, preview) == ([("D2", "Fin jammed")], [])


def test_a_log_may_have_no_faults(person):
    log = "Dive,Km,Formål,Comments\nD1,5,Kart over havna,calm day\n"
    preview = pressed(person, upload(person, log), "None: this sheet lists no faults")
    assert stored(person, preview) == ([], [])
    assert_settled(person, log)


@pytest.mark.parametrize("faults", [("", "", ""), (",Description", ",", ",Fin jammed")])
def test_harmless_columns_cost_no_question(person, faults):
    heading, quiet, fault = faults
    log = (
        f"Dive,Km,Operator,Ship,Max depth,Battery,Position,Fører{heading}\n"
        f"D1,5,Ann Lee,RV Wren,50,90%,60.1N 4.2E,AL{quiet}\n"
        f"D2,9,Ann Lee,RV Wren,50,90%,60.1N 4.2E,AL{quiet}\n"
        f"D3,7,Jan de Wit,RV Tern,80,70%,60.3N 4.0E,JW{fault}\n"
    )
    assert not plan(upload(person, log)).findings.problems


WIDE = "Dive,Km,Snag 1,Snag 2,Snag 3\nD1,5,Fin jammed,Hull leaked,Lamp out\nD2,8,,none,Pump slow\n"
WIDE_FAULTS = [("D1", "Fin jammed"), ("D1", "Hull leaked"), ("D1", "Lamp out"), ("D2", "Pump slow")]


def test_several_columns_of_faults_are_all_read(person):
    preview = pressed(person, upload(person, WIDE), 'Use "Snag 1", "Snag 2" and "Snag 3"')
    assert "ignored" not in text(preview)
    assert stored(person, preview) == (WIDE_FAULTS, [])
    assert_settled(person, WIDE)


def test_choosing_one_of_them_at_a_time_keeps_the_earlier_and_asks_about_the_rest(person):
    preview = person.choose(upload(person, WIDE), **{"0-means-3": "description"})
    preview = person.choose(preview, **{"0-means-2": "description"})
    preview = pressed(person, preview, "Yes: each cell is a fault")
    assert stored(person, preview) == (WIDE_FAULTS, [])


def test_the_api_asks_and_takes_the_same_answer(person):
    def send(**fields):
        file = SimpleUploadedFile("log.csv", WIDE.encode())
        return person.api("POST", "faults/upload/", {"file": file, **fields})

    (question,) = send().json()["column_questions"]
    done = send(columns=json.dumps(question["options"][0]["columns"])).json()
    assert done["totals"].endswith("4 faults, 0 vehicles lost")


@pytest.mark.parametrize(("back", "gone"), [("✓", "✗"), ("nei", "ja"), ("Berget", "Borte")])
def test_a_column_of_few_values_may_be_the_outcome(person, back, gone):
    log = f"Dive,Km,Description,Slutt\nD1,5,,{back}\nD2,8,,{back}\nD3,2,Fin jammed,{gone}\n"
    preview = pressed(person, upload(person, log), "Yes: it says how each mission ended")
    preview = answered(person, preview, "recovered", "recovered", "lost")
    assert "1 vehicle lost" in text(preview)
    assert stored(person, preview) == ([("D3", "Fin jammed")], ["D3"])
    assert_settled(person, log)


ENDED = "Dive,Km,Description,{}\nD1,5,,{}\nD2,8,Fin jammed,{}\n"
IS_THE_OUTCOME = "Yes: it says how each mission ended"


@pytest.mark.parametrize(
    "column",
    [
        ("vehicle_lost", "FALSE", "TRUE"),
        ("Lost?", "", "yes"),
        ("Lost (Y/N)", "N", "Y"),
        ("Not recovered", "0", "1"),
        ("Recovered?", "yes", "no"),
        ("Was the AUV recovered?", "TRUE", "FALSE"),
    ],
)
def test_yes_and_no_are_outcomes_after_one_question(person, column):
    log = ENDED.format(*column)
    preview = pressed(person, upload(person, log), IS_THE_OUTCOME)
    assert stored(person, preview) == ([("D2", "Fin jammed")], ["D2"])
    assert_settled(person, log)


@pytest.mark.parametrize("column", [("Recovered?", "yes", ""), ("Lost?", "no", "?")])
def test_a_mission_with_neither_yes_nor_no_is_asked_about(person, column):
    preview = pressed(person, upload(person, ENDED.format(*column)), IS_THE_OUTCOME)
    assert stored(person, answered(person, preview, "lost"))[1] == ["D2"]


@pytest.mark.parametrize("heading", ["Not lost", "Comms lost", "Lost / recovered"])
def test_no_other_heading_says_what_yes_means(person, heading):
    preview = upload(person, ENDED.format(heading, "no", "yes"))
    preview = person.choose(preview, **{"0-means-3": "outcome"})
    assert len(plan(preview).open_questions) == 2


def test_not_being_lost_leaves_an_abort_standing(person):
    person.apply(upload(person, ENDED.format("Outcome", "ok", "aborted")))
    preview = pressed(person, upload(person, ENDED.format("Lost?", "no", "no")), IS_THE_OUTCOME)
    assert (plan(preview).findings.problems, plan(preview).steps) == ([], [])


def test_words_that_hint_at_a_loss_are_asked_about(person):
    log = "Dive,Km,Description\nD1,5,Sonar lost the bottom\nD2,8,Did not resurface\n"
    assert stored(person, answered(person, upload(person, log), "lost"))[1] == ["D2"]
    assert_settled(person, log)


@pytest.mark.parametrize("heading", ["Any problem?", "Fault"])
def test_a_column_of_yes_and_no_is_held_against_the_descriptions(person, heading):
    log = f"Dive,Km,{heading},Details\nD1,5,N,Reef survey\nD2,8,Y,Fin jammed\nD3,4,Y,\n"
    preview = answered(person, upload(person, log), "none", "fault")
    faults, _ = stored(person, preview)
    assert faults == [("D2", "Fin jammed"), ("D3", "A fault that the log does not describe")]
    assert_settled(person, log)


def test_short_words_for_no_fault_are_asked_about_once_however_punctuated(person):
    log = "Dive,Km,Description\nD1,5,o.B.\nD2,8,Fin jammed\nD3,4,OB\nD4,9,nix\nD5,3,Leak\n"
    preview = answered(person, upload(person, log), "none", "none")
    assert stored(person, preview) == ([("D2", "Fin jammed"), ("D5", "Leak")], [])
    assert_settled(person, log)


@pytest.mark.parametrize("footer", ["Approved", "Signed:,A. Lee", "Kept by the mate; " * 9])
def test_a_footer_can_be_called_no_mission(person, footer):
    log = f"Dive,Km,Description\nD1,5,\nD2,8,Fin jammed\n{footer}\n"
    preview = upload(person, log)
    assert not plan(preview).other_problems
    stored(person, answered(person, preview, "text"))
    assert person.study.missions.count() == 2
    assert_settled(person, log)


def test_missions_numbered_anew_on_each_sheet_are_told_apart(person):
    head = ["Dive", "Km", "Description"]
    log = workbook({"Spring": [head, [1, 5], [2, 8]], "Autumn": [head, [1, 7, "Fin jammed"]]})
    preview = upload(person, log, "log.xlsx")
    assert not plan(preview).other_problems
    assert stored(person, answered(person, preview, "apart")) == ([("Autumn-1", "Fin jammed")], [])
    lengths = dict(person.study.missions.values_list("code", "distance"))
    assert lengths == {"Spring-1": 5, "Spring-2": 8, "Autumn-1": 7}
    assert_settled(person, log, "log.xlsx")


DIVES = [["Dive", "Km"], ["D1", 5], ["D2", 9], ["D3", 7], ["D4", 3]]


def filling(*cells):
    def change(sheet):
        for cell in cells:
            sheet[cell].fill = PatternFill("solid", fgColor="FFC000")

    return change


def inking(sheet):
    sheet["B5"].font = Font(color="C00000")


@pytest.mark.parametrize("change", [filling("A5", "B5"), inking])
def test_a_row_coloured_unlike_the_rest_gets_a_caution(person, change):
    assert "The colour of D4 is unlike" in text(upload(person, workbook(DIVES, change), "log.xlsx"))


@pytest.mark.parametrize("cells", [("A1", "B1"), ("A3", "A5"), ("B2", "B3", "B4", "B5")])
def test_a_coloured_header_stripes_or_column_gets_none(person, cells):
    assert not plan(upload(person, workbook(DIVES, filling(*cells)), "log.xlsx")).caution


def test_a_legend_that_speaks_of_loss_makes_a_colour_a_question(person):
    log = workbook([*DIVES, [], ["Amber rows: lost"]], filling("A5"))
    preview = answered(person, upload(person, log, "log.xlsx"), "lost", "text")
    assert stored(person, preview) == ([], ["D4"])
    assert_settled(person, log, "log.xlsx")


@pytest.mark.parametrize(("label", "is_refused"), [("TOTAL", False), ("D3", True)])
def test_only_a_row_of_totals_may_hold_an_uncalculated_sum(person, label, is_refused):
    log = workbook([["Dive", "Km"], ["D1", 5], ["D2", 8], [label, "=SUM(B2:B3)"]])
    preview = upload(person, log, "log.xlsx")
    assert ("has not been calculated" in text(preview)) == is_refused
    person.apply(preview)
    assert person.study.missions.count() == (0 if is_refused else 2)
