"""A remote elicitation, in Chromium. Experts are on phones."""

import re

import pytest
from playwright.sync_api import expect

from riskweb.tables.writer import write_xlsx
from tests.support.browser import expect_saved, fits, go, press, question
from tests.support.experts import IS_CACHED, PROBABILITY, exported, newcomer
from tests.support.relay import relay
from tests.support.server import until


def test_from_an_untidy_spreadsheet_to_an_expert_answering(site):
    page = site.facilitator
    go(page, "New study")
    for label, value in {"Title": "Glider", "Vehicle": "SG-7", "Unit": "hours"}.items():
        page.get_by_label(label).fill(value)
    press(page, "Create study")
    go(page, "Add an environment")
    page.get_by_label("Name").fill("Ice edge")
    page.get_by_label("Brief").fill("Loose floes.")
    press(page, "Save")
    go(page, "Back to the checklist")
    go(page, "Import the fault log")
    rows = [
        ["Dive no", "Hours", "Trouble"],
        ["D1", 12.5, "Pump stalled"],
        [None, None, "Compass froze"],
        ["D2", 40, None],
    ]
    content = write_xlsx({"Log": (["Glider log", "", ""], rows)})
    page.get_by_label("Choose a file").set_input_files(
        {"name": "log.xlsx", "mimeType": "application/zip", "buffer": content}
    )
    press(page, "Preview")
    press(page, 'Use "Trouble"')
    page.get_by_label("What does an empty mission cell mean?").select_option("above")
    expect(page.get_by_text("This will add 2 missions and 2 faults")).to_be_visible()
    press(page, "Import")
    go(page, "Add experts")
    page.get_by_label("Names").fill("First expert")
    press(page, "Add and invite")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()

    phone = site.follow(page.get_by_role("textbox").input_value())
    go(phone, "Fault D1_2")
    for words in ("Compass froze", "D1, 12.5 hours"):
        expect(phone.get_by_text(words)).to_be_visible()


def test_the_direct_form_by_keyboard_alone(site):
    study, phone, card = newcomer(site, "Direct")
    card.get_by_label(PROBABILITY).focus()
    phone.keyboard.type("1")
    expect(card.get_by_role("status")).to_contain_text("Go on typing")
    phone.keyboard.press("Backspace")
    phone.keyboard.type("30")
    expect(card.get_by_role("status")).to_contain_text("Do you mean 30% or 1 in 30?")
    expect(card.get_by_role("button", name="1 in 30")).to_be_visible()
    for key in ("Tab", "Enter"):
        phone.keyboard.press(key)
    expect(card.get_by_text("That is 0.3, or 1 in 3.3.")).to_be_visible()
    for key in ("Enter", "ArrowRight", "Tab"):
        phone.keyboard.press(key)
    phone.keyboard.type("No way up")
    assert fits(phone)
    for key in ("Tab", "Tab", "Enter"):
        phone.keyboard.press(key)
    expect(phone.get_by_role("heading", name="Fault F2")).to_be_visible()

    phone.get_by_text("Start from your answers to another fault").click()
    press(phone, "Same as that")
    expect(card.get_by_role("status")).to_contain_text("not saved yet")
    press(phone, "Save and continue")
    expect(phone.get_by_role("heading", name="Fault F3")).to_be_visible()
    assert exported(site, study, "judgments") == [
        "C,F1,ice,0.3,2,No way up,1",
        "C,F2,ice,0.3,2,No way up,1",
    ]


def test_the_forced_choice_form(site):
    study, phone, card = newcomer(site, "Forced", "forced_choice")
    card.get_by_label("S: it survives").check()
    card.get_by_label("Probability of that outcome").fill("0,99")
    expect(card.get_by_text("So the probability of loss is 1.0%")).to_be_visible()
    question(phone, "Open water").get_by_label("I cannot judge this one").check()
    for answered in (card, question(phone, "Open water")):
        expect_saved(answered)
    assert fits(phone)
    assert sorted(exported(site, study, "forced_choice")) == [
        "C,F1,ice,S,0.99,,1",
        "C,F1,open,,,,1",
    ]


