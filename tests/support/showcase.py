"""Run as a module, it fills the data folder with every kind of page, and prints who may open which.

Whatever needs Django's models is imported late, once Django is set up.
"""

import json
from typing import Any, NamedTuple

import django
from django.core.management import call_command
from django.test.utils import setup_test_environment
from django.urls import reverse

from riskweb import environment
from tests.support.networks import ICE_SCENARIO
from tests.support.studies import small
from tests.support.trees import gate, open_psa

CHAIN = """\
[chain]
start = "deck"
success = "back"
[[path]]
id = "first_try"
states = ["deck", "back"]
"""


class Visit(NamedTuple):
    name: str
    url: str
    person: Any


def pages():
    """A visit to each kind of page."""
    from riskweb.jobs.workers import run_waiting
    from riskweb.models import Study
    from tests.support.cast import Cast
    from tests.support.furnished import furnish

    study = small(
        more=ICE_SCENARIO + CHAIN,
        mitigations="fault,action,probability,trials\nF1,New seal,0.9,3\n",
        transitions="from,to,probability\ndeck,lost,tree:hoist\ndeck,back,rest\n",
        quartiles="expert,kind,item,lower,q1,median,q3,upper\nA,event,e,0,0.1,0.2,0.3,0.4\n",
        others={"trees/hoist.xml": open_psa(gate("G", "or", "e", "f"), e=None, f=0.01)},
    )
    cast = Cast().use(study)
    expert, arguments = furnish(cast)
    cast.query("A", "F2", "ice")
    run_waiting()
    yield from _every_route(cast, expert, arguments)
    yield from _other_states(cast, expert)
    yield from _outside_studies(cast, expert)
    yield from _workshop_screens(cast, "answering")
    yield from _workshop_screens(cast, "consensus")

    run_waiting()
    Study.objects.filter(pk=cast.study.pk).update(revision=10_000)
    campaign = cast.owner.url("campaign", cast.pk("campaigns", "season"))
    yield Visit("stale results", campaign, cast.owner)


def _every_route(cast, expert, arguments):
    from tests.riskweb.test_access import RULES

    people = {"facilitator": cast.facilitator, "owner": cast.owner, "expert": expert}
    for route, allowed in RULES.items():
        person = people[min(allowed)]
        url = person.url(route, *arguments.get(route, ()))
        yield Visit(route, f"{url}?node=trust", person)


def _other_states(cast, expert):
    owner = cast.owner
    yield Visit("overview", owner.url("study"), cast.facilitator)
    yield Visit("ice scenario", owner.url("scenario", cast.pk("scenarios", "pack")), owner)
    yield Visit("judged tree", owner.url("tree", cast.pk("trees", "hoist")), owner)
    yield Visit("undecided report", owner.url("report", cast.issue_report().pk), owner)
    task = expert.url("task", "loss", expert.fault("F1"))
    yield Visit("forced_choice", task, cast.expert("F", "forced_choice"))
    yield Visit("quartiles", task, cast.expert("Q", "quartiles"))


def _outside_studies(cast, expert):
    cast.owner.user.is_superuser = True
    cast.owner.user.save()
    for route in (
        "home",
        "new_study",
        "import_study",
        "account",
        "password",
        "tokens",
        "accounts",
        "manual",
    ):
        yield Visit(route, reverse(route), cast.owner)
    for name in ("tutorial", "api", "glossary"):
        yield Visit(name, reverse("help", args=[name]), cast.owner)
    for route in ("sign_in", "forgotten"):
        yield Visit(route, reverse(route), cast.stranger)
    yield Visit("link", expert.link, cast.stranger)
    yield Visit("nowhere", "/nowhere/", cast.stranger)


def _workshop_screens(cast, step):
    from tests.support.room import Room

    room = Room(cast.use(small()))
    room.open()
    phone = room.join("A")
    room.answer(phone, "0.2", "0.4", "0.6", reason="No way up")
    if step == "consensus":
        room.do("step", value=4)
        room.do("step", value=6)
        room.agree("0.2", "0.4", "0.6")
    viewers = {"console": cast.facilitator, "projector": cast.facilitator, "phone": phone}
    for route, person in viewers.items():
        yield Visit(f"{route} {step}", person.url(route, room.pk), person)


def is_page(url, person):
    response = person.client.get(url)
    return response.content.startswith(b"<!DOCTYPE") and response.status_code != 405


def _session_of(person):
    cookie = person.client.cookies.get("riskweb_session")
    return cookie.value if cookie else ""


def main():
    environment.prepare()
    django.setup()
    setup_test_environment()
    call_command("migrate", verbosity=0)
    # Every study is in its final state before any page is tried.
    visits = list(pages())
    found = []
    for visit in visits:
        if is_page(visit.url, visit.person):
            found.append((visit.name, visit.url, _session_of(visit.person)))
    print(json.dumps(found))


if __name__ == "__main__":
    main()
