"""Propose, vote, adopt. The pool of the room's two answers is 0.3."""

import pytest

from reports.folder import read_zip
from reports.storage import import_study, take_snapshot
from riskweb.jobs.workers import run_waiting
from tests.elicitation.test_workshops import revealed
from tests.support.cast import text
from tests.support.room import Room
from tests.support.studies import pdf_pages, refusal, small, warnings_of

# On bounds of 0 and 0.8, both have the mean 0.4.
NARROW = ("0.3", "0.4", "0.5")
WIDE = ("0.2", "0.4", "0.6")


@pytest.fixture
def room(cast):
    made = Room(cast)
    made.open()
    return made


def primary_buttons(page):
    after_each = page.text.split('<button class="primary"')[1:]
    return [rest.partition(">")[2].partition("<")[0].strip() for rest in after_each]


def test_a_proposal_counts_in_no_result_until_it_is_voted_on_and_adopted(cast, room):
    a, _ = revealed(room)
    before = cast.results().csv_files()
    room.propose(*NARROW)
    assert cast.results().csv_files() == before
    assert "Nobody has voted" in text(room.do("adopt"))
    room.vote(a, "yes")
    assert cast.results().csv_files() == before
    assert all("Proposed: median 40%" in screen for screen in room.screens(a))

    room.do("adopt")
    assert cast.pooled("F1", "ice") == pytest.approx(0.4, rel=1e-5)
    assert "consensus" not in warnings_of(cast.results())
    assert all("Consensus: median 40%" in screen for screen in room.screens(a))
    assert "no proposal" in text(room.do("adopt"))


def test_deferring_to_an_expert_is_a_proposal_too(cast, room):
    a, _ = revealed(room)
    room.do("defer", value="B")
    assert cast.pooled("F1", "ice") == pytest.approx(0.3, rel=1e-5)
    room.vote(a, "yes")
    assert "The room deferred to" in text(room.do("adopt"))
    assert cast.pooled("F1", "ice") == pytest.approx(0.2, rel=1e-5)


def test_adopting_against_the_room_is_warned_of_and_so_is_a_dissent_that_comes_late(cast, room):
    a, b = revealed(room)
    room.propose(*NARROW)
    room.vote(a, "no", "Too high")
    assert "Half or more dissent" in text(room.facilitator.get("console", room.pk))
    on_its_way = room.ballot(b)
    room.do("adopt")
    assert "F1 in Under ice (1 of 1)" in warnings_of(cast.results(), level="decision")
    on_its_way("no", "Far too high")
    assert "F1 in Under ice (2 of 2)" in warnings_of(cast.results(), level="decision")


def test_a_second_proposal_leaves_the_consensus_and_its_votes_alone_until_adopted(cast, room):
    a, b = revealed(room)
    room.propose(*NARROW)
    room.vote(a, "no", "Too sure")
    room.do("adopt")
    before = cast.results().csv_files()
    room.propose(*WIDE)
    room.vote(a, "yes")
    assert cast.results().csv_files() == before
    assert "earlier consensus stays" in text(room.facilitator.get("projector", room.pk))
    assert "Agree: 0. Dissent: 1." in text(room.do("withdraw"))

    # Dissent cannot be wiped out by proposing the same figures again.
    room.propose(*NARROW)
    assert cast.results().csv_files() == before

    room.propose(*WIDE)
    room.vote(b, "yes")
    assert "Agree: 1. Dissent: 0." in text(room.do("adopt"))
    assert "consensus" not in warnings_of(cast.results())


@pytest.mark.parametrize(
    ("command", "fields"), [("again", {}), ("none", {}), ("bounds", {"lower": "0", "upper": "0.1"})]
)
def test_a_proposal_lapses_when_the_room_turns_to_something_else(cast, room, command, fields):
    a, _ = revealed(room)
    room.propose(*NARROW)
    room.vote(a, "yes")
    room.do(command, **fields)
    room.do("step", value=4)
    assert "no proposal" in text(room.do("adopt"))
    room.propose("0.03", "0.04", "0.05")
    assert "Nobody has voted" in text(room.do("adopt"))


