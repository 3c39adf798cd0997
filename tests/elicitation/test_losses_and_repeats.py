"""Losses and repeats on the pages of the log, and kept from the panel."""

import io

import pytest
from openpyxl import load_workbook

from reports.storage import take_snapshot
from reports.studies.actions import copy_study
from tests.support.cast import text
from tests.support.going_on import by_id, exported, going_on
from tests.support.room import Room
from tests.support.studies import JUDGMENTS, TABLES


@pytest.fixture
def cast(cast):
    return cast.use(going_on())


def edit(cast, noun, code, **changes):
    page = cast.facilitator.get(noun, cast.pk(f"{noun}s", code))
    return cast.facilitator.submit(page, **changes)


def test_a_loss_and_a_repeat_are_typed_listed_and_exported(cast):
    person = cast.facilitator
    person.post("new_mission", code="M6", distance="12", outcome="lost", vehicle="<b>Hull 2")
    mission = cast.pk("missions", "M6")
    original = cast.pk("faults", "F2")
    person.post(
        "new_fault", code="R4", mission=mission, description="Froze", repeats=original, at="11,5"
    )
    study = exported(cast)
    assert (study.missions[-1].outcome, study.missions[-1].counts_in) == ("lost", ())
    assert (study.faults[-1].repeats, study.faults[-1].at) == ("F2", 11.5)
    missions = text(person.get("missions"))
    assert "M4 , after 80 km. The loss counts in Under ice." in missions
    assert "M6 , after 12 km. The loss counts in every environment." in missions
    assert "M6 Lost <b>Hull 2 12 1" in missions
    assert "R4 Mission M6 at 11.5 km Froze Repeat of F2" in text(person.get("faults"))


def test_saving_a_page_unchanged_or_an_older_page_wipes_nothing(cast):
    before = exported(cast)
    for noun, code in (("mission", "M4"), ("fault", "R1"), ("fault", "F2")):
        edit(cast, noun, code)
    cast.facilitator.post(
        "mission", cast.pk("missions", "M4"), code="M4", distance="80", date="2024-04-01"
    )
    mission = cast.pk("missions", "M3")
    words = "Thruster stalled again"
    cast.facilitator.post(
        "fault", cast.pk("faults", "R1"), code="R1", mission=mission, description=words
    )
    assert exported(cast) == before


def test_what_was_typed_can_be_cleared_and_an_original_renamed(cast):
    edit(cast, "mission", "M4", outcome="recovered", counts_in=[], vehicle="")
    edit(cast, "fault", "R1", repeats="", at="")
    cast.facilitator.submit(cast.facilitator.get("fault", cast.pk("faults", "F1")), code="Z")
    study = exported(cast)
    mission = by_id(study.missions)["M4"]
    faults = by_id(study.faults)
    assert (mission.outcome, mission.counts_in, mission.vehicle) == ("recovered", (), "")
    assert (faults["R1"].repeats, faults["R1"].at, faults["R2"].repeats) == ("", None, "Z")


@pytest.mark.parametrize(
    ("noun", "code", "changes", "field", "remedy"),
    [
        ("mission", "M4", {"outcome": "sunk"}, "outcome", "Choose recovered, aborted or lost"),
        ("mission", "M4", {"outcome": "aborted"}, "counts_in", "Make its outcome lost"),
        ("mission", "M3", {"distance": "39"}, "distance", "R1 happened 40 km into mission M3"),
        ("fault", "F1", {"at": "11"}, "at", "whole length would be 10 km"),
        ("fault", "R1", {"mission": "M1"}, "at", "whole length would be 10 km"),
        ("fault", "F2", {"mission": ""}, "at", "on the bench"),
        ("fault", "F2", {"repeats": "F2"}, "repeats", "cannot repeat itself"),
        ("fault", "F2", {"repeats": "R1"}, "repeats", "Make F2 repeat F1"),
        ("fault", "F1", {"repeats": "F2"}, "repeats", "F1 cannot be a repeat too"),
        ("fault", "F1", {"repeats": "F2"}, "repeats", "has a fix of its own"),
    ],
)
def test_a_form_keeps_the_rules(cast, noun, code, changes, field, remedy):
    before = exported(cast)
    for name, things in (("mission", "missions"), ("repeats", "faults")):
        if changes.get(name):
            changes = changes | {name: cast.pk(things, changes[name])}
    assert remedy in " ".join(edit(cast, noun, code, **changes).context["form"].errors[field])
    assert exported(cast) == before


def test_only_other_live_originals_are_offered(cast):
    cast.facilitator.post("archive_fault", cast.pk("faults", "F3"), reason="Twice")
    offered = str(cast.facilitator.get("fault", cast.pk("faults", "F2")).context["form"]["repeats"])
    assert offered.count("<option") == 2
    assert "F1: Thruster stalled" in offered


