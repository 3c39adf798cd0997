"""The queue of odd answers, in Chromium. The panel is invented."""

from playwright.sync_api import expect

from tests.support.browser import go, press
from tests.support.studies import JUDGMENTS


def slips(count):
    """Tables in which D is far from the others on every fault, and furthest on the first."""
    faults = "fault,mission,description\n"
    judgments = JUDGMENTS
    for number in range(1, count + 1):
        faults += f"F{number},M1,Invented fault\n"
        for expert, value in (("A", 1), ("B", 1), ("C", 2), ("D", 90 - number)):
            judgments += f"{expert},F{number},ice,{value}%,3,,\n"
    return {"faults": faults, "judgments": judgments}


def test_ten_answers_are_queried_and_the_rest_passed_without_leaving_the_page(site):
    study = site.import_study("Queue", **slips(14))
    page = site.facilitator
    go(page, "Review")
    page.evaluate("window.stayed = true")
    rows = page.locator("tbody tr")
    for key in "j" + "q" * 7 + "xjxjxq":
        page.keyboard.press(key)
    expect(page.get_by_text("Waiting for a reply")).to_have_count(10)
    expect(page.get_by_text("4 to review.")).to_be_visible()
    expect(rows.nth(9)).to_be_focused()
    expect(rows.nth(9)).to_be_in_viewport()

    page.keyboard.press("j")
    for _ in range(2):
        page.keyboard.press("p")
        expect(page.get_by_role("status")).to_have_text("Passed 1 answer.")
        page.keyboard.press("k")
        page.keyboard.press("u")
        expect(page.get_by_role("status")).to_have_text("Put 1 answer back in the queue.")
    page.get_by_label("A note").press_sequentially("quip")
    page.context.set_offline(True)
    rows.nth(10).get_by_role("button", name="Query").click()
    expect(rows.nth(10)).to_contain_text("Not confirmed")
    expect(page.get_by_label("A note")).to_have_value("quip")
    page.context.set_offline(False)

    page.get_by_label("All that wait").check()
    press(page, "Pass ticked")
    expect(page.get_by_role("status")).to_have_text("Passed 4 answers.")
    assert page.evaluate("window.stayed")
    page.reload()
    expect(page.get_by_text("0 to review.")).to_be_visible()
    page.goto(study + "review/queries/")
    expect(page.get_by_text("Waiting for a reply")).to_have_count(10)
