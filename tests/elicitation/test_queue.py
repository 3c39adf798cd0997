"""The queue of odd answers, through HTTP. The panel is invented."""

import json
import re

import pytest

from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.mail import mail_server
from tests.support.published import example
from tests.support.room import Room
from tests.support.studies import JUDGMENTS, judgments, small

QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper\n"


# D is far from the others on F1 and F2.
SLIPS = judgments(A=[0.01] * 3, B=[0.01] * 3, C=[0.02] * 3, D=[0.9, 0.5, 0.02])


@pytest.fixture
def slips(cast):
    return cast.use(small(judgments=SLIPS))


def rows(cast, **query):
    """By expert and fault."""
    page = cast.facilitator.get("review", **{"environment": "ice"} | query)
    found = {}
    for row in page.context["rows"]:
        found[row.entry.answer.expert, row.entry.answer.quantity.item] = row
    return found


def in_state(cast, state, **query):
    return [key for key, row in rows(cast, **query).items() if row.entry.state == state]


def settle(cast, deed, *chosen, **fields):
    """As the page's script does."""
    data = {deed: "", "answer": [row.token for row in chosen], **fields}
    address = cast.facilitator.url("settle_answers")
    return cast.facilitator.client.post(address, data, HTTP_ACCEPT="application/json").json()


def test_only_the_far_answers_wait_and_each_is_drawn_among_the_others(slips):
    assert in_state(slips, "waiting") == [("D", "F1"), ("D", "F2")]
    page = slips.facilitator.get("review")
    assert "2 to review" in text(page)
    assert "90% is 90 times higher than the median of 3 others, 1.0%" in text(page)
    assert "data-figure" not in page.content.decode()
    # The axis runs from 1% to 100%, so a place is 1 + log10(p) / 2.
    strip = rows(slips)["D", "F1"].strip
    assert (strip.own, strip.median) == ("97.7%", "0.0%")
    assert strip.others == [("0.0%", 2), ("15.1%", 1)]


def test_a_pass_holds_until_the_figure_changes_and_can_be_taken_back(slips):
    expert = slips.expert("D")
    slips.results()
    revision = slips.study.revision
    before = rows(slips)
    reply = settle(slips, "pass", before["D", "F1"], before["D", "F2"])
    assert reply["message"] == "Passed 2 answers."
    assert list(rows(slips)) == list(before)
    assert list(rows(slips, show="passed")) == [("D", "F1"), ("D", "F2")]
    slips.study.refresh_from_db()
    assert slips.study.revision == revision

    expert.save("F1", "ice", probability="0.9", confidence=5, reason="Only the reason is new")
    assert in_state(slips, "waiting") == []
    expert.save("F1", "ice", probability="0.8", confidence=5)
    assert in_state(slips, "waiting") == [("D", "F1")]
    settle(slips, "take_back", before["D", "F2"])
    assert in_state(slips, "waiting") == [("D", "F1"), ("D", "F2")]


@pytest.mark.parametrize("deed", ["pass", "query"])
def test_an_answer_that_changed_after_it_was_shown_is_refused_and_the_rest_are_done(slips, deed):
    shown = rows(slips)
    slips.expert("D").save("F1", "ice", probability="0.8", confidence=3)
    reply = settle(slips, deed, shown["D", "F1"], shown["D", "F2"])
    assert reply["done"] == [shown["D", "F2"].token]
    assert "has changed" in reply["refused"][shown["D", "F1"].token]
    assert in_state(slips, "waiting") == [("D", "F1")]


def test_a_kept_answer_is_settled_and_one_that_is_changed_but_still_odd_waits_again(slips):
    expert = slips.expert("D")
    shown = rows(slips)
    settle(slips, "query", shown["D", "F1"], shown["D", "F2"], message="Per dive?")
    assert in_state(slips, "queried") == [("D", "F1"), ("D", "F2")]
    assert "already has a query" in str(settle(slips, "query", shown["D", "F1"])["refused"])
    assert "From the facilitator: Per dive?" in text(expert.page("F2"))
    expert.save("F1", "ice", probability="0.9", confidence=3)
    expert.save("F2", "ice", probability="0.6", confidence=3)
    assert in_state(slips, "kept") == [("D", "F1")]
    assert in_state(slips, "waiting") == [("D", "F2")]


def test_an_expert_gets_one_email_for_a_sitting_and_another_once_they_have_replied(slips, settings):
    expert = slips.expert("D")
    slips.study.experts.filter(code="D").update(email="d@example.org")
    shown = rows(slips)
    with mail_server(settings) as inbox:
        reply = settle(slips, "query", shown["D", "F1"], shown["D", "F2"], shown["A", "F1"])
        assert "Queried 3 answers. No email was sent to A." in reply["message"]
        run_waiting()
        settle(slips, "query", shown["D", "F3"])
        run_waiting()
        assert [to for to, _ in inbox] == [["d@example.org"]]
        expert.save("F1", "ice", probability="0.9", confidence=3)
        settle(slips, "query", shown["D", "F1"])
        run_waiting()
        assert len(inbox) == 2


