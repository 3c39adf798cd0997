import re

from django.test import Client
from django.urls import reverse

from riskweb.models import Token


def new_token(person):
    page = person.client.post(reverse("tokens"), {"name": "A script"})
    return re.search(r"rw_[\w-]+", page.content.decode())[0]


def status_with(token):
    headers = {"Authorization": f"Bearer {token}"}
    return Client().get("/api/v1/studies/", headers=headers).status_code


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(cast):
    token = new_token(cast.owner)
    assert status_with(token) == 200
    secret = token.removeprefix("rw_")
    assert secret not in repr(list(Token.objects.values()))
    assert secret not in cast.owner.client.get(reverse("tokens")).content.decode()
    cast.owner.client.post(reverse("revoke_token", args=[Token.objects.get().pk]))
    assert status_with(token) == 401


def test_guessing_tokens_is_limited(cast):
    assert [status_with(f"rw_{guess}") for guess in range(31)] == [401] * 30 + [429]


def test_a_browser_needs_its_csrf_token_and_a_program_does_not(cast):
    browser = Client(enforce_csrf_checks=True)
    url = "/api/v1/studies/"
    body = {"title": "New", "vehicle": "Testsub"}
    browser.force_login(cast.owner.user)
    assert browser.post(url, body, "application/json").status_code == 403
    headers = {"Authorization": f"Bearer {new_token(cast.owner)}"}
    program = Client(enforce_csrf_checks=True)
    assert program.post(url, body, "application/json", headers=headers).status_code == 201
