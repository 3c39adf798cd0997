"""The standing cast of the tests that go through HTTP."""

import html
import json
import re
import uuid
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from elicitation.experts.actions import issue_link
from reports.results.current import current
from reports.storage import import_study
from riskweb.jobs.workers import run_waiting
from riskweb.models import Role, User
from tests.support.studies import as_bytes, one, small

# A snapshot is immutable, so every cast can import the same one.
_small_study = cache(small)


def text(response):
    """A page's words, without its markup."""
    without_tags = re.sub(r"<[^>]*>", " ", response.content.decode())
    return " ".join(html.unescape(without_tags).split())


def links_on(response):
    return re.findall(r'readonly value="http://[^/]+(/link/[^"]+)"', response.content.decode())


def forms_on(response):
    """Each form's method, and the names of its fields."""
    found = []
    for opening, body in re.findall(r"<form(.*?)>(.*?)</form>", response.content.decode(), re.S):
        method = "post" if 'method="post"' in opening else "get"
        found.append((method, set(re.findall(r'\sname="([^"]*)"', body))))
    return found


class Person:
    def __init__(self, study, user=None):
        self.study = study
        self.user = user
        self.client = Client()
        if user:
            self.client.force_login(user)

    def url(self, route, *arguments):
        return reverse(route, args=[self.study.pk, *arguments])

    def get(self, route, *arguments, **query):
        return self.client.get(self.url(route, *arguments), query, follow=True)

    def post(self, route, *arguments, **data):
        return self.client.post(self.url(route, *arguments), data, follow=True)

    def send(self, route, *arguments, **data):
        """Post a form that must redirect, and save the time of fetching the page after it."""
        response = self.client.post(self.url(route, *arguments), data)
        assert response.status_code == 302, text(response)

    def api(self, method, path="", body=None, **options):
        """Call a path in the study, or with a leading slash any other.

        A body that holds a file is sent as a form.
        """
        url = path
        if not path.startswith("/"):
            url = f"/api/v1/studies/{self.study.pk}/{path}"
        if isinstance(body, dict) and "file" in body:
            return self.client.post(url, body, **options)
        content = "" if body is None else json.dumps(body)
        return self.client.generic(method, url, content, "application/json", **options)

    def submit(self, page, **changes):
        """Send the form on a page with all that it shows, but for these changes."""
        shown = {field.html_name: field.value() for field in page.context["form"]}
        wanted = shown | changes
        fields = {name: value for name, value in wanted.items() if value not in (None, False)}
        return self.client.post(page.wsgi_request.get_full_path(), fields, follow=True)

    def upload(self, route, content, name="log.csv"):
        """Returns the preview page."""
        return self.post(route, file=SimpleUploadedFile(name, as_bytes(content)))

    def choose(self, preview, **choices):
        """Send choices as a form on the preview does. Returns the new preview."""
        address = preview.wsgi_request.get_full_path()
        return self.client.post(address, {"choose": "", **choices}, follow=True)

    def answer_preview(self, preview, **choices):
        """With the choices in the address."""
        return self.client.get(preview.request["PATH_INFO"], choices)

    def apply(self, preview):
        address = f"{preview.request['PATH_INFO']}?{preview.request.get('QUERY_STRING', '')}"
        fields = {"fingerprint": preview.context["plan"].fingerprint}
        return self.client.post(address, fields, follow=True)


class Expert(Person):
    def fault(self, code):
        return self.study.faults.get(code=code).pk

    def page(self, fault, kind="loss", **query):
        return self.get("task", kind, self.fault(fault), **query)

    def save(self, fault, environment, kind="loss", **fields):
        """As the page's script does, building on whatever the page shows."""
        cards = self.page(fault, kind).context["cards"]
        versions = {card.version["environment"]: card.version for card in cards}
        sent = versions[environment] | {"key": uuid.uuid4()} | fields
        return self.post("save_answer", kind, self.fault(fault), **sent)


class Cast:
    def __init__(self):
        self.users = {}
        for name in ("facilitator", "owner", "outsider"):
            self.users[name] = User.objects.create_user(
                name, name=f"The {name}", password="pass phrase"
            )
        self.use(_small_study())

    def use(self, snapshot):
        """Go on with a new study."""
        self.study = import_study(snapshot, self.users["facilitator"])
        self.study.memberships.create(user=self.users["owner"], role=Role.OWNER)
        self.facilitator = Person(self.study, self.users["facilitator"])
        self.owner = Person(self.study, self.users["owner"])
        self.outsider = Person(self.study, self.users["outsider"])
        self.stranger = Person(self.study)
        return self

    def pk(self, things, code):
        return getattr(self.study, things).get(code=code).pk

    def expert(self, code, form="direct", consent=True):
        """An expert who has come by their link; added to the panel if they are not on it."""
        row, _ = self.study.experts.get_or_create(code=code, defaults={"form": form})
        person = Expert(self.study)
        token = issue_link(self.study, self.users["facilitator"], row)
        person.link = reverse("link", args=[token])
        person.client.post(person.link)
        if consent:
            person.send("welcome", consent="on", named="False")
        return person

    def results(self):
        """Let the worker catch up."""
        run_waiting()
        self.study.refresh_from_db()
        state = current(self.study)
        assert not state.stale, state.job.error
        return state.assessment.results

    def pooled(self, fault, environment, group="all"):
        pool = one(self.results(), "pools", fault=fault, environment=environment, group=group)
        return pool["value"]

    def query(self, expert, fault, environment):
        about = {"kind": "loss", "item": fault, "environment": environment, "form": "direct"}
        return self.facilitator.post("send_query", expert=expert, **about)

    def issue_report(self, **fields):
        usual = {"campaigns": "season", "paper": "a4", "issue": ""}
        self.facilitator.post("new_report", **usual | fields)
        run_waiting()
        return self.study.reports.first()