def test_without_scripts_a_rows_button_acts_on_that_row_alone_and_returns_to_the_page(slips):
    shown = rows(slips)
    here = slips.facilitator.url("review") + "?environment=ice&page=1"
    fields = {"pass": shown["D", "F1"].token, "answer": shown["D", "F2"].token, "next": here}
    page = slips.facilitator.post("settle_answers", **fields)
    assert page.redirect_chain == [(here, 302)]
    assert "Passed 1 answer" in text(page)
    assert in_state(slips, "passed") == [("D", "F1")]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Choose either"),
        ({"pass": ""}, "Tick the answers first"),
        ({"pass": "["}, "Reload the page"),
        ({"query": "[1, 2, 3, 4, 5]"}, "Reload the page"),
        ({"query": json.dumps(["Z", "F9", "ice", "direct", "0.1"])}, "has changed"),
    ],
)
def test_a_bad_form_is_explained_and_does_nothing(slips, fields, words):
    changes = slips.study.changes.count()
    assert words in text(slips.facilitator.post("settle_answers", **fields))
    assert slips.study.changes.count() == changes


def both_ways(**by_expert):
    """Each expert's (open water, under ice) answers, from F1 on."""
    table = JUDGMENTS
    for expert, pairs in by_expert.items():
        for number, (in_open, in_ice) in enumerate(pairs, start=1):
            table += f"{expert},F{number},open,{in_open},3,,\n{expert},F{number},ice,{in_ice},3,,\n"
    return table


UP = (0.01, 0.02)
DOWN = (0.02, 0.01)
LEVEL = (0.01, 0.01)


@pytest.mark.parametrize(
    ("panel", "in_ice", "in_open"),
    [
        ({"A": [UP], "B": [UP], "C": [DOWN]}, [("C", "F1")], []),
        # The panel's order decides, and not the order of the environments.
        ({"A": [DOWN], "B": [DOWN], "C": [UP]}, [], [("C", "F1")]),
        ({"A": [UP], "B": [UP], "C": [LEVEL]}, [], []),
        # The others see no difference on F3, but find ice harsher as a rule.
        ({"A": [UP, UP, LEVEL], "B": [UP, UP, LEVEL], "C": [UP, UP, DOWN]}, [("C", "F3")], []),
        # All agree that F3 is the exception.
        ({"A": [UP, UP, DOWN], "B": [UP, UP, DOWN], "C": [UP, UP, DOWN]}, [], []),
        ({"A": [UP, UP, DOWN]}, [], []),
    ],
)
def test_an_answer_that_is_lower_where_the_others_find_it_harsher(cast, panel, in_ice, in_open):
    cast.use(small(judgments=both_ways(**panel)))
    assert in_state(cast, "waiting") == in_ice
    assert list(rows(cast, show="order")) == in_ice
    assert in_state(cast, "waiting", environment="open") == in_open


def test_quartiles_are_out_of_order_by_their_medians_and_can_be_queried(cast):
    quartiles = QUARTILES + "Q,loss,F1,open,0,0.1,0.2,0.3,1\nQ,loss,F1,ice,0,0.05,0.1,0.3,1\n"
    cast.use(small(judgments=both_ways(A=[UP], B=[UP]), quartiles=quartiles))
    page = text(cast.facilitator.get("review"))
    assert "A median of 10% is below their 20% for Open water" in page
    assert settle(cast, "query", rows(cast)["Q", "F1"])["done"]


def test_an_unrevealed_answer_is_not_out_of_order_and_cannot_be_probed_for(cast):
    cast.use(small(judgments=both_ways(A=[UP], B=[UP], C=[UP])))
    room = Room(cast)
    room.open("F1")
    room.answer(room.join("C"), "0.001", "0.002", "0.003")
    assert in_state(cast, "waiting") == []
    guess = json.dumps(["C", "F1", "ice", "quartiles", "0.0 0.001 0.002 0.003 0.8"])
    assert "has changed" in text(cast.facilitator.post("settle_answers", **{"pass": guess}))
    room.do("step", value=4)
    assert in_state(cast, "waiting") == [("C", "F1")]
    assert rows(cast)["C", "F1"].token == guess


def test_the_queue_opens_on_the_first_page_where_an_answer_waits(cast):
    cast.use(example("autosub3"))
    first = rows(cast, environment="ice_shelf")
    assert len(settle(cast, "pass", *first.values())["done"]) == 25
    page = cast.facilitator.get("review", environment="ice_shelf")
    assert re.search(r"26 to 50 of", text(page))
    assert list(rows(cast, environment="ice_shelf", page=1)) == list(first)
