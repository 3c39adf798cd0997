"""Invented answers with experts, environments or faults across the top lose and invert nothing."""

import pytest

from elicitation.importing.wide_sheets import lengthened, names_in
from riskweb.problems import Findings
from riskweb.tables.writer import write_xlsx
from tests.support.cast import text
from tests.support.previews import asked, change, imported, press
from tests.support.studies import small
from tests.support.tables import sheet_of

WIDE = "Expert,Fault,Under ice,Open water\nC,F1,0.99,0.9\n"


@pytest.fixture
def person(cast):
    return cast.facilitator


@pytest.mark.parametrize(
    "headings",
    [
        "Probability [Under ice],Probability [Open water]",
        "Probability of loss (ice),Probability of loss (open)",
        "Under ice: probability,Open water: probability",
        "p_ice,p_open",
        "P(loss) - Under ice,P(loss) - Open water",
    ],
)
def test_each_column_of_a_forms_export_is_read(person, headings):
    sheet = f"Timestamp,Expert,Fault,{headings}\n2024/05/01 10:00,C,F1,0.3,0.02\n"
    preview = person.upload("import_answers", sheet)
    assert imported(person, preview) == {"C F1 ice": 0.3, "C F1 open": 0.02}


def test_the_brackets_may_name_faults_and_the_sheet_their_environment(person):
    sheet = (["Expert", "Probability [F1]", "Probability [F2]"], [["C", 0.1, 0.2]])
    preview = person.upload("import_answers", write_xlsx({"Under ice": sheet}), "form.xlsx")
    assert imported(person, preview) == {"C F1 ice": 0.1, "C F2 ice": 0.2}


def test_each_figure_keeps_its_own_confidence(person):
    headings = "P [ice],Confidence [ice],P [open],Confidence [open]"
    preview = person.upload("import_answers", f"Expert,Fault,{headings}\nC,F1,0.3,2,0.1,5\n")
    assert imported(person, preview, "confidence") == {"C F1 ice": 2, "C F1 open": 5}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (
            ",Fault,Under ice,,Open water,\nExpert,,P(loss),Confidence,P(loss),Confidence",
            "0.3,2,0.1,5",
        ),
        (",,Probability,,Confidence,\nExpert,Fault,ice,open,ice,open", "0.3,0.1,2,5"),
        ("Expert,Fault,Under ice,Confidence,Open water,Confidence", "0.3,2,0.1,5"),
    ],
)
def test_a_confidence_stays_with_the_environment_above_or_beside_it(person, header, cells):
    preview = person.upload("import_answers", f"{header}\nC,F1,{cells}\n")
    while "Only for" in text(preview):
        preview = press(person, preview, "Only for")
    answers = preview.context["plan"].answers
    read = {each.quantity.environment: (each.probability, each.confidence) for each in answers}
    assert read == {"ice": (0.3, 2), "open": (0.1, 5)}


@pytest.mark.parametrize("heading", ["Opn water", "Coastal", "", "Under ice"])
@pytest.mark.parametrize(("answer", "more"), [("It is Open", {"C F1 open": 0.2}), ("Leave", {})])
def test_an_unknown_column_of_figures_is_asked_about(person, heading, answer, more):
    preview = asked(person, f"Expert,Fault,Under ice,{heading}\nC,F1,0.5,0.2\n")
    assert "cannot tell for which environment" in text(preview)
    assert imported(person, press(person, preview, answer)) == {"C F1 ice": 0.5} | more


def test_an_unknown_name_in_brackets_is_not_dropped_or_taken_for_harmless(person):
    preview = asked(person, "Expert,Fault,Probability [ice],Probability [Coastal]\nC,F1,0.5,0.2\n")
    preview = press(person, preview, "It is Open")
    assert 'cannot tell what "coastal" means' in text(preview)
    preview = press(person, preview, "Chances of loss, from 0 to 1")
    assert imported(person, preview) == {"C F1 ice": 0.5, "C F1 open": 0.2}


@pytest.mark.parametrize("first", ["A", "Y"])
def test_an_unknown_expert_can_join_the_panel(person, first):
    preview = asked(person, f"Fault,Environment,{first},Z\nF1,ice,0.6,0.7\n")
    while "It is a new expert" in text(preview):
        preview = press(person, preview, "It is a new expert")
    assert imported(person, preview) == {f"{first} F1 ice": 0.6, "Z F1 ice": 0.7}


