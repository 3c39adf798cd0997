"""A console, a projector and three phones through two items, in Chromium."""

from playwright.sync_api import expect

from tests.support.browser import (
    answer_in_workshop,
    downloaded,
    go,
    join,
    press,
    start_workshop,
    to_private_answers,
)
from tests.support.studies import pdf_pages


def overheard(*pages):
    """The bodies of all that these screens are sent from now on."""
    bodies = []

    def listen(route):
        response = route.fetch(max_redirects=0)
        bodies.append(response.text())
        route.fulfill(response=response)

    for page in pages:
        page.route(lambda url: "/live" in url, listen)
    return bodies


def test_a_workshop_with_a_reload_a_latecomer_and_a_dissent(site):
    study = site.import_study("Workshop", people="expert\nA\nB\nC\n")
    console = site.facilitator
    first, second, late = (site.expert(study, code) for code in "ABC")
    agenda, projector = start_workshop(console, study)
    join(first)
    join(second)

    to_private_answers(console, "40%", "95%")
    expect(projector.get_by_text("Between 40% and 95%")).to_be_visible()
    heard = overheard(console, projector, second)
    answer_in_workshop(first, "67%", "61%", "73%", reason="Secret reason")
    expect(console.get_by_text("A: finished")).to_be_visible()
    expect(projector.get_by_text("1 of 2 have finished")).to_be_visible()
    second.get_by_label("Median probability").fill("70%")
    expect(second.get_by_text("Not saved yet")).to_be_visible()
    second.reload()
    expect(second.get_by_label("Median probability")).to_have_value("70%")
    answer_in_workshop(second, "70%", "65%", "75%")
    seen = [*heard, *(page.content() for page in (console, projector, second))]
    assert any("1 of 2 have finished" in body for body in heard)
    for secret in ("Secret", "67%", "data-figure"):
        assert not any(secret in body for body in seen), secret
    for page in (console, projector, second):
        page.unroute_all(behavior="wait")
    press(console, "Reveal the answers")
    expect(projector.locator(".main-svg").first).to_be_visible()
    expect(second.get_by_text("Secret reason")).to_be_visible()

    press(console, "Next item")
    to_private_answers(console, "0", "80%")
    expect(first.get_by_role("heading", name="Fault F1, Under ice")).to_be_visible()
    answer_in_workshop(first, "40%", "20%", "60%")
    expect(second.get_by_text("Between 0% and 80%")).to_be_visible()
    second.get_by_label("Median probability").fill("10%")
    press(console, "Reveal the answers")
    expect(second.get_by_text("The room has moved on")).to_be_visible()
    expect(second.get_by_label("Median probability")).to_have_value("10%")
    second.get_by_label("Lower quartile").fill("5%")
    second.get_by_label("Upper quartile").fill("20%")
    console.get_by_label("Add a note").fill("Half a thought")
    join(late)
    expect(late.get_by_text("it will be marked as late")).to_be_visible()
    answer_in_workshop(late, "30%", "20%", "40%")
    expect(console.get_by_text("The pool of 3 answers")).to_be_visible()
    expect(console.get_by_label("Add a note")).to_have_value("Half a thought")
    press(console, "Add note")
    expect(console.get_by_label("Add a note")).to_have_value("")

    press(console, "6. Consensus")
    for label, value in (("Lower quartile", "20%"), ("Median", "40%"), ("Upper quartile", "60%")):
        console.locator("#consensus").get_by_label(label).fill(value)
    expect(console.get_by_text("above 76%")).to_be_visible()
    press(console, "Put it to the room")
    first.get_by_label("I agree").check()
    press(first, "Record my vote")
    second.get_by_label("I dissent").check()
    second.get_by_label("Your reason").fill("Far too high")
    second.context.set_offline(True)
    press(second, "Record my vote")
    expect(second.get_by_text("so this was not sent")).to_be_visible()
    second.context.set_offline(False)
    press(second, "Record my vote")
    expect(projector.get_by_text("Agree: 1. Dissent: 1.")).to_be_visible()
    assert projector.evaluate("document.documentElement.scrollHeight <= innerHeight")
    expect(console.get_by_text("Half or more dissent")).to_be_visible()
    press(console, "Adopt as the consensus")
    expect(second.get_by_text("Consensus: median 40%")).to_be_visible()
    press(console, "Finish the workshop")
    expect(late.get_by_text("The workshop has ended.")).to_be_visible()

    console.goto(agenda)
    press(console, "Print on A4")
    record = " ".join(pdf_pages(downloaded(console, "Download the record")))
    for words in (
        "B, after the reveal",
        "C, after the reveal",
        "Half a thought",
        "B dissents: “Far too high”",
    ):
        assert words in record
    go(console, "Decision")
    # 1 - ((1 - 0.4/4)(1 - 0.3/3))^2
    expect(console.get_by_role("row").filter(has_text="One season")).to_contain_text("34%")
