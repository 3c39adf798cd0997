"""Losses, repeats and fixes through the API."""

import pytest

from tests.support.going_on import by_id, exported, going_on

OLD_MISSION = {"code": "M4", "distance": 80, "date": "2024-04-01", "note": ""}
OLD_FAULT = {
    "code": "R1",
    "mission": "M3",
    "description": "Thruster stalled again",
    "subsystem": "",
}


@pytest.fixture
def cast(cast):
    return cast.use(going_on())


def put(cast, things, body):
    return cast.facilitator.api("PUT", f"{things}/{cast.pk(things, body['code'])}/", body)


def test_a_loss_and_a_repeat_go_in_and_come_out(cast):
    mission = {
        "code": "M6",
        "distance": 12,
        "outcome": "lost",
        "counts_in": ["ice", "open"],
        "vehicle": "Hull 2",
    }
    fault = {"code": "R4", "mission": "M6", "description": "Froze", "repeats": "F2", "at": 1.125}
    assert cast.facilitator.api("POST", "missions/", mission).json().items() >= mission.items()
    assert cast.facilitator.api("POST", "faults/", fault).json().items() >= fault.items()
    assert exported(cast).faults[-1].at == 1.125
    plain = cast.facilitator.api("POST", "missions/", {"code": "M7", "distance": 1})
    assert plain.json()["outcome"] == "recovered"


def test_neither_an_older_script_nor_sending_back_what_was_read_changes_anything(cast):
    before = exported(cast)
    assert put(cast, "missions", OLD_MISSION).status_code == 200
    assert put(cast, "missions", OLD_MISSION | {"outcome": "lost"}).status_code == 200
    assert put(cast, "faults", OLD_FAULT).status_code == 200
    for things in ("missions", "faults", "fixes"):
        for entry in cast.facilitator.api("GET", f"{things}/").json()["results"]:
            assert cast.facilitator.api("PUT", f"{things}/{entry['id']}/", entry).json() == entry
    assert exported(cast) == before


def test_the_new_fields_are_cleared_by_name(cast):
    put(cast, "missions", OLD_MISSION | {"outcome": "aborted", "vehicle": ""})
    put(cast, "faults", OLD_FAULT | {"repeats": None, "at": None})
    study = exported(cast)
    mission = by_id(study.missions)["M4"]
    fault = by_id(study.faults)["R1"]
    assert (mission.outcome, mission.counts_in, mission.vehicle) == ("aborted", (), "")
    assert (fault.repeats, fault.at) == ("", None)


@pytest.mark.parametrize(
    ("things", "body", "field"),
    [
        ("missions", OLD_MISSION | {"outcome": "sunk"}, "outcome"),
        ("missions", OLD_MISSION | {"counts_in": ["moon"]}, "counts_in"),
        ("missions", {"code": "M1", "distance": 10, "counts_in": ["ice"]}, "counts_in"),
        ("missions", {"code": "M3", "distance": 39}, "distance"),
        ("faults", OLD_FAULT | {"mission": "M1"}, "at"),
        ("faults", OLD_FAULT | {"mission": None}, "at"),
        ("faults", OLD_FAULT | {"at": -1}, "at"),
        ("faults", OLD_FAULT | {"repeats": "R1"}, "repeats"),
        ("faults", OLD_FAULT | {"repeats": "R2"}, "repeats"),
        ("faults", OLD_FAULT | {"repeats": "F9"}, "repeats"),
    ],
)
def test_the_api_keeps_the_rules(cast, things, body, field):
    before = exported(cast)
    assert [problem["field"] for problem in put(cast, things, body).json()["problems"]] == [field]
    assert exported(cast) == before


def test_a_fix_is_added_changed_and_deleted(cast):
    api = cast.facilitator.api
    (first,) = api("GET", "fixes/").json()["results"]
    assert (first["trials"], first["logged_trials"], first["logged_recurrences"]) == (4, 3, 1)
    given = {
        "fault": "F2",
        "action": "Heater",
        "probability": 0.125,
        "variance": 0.001,
        "since": "2024-03-01",
    }
    fix = api("POST", "fixes/", given).json()
    assert fix.items() >= (given | {"logged_trials": 2, "asked": False}).items()
    path = f"fixes/{fix['id']}/"
    assert api("PUT", path, {"fault": "F2", "probability": 0}).json()["since"] == "2024-03-01"
    assert exported(cast).mitigations[1].probability == 0
    assert api("PUT", path, {"fault": "F2", "since": None}).json()["logged_trials"] == 0
    assert api("PUT", path, {"fault": "F3"}).status_code == 400
    assert api("DELETE", path).status_code == 204
    assert exported(cast).mitigations == going_on().mitigations


@pytest.mark.parametrize(
    ("body", "remedy"),
    [
        ({"fault": "R1"}, "Give the fix to F1"),
        ({"fault": "F1"}, "Change that one with PUT"),
        ({"fault": "F3"}, "Restore it first"),
        ({"fault": "F2", "trials": 1, "recurrences": 2}, "cannot recur more often"),
        ({"fault": "F2", "asked": True}, "Say what was done"),
    ],
)
def test_a_fix_that_the_page_would_refuse_is_refused(cast, body, remedy):
    cast.facilitator.api("POST", f"faults/{cast.pk('faults', 'F3')}/archive/", {"reason": "Twice"})
    assert remedy in cast.facilitator.api("POST", "fixes/", body).json()["detail"]
    assert exported(cast).mitigations == going_on().mitigations
