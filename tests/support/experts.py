"""An expert at a browser, and the scale beside their answer as it is drawn."""

import math

from riskweb.archives import unzip
from tests.support.browser import downloaded, go, question

PROBABILITY = "Probability that the vehicle is lost"

IS_CACHED = """async (url) =>
    !!navigator.serviceWorker.controller && !!(await caches.match(url, {ignoreVary: true}))
"""


# The middle of each mark, as a share of the track's length.
_PLACES = """(track, selector) => {
    const { left, width } = track.getBoundingClientRect();
    const boxes = [...track.querySelectorAll(selector)].map((mark) => mark.getBoundingClientRect());
    return boxes.map((box) => (box.left + box.width / 2 - left) / width);
}"""


def newcomer(site, title, form="direct"):
    """Expert C of a new small study, at their first fault."""
    study = site.import_study(title, people=f"expert,form\nC,{form}\n")
    phone = site.expert(study, "C")
    go(phone, "Start answering")
    return study, phone, question(phone, "Under ice")


def exported(site, study, table):
    """Expert C's rows, as the facilitator's export has them."""
    site.facilitator.goto(study + "settings/copy/")
    files = unzip(downloaded(site.facilitator, "Export as a zip"), "")
    rows = files[f"{table}.csv"].decode().splitlines()
    return [row for row in rows if row.startswith("C,")]


def shown(card, selector=".own"):
    """The probabilities at which marks are drawn, rising, on a scale from 1e-6 to 1."""
    places = card.locator(".track").first.evaluate(_PLACES, selector)
    return sorted(10 ** (6 * (place - 1)) for place in places)


def spot(card, probability):
    """Where on the screen the scale has this probability."""
    track = card.locator(".track")
    track.evaluate("track => track.scrollIntoView({block: 'center'})")
    box = track.bounding_box()
    across = box["width"] * (1 + math.log10(probability) / 6)
    return box["x"] + across, box["y"] + box["height"] / 2


def swipe(page, start, end):
    """With a finger, which Chromium may take for a scroll."""
    session = page.context.new_cdp_session(page)
    for step in range(11):
        x, y = (one + (other - one) * step / 10 for one, other in zip(start, end, strict=True))
        kind = "touchMove" if step else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
