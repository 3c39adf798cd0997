import pytest

from elicitation.experts.progress import of_panel
from tests.support.cast import text
from tests.support.published import example
from tests.support.studies import JUDGMENTS, TABLES, small, warnings_of


def test_a_query_is_answered_in_a_new_round_and_both_answers_stay_on_record(cast):
    queried = cast.expert("B")
    other = cast.expert("C")
    page = cast.facilitator.get("review", environment="ice")
    assert "30% is 3 times higher than the other expert's answer, 10%" in text(page)
    cast.query("B", "F1", "ice")
    assert "already has a query" in text(cast.query("B", "F1", "ice"))
    assert "look again at: Fault F1" in text(queried.get("tasks"))
    assert "Waiting for a reply" in text(cast.facilitator.get("review_queries"))

    queried.save("F1", "ice", probability="0.03", confidence=3, reason="A slip of a zero")
    assert other.save("F2", "ice", probability="0.3", confidence=3).status_code == 200
    assert cast.pooled("F1", "ice") == pytest.approx(0.065)
    assert "30% Changed it to 3% A slip of a zero" in text(cast.facilitator.get("review_queries"))
    assert "Round 1: 30%" in text(cast.facilitator.get("review_fault", cast.pk("faults", "F1")))
    assert list(cast.study.rounds.values_list("number", "open", "asks")) == [
        (1, True, "all"),
        (2, True, "queries"),
    ]


def test_a_kept_answer_is_recorded_as_kept_and_cannot_be_undone_in_an_earlier_round(cast):
    expert = cast.expert("B")
    cast.query("B", "F1", "ice")
    expert.save("F1", "ice", probability="30%", confidence=5)
    assert "Kept the answer" in text(cast.facilitator.get("review_queries"))
    cast.facilitator.post("round", 2, open="false")
    assert expert.save("F1", "ice", probability="0.9", round=1).status_code == 423


def test_suggested_groups_can_be_taken_and_changed(cast):
    judgments = JUDGMENTS + "A,F1,ice,0.01,3,,\nB,F1,ice,0.03,3,,\nC,F1,ice,0.6,3,,\n"
    cast.use(small(judgments=judgments))
    address = cast.facilitator.url("review_groups") + "?environment=ice"
    cast.facilitator.client.post(address, {"suggested": ""})
    assert cast.pooled("F1", "ice", "optimists") == pytest.approx(0.02)
    assert cast.pooled("F1", "ice", "pessimists") == pytest.approx(0.6)
    a = f"expert{cast.pk('experts', 'A')}"
    b = f"expert{cast.pk('experts', 'B')}"
    cast.facilitator.client.post(address, {a: "Optimists", b: "pilots; optimists"})
    assert cast.pooled("F1", "ice", "pilots") == pytest.approx(0.03)
    assert "makes the group All itself" in text(cast.facilitator.client.post(address, {a: "All"}))


def test_the_group_that_verdicts_use_cannot_be_emptied(cast):
    cast.use(small(analysis='group = "few"', groups="environment,group,expert\nice,few,A\n"))
    page = cast.facilitator.client.post(cast.facilitator.url("review_groups") + "?environment=ice")
    assert "would be left empty" in text(page)


def test_the_two_pools_stand_side_by_side_with_the_vetoes(cast):
    cast.expert("C").save("F3", "ice", probability="0", confidence=3)
    page = text(cast.facilitator.get("review_pools", environment="ice"))
    assert "F1 Thruster stalled 2 20% 17%" in page
    assert "F3 Hull leaked 3 33% 0% 1" in page
    assert "vetoes the others on 1 fault" in page


def test_the_expert_who_used_both_forms_is_compared_with_themself(cast):
    cast.use(example("autosub3"))
    page = cast.facilitator.get("review_expert", cast.pk("experts", "AS"))
    names = [series.name for series in page.context["cumulative"].series]
    assert names == ["Open water", "Coastal", "Sea ice", "Ice shelf"]
    assert "Over 152 questions answered both ways, the direct answers average 8." in text(page)
    assert "the forced choices 16%" in text(page)


def test_a_verdict_warns_of_a_queried_answer_until_its_expert_replies(cast):
    expert = cast.expert("B")
    warning = "1 answer that the facilitator queried still counts as given"
    cast.query("B", "F1", "ice")
    assert warning in warnings_of(cast.results())
    expert.save("F1", "ice", probability="30%", confidence=5)
    assert warning not in warnings_of(cast.results())


def test_a_query_carries_the_facilitators_note(cast):
    about = {"expert": "B", "kind": "loss", "item": "F1", "environment": "ice", "form": "direct"}
    cast.facilitator.post("send_query", message="Did you mean 0.3%?", **about)
    assert "From the facilitator: Did you mean 0.3%?" in text(cast.expert("B").page("F1"))
    assert "Did you mean 0.3%?" in text(cast.facilitator.get("review_queries"))


@pytest.mark.parametrize(
    ("oddest", "other", "named"), [("ice", "open", "Open water"), ("open", "ice", "Under ice")]
)
def test_odd_answers_open_where_the_oddest_is_and_name_the_oddest_elsewhere(
    cast, oddest, other, named
):
    rows = f"A,F1,{other},0.1,3,,\nB,F1,{other},0.2,3,,\n"
    rows += f"A,F1,{oddest},0.001,3,,\nB,F1,{oddest},0.6,3,,\n"
    page = cast.use(small(judgments=JUDGMENTS + rows)).facilitator.get("review")
    assert page.context["environment"].code == oddest
    assert f"The oddest in {named}" in text(page)


def test_an_expert_who_has_sent_need_not_send_again_after_a_query(cast):
    def state():
        states = {progress.expert.code: progress.state for progress in of_panel(cast.study)}
        return states["B"]

    expert = cast.expert("B")
    expert.post("check")
    cast.query("B", "F1", "ice")
    assert state() == "Queried"
    assert "You have sent" not in text(expert.get("tasks"))
    expert.save("F1", "ice", probability="30%", confidence=5)
    assert state() == "Sent"
    assert "You have sent" in text(expert.get("tasks"))


def test_an_answer_queried_twice_is_warned_of_once_and_gets_no_receipt_until_it_is_answered(cast):
    expert = cast.expert("B")
    cast.query("B", "F1", "ice")
    cast.facilitator.post("round", 2, open="false")
    assert "Your reply" not in text(expert.get("tasks", replied=1))
    cast.query("B", "F1", "ice")
    assert "1 answer that the facilitator queried" in warnings_of(cast.results())
    expert.save("F1", "ice", probability="30%", confidence=5)
    cast.query("A", "F2", "ice")
    assert "Your reply is with the facilitator" in text(expert.get("tasks", replied=1))


def test_a_queried_answer_that_a_consensus_replaces_is_not_said_to_count(cast):
    cast.use(small(judgments=TABLES["judgments"] + "consensus,F1,ice,0.9,3,,\n"))
    cast.query("B", "F1", "ice")
    assert "queried" not in warnings_of(cast.results())
    page = cast.facilitator.get("review_fault", cast.pk("faults", "F1"))
    assert "The consensus takes the place" in text(page)
