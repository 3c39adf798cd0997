"""The scale beside an answer, and the page that holds a fault's answers together."""

import itertools
import re

import pytest
from playwright.sync_api import expect

from reports.folder import read_study, study_zip
from riskweb.numbers import parse_probability
from tests.support.browser import expect_saved, fits, go, press, question
from tests.support.experts import PROBABILITY, exported, newcomer, shown, spot, swipe
from tests.support.studies import ROOT

DESKTOP = {"width": 1280, "height": 800}
# A hundredth is under half a pixel.
DRAWN = 0.01


def test_the_scale_follows_the_typing_and_shows_nobody_elses_answer(site):
    _, phone, card = newcomer(site, "Following")
    # A and B have answered this question.
    assert phone.locator(".pin").count() == 0
    box = card.get_by_label(PROBABILITY)
    phone.context.set_offline(True)
    typed = {"0.5": 0.5, "5%": 0.05, "1 in 300": 1 / 300, "0,02": 0.02, "1 in 1,000": 0.001}
    for text, value in typed.items():
        box.fill(text)
        assert shown(card) == pytest.approx([value], rel=DRAWN)
        assert shown(question(phone, "Open water"), ".other") == pytest.approx([value], rel=DRAWN)
    for text in ("30", "50/50", "1:3", "120%", "soon", "one in five"):
        box.fill(text)
        assert phone.locator(".pin").count() == 0
    for text in ("0", "1e-8"):
        box.fill(text)
        expect(card.locator(".own.off-scale")).to_be_visible()

    phone.context.set_offline(False)
    box.fill("one in 5")
    expect(card.locator(".own")).to_be_visible()
    assert shown(card) == pytest.approx([0.2], rel=DRAWN)
    card.get_by_label("I cannot judge").check()
    assert phone.locator(".pin").count() == 0


NUMBERS = """
    0 1 2 3 30 50 99 100 101 300 007 0.5 0,5 .5 ,5 5. 1.0 1.000 1,000 0.003 0,003 1,250 12.500 0.300
    3.3 1,000,000 1.000.000 1,000.5 1.000,000 1,00,000 1000,000 3e-3 3E-3 1e-99 1e2 1e-400 -1 +1
    1.00000000000000001 \uff15 1'000 1..2
"""


def spellings():
    numbers = [*NUMBERS.split(), "1 000", "1 00", "1  000", ""]
    for number, end in itertools.product(numbers, ("", "%", " %", "%%", " percent", " ", "\n")):
        yield number + end
    links = (" in ", "in", " IN ", "/", " / ", ":", " out of ")
    for top, link, bottom in itertools.product(numbers[:14], links, numbers):
        yield top + link + bottom


def test_the_page_never_reads_a_number_otherwise_than_the_server(site):
    texts = list(spellings())
    read = site.facilitator.evaluate(
        """async (texts) => {
            const { probabilityOf } = await import("/static/reading.js");
            return texts.map((text) => probabilityOf(text));
        }""",
        texts,
    )
    values = {text: value for text, value in zip(texts, read, strict=True) if value is not None}
    assert len(values) > 300
    for text, value in values.items():
        assert value == pytest.approx(parse_probability(text), rel=1e-12, abs=0), text


@pytest.mark.parametrize("form", ["direct", "forced_choice"])
def test_every_stop_types_what_the_server_reads_as_its_place(site, form):
    script = "async (form) => (await import('/static/stops.js')).stopsFor(form)"
    stops = site.facilitator.evaluate(script, form)
    assert len(stops) > 40
    for stop in stops:
        stated = parse_probability(stop["text"])
        if form == "forced_choice":
            assert stated >= 0.5
        loss = 1 - stated if stop.get("outcome") == "S" else stated
        assert loss == pytest.approx(stop["value"], rel=1e-9)


def test_a_finger_sets_by_tap_or_sideways_drag_and_scrolls_past(site):
    study, phone, card = newcomer(site, "Finger")
    box = card.get_by_label(PROBABILITY)
    x, y = spot(card, 0.001)
    before = phone.evaluate("scrollY")
    swipe(phone, (x, y), (x + 15, y + 150))
    phone.wait_for_function(f"() => scrollY < {before}")
    expect(box).to_have_value("")

    swipe(phone, spot(card, 0.001), spot(card, 0.02))
    expect(box).to_have_value("1 in 50")
    phone.touchscreen.tap(*spot(card, 1 / 300))
    expect(box).to_have_value("1 in 300")
    expect_saved(card)
    (row,) = exported(site, study, "judgments")
    assert float(row.split(",")[3]) == pytest.approx(1 / 300)


