import io
from datetime import timedelta

import pytest
from openpyxl import load_workbook

from elicitation.models import Answer
from reports.storage import take_snapshot
from riskweb import limits
from riskweb.tables.writer import write_xlsx
from tests.support.cast import text
from tests.support.studies import csv_text, small

SHEET = csv_text("""
    Fault log

    Dive no;Km;Fault
    D1;12,5;Pump stalled
    D1;12,5;Compass froze
    D2;40;none
    D3;7;Leak in the hull
""")
FAULTS = [
    ("D1_1", "D1", "Pump stalled"),
    ("D1_2", "D1", "Compass froze"),
    ("D3_1", "D3", "Leak in the hull"),
]


@pytest.fixture
def empty(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def faults(person):
    return list(person.study.faults.values_list("code", "mission__code", "description"))


def missions(person):
    return dict(person.study.missions.values_list("code", "distance"))


def test_one_sheet_is_previewed_then_imported_and_a_second_import_adds_nothing(empty):
    preview = empty.upload("import_log", SHEET)
    assert "This will add 3 missions and 3 faults" in text(preview)
    assert not faults(empty)
    empty.apply(preview)
    empty.apply(preview)
    assert "nothing new" in text(empty.upload("import_log", SHEET))
    assert faults(empty) == FAULTS
    assert missions(empty) == {"D1": 12.5, "D2": 40, "D3": 7}


def test_pasted_rows_and_a_workbook_of_two_sheets_give_the_same(empty):
    empty.apply(empty.post("import_log", pasted=SHEET.replace(";", "\t")))
    sheets = {
        "Notes": (["About this file"], [["Kept by the pilots"]]),
        "Faults": (["fault", "mission", "description"], FAULTS),
        "Missions": (["mission", "distance"], missions(empty).items()),
    }
    assert faults(empty) == FAULTS
    assert "nothing new" in text(empty.upload("import_log", write_xlsx(sheets), "log.xlsx"))


def test_a_later_import_shows_what_it_changes_and_numbers_new_faults_on(empty):
    empty.apply(empty.upload("import_log", SHEET))
    later = SHEET.replace("D3;7", "D3;9")
    later = later.replace("D1;12,5;Pump", "D1;12,5;Fin bent\nD1;12,5;Pump")
    preview = empty.upload("import_log", later)
    assert "add 1 fault, and change 1 mission" in text(preview)
    assert "Mission D3 7 km 9 km" in text(preview)
    empty.apply(preview)
    assert faults(empty) == [*FAULTS, ("D1_3", "D1", "Fin bent")]


def test_a_column_that_was_not_recognised_can_be_chosen(empty):
    preview = empty.upload("import_log", "Sortie,How far,Trouble\nS1,5,Pump stalled\n")
    assert "Nothing is imported" in text(preview)
    chosen = {"0-fault log-mission": 0, "0-fault log-distance": 1, "0-fault log-description": 2}
    empty.apply(empty.answer_preview(preview, **chosen))
    assert faults(empty) == [("S1_1", "S1", "Pump stalled")]


def test_every_problem_is_listed_and_none_of_the_file_is_applied(empty):
    log = csv_text("""
        mission,distance,description
        D1,5,a
        D1,6,b
        D2,far,c
        D3,,d
        D4,4,e
    """)
    preview = empty.upload("import_log", log)
    problems = preview.context["plan"].findings.problems
    places = sorted((problem.row, problem.column) for problem in problems)
    assert places == [(3, "distance"), (4, "distance"), (5, "mission")]
    empty.apply(preview)
    assert not missions(empty)


@pytest.mark.parametrize(("meaning", "mission"), [("bench", None), ("above", "D1")])
def test_doubts_are_put_to_the_user(empty, meaning, mission):
    preview = empty.upload(
        "import_log", 'mission,distance,description\nD1,"1,250",Pump\n,,Compass\n'
    )
    assert [doubt["name"] for doubt in preview.context["doubts"]] == ["decimal", "blank_mission"]
    empty.apply(empty.answer_preview(preview, decimal=".", blank_mission=meaning))
    assert missions(empty) == {"D1": 1250}
    assert faults(empty)[1][1:] == (mission, "Compass")


def test_a_preview_that_the_study_has_overtaken_is_not_applied(empty):
    preview = empty.upload("import_log", SHEET)
    empty.post("new_mission", code="D1", distance="99")
    assert "out of date" in text(empty.apply(preview))
    assert missions(empty) == {"D1": 99}


def test_answers_from_elsewhere_are_imported_once_and_supersede_without_erasing(cast):
    sheet = "Expert,Fault,Environment,Probability\na,f1,Under ice,50\nC,F1,ICE,10\n"
    preview = cast.facilitator.upload("import_answers", sheet)
    assert "Are the bare numbers percentages?" in text(preview)
    preview = cast.facilitator.answer_preview(preview, percent="yes")
    assert "add 1 expert and 1 answer, and change 1 answer" in text(preview)
    for _ in range(2):
        cast.facilitator.apply(preview)
    assert cast.pooled("F1", "ice") == pytest.approx(0.3)
    assert Answer.objects.count() == 9 + 2


def test_forced_choices_are_recognised_by_their_outcome_column(cast):
    sheet = "expert,fault,environment,outcome,probability,confidence\nC,F1,ice,s,0.99,4\n"
    cast.facilitator.apply(cast.facilitator.upload("import_answers", sheet))
    assert cast.pooled("F1", "ice", "forced_choice") == pytest.approx(0.01)


def test_a_filled_in_template_imports(empty):
    book = load_workbook(io.BytesIO(empty.get("import_template", "log").content))
    row = {"mission": "D1", "distance": 5, "fault": "X", "description": "Pump"}
    book.active.append([row.get(cell.value) for cell in book.active[1]])
    filled = io.BytesIO()
    book.save(filled)
    empty.apply(empty.upload("import_log", filled.getvalue(), "log.xlsx"))
    assert faults(empty) == [("X", "D1", "Pump")]


def test_too_large_a_file_is_refused_by_its_limit(empty):
    assert "limit of 20 MB" in text(empty.upload("import_log", b"x" * (limits.UPLOAD_BYTES + 1)))


def test_a_name_in_the_expert_column_never_becomes_a_code(cast):
    cast.facilitator.post("add_experts", people="Known expert", form="direct")
    sheet = csv_text("""
        expert,fault,environment,probability
        known expert,F1,ice,0.5
        New expert,F1,ice,0.5
    """)
    cast.facilitator.apply(cast.facilitator.upload("import_answers", sheet))
    assert "nothing new" in text(cast.facilitator.upload("import_answers", sheet))
    experts = list(cast.study.experts.values_list("code", "name"))
    assert experts[2:] == [("E1", "Known expert"), ("E2", "New expert")]


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "Grand total", "Total hours", "Sum"])
def test_a_row_of_totals_is_no_mission_on_the_web_or_in_a_folder(empty, label):
    sheet = f"mission,distance\nD1,9\nD2,3\n{label},12\n"
    preview = empty.upload("import_log", sheet)
    assert "This is a total, not a mission" in text(preview)
    empty.apply(preview)
    assert missions(empty) == {"D1": 9, "D2": 3}
    from_a_folder = small(missions=sheet, faults=None, judgments=None)
    assert [mission.id for mission in from_a_folder.missions] == ["D1", "D2"]


