"""The main path in Firefox. It runs only when it is named; see docs/limits.md."""

from reports.folder import study_zip
from tests.support.firefox import firefox
from tests.support.server import ACCOUNT, serve
from tests.support.studies import small
from tests.support.visitor import Visitor

UNDER_ICE = "//section[h2='Under ice']"


def button(name):
    return f"//button[normalize-space()='{name}']"


def link(name):
    return f"//a[contains(normalize-space(), '{name}')]"


def label(words):
    return f"//label[contains(normalize-space(), '{words}')]"


def answer_under_ice(browser, invitation, fault, probability):
    browser.open(invitation)
    browser.click(button("Start"))
    browser.click(label("I agree"))
    browser.click(label("No, use only a code"))
    browser.click(button("Continue"))
    browser.click(link("Skip to the questions"))
    browser.click(link(fault))
    browser.type(f"{UNDER_ICE}//input[contains(@name, 'probability')]", probability)
    browser.click(UNDER_ICE + label("Fair"))
    browser.find(f"{UNDER_ICE}//*[@role='status'][contains(., 'Saved.')]")


def sign_in(browser, url):
    browser.open(f"{url}/sign-in/")
    browser.type("//input[@name='username']", ACCOUNT["username"])
    browser.type("//input[@name='password']", ACCOUNT["password1"])
    browser.click(button("Sign in"))
    browser.find(button("Sign out"))


def test_an_experts_answer_is_saved_and_moves_the_facilitators_chart(tmp_path):
    with serve(tmp_path) as server:
        facilitator = Visitor(server.url).first_account(server.first_link)
        study = facilitator.upload(study_zip(small()))
        seat = facilitator.api(f"{study}experts/", {"name": "Invented expert"})
        invitation = facilitator.api(f"{study}experts/{seat['id']}/link/", {})["url"]
        with firefox(tmp_path / "geckodriver.log") as browser:
            answer_under_ice(browser, invitation, "Fault F1", "0.8")

        with firefox(tmp_path / "geckodriver.log") as browser:
            sign_in(browser, server.url)
            browser.open(f"{server.url}/{study}campaigns/")
            browser.click(link("One season"))
            # F1's pool goes from 0.2 to 0.4, so the loss is 1 - ((1 - 0.4/4)(1 - 0.3/3))².
            browser.find("//*[contains(text(), 'in this campaign is 34%')]")
            width, height = browser.size("//figure//*[@class='point']")
            assert width > 0
            assert height > 0
        assert "Traceback" not in server.output