def test_the_quartile_form_draws_its_curve(site):
    study, phone, card = newcomer(site, "Quartiles", "quartiles")
    points = ("0", "40%", "1 in 5", "0.25", "0.3")
    for field, value in zip(card.locator("[inputmode]").all(), points, strict=True):
        field.fill(value)
    expect(card.get_by_role("status")).to_contain_text(
        "The lower quartile must be below the median"
    )
    card.get_by_label("Lower quartile").fill("0.1")
    expect(card.get_by_role("img", name="The curve fitted")).to_be_visible()
    expect(card.get_by_text("a 5% chance that it is above 38%")).to_be_visible()
    expect_saved(card)
    assert fits(phone)
    assert exported(site, study, "quartiles") == ["C,loss,F1,ice,0,0.1,0.2,0.3,0.4,,,1,"]


@pytest.fixture
def link(site):
    with relay(site.server.url) as made:
        yield made


@pytest.mark.parametrize("status", [None, 502, 504])
def test_answers_wait_offline_survive_a_reload_and_go_when_the_link_returns(site, link, status):
    link.status = status
    study, phone, card = newcomer(site, f"Offline with {status}")
    phone.goto(phone.url.replace(site.server.url, link.url))
    urls = [phone.url]
    for name in ("next", "tasks"):
        urls.append(phone.locator(f"[data-{name}]").get_attribute(f"data-{name}"))
    for name in ("answer", "question", "keys", "outbox", "network", "scale", "stops", "reading"):
        urls.append(f"/static/{name}.js")
    for url in urls:
        until(lambda url=url: phone.evaluate(IS_CACHED, url))
    link.up = False
    card.get_by_label(PROBABILITY).fill("0.25")
    expect(card.get_by_role("status")).to_contain_text("no connection. Kept on this device")
    phone.reload()
    expect(card.get_by_label(PROBABILITY)).to_have_value("0.25")
    press(phone, "Save and continue")
    expect(phone.get_by_text("1 answer is waiting on this device")).to_be_visible()
    card.get_by_label(PROBABILITY).fill("0.5")
    expect(card.get_by_role("status")).to_contain_text("Kept on this device")
    assert exported(site, study, "judgments") == []
    here = phone.url
    phone.goto(re.sub(r"loss/.*", "training/", here))
    expect(phone.get_by_role("heading", name="No connection")).to_be_visible()
    go(phone, "Go to your questions")
    expect(phone.get_by_text("2 answers are waiting on this device")).to_be_visible()
    phone.goto(here)

    link.up = True
    expect_saved(card)
    assert exported(site, study, "judgments") == ["C,F1,ice,0.25,,,1", "C,F2,ice,0.5,,,1"]


@pytest.mark.parametrize("status", [None, 503])
def test_copying_needs_the_link_and_loses_nothing_unasked(site, link, status):
    link.status = status
    study, phone, card = newcomer(site, f"Copying with {status}")
    phone.goto(phone.url.replace(site.server.url, link.url))
    card.get_by_label(PROBABILITY).fill("0.3")
    card.get_by_role("button", name="%", exact=True).tap()
    expect(card.get_by_label(PROBABILITY)).to_have_value("0.3%")
    press(phone, "Save and continue")
    expect(phone.get_by_role("heading", name="Fault F2")).to_be_visible()
    card.get_by_role("button", name="1 in", exact=True).tap()
    phone.keyboard.type("200")
    expect_saved(card)

    phone.get_by_text("Start from your answers to another fault").click()
    link.up = False
    press(phone, "Same as that")
    expect(phone.get_by_text("copying needs one")).to_be_visible()
    link.up = True
    press(phone, "Same as that")
    expect(card.get_by_role("status")).to_contain_text("It would replace your answer: 0.5%")
    with phone.expect_event("dialog") as asked:
        phone.once("dialog", lambda dialog: dialog.dismiss())
        phone.get_by_role("link", name="All questions").first.click()
    assert "not saved yet" in asked.value.message
    press(phone, "Keep my answer")
    press(phone, "Save and continue")
    expect(phone.get_by_role("heading", name="Fault F3")).to_be_visible()
    assert exported(site, study, "judgments") == ["C,F1,ice,0.003,,,1", "C,F2,ice,0.005,,,1"]