def test_a_study_in_hours_takes_the_column_of_hours_and_reads_clock_times(empty):
    empty.post("details", title="Glider", vehicle="SG-7", unit="hours")
    sheet = (
        ["Dive", "Distance km", "Duration (h)"],
        [["D1", 500, timedelta(hours=36.5)], ["D2", 90, "12:15"]],
    )
    empty.apply(empty.upload("import_log", write_xlsx({"Log": sheet}), "log.xlsx"))
    assert missions(empty) == {"D1": 36.5, "D2": 12.25}


def test_rewording_a_judged_fault_is_pointed_out(cast):
    preview = cast.facilitator.upload(
        "import_log", "fault,mission,description\nF1,M1,Something else\n"
    )
    assert "rewords faults that experts have judged: F1 (3 answers)" in text(preview)


MENDED = csv_text("""
    Dive,Km,Fault,Action taken
    D1,5,Pump stalled,New pump
    D1,5,Compass froze,No action.
    D2,9,none,Washed
""")


def fixes(person):
    study = take_snapshot(person.study)
    return [(fix.fault, fix.action, fix.probability) for fix in study.mitigations]


def test_a_column_of_actions_becomes_fixes_that_earn_no_credit_until_given_a_chance(empty):
    preview = empty.upload("import_log", MENDED)
    for words in (
        "add 2 missions, 2 faults and 1 fix",
        "on a row with no fault",
        "lowers no risk until",
    ):
        assert words in text(preview)
    empty.apply(preview)
    assert fixes(empty) == [("D1_1", "New pump", None)]
    assert "nothing new" in text(empty.upload("import_log", MENDED))
    assert "1 fix. For 1, nobody has said how likely" in text(empty.get("study"))


def test_a_later_import_rewords_a_fix_with_a_caution_and_keeps_its_chance(empty):
    empty.apply(empty.upload("import_log", MENDED))
    empty.post("fix", empty.study.faults.get(code="D1_1").pk, action="New pump", probability="0.9")
    assert "nothing new" in text(empty.upload("import_log", MENDED.replace("New pump", "")))
    later = MENDED.replace("New pump", "New pump and seal").replace("No action.", "Heater")
    preview = empty.upload("import_log", later)
    assert "It rewords the fix of D1_1." in text(preview)
    empty.apply(preview)
    assert fixes(empty) == [("D1_1", "New pump and seal", 0.9), ("D1_2", "Heater", None)]


def test_answers_may_have_a_column_for_each_environment(cast):
    sheet = csv_text("""
        Panel of May
        Expert,Fault,Under ice (%),open %
        C,F1,50,
        C,F2,,2
    """)
    preview = cast.facilitator.upload("import_answers", sheet)
    assert "add 1 expert and 2 answers" in text(preview)
    cast.facilitator.apply(preview)
    given = []
    for answer in take_snapshot(cast.study).answers:
        if answer.expert == "C":
            given.append((answer.quantity.item, answer.quantity.environment, answer.probability))
    assert given == [("F1", "ice", 0.5), ("F2", "open", 0.02)]


