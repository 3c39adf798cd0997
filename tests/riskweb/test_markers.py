"""Every route and file, as everyone, searched for the words in a study's private fields.

Who may see each word is stated here, apart from the code. A new route is walked without being
listed, once `furnish` gives its arguments.
"""

from collections import defaultdict

import pytest
from django.db import models
from django.urls import NoReverseMatch, get_resolver, reverse

from elicitation.models import Answer, Clarification, Expert, Query, Vote
from elicitation.workshops.pulse import pulse_url
from reports.analysis.results import COLUMNS
from riskweb.jobs.workers import run_waiting
from tests.riskweb.test_access import route_names
from tests.support.furnished import furnish
from tests.support.markers import mark, markers_in

FACILITATOR = "facilitator"
OWNER = "owner"
# The expert whose words these are, and two others. Only C is in the workshop.
B = "B"
A = "A"
C = "C"
WHO_SEES = {
    "name": {FACILITATOR, B},
    "email": {FACILITATOR},
    "experience": {FACILITATOR, OWNER, B},
    "interests": {FACILITATOR, OWNER, B},
    "willingname": {FACILITATOR, OWNER, C},
    "willingemail": {FACILITATOR},
    "willingexperience": {FACILITATOR, OWNER, C},
    "willinginterests": {FACILITATOR, OWNER, C},
    "reason": {FACILITATOR, OWNER, B},
    "message": {FACILITATOR, B},
    "unanswered": {FACILITATOR, B},
    # As it was asked, before the facilitator reworded it for everyone.
    "reworded": {FACILITATOR},
    "question": {FACILITATOR, OWNER, A, B, C},
    "reply": {FACILITATOR, OWNER, A, B, C},
    "revealed": {FACILITATOR, OWNER, B, C},
    "dissent": {FACILITATOR, OWNER, B},
    "unrevealed": {FACILITATOR, B},
    "unread": {FACILITATOR},
}
# These need a secret, or are files of the program's own.
NOT_WALKED = {
    "link",
    "plotly",
    "font",
    "help",
    "help_image",
    "manage_account",
    "revoke_token",
    "pulse",
}
WITH_A_QUERY = {
    "history",
    "review",
    "review_panel",
    "review_pools",
    "review_groups",
    "results",
    "survival",
}


def test_every_field_of_an_experts_words_is_marked(cast):
    mark(cast)
    for model in (Expert, Answer, Query, Clarification, Vote):
        for field in model._meta.fields:
            is_text = isinstance(field, models.CharField | models.TextField)
            if is_text and field.name not in ("code", "form", "outcome", "mark"):
                marked = model.objects.filter(**{f"{field.name}__startswith": "Zq"})
                assert marked.exists(), field


def variants(route, arguments, ids):
    """The route's arguments, with each id and each table in the place of the one given."""
    if route.endswith("table") and route.startswith("api:"):
        return [[*arguments[:-1], table] for table in COLUMNS]
    found = [arguments]
    for place, argument in enumerate(arguments):
        if isinstance(argument, int):
            found += [[*arguments[:place], pk, *arguments[place + 1 :]] for pk in ids]
    return found


def addresses(study, arguments):
    ids = set()
    for things in (study.experts, study.faults, study.reports, study.workshops):
        ids.update(things.values_list("pk", flat=True))
    found = {pulse_url(workshop, for_phone=True) for workshop in study.workshops.all()}
    for route in set(route_names(get_resolver().url_patterns)) - NOT_WALKED - {"api:unknown"}:
        for given in variants(route, arguments.get(route, []), ids):
            try:
                address = reverse(route, args=[study.pk, *given])
            except NoReverseMatch:
                address = reverse(route)
            found.add(address)
            if route in WITH_A_QUERY:
                found.add(f"{address}?environment=ice&answers=yes")
    return sorted(found)


def walk(people, urls, seen):
    for role, person in people.items():
        for url in urls:
            response = person.client.get(url)
            assert response.status_code < 500, (role, url)
            headers = str(response.headers).encode()
            for name in markers_in(response.getvalue()) | markers_in(headers):
                seen[name].setdefault(role, url)


@pytest.mark.slow
def test_each_private_word_reaches_those_who_may_see_it_and_nobody_else(cast):
    shy, willing, room = mark(cast)
    cast.facilitator.post("request_record", room.pk, paper="a4")
    other, arguments = furnish(cast)
    cast.owner.post("new_report", campaigns="season", paper="a4", full="on")
    run_waiting()
    cast.outsider.user.is_superuser = True
    cast.outsider.user.save()
    people = {
        FACILITATOR: cast.facilitator,
        OWNER: cast.owner,
        A: other,
        B: shy,
        C: willing,
        "administrator": cast.outsider,
        "stranger": cast.stranger,
    }
    urls = addresses(cast.study, arguments)
    seen = defaultdict(dict)
    walk(people, urls, seen)
    # And with the room back at the item that it has revealed.
    room.do("go", item=room.workshop.items.get(quantity__item="F2").pk)
    walk(people, [url for url in urls if "workshops" in url], seen)

    leaks = []
    for name, first_seen_at in seen.items():
        for role, url in first_seen_at.items():
            if role not in WHO_SEES.get(name, ()):
                leaks.append(f"{role} sees {name} at {url}")
    assert not leaks, "\n".join(leaks)
    assert {name: set(roles) for name, roles in seen.items()} == WHO_SEES
