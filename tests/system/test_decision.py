"""From editing a campaign to the owner's decision, in Chromium."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, create_account, downloaded, figure, fits, go, press
from tests.support.server import until
from tests.support.studies import pdf_pages


def test_a_campaign_is_edited_issued_and_accepted_against_its_standing(site):
    study = site.import_study("Decision")
    page = site.facilitator
    page.goto(study + "settings/people/")
    press(page, "Invite an owner")
    owner = create_account(site.page(PHONE), page.get_by_role("textbox").input_value(), "owner")
    go(owner, "One season")
    go(owner, "Set the limit")
    owner.get_by_label("Limit").fill("1 in 5")
    press(owner, "Save")
    expect(figure(owner, "limit")).to_have_text("20%")
    expect(figure(owner, "published")).to_have_text("27%")
    expect(owner.get_by_text("it should not go as planned")).to_be_visible()
    assert fits(owner)

    page.goto(owner.url)
    go(page, "Edit")
    page.get_by_label("Times run").fill("1")
    expect(figure(page, "published")).to_have_text("15%")
    press(page, "Add a leg")
    page.get_by_label("Leg 2: where", exact=True).select_option(label="Open water")
    page.get_by_label("Length, in km").nth(1).fill("40")
    # 1 - 0.855 (1 - 0.01/4)(1 - 0.02/3)(1 - 0.03/2)
    expect(figure(page, "published")).to_have_text("17%")
    expect(page.locator("#preview .gauge")).to_have_count(2)
    page.get_by_text("Loss against monitoring").click()
    expect(page.locator("#preview .main-svg").first).to_be_visible()
    press(page, "Save campaign")
    go(page, "Make a report")
    press(page, "Issue the report")
    expect(page.get_by_role("link", name="Download PDF")).to_be_visible()

    owner.goto("/")
    owner.get_by_role("link", name="Read and decide").click()
    pages = pdf_pages(downloaded(owner, "Download PDF"))
    assert "is 17%, which is within the limit of 20%" in pages[0]
    expect(owner.locator("form.card")).to_contain_text(
        "One season: Not shown to be within the limit"
    )
    owner.get_by_label("I accept").check()
    owner.get_by_label("Comment").fill("One mission only.")
    assert fits(owner)
    press(owner, "Record my decision")
    assert "Accepted by The owner" in pdf_pages(downloaded(owner, "Download the record"))[0]
    page.reload()
    expect(page.get_by_text("One mission only.")).to_be_visible()


def test_a_job_that_ends_while_a_link_is_loading_does_not_undo_the_click(site):
    study = site.import_study("Slow link")
    page = site.facilitator
    slow = []
    go(page, "Decision")
    go(page, "One season")
    go(page, "Make a report")
    page.route("**/jobs/**", lambda poll: poll.continue_() if slow else poll.abort())
    page.route(study + "log/", lambda request: slow.append(request))
    press(page, "Issue the report")
    expect(page.get_by_role("progressbar")).to_be_visible()
    until(lambda: site.server.job("report")[0] == "done")
    # The second answer that says "ended" shows that the first one left the page alone.
    ended = []

    def note_the_end(response):
        if "hx-refresh" in response.headers:
            ended.append(response)

    page.on("response", note_the_end)
    with page.expect_response(lambda _: len(ended) > 1):
        page.get_by_role("link", name="Fault log", exact=True).first.click(no_wait_after=True)
    slow[0].continue_()
    expect(page).to_have_url(study + "log/")


def test_a_form_that_takes_a_while_says_that_it_is_working(site):
    study = site.import_study("Slow form")
    page = site.facilitator
    page.goto(study + "settings/")
    # A page that is leaving answers no questions, so it reports what it shows by itself.
    page.evaluate("""() => new MutationObserver(([change]) => {
        if (!change.target.hidden) console.log(change.target.textContent.trim());
    }).observe(document.getElementById("working"), { attributes: true })""")
    held = []
    page.route(study + "settings/", lambda request: held.append(request))
    with page.expect_console_message(lambda message: message.text == "Working…"):
        page.locator("main button.primary").first.click(no_wait_after=True)
    with page.expect_navigation():
        held[0].continue_()
    page.unroute_all()