def test_the_keyboard_enters_from_an_end_and_its_answer_waits_offline(site):
    study, phone, card = newcomer(site, "Keys")
    box = card.get_by_label(PROBABILITY)
    box.focus()
    phone.keyboard.press("Tab")
    expect(card.get_by_role("slider")).to_be_focused()
    expect(box).to_have_value("")
    phone.context.set_offline(True)
    steps = [
        ("ArrowRight", "1 in 1,000,000"),
        ("PageUp", "1 in 100,000"),
        ("End", "99%"),
        ("ArrowUp", "99%"),
        ("PageDown", "10%"),
        ("ArrowLeft", "1 in 15"),
        ("ArrowLeft", "1 in 20"),
    ]
    for key, text in steps:
        phone.keyboard.press(key)
        expect(box).to_have_value(text)
    expect(card.get_by_role("slider")).to_have_attribute("aria-valuetext", "1 in 20")
    phone.keyboard.press("Tab")
    expect(card.get_by_role("status")).to_contain_text("Kept on this device")
    phone.context.set_offline(False)
    expect_saved(card)
    assert exported(site, study, "judgments") == ["C,F1,ice,0.05,,,1"]


def test_a_forced_choice_is_drawn_and_set_as_a_loss(site):
    study, page, card = newcomer(site, "Forced scale", "forced_choice")
    page.set_viewport_size(DESKTOP)
    box = card.get_by_label("Probability of that outcome")
    box.fill("99%")
    assert shown(card) == []
    card.get_by_label("L: it is lost").check()
    assert shown(card) == pytest.approx([0.99], rel=DRAWN)
    card.get_by_label("S: it survives").check()
    assert shown(card) == pytest.approx([0.01], rel=DRAWN)
    box.fill("40%")
    assert shown(card) == []

    page.mouse.click(*spot(card, 0.7))
    expect(box).to_have_value("70%")
    expect(card.get_by_label("L: it is lost")).to_be_checked()
    page.mouse.click(*spot(card, 0.003))
    expect_saved(card)
    assert exported(site, study, "forced_choice") == ["C,F1,ice,S,0.997,,1"]


def test_five_presses_give_quartiles_and_a_mark_can_be_dragged(site):
    study, page, card = newcomer(site, "Five presses", "quartiles")
    page.set_viewport_size(DESKTOP)
    for value in (0.0001, 0.5, 0.01, 0.002, 0.05):
        page.mouse.click(*spot(card, value))
    page.mouse.move(*spot(card, 0.01))
    page.mouse.down()
    page.mouse.move(*spot(card, 0.02), steps=3)
    page.mouse.up()
    expect_saved(card)
    assert shown(card) == pytest.approx([0.0001, 0.002, 0.02, 0.05, 0.5], rel=DRAWN)
    assert exported(site, study, "quartiles") == ["C,loss,F1,ice,0.0001,0.002,0.02,0.05,0.5,,,1,"]
    other = question(page, "Open water")
    assert shown(other, ".other") == pytest.approx([0.02], rel=DRAWN)
    card.get_by_label("Median").fill("90%")
    assert shown(other, ".other") == []


@pytest.fixture(scope="module")
def autosub3(site):
    page = site.facilitator
    page.goto("/studies/import/")
    content = study_zip(read_study(ROOT / "reports/examples/autosub3"))
    upload = {"name": "s.zip", "mimeType": "application/zip", "buffer": content}
    page.get_by_label("The study's zip").set_input_files(upload)
    press(page, "Import")
    page.wait_for_url(re.compile(r"/studies/\d+/$"))
    return page.url


@pytest.mark.parametrize(
    ("form", "typed"),
    [
        ("direct", ["0.0003"]),
        ("forced_choice", ["99.97%"]),
        ("quartiles", ["0.0001", "0.006", "0.002", "0.001", "0.003"]),
    ],
)
def test_autosub3s_longest_fault_fits_a_laptop_and_stays_in_view_on_a_phone(
    site, autosub3, form, typed
):
    host = site.facilitator
    host.goto(autosub3 + "experts/")
    go(host, "Add experts")
    host.get_by_label("Names").fill(f"Invented {form}")
    host.locator(f"[name=form][value={form}]").check()
    press(host, "Add and invite")
    page = site.follow(host.get_by_role("textbox").input_value())
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    go(page, "Fault 415_1")
    question(page, "Ice shelf").get_by_label("Your reason").focus()
    expect(page.get_by_text("Checks found the rudder actuator weak")).to_be_in_viewport(ratio=1)
    assert fits(page)

    page.set_viewport_size(DESKTOP)
    cards = page.locator(".question").all()
    assert len(cards) == 4
    for card in cards:
        if form == "forced_choice":
            card.get_by_label("S: it survives").check()
        for box, text in zip(card.locator("[inputmode]").all(), typed, strict=True):
            box.fill(text)
    box.blur()
    for card in cards:
        expect_saved(card)
        expect(card.locator(".echo").last).to_contain_text("1 in")
        expect(card.locator(".brief p")).to_be_visible()
    assert fits(page)
    assert page.evaluate("document.documentElement.scrollHeight") <= 800
    assert not [url for url in fetched if "plotly" in url]