def test_an_original_is_archived_after_its_repeats_and_restored_before_them(cast):
    person = cast.facilitator
    original = cast.pk("faults", "F1")
    page = person.post("archive_fault", original, reason="Twice")
    assert "original of R1, R2 and R3. Archive its" in text(page)
    assert "Archive its repeats first" in text(person.post("fault", original, delete=""))
    for code in ("R1", "R2", "R3", "F1"):
        person.post("archive_fault", cast.pk("faults", code), reason="Another vehicle's")
    page = person.post("archive_fault", cast.pk("faults", "R1"), restore="")
    assert "Restore F1 first" in text(page)
    assert "while that is archived" in text(edit(cast, "fault", "F2", repeats=original))
    assert "is saved" in text(edit(cast, "fault", "R1", subsystem="Propulsion"))
    for code in ("F1", "R1"):
        person.post("archive_fault", cast.pk("faults", code), restore="")
    assert [fault.id for fault in exported(cast).faults if fault.archived] == ["R2", "R3"]


def test_an_environment_in_which_a_loss_counts_is_not_deleted(cast):
    cast.facilitator.post("new_environment", name="Fjord")
    edit(cast, "mission", "M4", counts_in=["fjord"])
    refused = cast.facilitator.post("environment", cast.pk("environments", "fjord"), delete="")
    assert "the loss on M4 counts in it" in text(refused)
    assert by_id(exported(cast).missions)["M4"].counts_in == ("fjord",)


@pytest.mark.parametrize("answers", [True, False])
def test_a_copy_keeps_the_whole_log(cast, answers):
    copy = take_snapshot(copy_study(cast.study, cast.facilitator.user, "Next", answers))
    study = going_on()
    assert copy.missions == study.missions
    assert copy.faults == study.faults
    assert copy.mitigations == study.mitigations


def test_a_repeat_is_in_no_questionnaire_count_or_workbook(cast):
    expert = cast.expert("A")
    for page in (expert.get("tasks"), expert.page("F2"), expert.get("check")):
        assert "stalled again" not in text(page)
    assert expert.page("R1").status_code == 404
    # Two experts, three originals and two environments.
    assert "9 of 12 questions answered" in text(cast.facilitator.get("study"))
    sheet = load_workbook(io.BytesIO(expert.get("own_workbook").content))["judgments"]
    assert {row[1] for row in sheet.iter_rows(min_row=2, values_only=True)} == {"F1", "F2", "F3"}
    assert "is a repeat" in text(expert.upload("upload_own", JUDGMENTS + "A,R1,ice,0.5,,,1\n"))
    answer = {
        "expert": "A",
        "item": "R1",
        "environment": "ice",
        "round": 1,
        "probability": 0.5,
        "confidence": 3,
    }
    assert expert.api("POST", "answers/", answer).status_code == 400


def test_an_expert_whose_only_fault_became_a_repeat_is_not_given_all_the_others(cast):
    person = cast.facilitator
    seat = cast.pk("experts", "A")
    assert "stalled again" not in text(person.get("expert", seat))
    assert person.api("PUT", f"experts/{seat}/", {"faults": ["R1"]}).status_code == 400
    person.post("expert", seat, form="direct", faults=cast.pk("faults", "F3"))
    edit(cast, "fault", "F3", repeats=cast.pk("faults", "F2"))
    page = person.get("expert", seat)
    assert "F3: not asked, since it is now a repeat of F2" in text(page)
    person.submit(page, name="Ann")
    assert exported(cast).people[0].name == "Ann"
    assert exported(cast).people[0].faults == ("F3",)


def test_a_workshop_never_takes_up_a_repeat(cast):
    room = Room(cast)
    original = cast.pk("faults", "F3")
    assert "stalled again" not in text(cast.facilitator.get("workshop", room.pk))
    cast.facilitator.post("workshop", room.pk, faults=["R1"], environments=["ice"])
    assert room.workshop.items.count() == 3
    assert "has still to judge it" in text(edit(cast, "fault", "F2", repeats=original))
    preview = cast.facilitator.upload("import_log", "mission,fault,repeats\nM2,F2,F3\n")
    assert "has still to judge it" in text(preview)
    room.open("F2")
    room.do("step", value=4)
    room.agree("0.1", "0.2", "0.3")
    assert "is saved" in text(edit(cast, "fault", "F2", repeats=original))
    assert "Ask about F3 instead" in text(room.do("bounds", lower="0", upper="0.5"))
    assert exported(cast).workshops[0].items[-1].outcome == "consensus"


def test_review_shows_a_repeat_only_with_its_own_answers_and_offers_no_query(cast):
    cast.use(going_on(judgments=TABLES["judgments"] + "A,R2,ice,0.9,3,,\n"))
    pools = text(cast.facilitator.get("review_pools", environment="ice"))
    assert "R2 Thruster stalled once more 1 90%" in pools
    assert "stalled again" not in pools
    assert "Not listed: 2 repeats" in pools
    page = cast.facilitator.get("review_fault", cast.pk("faults", "R2"))
    assert "It takes the answers about F1 , except where it has its own" in text(page)
    assert b"<button>Query" not in page.content
    assert "not put to the panel" in text(cast.query("A", "R2", "ice"))
    last = cast.facilitator.get("review_fault", cast.pk("faults", "F3"))
    assert last.context["following"] is None
