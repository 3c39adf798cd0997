"""The server is killed twice during a workshop, and started again. Nobody has to reload."""

import sqlite3
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.browser import (
    expect_saved,
    go,
    join,
    press,
    question,
    start_workshop,
    to_private_answers,
)
from tests.support.server import serve

LOST_TOUCH = "This screen has lost touch with the room"
NOT_SENT = "so this was not sent"


class Laptop:
    def __init__(self, server, servers):
        self.server = server
        self._servers = servers

    def kill(self):
        self.server.process.kill()
        self.server.process.wait()
        assert "Traceback" not in self.server.output

    @contextmanager
    def down(self, screens):
        """Every screen notices that the server is dead, and after the block that it is back."""
        self.kill()
        for screen in screens:
            expect(screen.get_by_text(LOST_TOUCH)).to_be_visible()
        yield
        port = urlsplit(self.server.url).port
        self.server = self._servers.enter_context(serve(self.server.data.parent, port=port))
        for screen in screens:
            expect(screen.get_by_text(LOST_TOUCH)).to_be_hidden()

    def stored_quartiles(self):
        """Every row, so that an answer which was stored twice shows."""
        query = (
            "SELECT code, q1, median, q3, mark FROM elicitation_answer "
            "JOIN elicitation_expert AS expert ON expert.id = expert_id "
            "JOIN riskweb_study AS study ON study.id = study_id "
            "WHERE title = 'Restart' AND median IS NOT NULL ORDER BY code"
        )
        with closing(sqlite3.connect(self.server.data / "riskweb.sqlite3", timeout=30)) as database:
            return database.execute(query).fetchall()


@pytest.fixture
def laptop(site):
    with ExitStack() as servers:
        yield Laptop(site.server, servers)


def type_answer(phone, median, q1, q3):
    """The median goes last, so that the answer is complete only once."""
    phone.get_by_label("Lower quartile").fill(q1)
    phone.get_by_label("Upper quartile").fill(q3)
    phone.get_by_label("Median probability").fill(median)


def die_before_replying(laptop, phone):
    """The server will store this phone's next whole answer, and be killed as it says so."""

    def relay(route):
        response = route.fetch()
        if not response.ok:
            route.fulfill(response=response)
            return
        laptop.kill()
        route.abort()
        phone.unroute("**/save/")

    phone.route("**/save/", relay)


def test_every_screen_comes_back_where_it_was_and_no_answer_is_lost(site, laptop):
    study = site.import_study("Restart", people="expert\nA\nB\nC\n")
    console = site.facilitator
    phones = [site.expert(study, code) for code in "ABC"]
    told, never_told, cut_off = phones
    _, projector = start_workshop(console, study)
    screens = [console, projector, *phones]
    press(console, "Next item")
    to_private_answers(console, "0", "80%")
    for phone in phones:
        join(phone)

    type_answer(told, "40%", "20%", "60%")
    expect_saved(question(told, "Your judgment"))
    die_before_replying(laptop, never_told)
    type_answer(never_told, "30%", "20%", "40%")
    expect(never_told.get_by_text(LOST_TOUCH)).to_be_visible()
    with laptop.down(screens):
        assert [code for code, *_ in laptop.stored_quartiles()] == ["A", "B"]
        type_answer(cut_off, "10%", "5%", "20%")
        press(console, "Reveal the answers")
        expect(console.get_by_text(NOT_SENT)).to_be_visible()

    for phone, median in zip(phones, ("40%", "30%", "10%"), strict=True):
        expect_saved(question(phone, "Your judgment"))
        expect(phone.get_by_label("Median probability")).to_have_value(median)
    for screen in (console, projector):
        expect(screen.get_by_text("3 of 3 have finished")).to_be_visible()
    for screen in screens:
        expect(screen.get_by_role("heading", name="Fault F1, Under ice")).to_be_visible()
        expect(screen.get_by_text("Between 0% and 80%")).to_be_visible()
    assert laptop.stored_quartiles() == [
        ("A", 0.2, 0.4, 0.6, ""),
        ("B", 0.2, 0.3, 0.4, ""),
        ("C", 0.05, 0.1, 0.2, ""),
    ]

    press(console, "Reveal the answers")
    press(console, "6. Consensus")
    for label, value in (("Lower quartile", "20%"), ("Median", "40%"), ("Upper quartile", "60%")):
        console.locator("#consensus").get_by_label(label).fill(value)
    press(console, "Put it to the room")
    told.get_by_label("I agree").check()
    press(told, "Record my vote")
    expect(told.get_by_text("Your vote is recorded")).to_be_visible()
    cut_off.get_by_label("I dissent").check()
    cut_off.get_by_label("Your reason").fill("Far too high")
    expect(never_told.get_by_label("I agree")).to_be_visible()
    expect(projector.get_by_text("Agree: 1. Dissent: 0.")).to_be_visible()
    console.get_by_label("Add a note").fill("Half a thought")
    with laptop.down(screens):
        press(cut_off, "Record my vote")
        expect(cut_off.get_by_text(NOT_SENT)).to_be_visible()

    press(cut_off, "Record my vote")
    press(console, "Add note")
    # As after a flat battery: all that it shows now comes from the database.
    never_told.reload()
    for screen in screens:
        expect(screen.get_by_text("Proposed: median 40%")).to_be_visible()
        expect(screen.get_by_text("Agree: 1. Dissent: 1.")).to_be_visible()
    expect(never_told.get_by_text("Half a thought")).to_be_visible()
    press(console, "Adopt as the consensus")
    expect(projector.get_by_text("Consensus: median 40%")).to_be_visible()
    go(console, "Decision")
    # 1 - ((1 - 0.4/4)(1 - 0.3/3))^2
    expect(console.get_by_role("row").filter(has_text="One season")).to_contain_text("34%")
