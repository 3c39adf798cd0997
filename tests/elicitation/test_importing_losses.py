"""Importing a log that has losses, repeats and dated fixes."""

import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from riskweb.tables.writer import write_xlsx
from tests.support.cast import text
from tests.support.going_on import by_id, exported, going_on
from tests.support.studies import csv_text

LOG = """\
Dive,Km,Date,Vehicle,Outcome,Counts in,Fault id,What happened,Repeat of,At (km),Action,Fix date
D1,30,2024-05-01,Hull 2,,,G2,Pump stalled again,g1,30,New pump,2024-05-02
D1,30,,,Aborted,,G1,Pump stalled,-,0,Not yet,pending
D2,50,2024-06-01,Hull 2,LOST,"Under ice, Open water",,,,,,
"""


@pytest.fixture
def cast(cast):
    return cast.use(going_on())


def upload(cast, content, name="log.csv"):
    return cast.facilitator.upload("import_log", content, name)


def problems(preview):
    return "\n".join(map(str, preview.context["plan"].findings.problems))


def test_one_sheet_is_previewed_imported_and_then_holds_nothing_new(cast):
    preview = upload(cast, LOG)
    for words in (
        "It records that a vehicle was lost on D2",
        "50 km · 2024-06-01 · Lost · Counts in Under ice and Open water · Hull 2",
        "Repeat of G1 · At 30 km",
        "goes to its original: from G2 to G1",
        "Fix of fault G1 New pump · Fitted on 2024-05-02",
    ):
        assert words in text(preview)
    cast.facilitator.apply(preview)
    study = exported(cast)
    missions = by_id(study.missions)
    faults = by_id(study.faults)
    fix = study.mitigations[-1]
    assert (missions["D1"].outcome, missions["D1"].vehicle) == ("aborted", "Hull 2")
    assert (missions["D2"].outcome, missions["D2"].counts_in) == ("lost", ("ice", "open"))
    assert (faults["G2"].repeats, faults["G2"].at, faults["G1"].at) == ("G1", 30, 0)
    assert (fix.fault, fix.action, fix.since) == ("G1", "New pump", datetime.date(2024, 5, 2))
    assert upload(cast, LOG).context["plan"].steps == []


def test_separate_sheets_and_faults_without_ids(cast):
    sheets = {
        "Dives": (["Dive", "Km", "Outcome"], [["D1", 30, "lost"]]),
        "Faults": (
            ["Dive", "Description", "Repeats", "At"],
            [["D1", "Leak", "", 5], ["D1", "Leak again", "D1_1", 7.5]],
        ),
        "Endings": (["Dive", "Outcome"], [["M5", "aborted"]]),
    }
    cast.facilitator.apply(upload(cast, write_xlsx(sheets), "log.xlsx"))
    study = exported(cast)
    assert [mission.outcome for mission in study.missions[-2:]] == ["aborted", "lost"]
    assert (study.faults[-1].repeats, study.faults[-1].at) == ("D1_1", 7.5)


@pytest.mark.parametrize("more", ["", ",outcome,counts_in,vehicle,repeats,at,since"])
def test_a_file_that_lacks_these_values_wipes_none_of_them(cast, more):
    log = csv_text(f"""
        mission,distance,fault,subsystem,fix{more}
        M4,85
        M3,40,R1,Propulsion
        M1,10,F1,,Better bearing
    """)
    cast.facilitator.apply(upload(cast, log))
    study = exported(cast)
    loss = by_id(study.missions)["M4"]
    repeat = by_id(study.faults)["R1"]
    fix = study.mitigations[0]
    assert loss.distance == 85
    assert loss.outcome == "lost"
    assert loss.counts_in == ("ice",)
    assert loss.vehicle == "Hull 1"
    assert (repeat.subsystem, repeat.repeats, repeat.at) == ("Propulsion", "F1", 40)
    assert (fix.action, fix.since) == ("Better bearing", datetime.date(2024, 2, 1))


