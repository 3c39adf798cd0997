from math import isnan

import pytest
from django.urls import reverse

from tests.support.cast import text
from tests.support.studies import one


def next_step(person):
    return person.get("study").context["next"].title


def test_the_checklist_leads_from_an_empty_study_to_invitations(cast):
    person = cast.outsider
    page = person.client.post(
        reverse("new_study"), {"title": "Glider", "vehicle": "SG-7", "unit": "hours"}, follow=True
    )
    person.study = study = page.context["study"]
    assert next_step(person) == "Environments and their briefs"
    person.post("new_environment", name="Under ice", brief="No way up.")
    assert next_step(person) == "Missions and faults"
    person.post("new_mission", code="007", distance="12,5")
    person.post(
        "new_fault",
        code="1e3",
        mission=study.missions.get(code="007", distance=12.5).pk,
        description="Pump",
    )
    assert next_step(person) == "Experts"
    person.post("add_experts", people="First expert", form="direct", invite="")
    assert next_step(person) == "Rounds of answers"
    assert "0 of 1 question answered. Open: round 1." in text(person.get("study"))


def test_a_bad_entry_is_named_and_what_was_typed_is_kept(cast):
    page = cast.facilitator.post("new_mission", code="M9", distance="1,250", note="A long story")
    assert "could be 1250 or 1.25" in text(page)
    assert "A long story" in text(page)
    page = cast.facilitator.post("new_mission", code="M1", distance="5")
    assert "Another mission has this id" in text(page)
    assert cast.study.missions.count() == 4


def test_editing_a_mission_changes_the_result_and_is_recorded(cast):
    cast.facilitator.post("mission", cast.pk("missions", "M2"), code="M2", distance="35")
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - 0.95**2)
    change = cast.study.changes.last()
    assert (change.actor, change.details) == (cast.facilitator.user, {"distance": [20, 35]})


def test_a_renamed_fault_keeps_its_answers(cast):
    cast.facilitator.post(
        "fault",
        cast.pk("faults", "F1"),
        code="Z9",
        mission=cast.pk("missions", "M1"),
        description="x",
    )
    assert cast.pooled("Z9", "ice") == pytest.approx(0.2)


def test_a_new_fault_blanks_the_verdict_until_it_is_judged_or_deleted(cast):
    cast.facilitator.post(
        "new_fault", code="F4", mission=cast.pk("missions", "M4"), description="Modem silent"
    )
    assert isnan(one(cast.results(), "verdicts")["loss"])
    page = cast.owner.get("campaign", cast.pk("campaigns", "season"))
    assert "Nobody has judged 1 fault in Under ice: F4" in text(page)
    cast.facilitator.post("fault", cast.pk("faults", "F4"), delete="")
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - 0.855**2)


@pytest.mark.parametrize(("noun", "code"), [("mission", "M1"), ("environment", "open")])
def test_what_others_rest_on_cannot_be_deleted(cast, noun, code):
    page = cast.facilitator.post(noun, cast.pk(f"{noun}s", code), delete="")
    assert "cannot be deleted" in text(page)
    assert cast.pooled("F1", "open") == pytest.approx(0.01)


def test_environments_can_be_combined_but_not_in_a_loop(cast):
    cast.facilitator.post("new_environment", name="Ice edge", combines=["open", "ice"])
    assert cast.pooled("F1", "ice_edge") == pytest.approx(1 - 0.99 * 0.8)
    assert "Ice edge" not in text(cast.expert("A").page("F1"))
    looped = cast.facilitator.post(
        "environment", cast.pk("environments", "ice"), name="Ice", combines=["open", "ice_edge"]
    )
    assert "cannot be built from itself" in text(looped)
