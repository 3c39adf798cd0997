"""Run as a module, it fills the data folder with every kind of page, and prints who may open which."""

import json

import django
from django.test.utils import setup_test_environment

from riskweb import environment
from tests.support.networks import ICE_SCENARIO
from tests.support.studies import small
from tests.support.trees import gate, open_psa

CHAIN = '[chain]\nstart = "deck"\nsuccess = "back"\n[[path]]\nid = "first_try"\nstates = ["deck", "back"]'


def pages():
    """Each as its name, its address and its visitor."""
    from django.urls import reverse

    from riskweb.jobs.workers import run_waiting
    from riskweb.models import Study
    from tests.riskweb.test_access import RULES
    from tests.support.cast import Cast
    from tests.support.furnished import furnish
    from tests.support.room import Room

    cast = Cast().use(
        small(
            more=ICE_SCENARIO + CHAIN,
            mitigations="fault,action,probability,trials\nF1,New seal,0.9,3\n",
            transitions="from,to,probability\ndeck,lost,tree:hoist\ndeck,back,rest\n",
            quartiles="expert,kind,item,lower,q1,median,q3,upper\nA,event,e,0,0.1,0.2,0.3,0.4\n",
            others={"trees/hoist.xml": open_psa(gate("G", "or", "e", "f"), e=None, f=0.01)},
        )
    )
    expert, arguments = furnish(cast)
    cast.query("A", "F2", "ice")
    run_waiting()
    people = {"facilitator": cast.facilitator, "owner": cast.owner, "expert": expert}
    for route, allowed in RULES.items():
        yield (
            route,
            people[min(allowed)].url(route, *arguments.get(route, ())) + "?node=trust",
            people[min(allowed)],
        )
    yield "overview", expert.url("study"), cast.facilitator
    yield "ice scenario", expert.url("scenario", cast.pk("scenarios", "pack")), cast.owner
    yield "judged tree", expert.url("tree", cast.pk("trees", "hoist")), cast.owner
    yield "undecided report", expert.url("report", cast.issue_report().pk), cast.owner
    for form in ("forced_choice", "quartiles"):
        yield (
            form,
            expert.url("task", "loss", expert.fault("F1")),
            cast.expert(form[0].upper(), form),
        )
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
        yield route, reverse(route), cast.owner
    yield from (
        (name, reverse("help", args=[name]), cast.owner) for name in ("tutorial", "api", "glossary")
    )
    yield from ((route, reverse(route), cast.stranger) for route in ("sign_in", "forgotten"))
    yield from ((url.split("/")[1], url, cast.stranger) for url in (expert.link, "/nowhere/"))

    for step in ("answering", "consensus"):
        room = Room(cast.use(small()))
        room.open()
        room.answer(phone := room.join("A"), "0.2", "0.4", "0.6", reason="No way up")
        if step == "consensus":
            room.do("step", value=4)
            room.do("step", value=6)
            room.agree("0.2", "0.4", "0.6")
        for route, person in (
            ("console", cast.facilitator),
            ("projector", cast.facilitator),
            ("phone", phone),
        ):
            yield f"{route} {step}", person.url(route, room.pk), person
    run_waiting()
    Study.objects.filter(pk=cast.study.pk).update(revision=10_000)
    yield "stale results", cast.owner.url("campaign", cast.pk("campaigns", "season")), cast.owner


def is_page(url, person):
    response = person.client.get(url)
    return response.content.startswith(b"<!DOCTYPE") and response.status_code != 405


if __name__ == "__main__":
    environment.prepare()
    django.setup()
    setup_test_environment()
    from django.core.management import call_command

    call_command("migrate", verbosity=0)
    found = [
        (
            name,
            url,
            cookie.value if (cookie := person.client.cookies.get("riskweb_session")) else "",
        )
        for name, url, person in list(pages())
        if is_page(url, person)
    ]
    print(json.dumps(found))
