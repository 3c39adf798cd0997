"""An answer counts in nothing until its workshop reveals it.

In the small study A and B give F1 0.1 and 0.3 under ice. On bounds of 0 and 0.8, quartiles that are
symmetric about 0.4 have the mean 0.4.
"""

import pytest
from django.core.management import call_command

from reports.analysis import analyse
from reports.folder import read_zip
from reports.results.current import current
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.room import Room
from tests.support.studies import one, read_csv, small, warnings_of

EVEN = ("0.2", "0.4", "0.6")
HIGH = ("0.6", "0.7", "0.75")


@pytest.fixture
def room(cast):
    made = Room(cast)
    made.open()
    return made


def quartile_answers(content):
    return [answer for answer in read_zip(content).answers if answer.quartiles]


def test_it_changes_no_table_and_the_reveal_makes_the_results_stale(cast, room):
    expert = room.join("A")
    before = cast.results().csv_files()
    room.answer(expert, *EVEN)
    assert cast.results().csv_files() == before
    for reader in (cast.owner, cast.facilitator):
        assert reader.api("GET", "results/fits/").json()["results"] == []

    room.do("step", value=4)
    cast.study.refresh_from_db()
    assert current(cast.study).stale
    assert cast.pooled("F1", "ice") == pytest.approx((0.4 + 0.3) / 2, rel=1e-5)
    fits = cast.owner.api("GET", "results/fits/").json()["results"]
    assert [fit["expert"] for fit in fits] == ["A", "pool"]


@pytest.mark.parametrize("second", [{}, {"declined": "on"}])
def test_the_experts_last_revealed_answer_counts_meanwhile(cast, room, second):
    expert = room.join("A")
    room.answer(expert, *EVEN)
    room.do("step", value=4)
    room.do("again")
    room.answer(expert, *HIGH, **second)
    assert cast.pooled("F1", "ice") == pytest.approx((0.4 + 0.3) / 2, rel=1e-5)


def test_items_that_share_a_round_are_revealed_one_by_one(cast, room):
    expert = room.join("A")
    room.answer(expert, *EVEN)
    room.open("F2")
    room.answer(expert, *EVEN)
    room.do("step", value=4)
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)
    assert cast.pooled("F2", "ice") == pytest.approx(0.4, rel=1e-5)


def test_the_review_pages_do_not_change(cast, room):
    expert = room.join("A")
    cast.query("A", "F1", "ice")
    room.open("F1", upper="0.9")
    pages = [
        ["review"],
        ["review_pools"],
        ["review_groups"],
        ["review_queries"],
        ["review_fault", cast.pk("faults", "F1")],
        ["review_expert", cast.pk("experts", "A")],
        ["review_panel"],
        ["review_summary"],
    ]

    def shown():
        return [text(cast.facilitator.get(*page, environment="ice")) for page in pages]

    before = shown()
    room.answer(expert, *HIGH, reason="In private")
    assert shown() == before
    room.do("step", value=4)
    assert "In private" in shown()[4]


def test_an_export_keeps_it_but_the_command_counts_it_in_nothing(cast, room, tmp_path, blank_pdfs):
    room.answer(room.join("A"), *EVEN)
    exported = cast.facilitator.get("export").content
    assert len(quartile_answers(exported)) == 1
    (tmp_path / "study.zip").write_bytes(exported)
    call_command("analyse", tmp_path / "study.zip", "--out", tmp_path / "out", "--no-pdf")
    assert read_csv(tmp_path / "out" / "fits.csv") == []

    cast.owner.post("new_report", campaigns="season", paper="a4")
    run_waiting()
    owners_zip = cast.owner.get("report_zip", cast.study.reports.get().pk).content
    assert quartile_answers(owners_zip) == []
    assert analyse(read_zip(owners_zip)).csv_files() == analyse(read_zip(exported)).csv_files()


def test_a_warning_beside_the_verdict_says_what_awaits_its_reveal(cast, room):
    room.answer(room.join("A"), *EVEN)
    room.do("finish")
    warning = one(cast.results(), "warnings", subject="Workshop W1")
    assert warning["level"] == "decision"
    assert "Fault F1, Under ice" in warning["message"]
    room.do("go", item=room.workshop.items.get(quantity__item="F1").pk)
    room.do("step", value=4)
    assert "Fault F1, Under ice" not in warnings_of(cast.results(), subject="Workshop W1")


def test_a_room_is_not_told_of_another_rooms_private_answers(cast, room):
    room.answer(room.join("C"), *EVEN)
    other = Room(cast)
    other.open()
    other.answer(other.join("A"), *EVEN)
    # B's, from the questionnaire.
    assert "also pools 1 answer given" in text(other.do("step", value=4))


@pytest.mark.parametrize(
    ("step", "revealed", "pooled"), [(3, "", 0.2), (4, "", 0.35), (6, "", 0.35), (6, "0", 0.2)]
)
def test_a_folder_that_is_silent_on_the_reveal_goes_by_the_items_step(step, revealed, pooled):
    study = small(
        workshops="workshop,title\nW1,Ice\n",
        agenda=(
            "workshop,kind,item,environment,lower,upper,step,rounds,revealed\n"
            f"W1,loss,F1,ice,0,0.8,{step},2,{revealed}\n"
        ),
        quartiles=(
            "expert,kind,item,environment,round,lower,q1,median,q3,upper\n"
            "A,loss,F1,ice,2,0,0.2,0.4,0.6,0.8\n"
        ),
    )
    pool = one(analyse(study), "pools", fault="F1", environment="ice", group="all")
    assert pool["value"] == pytest.approx(pooled, rel=1e-5)