def test_a_loss_is_taken_back_only_in_so_many_words_and_with_a_caution(cast):
    assert "the loss on M4 stays" in text(upload(cast, "mission,distance,outcome\nM4,80,\n"))
    preview = upload(cast, "mission,distance,outcome\nM4,80,recovered\n")
    assert "It takes back the loss on M4" in text(preview)
    cast.facilitator.apply(preview)
    assert by_id(exported(cast).missions)["M4"].counts_in == ()


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (
            "mission,distance,outcome\nD1,5,failed",
            'row 2, column outcome: found "failed". This does not say',
        ),
        (
            "mission,distance,outcome\nD1,5,lost\nD1,5,recovered",
            'row 3, column outcome: found "recovered". Row 2',
        ),
        ("mission,description,outcome\n,Leak,lost", "an outcome but no mission"),
        ("mission,distance,counts_in\nM1,10,ice", 'column counts_in: found "ice". Only a loss'),
        ("mission,distance\nM3,39", 'row 2, column distance: found "39". Fault R1 happened 40 km'),
        ("mission,fault\nM1,R1", 'row 2, column mission: found "M1". Fault R1 happened 40 km'),
        ("mission,fault,repeats\nM2,F2,R1", "Make F2 repeat F1"),
        ("mission,fault,repeats\nM1,F1,F2", 'column repeats: found "F2". Fault R1 repeats F1'),
        ("mission,fault,repeats\nM1,F1,F2", "has a fix of its own"),
        ("mission,fault,repeats\nM2,F2,yes", "no such fault"),
        ("mission,distance,repeats\nD1,5,F1", "This row has no fault"),
    ],
)
def test_an_import_keeps_the_rules(cast, log, expected):
    before = exported(cast)
    preview = upload(cast, log)
    assert expected in problems(preview)
    cast.facilitator.apply(preview)
    assert exported(cast) == before


def test_a_column_that_may_record_a_loss_is_asked_about(cast):
    log = "mission,distance,status\nD1,5,recovered\nD2,8,lost\n"
    preview = upload(cast, log)
    assert "no loss may be missed" in problems(preview)
    assert not problems(cast.facilitator.answer_preview(preview, unread="no"))
    refused = cast.facilitator.api(
        "POST", "faults/upload/", {"file": SimpleUploadedFile("log.csv", log.encode())}
    )
    assert refused.json()["problems"][0]["choice"] == "unread"
    cast.facilitator.apply(cast.facilitator.answer_preview(preview, **{"0-fault log-outcome": "2"}))
    assert exported(cast).missions[-1].outcome == "lost"


def test_a_loss_on_a_skipped_sheet_or_in_a_note_is_not_passed_over(cast):
    sheets = {
        "Dives": (["Dive", "Km"], [["D1", 30]]),
        "Other": (["Dive", "Lost?"], [["D1", "yes"]]),
    }
    preview = upload(cast, write_xlsx(sheets), "log.xlsx")
    assert "sheet Other, row 1, column Lost?" in problems(preview)
    log = csv_text("""
        mission,distance,note,description
        D1,5,Vehicle lost.,
        D2,5,,The DVL lost the sea bed
    """)
    preview = upload(cast, log)
    (question,) = preview.context["plan"].open_questions
    assert "Was mission D1 recovered, aborted or lost?" in question.text
    preview = cast.facilitator.choose(preview, **{f"settle-{question.key}": "recovered"})
    assert "The words beside D1 seem to tell of a loss" in text(preview)


def test_a_different_fix_beside_a_repeat_is_named_and_left_out(cast):
    log = csv_text("""
        mission,fault,action,since
        M3,R1,New motor,
        M3,R2,,2024-03-02
        M5,R3,new bearing,
    """)
    preview = upload(cast, log)
    left_out = 'leaves out the fix beside R1 ("New motor") and R2 (fitted on 2024-03-02),'
    assert left_out in text(preview)
    assert preview.context["plan"].steps == []


def test_dating_a_fix_that_has_typed_trials_warns_of_counting_twice(cast):
    preview = upload(cast, "mission,fault,date fixed\nM1,F1,2024-03-02\n")
    assert "they will count twice" in text(preview)
    cast.facilitator.apply(preview)
    (fix,) = exported(cast).mitigations
    assert fix.action == "New bearing"
    assert fix.probability == 0.8
    assert fix.trials == 4
    assert fix.since == datetime.date(2024, 3, 2)


def test_imported_answers_about_a_repeat_stay_but_not_about_its_fix(cast):
    preview = cast.facilitator.upload(
        "import_answers", "expert,fault,environment,probability\nA,R1,ice,0.9\n"
    )
    assert "count in place of their originals': R1" in text(preview)
    cast.facilitator.apply(preview)
    assert cast.pooled("R1", "ice") == pytest.approx(0.9)
    quartiles = "expert,kind,item,lower,q1,median,q3,upper\nA,mitigation,R1,0,0.2,0.3,0.4,1\n"
    assert "Give the fix to F1" in problems(cast.facilitator.upload("import_answers", quartiles))
