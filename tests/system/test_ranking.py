"""Experts look over their faults in order of danger, and correct them there."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.browser import expect_saved, fits, go, press, question
from tests.support.experts import IS_CACHED, PROBABILITY, exported, newcomer, shown
from tests.support.relay import relay
from tests.support.server import until
from tests.system.test_accessibility import violations


def expect_order(page, *codes):
    expect(page.locator(".ranking .what a")).to_have_text([f"Fault {code}" for code in codes])


def answer_of(page, code, environment):
    row = page.get_by_role("listitem").filter(has=page.get_by_role("link", name=f"Fault {code}"))
    return row.get_by_role("button", name=environment)


def test_a_surprise_is_corrected_in_place_by_keyboard(site):
    study, phone, card = newcomer(site, "Surprise")
    for code, text in (("F1", "1%"), ("F2", "0.5"), ("F3", "1 in 20")):
        expect(phone.get_by_role("heading", name=f"Fault {code}")).to_be_visible()
        card.get_by_label(PROBABILITY).fill(text)
        card.get_by_label("4 High").check()
        card.get_by_label("Your reason").fill("Why")
        press(phone, "Save and continue")
    expect_order(phone, "F2", "F3", "F1")

    answer_of(phone, "F2", "Under ice").press("Enter")
    expect(card.get_by_label(PROBABILITY)).to_be_focused()
    assert shown(card) == pytest.approx([0.5], rel=0.01)
    phone.evaluate(AXE_SCRIPT)
    assert violations(phone, "an answer open in the list") == []
    card.get_by_label(PROBABILITY).fill("30")
    phone.get_by_role("button", name="Done").press("Enter")
    expect(card.get_by_role("status")).to_contain_text("Do you mean 30% or 1 in 30?")
    expect(phone.get_by_role("button", name="Send my answers")).to_be_disabled()
    card.get_by_label(PROBABILITY).fill("0.5%")
    expect_saved(card)
    expect_order(phone, "F2", "F3", "F1")
    phone.get_by_role("button", name="Done").press("Enter")
    expect_order(phone, "F3", "F1", "F2")
    expect(answer_of(phone, "F2", "Under ice 0.5%, confidence 4")).to_be_focused()

    # A second change builds on the first, and so is no conflict.
    phone.keyboard.press("Enter")
    expect(card.get_by_label(PROBABILITY)).to_have_value("0.5%")
    card.get_by_label(PROBABILITY).fill("2%")
    press(phone, "Done")
    expect_order(phone, "F3", "F2", "F1")
    assert "C,F2,ice,0.02,4,Why,1" in exported(site, study, "judgments")

    answer_of(phone, "F1", "Open water").click()
    question(phone, "Open water").get_by_label(PROBABILITY).fill("0.001")
    press(phone, "Done")
    expect(phone.get_by_text("2 questions are not answered")).to_be_visible()
    phone.get_by_role("group", name="Order by").get_by_role("button", name="Open water").click()
    expect_order(phone, "F1", "F3", "F2")
    press(phone, "Send my answers")
    expect(phone.get_by_text("Your answers are with the facilitator")).to_be_visible()


def test_a_queried_answer_opens_with_the_query(site):
    study = site.import_study("Queried in the list")
    phone = site.expert(study, "B")
    token = site.facilitator.locator("[name=csrfmiddlewaretoken]").first.input_value()
    about = {"expert": "B", "kind": "loss", "item": "F1", "environment": "ice", "form": "direct"}
    site.facilitator.request.post(
        study + "review/queries/new/", form=about | {"csrfmiddlewaretoken": token}
    )
    phone.goto(study + "answer/check/")
    answer_of(phone, "F1", "Under ice").click()
    expect(phone.get_by_text("Please look again")).to_be_visible()
    card = question(phone, "Under ice")
    expect(card.get_by_label(PROBABILITY)).to_have_value("")
    press(phone, "Keep your earlier answer")
    expect(card.get_by_label(PROBABILITY)).to_have_value("30%")
    expect_saved(card)


def test_the_list_opens_offline_with_what_was_answered_since_and_takes_corrections(site):
    study, phone, card = newcomer(site, "Ranked offline", "forced_choice")
    box = card.get_by_label("Probability of that outcome")
    with relay(site.server.url) as link:
        phone.goto(phone.url.replace(site.server.url, link.url))
        urls = ["/static/ranking.js", "/static/editor.js"]
        for name in ("next", "tasks", "check"):
            urls.append(phone.locator(f"[data-{name}]").get_attribute(f"data-{name}"))
        for url in urls:
            until(lambda url=url: phone.evaluate(IS_CACHED, url))
        card.get_by_label("S: it survives").check()
        box.fill("99%")
        expect_saved(card)

        link.up = False
        press(phone, "Save and continue")
        expect(phone.get_by_role("heading", name="Fault F2")).to_be_visible()
        card.get_by_label("S: it survives").check()
        box.fill("0,9")
        go(phone, "All questions")
        phone.get_by_role("link", name="Check and send").click()
        expect_order(phone, "F2", "F1", "F3")
        expect(answer_of(phone, "F2", "0,9 that it survives, not saved yet")).to_be_visible()

        answer_of(phone, "F1", "99% that it survives").click()
        card.get_by_label("L: it is lost").check()
        assert shown(card) == pytest.approx([0.99], rel=0.01)
        assert fits(phone)
        press(phone, "Done")
        expect_order(phone, "F1", "F2", "F3")
        phone.reload()
        expect_order(phone, "F1", "F2", "F3")
        expect(phone.get_by_role("button", name="Send my answers")).to_be_disabled()

        link.up = True
        expect(phone.get_by_role("button", name="Send my answers")).to_be_enabled()
        expect(answer_of(phone, "F1", "Under ice")).to_have_text("Under ice 99% that it is lost")
    assert sorted(exported(site, study, "forced_choice")) == [
        "C,F1,ice,L,0.99,,1",
        "C,F2,ice,S,0.9,,1",
    ]
