"""A full room on `riskweb serve` with SQLite: 100 phones polling, and 50 of them saving."""

import http.client
import random
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlencode

from benchmarks.timing import laptop

PHONES = 100
SAVERS = 50
SECONDS = 30
# As static/live.js polls.
POLL_EVERY = 1.0
# As fast as an expert could type three numbers.
SAVE_EVERY = 5.0
# Sooner than an analysis ends, so that the worker never rests.
EDIT_EVERY = 0.5
_CSRF = "a" * 32


@dataclass
class Load:
    """The seconds that each request took, and the keys of the saves that were acknowledged."""

    saves: list[float] = field(default_factory=list)
    polls: list[float] = field(default_factory=list)
    acknowledged: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    lost: int = 0


@dataclass(frozen=True)
class Phone:
    """`version` holds the form's fields that are the same in every save."""

    session: str
    poll_url: str
    save_url: str
    version: dict[str, str]


def measure() -> Load:
    with laptop() as port:
        from elicitation.models import Answer

        phones = _seat_the_room()
        load = Load()
        with ThreadPoolExecutor(PHONES + SAVERS + 1) as threads:
            work = [threads.submit(_keep_the_worker_busy)]
            work += [threads.submit(_poll, port, phone, load) for phone in phones]
            work += [threads.submit(_save, port, phone, load) for phone in phones[:SAVERS]]
        for future in work:
            error = future.exception()
            if error:
                load.errors.append(repr(error))
        stored_count = Answer.objects.filter(key__in=load.acknowledged).count()
        load.lost = len(load.acknowledged) - stored_count
    return load


def _seat_the_room() -> list[Phone]:
    """Autosub3, so that the worker has a real analysis to repeat."""
    from django.test import Client
    from django.urls import reverse

    from elicitation.experts.actions import add_experts, issue_link
    from elicitation.inputs import Quantity
    from elicitation.questionnaire.actions import give_consent
    from elicitation.workshops import leading, planning, room
    from elicitation.workshops.pulse import pulse_url
    from riskweb.models import Study, User

    study = Study.objects.earliest("pk")
    host = User.objects.create_user("host")
    workshop = planning.create_workshop(study, host, "Benchmark")
    quantity = Quantity(kind="loss", item="384_1", environment="ice_shelf")
    planning.add_items(workshop, host, {quantity: ""})
    leading.set_room(workshop, host, current=workshop.items.latest("position").pk)
    leading.set_bounds(workshop, host, stage=workshop.stage + 1, lower=0, upper=1)
    item = workshop.items.latest("position")
    poll_url = pulse_url(workshop, for_phone=True)
    save_url = reverse("save_estimate", args=[study.pk, workshop.pk, item.pk])

    people = [(f"Expert {number}", "") for number in range(PHONES)]
    phones = []
    for expert in add_experts(study, host, people, "quartiles"):
        issue_link(study, host, expert)
        give_consent(expert, host)
        room.note_presence(workshop, host, expert)
        user = User.objects.get(pk=expert.user_id or 0)
        client = Client()
        client.force_login(user)
        session = client.cookies["riskweb_session"].value
        version = {
            "expert": user.username,
            "form": "quartiles",
            "round": str(item.rounds[-1]),
            "lower": "0",
            "upper": "1",
        }
        phones.append(Phone(session=session, poll_url=poll_url, save_url=save_url, version=version))
    return phones


def _keep_the_worker_busy() -> None:
    """An unrevealed answer starts no analysis, so someone edits the study meanwhile."""
    from riskweb.models import Study
    from riskweb.studies.history import locked, record

    study = Study.objects.earliest("pk")
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        with locked(study):
            record(study, None, "Edited the study")
        time.sleep(EDIT_EVERY)


def _timed(
    connection: http.client.HTTPConnection,
    phone: Phone,
    url: str,
    body: str | None,
    times: list[float],
) -> int:
    """Make one request, add its seconds to `times`, and return its status."""
    method = "POST" if body else "GET"
    headers = {
        "Cookie": f"riskweb_session={phone.session}; riskweb_csrf={_CSRF}",
        "X-CSRFToken": _CSRF,
        "Content-Type": "application/x-www-form-urlencoded",
    }
    start = time.perf_counter()
    connection.request(method, url, body, headers)
    response = connection.getresponse()
    response.read()
    times.append(time.perf_counter() - start)
    return response.status


def _poll(port: int, phone: Phone, load: Load) -> None:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    end = time.monotonic() + SECONDS
    chance = random.Random(phone.version["expert"])
    time.sleep(chance.uniform(0, POLL_EVERY))
    while time.monotonic() < end:
        status = _timed(connection, phone, phone.poll_url, None, load.polls)
        if status != 200:
            load.errors.append(f"poll: {status}")
        time.sleep(POLL_EVERY)


def _save(port: int, phone: Phone, load: Load) -> None:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    end = time.monotonic() + SECONDS
    chance = random.Random(phone.session)
    last_key = ""
    time.sleep(chance.uniform(0, SAVE_EVERY))
    while time.monotonic() < end:
        key = str(uuid.uuid4())
        points = [chance.uniform(0.01, 0.99) for _ in range(3)]
        q1, median, q3 = sorted(points)
        answer = {"q1": q1, "median": median, "q3": q3, "key": key, "seen": last_key}
        body = urlencode(phone.version | answer)
        status = _timed(connection, phone, phone.save_url, body, load.saves)
        if status == 200:
            load.acknowledged.append(key)
            last_key = key
        else:
            load.errors.append(f"save: {status}")
        time.sleep(chance.uniform(0.5, 1.5) * SAVE_EVERY)
