"""Markup, a formula and a line break in every text column, followed wherever that text goes."""

import csv
import html
import io
import json
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from django.apps import apps
from django.db.models import CharField, TextField
from django.utils.safestring import mark_safe
from openpyxl import load_workbook

from riskweb.archives import unzip
from riskweb.backups.tables import APPS
from riskweb.jobs.workers import run_waiting
from riskweb.pdf import render_pdf
from riskweb.studies.history import record
from tests.riskweb.test_access import RULES
from tests.support.furnished import furnish
from tests.support.studies import pdf_pages

HOSTILE = "=1+1 <zz>'\"$x$ &lt;"
# What Riskweb itself chooses, and the ids that tie rows together.
NOT_TYPED = [
    "code",
    "password",
    "username",
    "digest",
    "purpose",
    "role",
    "kind",
    "state",
    "holder",
    "key",
    "form",
    "outcome",
    "mark",
    "asks",
    "reveals",
    "item",
    "revises",
    "network",
    "target",
    "definition",
    "scale",
    "holds",
    "paper",
    "sha256",
    "pdf_sha256",
    "code_fingerprint",
    "archived",
    "location",
    "email",
    "start",
    "success",
]


def is_typed(field):
    is_text = isinstance(field, CharField | TextField)
    return is_text and field.name not in NOT_TYPED and not field.choices


def poison():
    for model in apps.get_models():
        if model._meta.app_label not in APPS:
            continue
        for field in filter(is_typed, model._meta.fields):
            for pk in model.objects.values_list("pk", flat=True):
                value = f"{HOSTILE} {pk}"
                if isinstance(field, TextField):
                    value += "\nSecond line"
                model.objects.filter(pk=pk).update(**{field.name: value})


def cells_of(content):
    for sheet in load_workbook(io.BytesIO(content)):
        for row in sheet:
            yield from row


def check_file(name, content):
    if name.endswith(".xlsx"):
        assert all(cell.data_type != "f" for cell in cells_of(content)), name
    elif name.endswith(".csv"):
        for row in csv.reader(io.StringIO(content.decode())):
            assert not any(cell.startswith("=") for cell in row), name
    elif name.endswith(".zip"):
        for inner_name, inner_content in unzip(content, name).items():
            check_file(inner_name, inner_content)
    elif name.endswith(".pdf"):
        assert HOSTILE in pdf_pages(content)[0], name


@pytest.mark.slow
def test_users_text_stays_text_in_pages_charts_pdfs_spreadsheets_and_file_names(cast):
    expert, arguments = furnish(cast)
    facilitator = cast.facilitator
    name = json.dumps(HOSTILE)
    facilitator.post(
        "new_tree",
        name="cable",
        label=HOSTILE,
        outline=f"{name}: OR\n <zz>a = 0.1 # {HOSTILE}\n b = 0.2",
    )
    facilitator.post("mission", cast.pk("missions", "M1"), code=HOSTILE, distance="10")
    facilitator.post(
        "fault",
        cast.pk("faults", "F1"),
        code=HOSTILE,
        mission=cast.pk("missions", HOSTILE),
        description="x",
    )
    facilitator.post(
        "fix", cast.pk("faults", HOSTILE), action="x", probability="0.5", trials=0, recurrences=0
    )
    cast.query("A", "F2", "ice")
    cast.study.experts.filter(code="B").update(code=HOSTILE)
    poison()
    record(cast.study, None, HOSTILE, note=["", HOSTILE])
    facilitator.post("request_record", *arguments["request_record"], paper="a4")
    report = cast.issue_report()
    run_waiting()
    assert report.job.state == "done", report.job.error
    cast.owner.post("decide", report.pk, accepted="accept", comment=HOSTILE)
    for route in ("report", "report_pdf", "report_workbook", "report_zip"):
        arguments[route] = [report.pk]
    arguments["decision_pdf"] = [report.decisions.get().pk]
    arguments["tree"] = [cast.pk("trees", "cable")]

    people = {"facilitator": facilitator, "owner": cast.owner, "expert": expert}
    shown = 0
    for route, allowed in RULES.items():
        response = people[min(allowed)].get(route, *arguments.get(route, ()), node="trust")
        assert response.status_code in (200, 405), route
        disposition = response.get("Content-Disposition")
        if disposition:
            file_name = re.fullmatch(r'attachment; filename="([\w-]+\.\w+)"', disposition)[1]
            check_file(file_name, response.content)
        elif response["Content-Type"].startswith("text/html"):
            page = response.content.decode()
            assert "<zz>" not in page, route
            if HOSTILE in html.unescape(page):
                shown += 1
            for figure in re.findall(r'data-figure="([^"]*)"', page):
                assert "<zz>" not in json.dumps(json.loads(html.unescape(figure))), route
    assert shown > 60


def test_a_pdf_fetches_nothing_even_if_markup_got_through(tmp_path, settings):
    asked = []

    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "own.css").write_text("p::after { content: 'fetched' }")
    (tmp_path / "bare.html").write_text("<title>Bare</title><p>Words</p>{{ markup }}")
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [tmp_path]}]
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        markup = f'<img src="http://127.0.0.1:{server.server_port}/a.png">'
        markup += f'<link rel="stylesheet" href="{(tmp_path / "own.css").as_uri()}">'
        content = render_pdf("bare.html", {"markup": mark_safe(markup)})
        server.shutdown()
    assert asked == []
    assert "fetched" not in pdf_pages(content)[0]
