"""Figures are those of the small study, worked out by hand."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from reports.folder import read_zip, study_zip
from reports.storage import take_snapshot
from riskweb.jobs.workers import run_waiting
from riskweb.models import Study
from tests.support.cast import Person
from tests.support.room import Room
from tests.support.studies import pdf_pages, small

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
    return SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())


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
    assert (
        made(api("PATCH", "", {"options": {"estimator": "kaplan_meier"}}))["options"]["draws"]
        == 4000
    )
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
    made(
        cast.facilitator.api(
            "POST",
            "scenarios/",
            {"name": "Pack", "network": "sea_ice", "revises": "ice", "inputs": inputs},
        )
    )
    before = cast.study.changes.count()
    entry = made(cast.facilitator.api("GET", f"{things}/"))["results"][0]
    assert made(cast.facilitator.api("PUT", f"{things}/{entry['id']}/", entry)) == entry
    assert cast.study.changes.count() == before


def test_lists_come_in_pages(cast):
    first = made(cast.facilitator.api("GET", "answers/?page_size=5"))
    second = made(cast.facilitator.client.get(first["next"]))
    assert (first["count"], len(first["results"]), len(second["results"]), second["next"]) == (
        9,
        5,
        4,
        None,
    )
    assert len({each["key"] for each in first["results"] + second["results"]}) == 9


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
    assert refused(api("POST", "campaigns/", PLAN | still)) == {
        "missions[0].legs[0].distance": "Write a number above 0."
    }
    assert (
        "Another mission has this id"
        in refused(api("POST", "missions/", {"code": "M1", "distance": 5}))["code"]
    )
    assert refused(api("POST", "answers/", ANSWER | {"probability": 30})).keys() == {"probability"}
    assert (
        "too extreme"
        in refused(api("POST", "answers/", ANSWER | {"probability": 1e-101}))["probability"]
    )
    assert api("PATCH", headers={"Transfer-Encoding": "chunked"}).status_code == 411
    # 0.99 that it survives must never be stored as 0.99 that it is lost.
    assert refused(
        api("POST", "answers/", ANSWER | {"outcome": "S", "probability": 0.99})
    ).keys() == {"outcome"}
    assert "rest on it" in api("DELETE", f"missions/{cast.pk('missions', 'M1')}/").json()["detail"]


def test_an_upload_is_whole_or_nothing_and_a_doubt_can_be_settled(cast):
    log, api = 'mission,distance\nM5,7\nM6,"1,250"\n', cast.facilitator.api
    (problem,) = api("POST", "faults/upload/", {"file": file(log)}).json()["problems"]
    assert (problem["row"], problem["choice"]) == (3, "decimal")
    assert (
        made(api("POST", "faults/upload/", {"file": file(log), "decimal": ".", "preview": True}))[
            "summary"
        ]
        == "add 2 missions"
    )
    assert cast.study.missions.count() == 4
    made(api("POST", "faults/upload/", {"file": file(log), "decimal": "."}))
    assert cast.study.missions.get(code="M6").distance == 1250


def test_a_zip_goes_in_once_and_comes_out_the_same(cast):
    first, again = (
        made(
            cast.outsider.api("POST", "/api/v1/studies/import/", {"file": file(study_zip(small()))})
        )
        for _ in "12"
    )
    assert (first["id"], first["roles"]) == (again["id"], ["facilitator"])
    exported = cast.outsider.api(
        "GET", f"/api/v1/studies/{first['id']}/export/", headers={"Accept": "application/zip"}
    )
    assert read_zip(exported.content) == take_snapshot(cast.study)
    assert [
        each["id"] for each in made(cast.outsider.api("GET", "/api/v1/studies/"))["results"]
    ] == [first["id"]]


def test_an_expert_reads_and_gives_only_their_own_answers(cast):
    expert = cast.expert("A")
    own = made(expert.api("GET", "answers/"))["results"]
    assert ({each["expert"] for each in own}, len(own)) == ({"A"}, 6)
    assert (
        "only your own"
        in refused(expert.api("POST", "answers/", ANSWER | {"expert": "B"}))["expert"]
    )
    assert expert.api("POST", "answers/", ANSWER).status_code == 409
    made(expert.api("POST", "answers/", ANSWER | {"replaces": own[0]["key"]}))
    assert cast.pooled("F1", "ice") == pytest.approx((0.125 + 0.3) / 2)
    assert (
        cast.expert("C", consent=False)
        .api("POST", "answers/", ANSWER | {"expert": "C"})
        .status_code
        == 409
    )
    assert (
        expert.api("POST", "/api/v1/studies/", {"title": "Mine", "vehicle": "V"}).status_code == 404
    )

    room = Room(cast)
    room.open()
    room.answer(room.join("B"), "0.1", "0.2", "0.3", reason="Unrevealed")
    assert b"Unrevealed" not in expert.api("GET", "answers/").content


def test_a_repeated_request_issues_one_report_which_only_an_owner_decides(cast):
    assert cast.owner.api("POST", "reports/", {"issue": True}).status_code == 404
    first, again = (made(cast.facilitator.api("POST", "reports/", {"issue": True})) for _ in "12")
    assert (first, first["version"]) == (again, 1)
    path = f"reports/{first['id']}/"
    assert cast.owner.api("GET", f"{path}pdf/").status_code == 409
    run_waiting()
    assert "is 27%" in pdf_pages(cast.owner.api("GET", f"{path}pdf/").content)[0]
    assert made(cast.owner.api("GET", f"{path}results/verdicts/"))["results"][0][
        "loss"
    ] == pytest.approx(1 - 0.855**2)
    decision = {"accepted": False, "comment": "Too high."}
    assert (
        made(cast.owner.api("POST", f"{path}decision/", decision))["decisions"][0]["accepted"]
        is False
    )
    assert (
        "already decided" in cast.owner.api("POST", f"{path}decision/", decision).json()["detail"]
    )
    assert made(cast.facilitator.api("POST", "reports/", {"issue": True}))["version"] == 2


def test_a_facilitator_cannot_move_a_limit_that_an_owner_has_set(cast):
    path = f"campaigns/{cast.pk('campaigns', 'season')}/"
    plan = made(cast.owner.api("PUT", f"{path}limit/", {"acceptable_loss": 0.1}))
    assert (
        "only an owner"
        in refused(cast.facilitator.api("PUT", path, plan | {"acceptable_loss": 0.9}))[
            "acceptable_loss"
        ]
    )
    assert made(cast.facilitator.api("PUT", path, PLAN))["acceptable_loss"] == 0.1


def test_an_environment_that_a_scenario_revises_cannot_become_a_combination(cast):
    api, inputs = (
        cast.facilitator.api,
        {"vessel_class": {"LU4": 1}, "ice_concentration": {"0": 1}, "ice_thickness": {"0m": 1}},
    )
    third = made(api("POST", "environments/", {"name": "Third"}))
    made(
        api(
            "POST",
            "scenarios/",
            {"name": "Pack", "network": "sea_ice", "revises": "third", "inputs": inputs},
        )
    )
    assert (
        "A scenario revises"
        in refused(
            api("PUT", f"environments/{third['id']}/", third | {"combines": ["ice", "open"]})
        )["combines"]
    )