def test_a_percent_sign_in_an_environments_name_does_not_rescale_its_column(cast):
    cast.study.environments.filter(code="ice").update(name="Ice cover 90%")
    preview = cast.facilitator.upload("import_answers", "Expert,Fault,Ice cover 90%\nC,F1,0.5\n")
    cast.facilitator.apply(preview)
    assert cast.pooled("F1", "ice") == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Under ice (survival),Open water (survival)", "0.9,0.9"),
        ("Under ice (%),Open water", "0.9,0.9"),
        ("Outcome,Under ice", "S,0.9"),
        ("Under ice,Confidence (ice),Open water", "0.9,1,0.1"),
        ("Under ice,Confidence,Open water,confidence.", "0.9,1,0.1,5"),
    ],
)
def test_columns_of_environments_that_could_mean_something_else_are_refused(cast, headings, cells):
    preview = cast.facilitator.upload("import_answers", f"Expert,Fault,{headings}\nC,F1,{cells}\n")
    assert "Nothing is imported" in text(preview)


@pytest.mark.parametrize(
    ("name", "doubted"), [("Known", True), ("K.E.", True), ("Dr Known Expert", True), ("Z", False)]
)
def test_a_newcomer_whose_name_resembles_an_experts_is_pointed_out(cast, name, doubted):
    cast.facilitator.post("add_experts", people="Known expert", form="direct")
    preview = cast.facilitator.upload(
        "import_answers", f"expert,fault,environment,probability\n{name},F1,ice,0.5\n"
    )
    assert ("If you mean Known expert, write the whole name" in text(preview)) == doubted


@pytest.mark.parametrize(
    "words",
    ["not fixed", "Not yet fixed", "Pending parts", "None required", "Watched: no action", "?"],
)
def test_a_log_that_denies_a_recorded_fix_is_pointed_out(empty, words):
    empty.apply(empty.upload("import_log", MENDED))
    page = text(empty.upload("import_log", MENDED.replace("New pump", words)))
    assert "There is nothing to import. The file says that there is no fix for D1_1" in page


def test_the_corrective_action_is_the_fix_and_a_sheet_of_jobs_is_skipped(empty):
    sheets = {
        "Log": (
            ["Dive", "Km", "Fault", "Action", "Corrective action"],
            [["D1", 5, "Pump stalled", "Aborted", "Nozzle"]],
        ),
        "Jobs": (["Dive", "Action", "Who"], [["D1", "Order seals", "Pilot"]]),
    }
    empty.apply(empty.upload("import_log", write_xlsx(sheets), "log.xlsx"))
    assert fixes(empty) == [("D1_1", "Nozzle", None)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Under ice": (["Fault", "A", "b"], [["F1", 0.5, 0.7]])},
        {
            "A": (["Fault", "Under ice"], [["F1", 0.5]]),
            "B": (["Fault", "Environment", "P"], [["F1", "ice", 0.7]]),
        },
    ],
)
def test_a_sheets_name_may_give_its_expert_or_environment_and_a_skipped_sheet_is_named(
    cast, sheets
):
    content = write_xlsx(sheets | {"Stranger": (["Fault", "Under ice"], [["F1", 0.1]])})
    preview = cast.facilitator.upload("import_answers", content, "answers.xlsx")
    assert "Not read: the sheet" in text(preview)
    assert preview.context["plan"].skipped == ['"Stranger"']
    cast.facilitator.apply(preview)
    assert cast.pooled("F1", "ice") == pytest.approx(0.6)


@pytest.mark.parametrize(
    "total", ["Total (2 dives);52,5;3 faults", "Sum;65;", ";52,5;", ";65;Total"]
)
def test_a_total_may_count_a_repeated_length_once_or_for_each_fault(empty, total):
    log = "Dive;Km;Description\nD1;12,5;Pump\nD1;12,5;Compass\nD2;40;Leak\n" + total
    empty.apply(empty.upload("import_log", log))
    assert missions(empty) == {"D1": 12.5, "D2": 40}
    assert len(faults(empty)) == 3


def test_the_preview_says_what_it_converted_and_how_to_settle_a_heading(empty):
    preview = empty.upload("import_log", "Dive,Distance (cables)\nD1,100\n")
    assert 'head it "distance (km)"' in text(preview)
    preview = empty.upload("import_log", "Dive,Distance (nmi)\nD1,10\n")
    assert "was read in nmi, and converted to km" in text(preview)
    empty.apply(preview)
    assert missions(empty) == {"D1": 18.52}


def test_choosing_one_of_two_columns_settles_which_counts(empty):
    preview = empty.upload("import_log", "Dive,Km (planned),Km (actual)\nD1,20,12\n")
    assert "Two columns could be meant" in text(preview)
    empty.apply(empty.answer_preview(preview, **{"0-fault log-distance": 2}))
    assert missions(empty) == {"D1": 12}
