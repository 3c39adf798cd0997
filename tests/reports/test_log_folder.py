"""Losses, repeats and dated fixes in the study folder."""

import datetime
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.files.context import environment_ids
from elicitation.files.environment_lists import read_environments, write_environments
from elicitation.inputs import Environment, Fault, Mission
from reports.folder import read_zip, study_zip
from survival.fixes import with_logged_trials
from tests.support.going_on import FAULTS, MISSIONS, by_id, going_on
from tests.support.studies import JUDGMENTS, csv_text, refusal, small

QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper\n"
ARCHIVED = csv_text("""
    fault,mission,description,repeats,archived_because
    F2,M2,b,,
    F3,M3,c,,
""")


def test_the_new_columns_are_read_and_an_export_reads_back_equal():
    study = going_on()
    lost = Mission(
        "M4", 80, datetime.date(2024, 4, 1), outcome="lost", counts_in=("ice",), vehicle="Hull 1"
    )
    assert study.missions[3] == lost
    outcomes = [mission.outcome for mission in study.missions]
    assert outcomes == ["recovered", "aborted", "recovered", "lost", "recovered"]
    assert study.faults[0] == Fault("R1", "M3", "Thruster stalled again", repeats="F1", at=40)
    assert (study.faults[2].at, study.faults[3].at) == (0, None)
    assert study.mitigations[0].since == datetime.date(2024, 2, 1)
    assert read_zip(study_zip(study)) == study


def test_a_mission_is_one_trial_and_at_most_one_recurrence():
    study = going_on()
    (fix,) = with_logged_trials(study, study.mitigations)
    assert (fix.trials, fix.recurrences) == (4 + 3, 1)
    faults = []
    for fault in study.faults:
        faults.append(replace(fault, archived="No") if fault.repeats else fault)
    (fix,) = with_logged_trials(replace(study, faults=tuple(faults)), study.mitigations)
    assert fix.recurrences == 0
    undated = replace(study.mitigations[0], since=None)
    assert with_logged_trials(study, [undated]) == (undated,)


@pytest.mark.parametrize(
    ("changes", "place", "remedy"),
    [
        (
            {"missions": MISSIONS.replace("lost", "missing")},
            "row 5, column outcome",
            "recovered, aborted or lost",
        ),
        (
            {"missions": MISSIONS.replace("lost", "aborted")},
            "row 5, column counts_in",
            "Make its outcome lost",
        ),
        (
            {"missions": MISSIONS.replace(",ice,", ",ice shelf,")},
            "row 5, column counts_in",
            "Use open or ice",
        ),
        (
            {"missions": MISSIONS + "Total loss,5,,lost,,\n"},
            "row 7, column mission",
            "Give it another id",
        ),
        ({"faults": FAULTS + "R4,M4,x,F9,\n"}, "row 8, column repeats", "no such fault"),
        ({"faults": FAULTS + "R4,M4,x,r4,\n"}, "row 8, column repeats", "cannot repeat itself"),
        ({"faults": FAULTS + "R4,M4,x,R1,\n"}, "row 8, column repeats", "Make R4 repeat F1"),
        (
            {"faults": FAULTS + "R4,M4,x,R5,\nR5,M4,x,R4,\n"},
            "row 8, column repeats",
            "cannot repeat each other",
        ),
        (
            {"faults": ARCHIVED + "R1,M4,x,F1,\nF1,M1,a,,Twice\n"},
            "row 4, column repeats",
            "Restore F1",
        ),
        ({"faults": FAULTS + "F4,M1,x,,10.5\n"}, "row 8, column at", "whole length would be 10 km"),
        ({"faults": FAULTS + "F4,M1,x,,-1\n"}, "row 8, column at", "0 or more"),
        ({"faults": FAULTS + "F4,M1,x,,3 h\n"}, "row 8, column at", "study's unit, km"),
        ({"faults": FAULTS + "F4,,x,,0\n"}, "row 8, column at", "on the bench"),
        ({"faults": FAULTS.replace(",at", ",at (h)")}, "row 1, column at", "study's unit is km"),
        ({"faults": FAULTS.replace(",at", ",at (%)")}, "row 1, column at", "Convert the column"),
        (
            {"mitigations": "fault,probability\nR1,0.5\n"},
            "row 2, column fault",
            "Give the fix to F1",
        ),
        (
            {"quartiles": QUARTILES + "A,mitigation,R1,,0,.2,.3,.4,1\n"},
            "row 2, column item",
            "Give the fix to F1",
        ),
        (
            {
                "workshops": "workshop,title\nW,W\n",
                "agenda": "workshop,kind,item,environment\nW,loss,R1,ice\n",
            },
            "row 2, column item",
            "Ask about F1",
        ),
    ],
)
def test_a_broken_rule_is_named_with_its_place_and_remedy(changes, place, remedy):
    first = refusal(going_on, **changes).splitlines()[0]
    assert place in first
    assert remedy in first


