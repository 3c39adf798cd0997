"""From an empty data folder to a PDF, in Chromium."""

from collections import defaultdict

from playwright.sync_api import expect

from tests.support import second_opinion
from tests.support.browser import create_account, downloaded, expect_saved, go, press, question
from tests.support.studies import EXAMPLES, pdf_pages, read_csv

USES_EXAMPLES = True


def minimum_campaign(expert, fault, probability, confidence):
    """Autosub3's first verdict with one ice-shelf answer changed, straight from its files and lifelines."""
    table = {
        name: read_csv(EXAMPLES / "autosub3" / f"{name}.csv")
        for name in ("missions", "faults", "judgments", "groups", "mitigations")
    }
    optimists = {
        (row["environment"], row["expert"])
        for row in table["groups"]
        if row["group"] == "optimists"
    }
    answers = defaultdict(dict)
    for row in table["judgments"]:
        answers[row["environment"], row["fault"]][row["expert"]] = (
            float(row["probability"]),
            int(row["confidence"] or 3),
        )
    answers["ice_shelf", fault][expert] = probability, confidence
    fixed = {row["fault"] for row in table["mitigations"]}

    def pooled(environment, fault):
        given = answers[environment, fault]
        counted = [
            given[each] for each in given if (environment, each) in optimists
        ] or given.values()
        return 0 if fault in fixed else sum(p * w for p, w in counted) / sum(w for _, w in counted)

    survival = 1
    for environment in ("open_water", "ice_shelf"):
        log = [
            (float(mission["distance"]), p)
            for mission in table["missions"]
            for p in [
                pooled(environment, f["fault"])
                for f in table["faults"]
                if f["mission"] == mission["mission"]
            ]
            or [0]
        ]
        fitted = second_opinion.weibull(*zip(*log, strict=True))
        survival *= (second_opinion.survival(fitted, 60) / second_opinion.survival(fitted, 25)) ** 3
    return 1 - survival


def test_an_experts_answer_changes_the_result_and_the_owners_pdf(site):
    page = site.facilitator
    go(page, "Autosub3 under Pine Island Glacier")
    study = page.url
    go(page, "Campaigns")
    go(page, "Minimum programme, no fast ice")
    campaign = page.url
    expect(page.get_by_text("in this campaign is 12%")).to_be_visible()
    expect(page.locator("figure .main-svg").first).to_be_visible()
    page.goto(study)
    expect(
        page.get_by_text("63 faults and 39 missions, with 1,765 direct judgments")
    ).to_be_visible()

    phone = site.expert(study, "CJ")
    go(phone, "Fault 387_1")
    card = question(phone, "Ice shelf")
    card.get_by_label("Probability that the vehicle is lost").fill("1")
    card.get_by_label("5 Sure").check()
    card.get_by_label("Your reason").fill("It could not be recovered.")
    press(phone, "Save and continue")
    expect(phone.get_by_role("heading", level=1)).not_to_have_text("Fault 387_1")
    phone.go_back()
    expect_saved(card)

    changed = f"in this campaign is {minimum_campaign('CJ', '387_1', 1, 5):.0%}"
    assert "12%" not in changed
    page.goto(campaign)
    expect(page.get_by_text(changed)).to_be_visible()
    expect(page.get_by_text("out of date")).to_be_hidden()

    page.goto(study + "settings/people/")
    press(page, "Invite an owner")
    owner = create_account(site.page(), page.get_by_role("textbox").input_value(), "owner")
    go(owner, "Minimum programme, no fast ice")
    press(owner, "Print a draft report")
    pages = pdf_pages(downloaded(owner, "Download PDF"))
    assert changed in pages[0]
    assert "It could not be recovered." in "".join(pages)
