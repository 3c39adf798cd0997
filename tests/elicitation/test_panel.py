"""Inviting experts, giving them their questions, and following them."""

import re

import pytest
from django.test import Client

from riskweb.jobs.workers import run_waiting
from tests.support.cast import links_on, text


def test_pasted_experts_get_codes_links_and_qr_codes_and_are_not_added_twice(cast):
    people = 'First expert\tfirst@example.org\n"Second, expert" <second@example.org>\nThird expert'
    page = cast.facilitator.post("add_experts", people=people, form="quartiles", invite="")
    cast.facilitator.post("add_experts", people=people, form="quartiles", invite="")
    added = cast.study.experts.filter(form="quartiles")
    assert list(added.values_list("code", "name", "email")) == [
        ("E1", "First expert", "first@example.org"),
        ("E2", "Second, expert", "second@example.org"),
        ("E3", "Third expert", ""),
    ]
    assert page.content.count(b'src="data:image/svg+xml') == 3
    assert "Welcome, Third expert" in text(Client().post(links_on(page)[2], follow=True))


def test_with_a_mail_server_invitations_and_reminders_carry_working_links(
    cast, settings, mailoutbox
):
    settings.EMAIL_HOST = "localhost"
    cast.facilitator.post(
        "add_experts", people="First expert first@example.org", form="direct", invite=""
    )
    cast.expert("A")
    cast.facilitator.post("remind_all")
    run_waiting()
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["first@example.org"], "Your judgment, please: Small study"),
        (["first@example.org"], "A reminder: Small study"),
    ]
    for mail in mailoutbox:
        link = re.search(r"/link/\S+", mail.body)[0]
        assert "Welcome, First expert" in text(Client().post(link, follow=True))


def test_revoking_ends_links_and_sessions_and_a_new_link_finds_the_old_answers(cast):
    expert = cast.expert("A")
    cast.facilitator.post("revoke_links", cast.pk("experts", "A"))
    assert "Sign in" in text(expert.get("tasks"))
    assert expert.client.post(expert.link).status_code == 404
    (link,) = links_on(cast.facilitator.post("invite_expert", cast.pk("experts", "A")))
    assert "6 of 6 questions answered" in text(expert.client.post(link, follow=True))


def test_an_expert_is_asked_only_what_they_were_given(cast):
    expert = cast.expert("C")
    version = expert.page("F1").context["cards"][0].version
    given = {"faults": [cast.pk("faults", "F1")], "environments": [cast.pk("environments", "ice")]}
    cast.facilitator.post("expert", cast.pk("experts", "C"), form="forced_choice", **given)
    assert "0 of 1 question answered" in text(expert.get("tasks"))
    assert "Which is more likely?" in text(expert.page("F1"))
    assert expert.page("F2").status_code == 404
    response = expert.post("save_answer", "loss", expert.fault("F1"), **version, probability="0.5")
    assert response.status_code == 423


def test_the_grid_shows_who_has_answered_what(cast):
    cast.expert("C").save("F2", "ice", declined="on")
    table = cast.facilitator.get("progress").context["table"]
    assert table.headings == ["", "A", "B", "C"]
    assert table.rows[:2] == [
        ["Fault F1", "✓", "1 of 2", "0 of 2"],
        ["Fault F2", "✓", "1 of 2", "1 of 2"],
    ]


def test_a_closed_round_takes_no_answers_and_a_new_one_asks_again(cast):
    expert = cast.expert("A")
    version = expert.page("F1").context["cards"][1].version
    cast.facilitator.post("round", 1, open="false")
    refused = expert.post("save_answer", "loss", expert.fault("F1"), **version, probability="0.9")
    assert refused.status_code == 423
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)

    cast.facilitator.post("rounds")
    assert "In round 1 you answered: 10%, confidence 3" in text(expert.page("F1"))
    expert.save("F1", "ice", probability="0.9", confidence=3)
    assert cast.pooled("F1", "ice") == pytest.approx(0.6)


def test_only_an_expert_who_has_not_taken_part_can_be_removed(cast):
    answered = cast.expert("A")
    idle = cast.expert("C")
    page = cast.facilitator.post("expert", cast.pk("experts", "A"), delete="")
    assert "stays on record" in text(page)
    cast.facilitator.post("expert", cast.pk("experts", "C"), delete="")
    assert "Your questions" in text(answered.get("tasks"))
    assert "Sign in" in text(idle.get("tasks"))