def test_an_archived_repeat_may_have_an_archived_original_and_a_repeat_its_own_answers():
    study = going_on(faults=ARCHIVED + "R1,M4,x,F1,Twice\nF1,M1,a,,Twice\n")
    assert study.faults[2].repeats == "F1"
    assert going_on(judgments=JUDGMENTS + "A,R1,ice,0.9,,,\n").answers[0].quantity.item == "R1"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Lost?", "yes"),
        ("VehicleLost", "1"),
        ("Recovered", "no"),
        ("Status", "L"),
        ("Fate", "gone"),
        ("outcom", "lost"),
        ("Remarks", "Vehicle lost under the shelf."),
        ("", "Not recovered"),
    ],
)
def test_a_column_that_may_record_a_loss_is_never_ignored(heading, cell):
    missions = f"mission,distance,{heading}\nM1,10,\nM2,20,\nM3,40,\nM4,80,{cell}\n"
    assert "no loss may be missed" in refusal(small, missions=missions)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Status", "Complete"), ("Remarks", "The vehicle lost its GPS fix"), ("Ship", "Discovery")],
)
def test_a_harmless_column_is_still_only_a_notice(heading, cell):
    study = small(missions=f"mission,distance,{heading}\nM1,10,\nM2,20,\nM3,40,\nM4,80,{cell}\n")
    assert "was ignored" in str(study.notices[0])


def test_a_stray_line_under_the_faults_does_not_become_one_unremarked():
    study = going_on(faults=FAULTS + "End of log\n")
    assert 'row 8: found "End of log". This row has only an id' in str(study.notices[0])


def test_near_misses_of_the_other_columns_are_refused():
    assert '"repeats"' in refusal(going_on, faults=FAULTS.replace("repeats", "repeat"))
    assert '"counts_in"' in refusal(going_on, missions=MISSIONS.replace("counts_in", "count in"))
    said = refusal(going_on, mitigations="fault,probability,fix date\nF1,0.5,2024-02-01\n")
    assert '"since"' in said


@pytest.mark.parametrize(
    "cell", ["open ice", "Open water, Under ice", 'OPEN "under ice"', "open; ice ice"]
)
def test_environments_are_listed_by_id_or_by_name(cell):
    quoted = '"' + cell.replace('"', '""') + '"'
    study = going_on(missions=MISSIONS.replace(",ice,", f",{quoted},"))
    assert by_id(study.missions)["M4"].counts_in == ("open", "ice")


def test_ids_with_spaces_are_never_guessed_at_and_read_back_equal():
    more = '[[environment]]\nid = "open ice"\nname = "Pack"\n'
    said = refusal(going_on, more=more, missions=MISSIONS.replace(",ice,", ",open ice,"))
    assert "one environment or several" in said
    study = going_on(more=more)
    for counts_in in (("open ice",), ("open", "ice"), ("ice", "open ice")):
        lost = Mission("M6", 5, outcome="lost", counts_in=counts_in)
        changed = replace(study, missions=(*study.missions, lost))
        assert read_zip(study_zip(changed)) == changed


_IDS = (
    st.text('aA ",;', min_size=1, max_size=4).map(lambda text: " ".join(text.split())).filter(bool)
)


@given(st.lists(_IDS, min_size=1, max_size=5, unique=True), st.integers(1, 5))
def test_any_ids_survive_being_put_in_one_cell(ids, how_many):
    # Each environment is named as another is coded, to tempt a mix-up.
    names = reversed(ids)
    known = environment_ids(Environment(code, name) for code, name in zip(ids, names, strict=True))
    listed = ids[:how_many]
    assert read_environments(write_environments(listed, known), known) == tuple(listed)