@pytest.mark.parametrize(
    "sheet",
    [
        f"Probability of survival\n{WIDE}",
        f"Survival\n{WIDE}",
        f",,Probability of survival,Probability of survival\n{WIDE}",
        f"Panel of May\nHow likely is it that the vehicle comes back?\n{WIDE}",
        f"{WIDE}All figures are chances of recovery\n",
        WIDE.replace("Fault", "Fault (chance of survival)"),
        WIDE.replace("Under ice,Open water", "P(survival) [ice],P(survival) [open]"),
    ],
)
def test_words_of_survival_anywhere_on_the_sheet_are_asked_about_once(person, sheet):
    preview = press(person, asked(person, sheet), "Chances of survival")
    assert imported(person, preview) == {"C F1 ice": 0.01, "C F1 open": 0.1}


def test_the_name_of_a_file_may_speak_of_survival_and_binds_no_other_file(person):
    person.apply(press(person, asked(person, WIDE, "p_survival.csv"), "Chances of survival"))
    other = person.upload("import_answers", WIDE, "panel.csv")
    assert imported(person, other) == {"C F1 ice": 0.99, "C F1 open": 0.9}


@pytest.mark.parametrize("pair", ["[loss],Probability [survival]", "[before],Probability [after]"])
def test_two_probabilities_for_one_answer_are_asked_about(person, pair):
    preview = asked(person, f"Expert,Fault,Environment,Probability {pair}\nC,F1,ice,0.1,0.9\n")
    assert "Two columns could be meant" in text(preview)


def test_forced_choices_may_be_wide_if_the_user_says_so(person):
    headings = "Outcome [ice],Probability [ice],Outcome [open],Probability [open]"
    preview = asked(person, f"Expert,Fault,{headings}\nC,F1,L,0.6,S,0.9\n")
    preview = person.choose(preview, **{"0-table": "forced_choice"})
    assert imported(person, preview, "outcome") == {"C F1 ice": "L", "C F1 open": "S"}


def test_the_name_of_a_sheet_may_speak_of_survival(person):
    book = write_xlsx({"Survival": (["Fault", "Environment", "A"], [["F1", "ice", 0.99]])})
    preview = press(person, asked(person, book, "panel.xlsx"), "Chances of loss")
    assert imported(person, preview) == {"A F1 ice": 0.99}


@pytest.mark.parametrize(
    ("title", "answer", "chance"),
    [
        ("All figures in %", "Chances of loss, in percent", 0.0099),
        ("Survival (%)", "Chances of survival, in percent", 0.9901),
    ],
)
def test_a_title_that_gives_a_scale_is_asked_about(person, title, answer, chance):
    preview = press(person, asked(person, f"{title}\n{WIDE}"), answer)
    assert imported(person, preview)["C F1 ice"] == chance


@pytest.mark.parametrize("title", ["Probability of loss", "Please return by May", "90% ice cover"])
def test_a_harmless_title_raises_no_question(person, title):
    preview = person.upload("import_answers", f"{title}\n{WIDE}")
    assert imported(person, preview) == {"C F1 ice": 0.99, "C F1 open": 0.9}


def test_what_was_said_under_one_title_is_not_recalled_under_another(person):
    person.apply(press(person, asked(person, f"Survival\n{WIDE}"), "Chances of survival"))
    again = person.upload("import_answers", f"Survival, June\n{WIDE.replace('F1', 'F2')}")
    assert imported(person, again) == {"C F2 ice": 0.01, "C F2 open": 0.1}
    other = person.upload("import_answers", f"Loss\n{WIDE.replace('F1', 'F3')}")
    assert imported(person, other) == {"C F3 ice": 0.99, "C F3 open": 0.9}


def test_one_column_can_be_turned_round_alone(person):
    preview = change(person, person.upload("import_answers", WIDE), "Under ice", turned="yes")
    assert imported(person, preview) == {"C F1 ice": 0.01, "C F1 open": 0.9}


def test_a_bad_cell_is_named_by_its_own_heading_and_a_shared_one_once(person):
    preview = asked(person, "Expert,Fault,Under ice,Open water\nC,F1,0.1,low\nC,F9,0.1,0.2\n")
    problems = preview.context["plan"].findings.problems
    assert [(each.row, each.column) for each in problems] == [(2, "Open water"), (3, "Fault")]


def test_a_plain_wide_sheet_can_be_lengthened_and_a_doubtful_one_is_left():
    names = names_in(small(), experts=True)
    rows = lengthened(sheet_of(WIDE), names, Findings()).rows
    assert rows == [
        (1, ["probability", "Expert", "Fault", "environment"]),
        (2, ["0.99", "C", "F1", "ice"]),
        (2, ["0.9", "C", "F1", "open"]),
    ]
    doubtful = sheet_of(f"Survival\n{WIDE}")
    assert lengthened(doubtful, names, Findings()) == doubtful
