"""On bounds of 0 and 0.8, quartiles that are symmetric about 0.4 have the mean 0.4."""

import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.models import F
from scipy import stats

from reports.folder import read_zip
from reports.storage import import_study, take_snapshot
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.room import Room
from tests.support.studies import pdf_pages

EVEN = ("0.2", "0.4", "0.6")
# Beta(2, 6) on the same bounds, whose mean is 0.2.
LOW = tuple(map(str, 0.8 * stats.beta.ppf([0.25, 0.5, 0.75], 2, 6)))


@pytest.fixture
def room(cast):
    made = Room(cast)
    made.open()
    return made


def assert_hidden(pages, *secrets):
    for page in pages:
        for secret in secrets:
            assert secret not in page


def agenda(room):
    return [title for _, title, _ in room.facilitator.get("workshop", room.pk).context["items"]]


def revealed(room):
    """A answers evenly and B low, and the room sees both."""
    a = room.join("A")
    b = room.join("B")
    room.answer(a, *EVEN, reason="No way up")
    room.answer(b, *LOW)
    room.do("step", value=4)
    return a, b


def test_practice_comes_first_counts_for_nothing_and_the_agenda_can_be_rearranged(cast):
    room = Room(cast)
    before = cast.results().csv_files()
    assert agenda(room) == ["Practice", "Fault F1, Under ice", "Fault F2, Under ice"]
    room.open("W1")
    room.answer(room.join("C"), *EVEN)
    assert cast.results().csv_files() == before
    practice, first, second = room.workshop.items.all()
    room.facilitator.post("agenda_item", room.pk, second.pk, to=2)
    assert agenda(room) == ["Practice", "Fault F2, Under ice", "Fault F1, Under ice"]
    room.facilitator.post("agenda_item", room.pk, first.pk, remove="")
    page = room.facilitator.post("agenda_item", room.pk, practice.pk, remove="")
    assert "stays on the agenda" in text(page)
    assert agenda(room) == ["Practice", "Fault F2, Under ice"]


def test_no_screen_gets_an_answer_before_the_reveal_or_in_a_second_private_round(room):
    a = room.join("A")
    b = room.join("B")
    room.answer(a, "0.1", "0.37", "0.6", reason="Secret reason")
    assert_hidden(room.screens(b), "Secret", "37%", "data-figure")
    assert "A: finished B: answering" in text(room.facilitator.get("console", room.pk))
    assert "Reveal the answers first" in text(room.do("step", value=6))
    room.do("step", value=4)
    assert all("data-figure" in page and "37%" in page for page in room.screens(b))

    room.do("again")
    room.answer(a, "0.1", "0.23", "0.6", reason="Second thoughts")
    assert_hidden(room.screens(b), "Second thoughts", "23%")


def test_the_projector_shows_letters_until_names_are_chosen(cast, room):
    cast.study.experts.filter(code="A").update(name="First expert")
    revealed(room)
    assert "First expert" not in text(room.facilitator.get("projector", room.pk))
    room.do("names", value="on")
    assert "First expert" in text(room.facilitator.get("projector", room.pk))


def test_the_pool_is_in_force_until_a_consensus_replaces_it_and_again_if_that_is_withdrawn(
    cast, room
):
    revealed(room)
    assert cast.pooled("F1", "ice") == pytest.approx(0.3, rel=1e-5)
    room.agree("0.3", "0.4", "0.5")
    assert cast.pooled("F1", "ice") == pytest.approx(0.4, rel=1e-5)
    room.do("defer", value="B")
    room.adopt()
    assert cast.pooled("F1", "ice") == pytest.approx(0.2, rel=1e-5)
    assert "pool of the answers stays in force" in text(room.do("none"))
    assert cast.pooled("F1", "ice") == pytest.approx(0.3, rel=1e-5)


def test_the_consensus_starts_from_the_pools_quartiles(room):
    revealed(room)
    form = room.do("step", value=6).context["forms"]["consensus"]
    for name, level in (("q1", 0.25), ("median", 0.5), ("q3", 0.75)):
        x = float(form[name].value().rstrip("%")) / 80
        assert (x + stats.beta.cdf(x, 2, 6)) / 2 == pytest.approx(level, abs=0.002)


def test_a_dissent_needs_a_reason_and_votes_belong_to_the_figures_that_were_shown(room):
    a, b = revealed(room)
    room.propose(*EVEN)
    room.vote(a, "yes")
    assert "Give a reason" in text(room.vote(b, "no"))
    assert "Agree: 1. Dissent: 1." in text(room.vote(b, "no", "Far too high"))
    on_the_old_figures = room.ballot(a)
    room.propose("0.3", "0.4", "0.5")
    assert "figures have changed" in text(on_the_old_figures("yes"))
    assert "Agree: 0. Dissent: 0." in text(room.facilitator.get("projector", room.pk))


