"""From an ice log, and from a fault tree, to a PDF in Chromium."""

import tomllib

import numpy as np
from playwright.sync_api import expect

from tests.support.browser import (
    answer_in_workshop,
    downloaded,
    go,
    join,
    press,
    to_private_answers,
)
from tests.support.studies import ROOT, csv_text, pdf_pages, plan


def draft(page):
    go(page, "Make a report")
    press(page, "Print a draft")
    return pdf_pages(downloaded(page, "Download PDF"))


def test_an_ice_log_changes_the_verdict_in_the_pdf(site):
    # F1 to F3 are each one number, in the classes c09, c10 and c12.
    judgments = csv_text("""
        expert,fault,environment,probability
        A,F1,ice,0.2
        A,F2,ice,0.3
        A,F3,ice,0.5
    """)
    campaign = plan(("ice", 30), count=2, acceptable_loss=0.3)
    study = site.import_study("Ice", judgments=judgments, campaign=campaign)
    page = site.facilitator
    go(page, "Decision")
    assert "is 27%, which is within the limit of 30%" in draft(page)[0]

    go(page, "Results")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Scenarios Revise").click()
    go(page, "New ice scenario")
    page.get_by_label("Name").fill("Heavy pack")
    page.get_by_label("Environment to revise").select_option("Under ice")
    log = b"time,concentration (tenths),thickness\n1,10,4.2\n2,10,3\n3,9.8,2.5\n4,10,1.4\n"
    page.get_by_label("The ship's ice log").set_input_files(
        {"name": "log.csv", "mimeType": "text/csv", "buffer": log}
    )
    press(page, "Read the log")
    expect(page.get_by_role("status")).to_contain_text(
        "2m (25% of the time) and 5m (75% of the time)"
    )
    expect(page.get_by_role("textbox", name="5m", exact=True)).to_have_value("75")
    page.get_by_role("combobox", name="Ship's ice class").first.select_option("LU4")
    press(page, "Save scenario")
    expect(page.get_by_text("raises the chance of loss on 3 faults")).to_be_visible()
    expect(page.get_by_text("stay on deck in the ice whose figures are bold")).to_be_visible()

    page.goto(study + "campaigns/")
    go(page, "One season")
    go(page, "Edit")
    page.get_by_label("Leg 1").select_option("Heavy pack")
    press(page, "Save campaign")
    pages = draft(page)
    survival = (1 - by_the_printed_tables(0.2) / 4) * (1 - by_the_printed_tables(0.3) / 3)
    assert f"is {1 - survival**2:.0%}, which is over the limit of 30%" in pages[0]
    assert "whose tables have known flaws" in pages[0]
    assert "In which ice to stay on deck" in " ".join(pages)


def by_the_printed_tables(p):
    """A single value revised for that log and ship, by plain sums over the file's tables."""
    nodes = tomllib.loads((ROOT / "bbn" / "networks" / "sea_ice.toml").read_text())["nodes"]
    table = {name: np.array(node["table"]) for name, node in nodes.items() if "table" in node}
    nominal = {0.2: 8, 0.3: 9}[p]
    classes = np.zeros(16)
    # The rows for full ice cover that is 2 m and 5 m thick.
    for row, share in ((4 * 11 + 10, 0.25), (5 * 11 + 10, 0.75)):
        speed = table["vessel_constraint"][row] @ table["vessel_speed"][:5]
        susceptibility = (
            table["auv_constraint"][row] @ table["auv_susceptibility"].reshape(16, 5, 16)[nominal]
        )
        classes += share * np.einsum(
            "s,v,svr->r", susceptibility, speed, table["revised_loss"].reshape(16, 5, 16)
        )
    middles = [0.00005, 0.0002, 0.00065, 0.002, 0.0065, 0.02, 0.065, *np.arange(0.15, 1, 0.1)]
    middles[nominal] = p
    return classes @ middles


def test_a_tree_is_built_elicited_in_a_workshop_and_linked_to_a_chain(site):
    page = site.facilitator
    page.goto("/studies/new/")
    for label, value in (("Title", "Probe"), ("Vehicle", "Invented probe"), ("Unit", "m")):
        page.get_by_label(label).fill(value)
    press(page, "Create study")
    study = page.url
    go(page, "Model the deployment")
    go(page, "Write a fault tree")
    page.get_by_label("Name").fill("lowering")
    page.get_by_label("Outline").press_sequentially(
        "Probe lost: OR\nNo power: AND\nBattery A = 50%\nBattery B = 20%\n"
    )
    page.keyboard.press("Shift+Tab")
    page.keyboard.type("Cable parts")
    expect(page.get_by_text("3 events, 1 with no probability yet")).to_be_visible()
    press(page, "Save tree")
    press(page, "Put them to a new workshop")
    agenda = page.url

    page.goto(study + "experts/new/")
    page.get_by_role("textbox").first.fill("Invented expert")
    press(page, "Add and invite")
    phone = site.follow(page.get_by_role("textbox").input_value())
    page.goto(agenda)
    go(page, "Open the console")
    press(page, "Start")
    press(page, "Next item")
    join(phone)
    to_private_answers(page, "0", "40%")
    expect(phone.get_by_role("heading", name="Event Cable parts")).to_be_visible()
    answer_in_workshop(phone, "20%", "10%", "30%")
    press(page, "Reveal the answers")

    page.goto(study + "deployment/")
    go(page, "Set up the chain")
    transitions = [("Lowering", "Lost", "tree:lowering"), ("Lowering", "In the lake", "rest")]
    for number, row in enumerate(transitions, 1):
        for name, value in zip(("from", "to", "chance"), row, strict=True):
            page.get_by_label(f"Transition {number}, {name}", exact=True).fill(value)
    page.get_by_label("First state").fill("Lowering")
    page.get_by_label("The state that means success").fill("In the lake")
    press(page, "Save chain")
    # (1 - 0.5 x 0.2)(1 - 0.2)
    expect(page.get_by_text("has a chance of 72% of succeeding")).to_be_visible()
    pages = draft(page)
    assert "has a chance of 72% of succeeding" in pages[0]
    assert "The chance of “Probe lost” is 28%" in " ".join(pages)
