from datetime import timedelta

from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from riskweb.accounts.links import first_account_token
from riskweb.models import Link, User
from tests.support.cast import links_on, text
from tests.support.server import ACCOUNT


def test_the_first_account_needs_the_link_which_works_once_and_opens_the_examples(db, client):
    call_command("load_examples")
    stale = reverse("link", args=[first_account_token()])
    link = reverse("link", args=[first_account_token()])
    assert client.post(stale, ACCOUNT).status_code == 404
    assert client.get(link).status_code == 200
    page = client.post(link, ACCOUNT | {"password1": "short", "password2": "short"})
    assert "too short" in text(page)
    assert not User.objects.exists()

    assert "Autosub3 under Pine Island Glacier" in text(client.post(link, ACCOUNT, follow=True))
    assert Client().post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert first_account_token() is None


def test_signing_in_and_out(cast, client):
    page = client.post(reverse("sign_in"), {"username": "owner", "password": "wrong"})
    assert "do not match" in text(page)
    right = {"username": "owner", "password": "pass phrase"}
    assert "Small study" in text(client.post(reverse("sign_in"), right, follow=True))
    client.post(reverse("sign_out"))
    assert client.get(reverse("home")).url.startswith(reverse("sign_in"))


def test_an_invitation_gives_one_person_one_role(cast, client):
    (link,) = links_on(cast.facilitator.post("invite_member", role="owner"))
    client.post(link, ACCOUNT)
    memberships = User.objects.get(username="first").memberships
    assert list(memberships.values_list("study", "role")) == [(cast.study.pk, "owner")]
    assert cast.outsider.client.post(link).status_code == 404


def test_an_existing_account_can_accept_and_a_revoked_invitation_cannot_be_used(cast):
    (revoked,) = links_on(cast.facilitator.post("invite_member", role="facilitator"))
    cast.facilitator.post("revoke_invitation", Link.objects.get().pk)
    assert cast.outsider.client.post(revoked).status_code == 404
    (link,) = links_on(cast.facilitator.post("invite_member", role="facilitator"))
    cast.outsider.client.post(link)
    assert cast.outsider.get("faults").status_code == 200


def test_a_study_cannot_lose_its_last_facilitator_but_an_owner_can_be_removed(cast):
    page = cast.facilitator.post("change_roles", cast.facilitator.user.pk, roles="owner")
    assert "needs a facilitator" in text(page)
    cast.facilitator.post("change_roles", cast.owner.user.pk)
    assert cast.facilitator.get("faults").status_code == 200
    assert cast.owner.get("campaigns").status_code == 404


def test_opening_an_experts_link_signs_nobody_in_until_the_button_is_pressed(cast):
    link = cast.expert("A").link
    scanner = cast.stranger
    assert "Start" in text(scanner.client.get(link))
    assert "Sign in" in text(scanner.get("tasks"))
    scanner.client.post(link)
    assert "Your questions" in text(scanner.get("tasks"))


def test_links_are_stored_hashed_and_expire(cast, client):
    link = cast.expert("A").link
    token = link.split("/")[2]
    assert token not in repr(list(Link.objects.values()))
    assert token not in repr(list(cast.study.changes.values()))
    Link.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert client.post(link).status_code == 404


def test_a_removed_facilitator_cannot_come_back_by_their_own_invitation(cast):
    (link,) = links_on(cast.facilitator.post("invite_member", role="facilitator"))
    cast.facilitator.post("change_roles", cast.owner.user.pk, roles="facilitator")
    cast.owner.post("change_roles", cast.facilitator.user.pk)
    assert cast.facilitator.client.post(link).status_code == 404