def test_late_and_entered_answers_are_kept_and_marked(cast, room):
    on_its_way = room.form_of(room.join("A"))
    entered = {"expert": "B", "lower": 0, "q1": "0.2", "median": "0.4", "q3": "0.6", "upper": 0.8}
    room.do("proxy", **{f"proxy-{name}": value for name, value in entered.items()})
    room.do("step", value=4)
    room.answer(room.join("C"), *EVEN)
    room.open("F2")
    assert on_its_way(*LOW).status_code == 200
    answers = take_snapshot(cast.study).answers
    marks = {answer.expert: answer.mark for answer in answers if answer.quartiles}
    assert marks == {"A": "late", "B": "entered", "C": "late"}
    assert cast.pooled("F1", "ice") == pytest.approx(1 / 3, rel=1e-5)


def test_a_second_facilitator_who_is_behind_changes_nothing_but_their_note_is_kept(room):
    revealed(room)
    room.workshop.refresh_from_db()
    behind = {"stage": room.workshop.stage, "item": room.workshop.current_id}
    room.open("F2")
    assert "The room has moved on" in text(room.do("step", value=4, **behind))
    room.do("note", note="About the first fault", **behind)
    first, second = take_snapshot(room.cast.study).workshops[0].items[1:]
    assert (first.notes, second.notes, second.revealed) == (("About the first fault",), (), 0)


def test_a_paused_workshop_goes_on_another_day_where_it_was(room):
    a = room.join("A")
    room.do("paused", value="on")
    assert "Paused" in text(a.get("phone", room.pk))
    room.workshop.attendance.update(date=F("date") - timedelta(days=1))
    room.do("paused", value="off")
    room.answer(a, *EVEN)
    assert room.workshop.attendance.count() == 2


def test_earlier_answers_open_the_discussion_only_when_the_facilitator_shows_them(room):
    a, _ = revealed(room)
    assert "Earlier answers" not in text(a.get("phone", room.pk))
    room.do("earlier", value="on")
    assert "Earlier answers: 10%; 30%." in text(a.get("phone", room.pk))


def test_a_screens_pulse_takes_one_query_and_changes_only_when_that_screen_must(
    room, django_assert_num_queries
):
    a = room.join("A")
    b = room.join("B")
    phone = a.get("phone", room.pk).context
    console = room.facilitator.get("console", room.pk).context
    room.answer(b, *EVEN)
    with django_assert_num_queries(1):
        assert a.client.get(phone["pulse"]).text == phone["mark"]
    assert room.facilitator.client.get(console["pulse"]).text != console["mark"]
    room.do("step", value=4)
    assert a.client.get(phone["pulse"]).text != phone["mark"]
    assert a.client.get(phone["pulse"].replace("-1.", "-0.")).status_code == 404


def test_a_pulse_refuses_a_strange_host_and_a_workshop_that_is_gone(room):
    address = room.facilitator.get("console", room.pk).context["pulse"]
    client = room.facilitator.client
    assert client.get(address, headers={"Host": "elsewhere.invalid"}).status_code == 400
    room.workshop.delete()
    assert client.get(address).status_code == 404


def test_a_save_starts_an_analysis_only_if_it_changes_what_is_analysed(cast, room):
    def is_analysed_again_after(send, *quartiles):
        run_waiting()
        before = take_snapshot(cast.study).without_identities()
        assert send(*quartiles).status_code == 200
        has_changed = take_snapshot(cast.study).without_identities() != before
        assert cast.study.jobs.filter(state="queued").exists() == has_changed
        return has_changed

    a = room.join("A")
    on_its_way = room.form_of(room.join("B"))
    assert not is_analysed_again_after(room.form_of(a), *EVEN)
    assert cast.study.changes.last().summary == "A answered on Fault F1, Under ice"
    # On a new day, the answer adds to the attendance.
    room.workshop.attendance.update(date=F("date") - timedelta(days=1))
    assert is_analysed_again_after(room.form_of(a), *LOW)
    room.do("step", value=4)
    assert is_analysed_again_after(on_its_way, *EVEN)
    assert cast.pooled("F1", "ice") == pytest.approx(0.3, rel=1e-5)


def test_a_save_in_the_room_takes_few_queries(room, django_assert_max_num_queries):
    send = room.form_of(room.join("A"))
    # Fourteen, and the two that begin and end its transaction.
    with django_assert_max_num_queries(16):
        assert send(*EVEN).status_code == 200


def test_a_fix_can_be_judged_in_a_workshop(cast, room):
    cast.facilitator.post("fix", cast.pk("faults", "F3"), action="New seal", asked="on")
    room.facilitator.post("workshop", room.pk, others=["mitigation F3"])
    room.open("F3")
    room.answer(room.join("A"), *LOW)
    room.do("step", value=4)
    assert cast.results().rows("mitigations")[0]["prior_mean"] == pytest.approx(0.2, rel=1e-5)


