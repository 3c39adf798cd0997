"""The tutorial, step by step. With SCREENSHOTS=docs/images it retakes the manual's pictures."""

import math
import os
import re

from playwright.sync_api import expect

from tests.support import second_opinion
from tests.support.browser import downloaded, expect_saved, figure, go, press, question
from tests.support.studies import ROOT, pdf_pages

TEXT = (ROOT / "docs" / "tutorial.md").read_text()


def picture(page, name, height):
    assert f"images/{name}.png" in TEXT
    folder = os.environ.get("SCREENSHOTS")
    if folder:
        page.wait_for_timeout(1500)
        clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": height}
        page.screenshot(path=f"{folder}/{name}.png", full_page=True, clip=clip)


def follow(page, *names):
    """Each must be in the tutorial, in bold."""
    for name in names:
        assert f"**{name}**" in TEXT
        button = page.get_by_role("button", name=name, exact=True)
        link = page.get_by_role("link", name=name, exact=True)
        button.or_(link).first.click()
        page.wait_for_load_state()


def fill(page, **values):
    for label, value in values.items():
        assert f"`{value}`" in TEXT
        page.get_by_label(label).fill(value)


def test_the_tutorial(site):
    page = site.facilitator
    log, answers = re.findall(r"```text\n(.*?)```", TEXT, re.DOTALL)
    follow(page, "New study")
    fill(page, Title="Glider at the ice edge", Vehicle="SG-7", Unit="hours")
    follow(page, "Create study", "Add an environment")
    fill(page, Name="Ice edge", Brief="Loose floes. The ship is a day away.")
    follow(page, "Save", "Overview", "Import the fault log")
    page.get_by_label("Or paste rows").fill(log)
    follow(page, "Preview")
    picture(page, "preview", 528)
    press(page, "Import")

    follow(page, "Add experts")
    fill(page, Names="Myself")
    follow(page, "Add and invite")
    phone = site.follow(page.get_by_role("textbox").input_value())
    go(phone, "Start answering")
    card = question(phone, "Ice edge")
    fill(card, Probability="1 in 20")
    expect_saved(card)
    picture(phone, "question", 860)
    follow(page, "Experts", "Import answers")
    page.get_by_label("Or paste rows").fill(answers)
    follow(page, "Preview", "Import", "Decision", "Plan a campaign")

    fill(page, Name="Spring survey", Limit="10%", Length="30", Times="3")
    page.get_by_label("Leg 1").select_option("Ice edge")
    follow(page, "Save campaign")
    observations = [(12, 0.05), (12, 0.02), (40, 0), (25, 0.2), (60, 0), (48, 0.1), (18, 0)]
    curve = second_opinion.weibull(*zip(*observations, strict=True))
    published = f"{1 - second_opinion.survival(curve, 30) ** 3:.0%}"
    loss = f"in this campaign is {published}"
    assert loss in TEXT
    expect(figure(page, "published")).to_have_text(published)
    # Three dives against the log's six, which would have cost its four faults' pools, and 0.25 for
    # those unseen.
    check = f"{1 - math.exp(-3 / 6 * (0.05 + 0.02 + 0.2 + 0.1 + 0.25)):.0%}"
    assert f"gives {check}" in TEXT
    expect(figure(page, "cross-check")).to_have_text(check)
    expect(page.get_by_text("out of date")).to_be_hidden()
    picture(page, "verdict", 740)

    follow(page, "Overview")
    expect(page.get_by_role("heading", name="What drives the risk")).to_be_visible()
    picture(page, "overview", 900)
    follow(page, "Make a report", "Issue the report")
    assert loss in pdf_pages(downloaded(page, "Download PDF"))[0]
