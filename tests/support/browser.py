"""People at browsers."""

from functools import cached_property
from pathlib import Path

from playwright.sync_api import expect

from riskweb.archives import zipped
from tests.support.server import PASSWORD
from tests.support.studies import small_files

PHONE = 360
# What came after the oldest browsers in docs/limits.md. Every page is tested without it.
_TOO_NEW = {
    "AbortSignal": "timeout any",
    "Array": "fromAsync",
    "Array.prototype": "toSorted toReversed toSpliced with",
    "Element.prototype": "checkVisibility setHTMLUnsafe",
    "HTMLElement.prototype": "showPopover hidePopover togglePopover inert",
    "HTMLFormElement.prototype": "requestSubmit",
    "HTMLInputElement.prototype": "showPicker",
    "Map": "groupBy",
    "Object": "groupBy",
    "Promise": "withResolvers try",
    "Response": "json",
    "Set.prototype": "union intersection difference isSubsetOf isSupersetOf isDisjointFrom",
    "URL": "canParse parse",
    "URLSearchParams.prototype": "size",
    "Document.prototype": "startViewTransition",
    "window": "requestIdleCallback CompressionStream OffscreenCanvas",
}


def _as_the_oldest_browser():
    lines = []
    for owner, names in _TOO_NEW.items():
        for name in names.split():
            lines.append(f"delete {owner}.{name};")
    return "\n".join(lines)


class Site:
    def __init__(self, browser, server):
        self.browser = browser
        self.server = server
        # Script errors, breaches of the content policy, and requests to any other host.
        self.faults = []

    def page(self, width=1200):
        """A new person, with their own cookies and storage."""
        screen = {"viewport": {"width": width, "height": 740}, "has_touch": width == PHONE}
        context = self.browser.new_context(base_url=self.server.url, **screen)
        context.set_default_timeout(60_000)
        context.add_init_script(_as_the_oldest_browser())
        context.on("weberror", self._note_error)
        context.on("console", self._note_breach)
        context.on("request", self._note_request)
        return context.new_page()

    def _note_error(self, error):
        self.faults.append(str(error.error))

    def _note_breach(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _note_request(self, request):
        if not request.url.startswith("http://127.0.0.1:"):
            self.faults.append(request.url)

    @cached_property
    def facilitator(self):
        return create_account(self.page(), self.server.first_link, "facilitator")

    def import_study(self, title, **changes):
        """The small study under this title. Returns its address."""
        files = small_files(**changes)
        files["study.toml"] = files["study.toml"].replace(b"Small study", title.encode())
        page = self.facilitator
        page.goto("/studies/import/")
        upload = {"name": "s.zip", "mimeType": "application/zip", "buffer": zipped(files)}
        page.get_by_label("The study's zip").set_input_files(upload)
        press(page, "Import")
        expect(page.get_by_role("heading", name=title)).to_be_visible()
        return page.url

    def expert(self, study, code):
        """Invite an expert, who opens the link on a phone, consents and skips the training."""
        page = self.facilitator
        page.goto(study + "experts/")
        name = page.get_by_role("link", name=code, exact=True)
        row = page.get_by_role("row").filter(has=name)
        row.get_by_role("button", name="Invite").click()
        return self.follow(page.get_by_role("textbox").input_value())

    def follow(self, link):
        phone = self.page(PHONE)
        phone.goto(link)
        press(phone, "Start")
        phone.get_by_label("I agree").check()
        phone.get_by_label("No, use only a code").check()
        assert fits(phone)
        press(phone, "Continue")
        go(phone, "Skip to the questions")
        return phone


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def question(page, environment):
    return page.get_by_role("region", name=environment)


def expect_saved(card):
    expect(card.get_by_role("status")).to_contain_text("Saved.")


def figure(page, name):
    """A campaign's "published" figure, its "cross-check" or its "limit"."""
    return page.locator(f".two-figures > .{name} .value").first


def create_account(page, link, name):
    page.goto(link)
    page.get_by_label("Your name").fill(f"The {name}")
    page.get_by_label("Username").fill(name)
    for label in ("Password", "Password again"):
        page.get_by_label(label, exact=True).fill(PASSWORD)
    press(page, "Create account")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    return page


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link).click()
    return Path(download.value.path()).read_bytes()


def answer_in_workshop(phone, *points, reason=""):
    card = question(phone, "Your judgment")
    labels = ("Median probability", "Lower quartile", "Upper quartile")
    for label, value in zip(labels, points, strict=True):
        card.get_by_label(label).fill(value)
    card.get_by_label("Your reason").fill(reason)
    card.get_by_label("3 Fair").check()
    expect_saved(card)
    assert fits(phone)


def start_workshop(console, study):
    """Its agenda is the practice item, then F1 under ice. Returns its address and its projector."""
    console.goto(study + "workshops/")
    console.get_by_label("Title of a new workshop").fill("Ice workshop")
    press(console, "Create workshop")
    for label in ("F1: Thruster stalled", "Under ice"):
        console.get_by_label(label).check()
    press(console, "Add")
    agenda = console.url
    projector = console.context.new_page()
    projector.set_viewport_size({"width": 1920, "height": 1080})
    projector.goto(agenda + "projector/")
    go(console, "Open the console")
    press(console, "Start")
    return agenda, projector


def join(phone):
    phone.reload()
    go(phone, "Go to the workshop")
    press(phone, "Join the workshop")


def to_private_answers(console, lower, upper):
    press(console, "Save, and go to the bounds")
    console.get_by_label("Lowest plausible").fill(lower)
    console.get_by_label("Highest plausible").fill(upper)
    press(console, "Ask for private answers")
