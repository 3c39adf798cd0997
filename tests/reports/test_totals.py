"""A row of totals is known by its arithmetic. All figures are invented."""

from dataclasses import replace

import pytest

from reports.folder import read_files
from reports.folder.writer import study_files
from tests.support.studies import refusal, small

# They add up to 101, and their mean is 25.25.
ROWS = ["M1,12", "M2,45", "M3,27", "M4,17"]
IDS = ["M1", "M2", "M3", "M4"]


def log(*rows, header="mission,distance"):
    return "\n".join([header, *rows])


def ids(study):
    return [mission.id for mission in study.missions]


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, "Total (4 dives),101"],
        ["Season total 2024,101", *ROWS],
        [*ROWS, "Sum of all,101.2"],
        [*ROWS, "Gesamt,101"],
        [*ROWS, "Σ,101"],
        [*ROWS, "TOTAL,101", "Average per dive,25.3", "Longest,45", "Count,4"],
        [*ROWS[:2], "May subtotal,57", *ROWS[2:], "June subtotal,44", "Grand total,101"],
        ["Total for May,57", *ROWS[:2], "Total for June,44", *ROWS[2:]],
    ],
)
def test_a_labelled_row_that_adds_up_is_left_out(rows):
    study = small(missions=log(*rows))
    assert ids(study) == IDS
    assert len(study.notices) == len(rows) - len(IDS)
    assert not any(notice.left_out for notice in study.notices)


@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, "All dives,101"],
        [*ROWS, "2024,101"],
        [*ROWS, "M1-M4,101"],
        [*ROWS, "Yhteensä,101"],
        [*ROWS, "Total (3 dives),84.9"],
        [*ROWS, "Total,95"],
        [*ROWS, "Mean,40"],
    ],
)
def test_a_sum_without_a_label_or_a_label_without_a_sum_is_asked_about(rows):
    label, _ = rows[-1].split(",")
    message = refusal(small, missions=log(*rows))
    assert f'row 6, column mission: found "{label}"' in message


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize(
    "row", ["Total pipeline,60", "Total E&P survey,8", "Max depth trial,45", "Lake total,30"]
)
def test_a_mission_may_have_such_a_word_in_its_name(row, place):
    rows = [*ROWS[:place], row, *ROWS[place:]]
    study = small(missions=log(*rows))
    assert len(study.missions) == 5
    assert not study.notices


def test_a_total_is_not_blamed_for_a_length_that_cannot_be_read():
    message = refusal(small, missions=log(*ROWS[:3], "M4,far", "Total,101"))
    assert '"far"' in message
    assert "Total" not in message


def test_a_mission_named_like_the_others_may_equal_their_sum():
    study = small(missions=log(*ROWS, "M5,101"))
    assert ids(study) == [*IDS, "M5"]
    assert "Delete it if it is a row of totals" in str(study.notices[0])


def test_an_outcome_settles_that_it_is_a_mission_and_an_export_has_one():
    study = small(missions=log(*ROWS, "Long run,101,ok", header="mission,distance,outcome"))
    assert ids(study) == [*IDS, "Long run"]
    assert read_files(study_files(study)).missions == study.missions


def test_a_sum_by_chance_does_not_stop_an_old_export_or_a_log_of_names():
    old = log(*ROWS, "Long run,101", header="mission,distance,date,note")
    assert len(small(missions=old).missions) == 5
    named = log("Bay,1", "Fjord,2", "Sill,3", "Shelf,6", "Deep,9")
    assert not small(missions=named, faults=None, judgments=None).notices


@pytest.mark.parametrize("filler", ["NA", "N/A", "#N/A", "n.a.", "-", "--", "none", "FALSE", "0"])
def test_a_filler_archives_nothing(filler):
    faults = (
        f"fault,mission,description,archived_because\nF1,M1,a,{filler}\nF2,M2,b,Twice\nF3,M3,c,"
    )
    study = small(faults=faults)
    assert [fault.archived for fault in study.faults] == ["", "Twice", ""]
    assert "archived_because" in str(study.notices[0])


def test_a_fault_that_was_archived_with_a_filler_stays_so_in_an_export():
    study = small()
    first, *others = study.faults
    exported = study_files(replace(study, faults=(replace(first, archived="n/a"), *others)))
    assert read_files(exported).faults[0].archived


def test_a_column_of_ticks_for_archiving_is_asked_about():
    faults = "fault,mission,description,Archived\nF1,M1,a,no\nF2,M2,b,{}\nF3,M3,c,"
    assert '"archived_because"' in refusal(small, faults=faults.format("yes"))
    assert len(small(faults=faults.format("no")).faults) == 3
