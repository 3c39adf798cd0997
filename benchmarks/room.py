"""A full room on `riskweb serve` with SQLite: 100 phones polling, and 50 of them saving."""

import http.client
import random
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlencode

from benchmarks.timing import laptop

PHONES, SAVERS, SECONDS = 100, 50, 30
# As static/live.js polls. An expert saves as fast as they could type three numbers.
POLL_EVERY, SAVE_EVERY = 1.0, 5.0
_CSRF = "a" * 32


@dataclass
class Load:
    saves: list[float] = field(default_factory=list)
    polls: list[float] = field(default_factory=list)
    acknowledged: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    lost: int = 0


@dataclass(frozen=True)
class Phone:
    session: str
    poll_url: str
    save_url: str
    version: dict[str, str]


def measure() -> Load:
    with laptop() as port:
        from elicitation.models import Answer

        phones, load = _seat_the_room(), Load()
        with ThreadPoolExecutor(PHONES + SAVERS) as threads:
            work = [threads.submit(_poll, port, phone, load) for phone in phones]
            work += [threads.submit(_save, port, phone, load) for phone in phones[:SAVERS]]
        load.errors += [repr(each.exception()) for each in work if each.exception()]
        load.lost = (
            len(load.acknowledged) - Answer.objects.filter(key__in=load.acknowledged).count()
        )
    return load


def _seat_the_room() -> list[Phone]:
    """Autosub3, so that the worker has a real analysis to repeat after every save."""
    from django.test import Client
    from django.urls import reverse

    from elicitation.experts.actions import add_experts, issue_link
    from elicitation.inputs import Quantity
    from elicitation.questionnaire.actions import give_consent
    from elicitation.workshops import leading, planning, room
    from elicitation.workshops.pulse import pulse_url
    from riskweb.models import Study, User

    study, host = Study.objects.earliest("pk"), User.objects.create_user("host")
    workshop = planning.create_workshop(study, host, "Benchmark")
    planning.add_items(workshop, host, {Quantity("loss", "384_1", "ice_shelf"): ""})
    leading.set_room(workshop, host, current=workshop.items.latest("position").pk)
    leading.set_bounds(workshop, host, workshop.stage + 1, 0, 1)
    item, phones = workshop.items.latest("position"), []
    poll = pulse_url(workshop, for_phone=True)
    for expert in add_experts(
        study, host, [(f"Expert {number}", "") for number in range(PHONES)], "quartiles"
    ):
        issue_link(study, host, expert)
        give_consent(expert, host)
        room.note_presence(workshop, host, expert)
        client, user = Client(), User.objects.get(pk=expert.user_id or 0)
        client.force_login(user)
        version = {
            "expert": user.username,
            "form": "quartiles",
            "round": str(item.rounds[-1]),
            "lower": "0",
            "upper": "1",
        }
        save = reverse("save_estimate", args=[study.pk, workshop.pk, item.pk])
        phones.append(Phone(client.cookies["riskweb_session"].value, poll, save, version))
    return phones


def _timed(
    link: http.client.HTTPConnection, phone: Phone, url: str, body: str | None, times: list[float]
) -> int:
    headers = {
        "Cookie": f"riskweb_session={phone.session}; riskweb_csrf={_CSRF}",
        "X-CSRFToken": _CSRF,
    }
    start = time.perf_counter()
    link.request(
        "POST" if body else "GET",
        url,
        body,
        headers | {"Content-Type": "application/x-www-form-urlencoded"},
    )
    response = link.getresponse()
    response.read()
    times.append(time.perf_counter() - start)
    return response.status


def _poll(port: int, phone: Phone, load: Load) -> None:
    link, end = (
        http.client.HTTPConnection("127.0.0.1", port, timeout=30),
        time.monotonic() + SECONDS,
    )
    time.sleep(random.Random(phone.version["expert"]).uniform(0, POLL_EVERY))
    while time.monotonic() < end:
        if (status := _timed(link, phone, phone.poll_url, None, load.polls)) != 200:
            load.errors.append(f"poll: {status}")
        time.sleep(POLL_EVERY)


def _save(port: int, phone: Phone, load: Load) -> None:
    link, end = (
        http.client.HTTPConnection("127.0.0.1", port, timeout=30),
        time.monotonic() + SECONDS,
    )
    chance, seen = random.Random(phone.session), ""
    time.sleep(chance.uniform(0, SAVE_EVERY))
    while time.monotonic() < end:
        key, points = str(uuid.uuid4()), sorted(chance.uniform(0.01, 0.99) for _ in range(3))
        fields = phone.version | dict(zip(("q1", "median", "q3"), map(str, points), strict=True))
        if (
            status := _timed(
                link,
                phone,
                phone.save_url,
                urlencode(fields | {"key": key, "seen": seen}),
                load.saves,
            )
        ) == 200:
            load.acknowledged.append(seen := key)
        else:
            load.errors.append(f"save: {status}")
        time.sleep(chance.uniform(0.5, 1.5) * SAVE_EVERY)
