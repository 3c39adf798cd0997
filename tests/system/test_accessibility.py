"""Every kind of page, on a light phone and on a dark desktop.

SCREENSHOTS names a folder to keep pictures in.
"""

import json
import os
import sys

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.support.browser import PHONE, fits, press
from tests.support.server import run
from tests.support.studies import ROOT

WCAG_22_AA = {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
# Those that a change of width or of colours can break.
BY_LOOK = ["color-contrast", "link-in-text-block", "target-size", "scrollable-region-focusable"]
RUN_AXE = "async rules => (await axe.run({runOnly: rules, resultTypes: ['violations']})).violations"


@pytest.fixture(scope="module")
def site_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    done = run(
        ROOT,
        "-m",
        "tests.support.showcase",
        command=[sys.executable],
        RISKWEB_DATA=str(folder / "data"),
    )
    assert done.returncode == 0, done.stderr
    (folder / "pages.json").write_text(done.stdout)
    return folder


def violations(page, name):
    found = []
    for width, scheme, rules in ((PHONE, "light", WCAG_22_AA), (1200, "dark", BY_LOOK)):
        page.set_viewport_size({"width": width, "height": 740})
        page.emulate_media(color_scheme=scheme)
        for broken in page.evaluate(RUN_AXE, rules):
            found.append(f"{name}, {width}: {broken['id']}: {broken['nodes'][0]['html'][:150]}")
        if not fits(page):
            found.append(f"{name}, {width}: too wide")
        folder = os.environ.get("SCREENSHOTS")
        if folder:
            page.wait_for_timeout(600)
            page.screenshot(path=f"{folder}/{width} {name}.png", full_page=True)
    page.set_viewport_size({"width": PHONE, "height": 740})
    page.emulate_media(color_scheme="light")
    return found


def test_no_page_breaks_wcag_or_is_wider_than_its_screen(site, site_folder):
    page = site.page(PHONE)
    found = []
    pages = json.loads((site_folder / "pages.json").read_text())
    assert len(pages) > 90
    page.add_init_script(AXE_SCRIPT)
    for name, url, session in pages:
        page.context.add_cookies(
            [{"name": "riskweb_session", "value": session, "url": site.server.url}]
        )
        page.goto(url)
        found += violations(page, name)
        if name == "new_study":
            press(page, "Create study")
            expect(page.get_by_role("alert").first).to_be_visible()
            found += violations(page, "refused form")
        if name == "campaign":
            page.get_by_role("link", name="cross-check").first.click()
            expect(page.get_by_role("dialog", name="Cross-check")).to_contain_text("errs high")
            found += violations(page, "glossary term")
    assert found == []
    page.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert "label" in violations(page, "control")[0]
