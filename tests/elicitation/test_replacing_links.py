"""A facilitator who leaves may still hold the experts' links."""

import pytest
from django.test import Client
from django.urls import reverse

from riskweb.models import Role
from tests.support.cast import Person, links_on, text

OFFER = "may still hold"


@pytest.fixture
def leaver(cast):
    cast.study.memberships.create(user=cast.outsider.user, role=Role.FACILITATOR)
    return cast.outsider


def remove(cast, leaver, roles=()):
    return cast.facilitator.post("change_roles", leaver.user.pk, roles=roles)


@pytest.mark.parametrize("roles", [[], ["owner"]])
def test_replacing_is_offered_at_once_and_ends_the_old_links_and_sessions(cast, leaver, roles):
    expert = cast.expert("A")
    expert.save("F1", "ice", probability="0.5", confidence=3)
    offer = remove(cast, leaver, roles)
    assert OFFER in text(offer)
    assert [str(listed) for listed in offer.context["experts"]] == ["A"]
    assert expert.get("tasks").resolver_match.url_name == "tasks"

    (new_link,) = links_on(cast.facilitator.post("replace_links", replace=""))
    assert Client().post(expert.link).status_code == 404
    assert expert.get("tasks").resolver_match.url_name != "tasks"
    returning = Person(cast.study)
    returning.client.post(new_link)
    assert returning.get("tasks").resolver_match.url_name == "tasks"
    assert cast.pooled("F1", "ice") == pytest.approx(0.4)
    assert OFFER not in text(cast.facilitator.get("experts"))

    # Sent again, it must not end the links that have just been handed out.
    assert links_on(cast.facilitator.post("replace_links", replace="again")) == []
    assert Client().post(new_link).status_code == 302


def test_the_offer_stands_until_it_is_declined(cast, leaver):
    expert = cast.expert("A")
    remove(cast, leaver)
    # A new link leaves the old one working.
    cast.facilitator.post("invite_expert", cast.pk("experts", "A"))
    for page in ("study", "experts", "people"):
        assert OFFER in text(cast.facilitator.get(page))
    assert OFFER not in text(cast.owner.get("study"))
    assert OFFER not in text(cast.facilitator.post("replace_links", keep=""))
    assert Client().post(expert.link).status_code == 302


def test_those_who_stay_are_told_when_a_facilitator_leaves_by_themselves(cast, leaver):
    cast.expert("A")
    leaver.post("change_roles", leaver.user.pk)
    assert OFFER in text(cast.facilitator.get("study"))


def test_and_when_a_facilitators_account_is_closed(cast, leaver):
    cast.expert("A")
    cast.owner.user.is_superuser = True
    cast.owner.user.save()
    cast.owner.client.post(reverse("manage_account", args=[leaver.user.pk]), {"do": "close"})
    assert OFFER in text(cast.facilitator.get("study"))


def test_nothing_is_offered_for_an_owner_or_for_links_made_since(cast, leaver):
    assert OFFER not in text(remove(cast, leaver))
    cast.expert("A")
    assert OFFER not in text(remove(cast, cast.owner))
    assert OFFER not in text(cast.facilitator.get("experts"))
