import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import Site
from tests.support.server import serve

# The headless shell is Chromium without its window, and much quicker.
_NAMES = (
    os.environ.get("CHROMIUM", "chromium-headless-shell"),
    "chromium",
    "chromium-browser",
    "google-chrome",
)
_ON_MACOS = Path("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome")
# No page here lives long enough to repay the optimising compilers.
_FLAGS = [
    "--disable-quic",
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--js-flags=--max-opt=1",
]


def find_chromium():
    for name in _NAMES:
        path = shutil.which(name)
        if path:
            return path
    return _ON_MACOS


@pytest.fixture(scope="module")
def site_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


@pytest.fixture(scope="module")
def site(request, site_folder):
    """A server on that folder, and a Chromium to visit it.

    A module that needs the examples' results sets USES_EXAMPLES.
    """
    examples = getattr(request.module, "USES_EXAMPLES", False)
    chromium = find_chromium()
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright, serve(site_folder, from_nothing=examples) as server:
        browser = playwright.chromium.launch(executable_path=chromium, args=_FLAGS)
        visited = Site(browser, server)
        yield visited
        browser.close()
        assert visited.faults == []
        assert "Traceback" not in server.output
