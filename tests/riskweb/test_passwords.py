"""Resetting and guessing passwords, and what an administrator does with accounts."""

import logging
import re

import pytest
from django.db.models import F
from django.test import Client
from django.urls import reverse

from riskweb.accounts import tokens
from riskweb.accounts.guessing import WINDOW
from riskweb.jobs.workers import run_waiting
from riskweb.logs import WithoutTokens
from riskweb.models import Attempt, User
from tests.support.cast import links_on, text
from tests.support.mail import mail_server
from tests.support.server import ACCOUNT

NEW = {"new_password1": "another pass phrase", "new_password2": "another pass phrase"}


@pytest.fixture
def inbox(settings):
    with mail_server(settings) as received:
        yield received


def sign_in(name, password, **meta):
    response = Client().post(reverse("sign_in"), {"username": name, "password": password}, **meta)
    return response.status_code


def test_a_forgotten_password_is_reset_once_by_email_which_ends_old_sessions_and_tokens(
    cast, inbox, client
):
    User.objects.filter(username="owner").update(email="owner@example.org")
    token = tokens.issue(cast.owner.user, "A script")
    known = text(client.post(reverse("forgotten"), {"account": "OWNER@example.org"}))
    unknown = text(client.post(reverse("forgotten"), {"account": "x"}))
    assert known == unknown
    ((recipients, message),) = inbox
    link = re.search(r"/link/\S+", message.get_content())[0]
    assert recipients == ["owner@example.org"]
    assert "Small study" in text(client.post(link, NEW, follow=True))
    assert Client().post(link, NEW).status_code == 404
    assert sign_in("owner", "pass phrase") == 200
    assert sign_in("owner", NEW["new_password1"]) == 302
    assert "Sign in" in text(cast.owner.get("campaigns"))
    assert tokens.owner_of(token) is None


def test_line_breaks_add_no_header_to_an_email(cast, inbox):
    cast.study.title = "Ice\r\nBcc: other@example.org"
    cast.study.save()
    cast.study.experts.filter(code="A").update(
        email="a@example.org", name="A\nBcc: other@example.org"
    )
    cast.facilitator.post("invite_expert", cast.pk("experts", "A"))
    run_waiting()
    ((recipients, message),) = inbox
    assert (recipients, message["Bcc"]) == (["a@example.org"], None)
    assert message["Subject"].endswith("Ice Bcc: other@example.org")


def test_guessing_one_password_is_limited_from_anywhere_and_the_limit_lapses(cast):
    assert {sign_in("Owner", "wrong", REMOTE_ADDR=f"127.0.0.{n}") for n in range(10)} == {200}
    assert sign_in("owner", "pass phrase") == 429
    assert sign_in("facilitator", "pass phrase") == 302
    Attempt.objects.update(at=F("at") - WINDOW)
    assert sign_in("owner", "pass phrase") == 302


def test_guessing_links_is_limited_by_the_address_that_the_proxy_heard(cast, settings):
    settings.PROXIES = 1
    link = cast.expert("A").link

    def status(url, forwarded):
        return Client().get(url, headers={"X-Forwarded-For": forwarded}).status_code

    assert {status(link, "127.0.0.2") for _ in range(40)} == {200}
    assert {status(f"/link/guess{n}/", f"127.0.1.{n}, 127.0.0.2") for n in range(30)} == {404}
    assert (status(link, "127.0.0.2"), status(link, "127.0.0.3")) == (429, 200)


def test_an_administrator_adds_resets_and_closes_accounts(cast):
    User.objects.filter(username="outsider").update(is_superuser=True)
    administrator = cast.outsider.client
    owner = reverse("manage_account", args=[cast.owner.user.pk])
    (invitation,) = links_on(administrator.post(reverse("accounts")))
    Client().post(invitation, ACCOUNT)
    assert not User.objects.get(username="first").is_superuser
    (reset,) = links_on(administrator.post(owner, {"do": "reset"}))
    Client().post(reset, NEW)
    assert sign_in("owner", NEW["new_password1"]) == 302
    administrator.post(owner, {"do": "close"})
    assert sign_in("owner", NEW["new_password1"]) == 200
    own = reverse("manage_account", args=[cast.outsider.user.pk])
    assert "needs an administrator" in text(administrator.post(own, {"do": "demote"}, follow=True))


def test_a_token_opens_nothing_once_its_account_is_inactive(cast):
    token = tokens.issue(cast.owner.user, "A script")
    User.objects.filter(username="owner").update(is_active=False)
    assert Client().get("/api/v1/", headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_changing_ones_address_or_password_needs_the_password(cast):
    details = {"name": "New name", "email": "new@example.org"}
    page = cast.owner.client.post(reverse("account"), details | {"old_password": "x"})
    assert "not your password" in text(page)
    cast.owner.client.post(reverse("account"), details | {"old_password": "pass phrase"})
    cast.owner.client.post(reverse("password"), NEW | {"old_password": "pass phrase"})
    assert User.objects.get(username="owner").email == details["email"]
    assert sign_in("owner", NEW["new_password1"]) == 302


def test_no_token_reaches_a_log_even_in_a_traceback(cast):
    link = cast.expert("A").link
    token = tokens.issue(cast.owner.user, "A script")
    formatters = [handler.formatter for handler in logging.root.handlers]
    (formatter,) = [found for found in formatters if isinstance(found, WithoutTokens)]
    failure = (ValueError, ValueError(token), None)
    record = logging.makeLogRecord({"msg": "Failed: %s", "args": (link,), "exc_info": failure})
    assert "Failed: /link/…/\nValueError: rw_…" in formatter.format(record)
