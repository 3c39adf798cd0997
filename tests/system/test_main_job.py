"""From an empty data folder to a PDF, in Chromium."""

from collections import defaultdict

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support import second_opinion
from tests.support.browser import (
    create_account,
    downloaded,
    expect_saved,
    figure,
    go,
    press,
    question,
)
from tests.support.server import until
from tests.support.studies import EXAMPLES, pdf_pages, read_csv

USES_EXAMPLES = True


def table(name):
    return read_csv(EXAMPLES / "autosub3" / f"{name}.csv")


def optimists_pool(environment, given):
    """`given` is each expert's probability and confidence. With no optimist, everyone counts."""
    counted = []
    for row in table("groups"):
        is_optimist = row["environment"] == environment and row["group"] == "optimists"
        if is_optimist and row["expert"] in given:
            counted.append(given[row["expert"]])
    probabilities, confidences = zip(*(counted or given.values()), strict=True)
    return np.average(probabilities, weights=confidences)


def observations(environment, answers):
    """A distance and a chance of loss for each fault, and for each mission that had none."""
    fixed = {row["fault"] for row in table("mitigations")}
    losses = defaultdict(list)
    for row in table("faults"):
        fault = row["fault"]
        loss = 0 if fault in fixed else optimists_pool(environment, answers[environment, fault])
        losses[row["mission"]].append(loss)
    log = []
    for row in table("missions"):
        for loss in losses[row["mission"]] or [0]:
            log.append((float(row["distance"]), loss))
    return log


def minimum_campaign(expert, fault, probability, confidence):
    """Autosub3's first verdict with one ice-shelf answer changed, by its files and lifelines."""
    answers = defaultdict(dict)
    for row in table("judgments"):
        given = answers[row["environment"], row["fault"]]
        given[row["expert"]] = float(row["probability"]), int(row["confidence"] or 3)
    answers["ice_shelf", fault][expert] = probability, confidence
    survival = 1
    for environment in ("open_water", "ice_shelf"):
        distances, losses = zip(*observations(environment, answers), strict=True)
        fitted = second_opinion.weibull(distances, losses)
        survival *= (second_opinion.survival(fitted, 60) / second_opinion.survival(fitted, 25)) ** 3
    return 1 - survival


def test_an_experts_answer_changes_the_result_and_the_owners_pdf(site):
    page = site.facilitator
    go(page, "Autosub3 under Pine Island Glacier")
    study = page.url
    go(page, "Decision")
    go(page, "Minimum programme, no fast ice")
    campaign = page.url
    expect(figure(page, "published")).to_have_text("12%")
    page.get_by_text("Conventions and monitoring").click()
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

    changed = f"{minimum_campaign('CJ', '387_1', 1, 5):.0%}"
    assert "12%" not in changed
    page.goto(campaign)
    # On a first start, the examples' results and reports are ahead of it in the queue.
    until(lambda: site.server.job("analysis")[0] == "done")
    expect(figure(page, "published")).to_have_text(changed)
    expect(page.get_by_text("out of date")).to_be_hidden()

    page.goto(study + "settings/people/")
    press(page, "Invite an owner")
    owner = create_account(site.page(), page.get_by_role("textbox").input_value(), "owner")
    go(owner, "Minimum programme, no fast ice")
    press(owner, "Print a draft report")
    pages = pdf_pages(downloaded(owner, "Download PDF"))
    assert f"in this campaign is {changed}" in pages[0]
    assert "It could not be recovered." in "".join(pages)


WORDS_ON_SCREEN = """() => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    let count = 0;
    while (walker.nextNode()) {
        const holder = walker.currentNode.parentElement;
        const folded = holder.closest("details:not([open])") && !holder.closest("summary");
        if (folded || holder.closest(".unseen, .skip") || !holder.offsetParent) continue;
        if (holder.getBoundingClientRect().top >= innerHeight) continue;
        count += (walker.currentNode.data.match(/\\S*\\w\\S*/g) ?? []).length;
    }
    return count;
}"""


@pytest.mark.parametrize(
    ("campaign", "answer"),
    [
        ("Full programme, with fast ice", "it should not go"),
        ("Open-water survey", "it may go"),
        ("Under the ice", "Not cleared to go"),
    ],
)
def test_a_campaigns_first_screen_answers_in_under_150_words(site, campaign, answer):
    page = site.facilitator
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto("/")
    go(page, campaign)
    expect(page.get_by_text(answer)).to_be_in_viewport(ratio=1)
    expect(page.locator(".large .gauge")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("heading", name="What would change the answer")).to_be_in_viewport()
    assert 60 < page.evaluate(WORDS_ON_SCREEN) < 150