def test_a_lost_acknowledgement_causes_no_false_conflict(site):
    study, phone, card = newcomer(site, "Lost reply")

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    phone.context.route("**/save/", lose_the_reply)
    card.get_by_label(PROBABILITY).fill("0.25")
    expect(card.get_by_role("status")).to_contain_text("Kept on this device")
    card.get_by_label(PROBABILITY).fill("0.35")
    phone.context.unroute_all(behavior="wait")
    expect_saved(card)
    assert exported(site, study, "judgments") == ["C,F1,ice,0.35,,,1"]


def test_what_is_typed_before_the_script_arrives_is_saved(site):
    study, phone, card = newcomer(site, "Slow script")
    # Without the service worker, which would fetch the script unseen.
    state = phone.context.storage_state()
    slow = site.browser.new_context(storage_state=state, service_workers="block").new_page()
    held = []
    slow.route("**/static/question.js", lambda route: held.append(route))
    slow.goto(phone.url, wait_until="commit")
    card = question(slow, "Under ice")
    card.get_by_label(PROBABILITY).fill("0.25")
    card.get_by_label("4 High").check()
    until(lambda: slow.title() and held)
    held[0].continue_()
    expect_saved(card)
    assert exported(site, study, "judgments") == ["C,F1,ice,0.25,4,,1"]


def test_two_tabs_never_overwrite_each_other_silently(site):
    study, phone, card = newcomer(site, "Two tabs")
    other = phone.context.new_page()
    other.goto(phone.url)
    twin = question(other, "Under ice")
    card.get_by_label(PROBABILITY).fill("0.25")
    expect_saved(card)
    twin.get_by_label(PROBABILITY).fill("0.75")
    expect(twin.get_by_role("status")).to_contain_text("Another tab or device has saved: 25%")
    assert exported(site, study, "judgments") == ["C,F1,ice,0.25,,,1"]
    press(other, "Replace it with this")
    expect_saved(twin)
    expect(card.get_by_role("status")).to_contain_text("Another tab has since saved: 75%")
    assert exported(site, study, "judgments") == ["C,F1,ice,0.75,,,1"]


def test_a_query_through_to_the_changed_result(site):
    study = site.import_study("Queried")
    page = site.facilitator
    phone = site.expert(study, "B")
    page.goto(study + "review/?environment=ice")
    odd_answer = page.get_by_role("row").filter(has_text="30% is 3 times higher")
    odd_answer.get_by_role("button", name="Query").click()
    expect(page.get_by_text("Waiting for a reply")).to_be_visible()

    phone.reload()
    go(phone, "Fault F1")
    card = question(phone, "Under ice")
    expect(card.get_by_text("Please look again")).to_be_visible()
    card.get_by_label("Your reason").fill("I looked again.")
    press(phone, "Keep that answer")
    expect(card.get_by_label("Your reason")).to_have_value("I looked again.")
    expect_saved(card)
    card.get_by_label(PROBABILITY).fill("90%")
    press(phone, "Save and continue")
    expect(phone.get_by_text("Your reply is with the facilitator")).to_be_visible()

    page.goto(study + "review/queries/")
    expect(page.get_by_text("Changed it to 90%")).to_be_visible()
    go(page, "Decision")
    # 1 - ((1 - 0.5/4)(1 - 0.3/3))^2
    expect(page.get_by_role("row").filter(has_text="One season")).to_contain_text("38%")
