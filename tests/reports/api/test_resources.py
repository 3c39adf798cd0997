"""Figures are those of the small study, worked out by hand."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from reports.folder import read_zip, study_zip
from reports.storage import take_snapshot
from riskweb.jobs.workers import run_waiting
from riskweb.models import Study
from tests.support.cast import Person
from tests.support.room import Room
from tests.support.studies import as_bytes, pdf_pages, small

ANSWER = {
    "expert": "A",
    "item": "F1",
    "environment": "ice",
    "round": 1,
    "probability": 0.125,
    "confidence": 3,
}
PLAN = {"name": "Short", "missions": [{"legs": [{"environment": "ice", "distance": 30}]}]}


def file(content, name="log.csv"):
    return SimpleUploadedFile(name, as_bytes(content))


def made(response):
    assert response.status_code in (200, 201), response.json()
    return response.json()


def refused(response):
    assert response.status_code == 400
    return {problem["field"]: problem["message"] for problem in response.json()["problems"]}


def test_a_study_is_built_from_nothing_and_gives_its_verdict(cast):
    details = {"title": "By program", "vehicle": "Testsub"}
    study = made(cast.outsider.api("POST", "/api/v1/studies/", details))
    assert made(cast.outsider.api("POST", "/api/v1/studies/", details)) == study
    api = Person(Study.objects.get(pk=study["id"]), cast.outsider.user).api
    changed = made(api("PATCH", "", {"options": {"estimator": "kaplan_meier"}}))
    assert changed["options"]["draws"] == 4000
    assert made(api("POST", "environments/", {"name": "Ice"}))["code"] == "ice"
    assert made(api("POST", "missions/", {"code": "M1", "distance": 1.125}))["distance"] == 1.125
    made(api("POST", "faults/upload/", {"file": file("mission,distance\nM2,40\n")}))
    made(api("POST", "faults/", {"code": "F1", "mission": "M1", "description": "Leak"}))
    expert = made(api("POST", "experts/", {"name": "First expert"}))
    made(api("POST", "answers/", ANSWER | {"expert": expert["code"]}))
    made(api("POST", "campaigns/", PLAN))

    assert api("GET", "results/verdicts/").status_code == 409
    assert made(api("GET", "results/"))["job"]["state"] == "queued"
    run_waiting()
    (verdict,) = made(api("GET", "results/verdicts/"))["results"]
    assert (verdict["loss"], verdict["acceptable_loss"]) == (pytest.approx(0.125 / 2), None)


@pytest.mark.parametrize(
    "things", ["environments", "missions", "faults", "experts", "campaigns", "scenarios"]
)
def test_what_is_read_can_be_sent_back_and_changes_nothing(cast, things):
    inputs = {
        "vessel_class": {"LU4": 1},
        "ice_concentration": {"100": 1},
        "ice_thickness": {"2m": 0.9, "5m": 0.1},
    }
    scenario = {"name": "Pack", "network": "sea_ice", "revises": "ice", "inputs": inputs}
    made(cast.facilitator.api("POST", "scenarios/", scenario))
    before = cast.study.changes.count()
    entry = made(cast.facilitator.api("GET", f"{things}/"))["results"][0]
    assert made(cast.facilitator.api("PUT", f"{things}/{entry['id']}/", entry)) == entry
    assert cast.study.changes.count() == before


def test_lists_come_in_pages(cast):
    first = made(cast.facilitator.api("GET", "answers/?page_size=5"))
    second = made(cast.facilitator.client.get(first["next"]))
    assert first["count"] == 9
    assert len(first["results"]) == 5
    assert len(second["results"]) == 4
    assert second["next"] is None
    assert len({answer["key"] for answer in first["results"] + second["results"]}) == 9


def test_a_filter_is_applied_or_refused(cast):
    cast.results()
    rows = made(cast.owner.api("GET", "results/pools/?environment=ice&fault=F2"))["results"]
    assert [row["value"] for row in rows] == [pytest.approx(0.3)]
    assert refused(cast.facilitator.api("GET", "answers/?expert=A")).keys() == {"expert"}


def test_a_refusal_names_the_field_and_the_remedy(cast):
    api = cast.facilitator.api
    misspelt = refused(api("POST", "campaigns/", PLAN | {"acceptible_loss": 0.1}))
    assert 'Did you mean "acceptable_loss"?' in misspelt["acceptible_loss"]
    still = {"missions": [{"legs": [{"environment": "ice", "distance": 0}]}]}
    problems = refused(api("POST", "campaigns/", PLAN | still))
    assert problems == {"missions[0].legs[0].distance": "Write a number above 0."}
    problems = refused(api("POST", "missions/", {"code": "M1", "distance": 5}))
    assert "Another mission has this id" in problems["code"]
    assert refused(api("POST", "answers/", ANSWER | {"probability": 30})).keys() == {"probability"}
    problems = refused(api("POST", "answers/", ANSWER | {"probability": 1e-101}))
    assert "too extreme" in problems["probability"]
    assert api("PATCH", headers={"Transfer-Encoding": "chunked"}).status_code == 411
    # 0.99 that it survives must never be stored as 0.99 that it is lost.
    problems = refused(api("POST", "answers/", ANSWER | {"outcome": "S", "probability": 0.99}))
    assert problems.keys() == {"outcome"}
    assert "rest on it" in api("DELETE", f"missions/{cast.pk('missions', 'M1')}/").json()["detail"]


def test_an_upload_is_whole_or_nothing_and_a_doubt_can_be_settled(cast):
    log = 'mission,distance\nM5,7\nM6,"1,250"\n'
    api = cast.facilitator.api
    (problem,) = api("POST", "faults/upload/", {"file": file(log)}).json()["problems"]
    assert (problem["row"], problem["choice"]) == (3, "decimal")
    settled = {"file": file(log), "decimal": ".", "preview": True}
    assert made(api("POST", "faults/upload/", settled))["summary"] == "add 2 missions"
    assert cast.study.missions.count() == 4
    made(api("POST", "faults/upload/", {"file": file(log), "decimal": "."}))
    assert cast.study.missions.get(code="M6").distance == 1250


def test_a_zip_goes_in_once_and_comes_out_the_same(cast):
    content = study_zip(small())
    first = made(cast.outsider.api("POST", "/api/v1/studies/import/", {"file": file(content)}))
    again = made(cast.outsider.api("POST", "/api/v1/studies/import/", {"file": file(content)}))
    assert (first["id"], first["roles"]) == (again["id"], ["facilitator"])
    exported = cast.outsider.api(
        "GET", f"/api/v1/studies/{first['id']}/export/", headers={"Accept": "application/zip"}
    )
    assert read_zip(exported.content) == take_snapshot(cast.study)
    listed = made(cast.outsider.api("GET", "/api/v1/studies/"))["results"]
    assert [study["id"] for study in listed] == [first["id"]]


def test_an_expert_reads_and_gives_only_their_own_answers(cast):
    expert = cast.expert("A")
    own = made(expert.api("GET", "answers/"))["results"]
    assert [answer["expert"] for answer in own] == ["A"] * 6
    problems = refused(expert.api("POST", "answers/", ANSWER | {"expert": "B"}))
    assert "only your own" in problems["expert"]
    assert expert.api("POST", "answers/", ANSWER).status_code == 409
    made(expert.api("POST", "answers/", ANSWER | {"replaces": own[0]["key"]}))
    assert cast.pooled("F1", "ice") == pytest.approx((0.125 + 0.3) / 2)
    unconsenting = cast.expert("C", consent=False)
    assert unconsenting.api("POST", "answers/", ANSWER | {"expert": "C"}).status_code == 409
    response = expert.api("POST", "/api/v1/studies/", {"title": "Mine", "vehicle": "V"})
    assert response.status_code == 404

    room = Room(cast)
    room.open()
    room.answer(room.join("B"), "0.1", "0.2", "0.3", reason="Unrevealed")
    assert b"Unrevealed" not in expert.api("GET", "answers/").content


def test_a_repeated_request_issues_one_report_which_only_an_owner_decides(cast):
    assert cast.owner.api("POST", "reports/", {"issue": True}).status_code == 404
    first = made(cast.facilitator.api("POST", "reports/", {"issue": True}))
    again = made(cast.facilitator.api("POST", "reports/", {"issue": True}))
    assert (first, first["version"]) == (again, 1)
    path = f"reports/{first['id']}/"
    assert cast.owner.api("GET", f"{path}pdf/").status_code == 409
    run_waiting()
    assert "is 27%" in pdf_pages(cast.owner.api("GET", f"{path}pdf/").content)[0]
    verdicts = made(cast.owner.api("GET", f"{path}results/verdicts/"))["results"]
    assert verdicts[0]["loss"] == pytest.approx(1 - 0.855**2)
    decision = {"accepted": False, "comment": "Too high."}
    decided = made(cast.owner.api("POST", f"{path}decision/", decision))
    assert decided["decisions"][0]["accepted"] is False
    repeated = cast.owner.api("POST", f"{path}decision/", decision)
    assert "already decided" in repeated.json()["detail"]
    assert made(cast.facilitator.api("POST", "reports/", {"issue": True}))["version"] == 2


def test_a_facilitator_cannot_move_a_limit_that_an_owner_has_set(cast):
    path = f"campaigns/{cast.pk('campaigns', 'season')}/"
    plan = made(cast.owner.api("PUT", f"{path}limit/", {"acceptable_loss": 0.1}))
    problems = refused(cast.facilitator.api("PUT", path, plan | {"acceptable_loss": 0.9}))
    assert "only an owner" in problems["acceptable_loss"]
    assert made(cast.facilitator.api("PUT", path, PLAN))["acceptable_loss"] == 0.1


def test_an_environment_that_a_scenario_revises_cannot_become_a_combination(cast):
    api = cast.facilitator.api
    inputs = {"vessel_class": {"LU4": 1}, "ice_concentration": {"0": 1}, "ice_thickness": {"0m": 1}}
    third = made(api("POST", "environments/", {"name": "Third"}))
    scenario = {"name": "Pack", "network": "sea_ice", "revises": "third", "inputs": inputs}
    made(api("POST", "scenarios/", scenario))
    combined = third | {"combines": ["ice", "open"]}
    problems = refused(api("PUT", f"environments/{third['id']}/", combined))
    assert "A scenario revises" in problems["combines"]
