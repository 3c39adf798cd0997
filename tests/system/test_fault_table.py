"""The table of faults and the sheet of fixes, by keyboard on a phone."""

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.browser import PHONE, fits, go, press
from tests.support.studies import TABLES
from tests.system.test_accessibility import violations

FAULTS = TABLES["faults"] + "".join(f"B{number},,Invented rattle\n" for number in range(1, 61))


def test_faults_are_found_edited_and_fixed_without_a_reload_or_losing_a_word(site):
    study = site.import_study("Working table", faults=FAULTS)
    page = site.facilitator
    # The overview reloads once it has results, which would cut across going elsewhere.
    expect(page.get_by_role("heading", name="What drives the risk")).to_be_visible()
    page.set_viewport_size({"width": PHONE, "height": 740})
    page.add_init_script(AXE_SCRIPT)
    page.goto(study + "log/")
    page.evaluate("window.isSamePage = true")
    keys = page.keyboard
    faults = page.locator("tbody")

    page.get_by_role("link", name="Chance").press("Enter")
    expect(faults.first).to_contain_text("Hull leaked")
    expect(page.get_by_role("link", name="Chance")).to_be_focused()

    # An open editor comes along through a search that it does not match.
    page.get_by_role("button", name="Edit F2").press("Enter")
    expect(page.get_by_label("Description")).to_be_focused()
    page.get_by_label("What was done").fill("Heater")
    page.get_by_label("Search").fill("thruster")
    expect(faults).to_have_count(2)
    assert "q=thruster" in page.url
    assert "sort=chance" in page.url
    page.get_by_label("Chance of loss in").select_option("open")
    expect(faults.first).to_contain_text("2.0%")

    page.get_by_label("Chance that it works").fill("150%")
    keys.press("Enter")
    expect(faults.first.get_by_role("alert")).to_be_visible()
    expect(page.get_by_label("Chance that it works")).to_be_focused()
    assert violations(page, "refused row") == []
    page.get_by_label("Chance that it works").fill("80%")
    page.route("**/row/", lambda request: request.abort())
    keys.press("Enter")
    expect(page.get_by_text("This is not saved yet")).to_be_visible()
    page.unroute("**/row/")

    # New results arrive while another row is being typed in.
    page.get_by_role("button", name="Edit F1").click()
    other = page.get_by_role("form", name="Edit F1")
    other.get_by_label("Description").fill("Half a thought")
    page.get_by_role("form", name="Edit F2").get_by_label("What was done").press("Control+Enter")
    expect(faults.first).to_contain_text("80% to work Heater")
    expect(page.locator(".out-of-date")).to_have_count(0)
    expect(page.get_by_role("button", name="Edit F2")).to_be_focused()
    expect(other.get_by_label("Description")).to_have_value("Half a thought")
    page.once("dialog", lambda dialog: dialog.accept())
    other.get_by_label("Description").press("Escape")
    expect(page.get_by_role("button", name="Edit F1")).to_be_focused()
    assert page.evaluate("window.isSamePage")

    go(page, "Record fixes")
    expect(faults).to_have_count(1)
    page.get_by_role("link", name="Show all").click()
    for number in range(1, 11):
        if number == 6:
            page.get_by_role("link", name="Next").click()
        code = f"B{number}" if number < 6 else f"B{number + 25}"
        page.get_by_role("textbox", name=f"What was done , {code}", exact=True).focus()
        keys.type(f"Pad {number}")
        keys.press("Tab")
        keys.type("90%")
    expect(page.get_by_text("10 not saved yet")).to_be_visible()
    assert fits(page)
    page.context.set_offline(True)
    press(page, "Save fixes")
    expect(page.get_by_text("This is not saved yet")).to_be_visible()
    page.context.set_offline(False)
    press(page, "Save fixes")
    expect(page.get_by_text("Saved 10 fixes")).to_be_visible()
    page.goto(study + "log/?q=pad")
    expect(page.get_by_text("90% to work")).to_have_count(10)