@pytest.mark.slow
def test_the_record_the_report_and_the_study_folder_all_hold_the_workshop(cast, room, tmp_path):
    a, b = revealed(room)
    a.post(
        "welcome",
        consent="on",
        named="False",
        experience="Ten seasons",
        interests="Builds the vehicle",
    )
    room.do("note", note="The ice is thinner now")
    room.agree(*EVEN)
    room.vote(a, "yes")
    room.vote(b, "no", "Far too high")
    room.open("F2")
    room.answer(a, *EVEN, reason="Not revealed yet")
    room.facilitator.post("request_record", room.pk, paper="a4")
    run_waiting()
    record = " ".join(pdf_pages(room.facilitator.get("workshop_record", room.pk).content))
    for words in (
        "Builds the vehicle",
        "Thruster stalled",
        "No way up",
        "Linear pool",
        "The ice is thinner now",
        "In agreement: A",
        "Consensus: median 40%",
        "B dissents: “Far too high”",
    ):
        assert words in record
    assert "Not revealed yet" not in record

    report = cast.issue_report()
    pages = pdf_pages(cast.owner.get("report_pdf", report.pk).content)
    assert "Ice workshop (W1," in " ".join(pages)
    (tmp_path / "report.zip").write_bytes(cast.owner.get("report_zip", report.pk).content)
    call_command("analyse", tmp_path / "report.zip", out=tmp_path / "out", stdout=io.StringIO())
    assert " ".join(pdf_pages((tmp_path / "out" / "workshop-1.pdf").read_bytes())) == record
    exported = read_zip(cast.facilitator.get("export").content)
    assert exported == take_snapshot(cast.study) == take_snapshot(import_study(exported, None))


def test_a_dissent_that_arrives_after_the_room_has_moved_on_is_kept(cast, room):
    a, _ = revealed(room)
    room.agree(*EVEN)
    ballot = room.ballot(a)
    room.open("F2")
    ballot("no", "Far too high")
    _, first_fault, _ = take_snapshot(cast.study).workshops[0].items
    assert [vote.reason for vote in first_fault.votes] == ["Far too high"]


def test_new_bounds_withdraw_the_consensus_and_mark_the_answers_to_the_old_ones(cast, room):
    a, b = revealed(room)
    room.agree(*EVEN)
    room.do("bounds", lower="0", upper="0.1")
    room.answer(b, "0.025", "0.05", "0.075")
    shown = room.do("step", value=4).context["revealed"]
    # They come in the order of their letters, which are dealt by lot.
    assert sorted((answer.expert, answer.mark) for answer in shown) == [
        ("A", "outdated"),
        ("B", ""),
    ]
    assert cast.pooled("F1", "ice") == pytest.approx((0.4 + 0.05) / 2, rel=1e-5)
    room.answer(a, "0.025", "0.05", "0.075")
    assert cast.pooled("F1", "ice") == pytest.approx(0.05, rel=1e-5)


def test_a_pool_that_holds_more_than_the_room_saw_says_so(cast, room):
    room.answer(room.join("A"), *EVEN)
    assert "also pools 1 answer given outside" in text(room.do("step", value=4))
    assert "It also holds 1 answer given outside this workshop" in text(room.do("none"))
    assert cast.pooled("F1", "ice") == pytest.approx((0.4 + 0.3) / 2, rel=1e-5)


def test_figures_typed_for_one_item_are_never_offered_for_another(room):
    revealed(room)
    room.workshop.refresh_from_db()
    typed = {
        "stage": room.workshop.stage,
        "item": room.workshop.current_id,
        "room-lower": "0",
        "room-upper": "0.8",
        "room-q1": "0.123",
        "room-median": "0.4",
        "room-q3": "0.6",
    }
    room.open("F2")
    for step in (4, 6):
        room.do("step", value=step)
    page = room.do("consensus", **typed)
    assert "The room has moved on" in text(page)
    assert b"0.123" not in page.content


def test_an_unrevealed_answer_reaches_neither_another_workshop_nor_the_questionnaire(cast, room):
    room.answer(room.join("A"), "0.1", "0.37", "0.6", reason="Secret reason")
    other = Room(cast)
    other.open()
    other.do("step", value=4)
    other.do("earlier", value="on")
    b = other.join("B")
    cast.facilitator.post("rounds")
    cast.facilitator.post("round", cast.study.rounds.last().number, reveals="answers")
    questionnaire = text(b.page("F1"))
    assert "Another expert: 10%" in questionnaire
    assert_hidden([*other.screens(b), questionnaire], "Secret", "37%")