def test_a_console_that_is_behind_cannot_adopt_figures_that_it_has_not_shown(room):
    a, _ = revealed(room)
    room.propose(*NARROW)
    room.workshop.refresh_from_db()
    stage = room.workshop.stage
    room.propose(*WIDE)
    room.vote(a, "yes")
    assert "The room has moved on" in text(room.do("adopt", stage=stage))


def test_an_open_proposal_travels_with_the_study_and_still_counts_for_nothing(cast, room):
    a, _ = revealed(room)
    room.propose(*NARROW)
    room.vote(a, "no", "Too high")
    assert "Proposed, not adopted" in text(room.facilitator.get("workshop", room.pk))
    exported = read_zip(cast.facilitator.get("export").content)
    assert exported == take_snapshot(cast.study) == take_snapshot(import_study(exported, None))
    assert exported.workshops[0].items[1].proposal.votes[0].reason == "Too high"
    assert cast.use(exported).pooled("F1", "ice") == pytest.approx(0.3, rel=1e-5)


@pytest.mark.slow
def test_the_record_prints_an_open_proposal_apart_from_the_outcome(room):
    a, _ = revealed(room)
    room.propose(*NARROW)
    room.vote(a, "no", "Too high")
    room.facilitator.post("request_record", room.pk, paper="a4")
    run_waiting()
    record = " ".join(pdf_pages(room.facilitator.get("workshop_record", room.pk).content))
    for words in ("Proposed: median 40%", "It counts in no result", "A dissents: “Too high”"):
        assert words in record
    assert "Consensus: median" not in record


def test_a_folder_whose_proposal_makes_no_sense_is_refused():
    key = "workshop,kind,item,environment"
    tables = {
        "workshops": "workshop,title\nW1,Ice\n",
        "agenda": f"{key},lower,upper,step,rounds,revealed\nW1,loss,F1,ice,0,1,6,2,1\n",
    }
    votes = f"{key},expert,agrees\nW1,loss,F1,ice,A,yes\n"
    assert "has no proposal" in refusal(small, **tables, proposal_votes=votes)
    proposals = f"{key},lower,q1,median,q3,upper\nW1,loss,F1,ice,0,0.3,0.2,0.4,1\n"
    assert "median must be above q1" in refusal(small, **tables, proposals=proposals)


def test_the_consoles_one_primary_button_is_its_next_step(cast):
    room = Room(cast)
    assert primary_buttons(room.facilitator.get("console", room.pk)) == ["Start"]
    room.open()
    a = room.join("A")
    room.answer(a, *WIDE)
    assert primary_buttons(room.do("paused", value="on")) == ["Go on"]
    assert primary_buttons(room.do("paused", value="off")) == ["Reveal the answers"]
    assert primary_buttons(room.do("step", value=4)) == ["Discuss"]
    assert primary_buttons(room.do("step", value=5)) == ["Seek consensus"]
    assert primary_buttons(room.do("step", value=6)) == ["Put it to the room"]
    assert primary_buttons(room.propose(*NARROW)) == ["Adopt as the consensus"]
    room.vote(a, "yes")
    assert primary_buttons(room.do("adopt")) == ["Next item"]
    room.open("F2")
    room.do("step", value=4)
    assert primary_buttons(room.do("none")) == ["Finish the workshop"]


def test_other_figures_cannot_be_slipped_in_under_the_rooms_votes(cast, room):
    revealed(room)
    room.agree(*WIDE)
    about = {"expert": "consensus", "item": "F1", "environment": "ice", "form": "quartiles"}
    bounds = {"lower": 0, "upper": 0.8}

    def enter(number, q1, median, q3):
        points = {"round": number, "q1": q1, "median": median, "q3": q3}
        return cast.facilitator.api("POST", "answers/", about | bounds | points)

    refused = enter(2, 0.01, 0.02, 0.03)
    assert refused.status_code == 400
    assert "Workshop W1 voted on another consensus" in refused.json()["detail"]
    assert cast.pooled("F1", "ice") == pytest.approx(0.4, rel=1e-5)
    # The same figures change nothing, and those of a later round claim no votes.
    assert enter(2, 0.2, 0.4, 0.6).status_code == 201
    assert enter(3, 0.01, 0.02, 0.03).status_code == 201
