"""The everyday pages of a study ten times the size of Autosub3, through HTTP."""

import http.client
from collections.abc import Iterator
from statistics import median

from benchmarks.scaling import repeated
from benchmarks.timing import EXAMPLES, Result, apart, laptop, seconds, wait_for

EVERYDAY = (
    "study",
    "faults",
    "fault",
    "missions",
    "experts",
    "workshops",
    "review",
    "review_panel",
    "review_pools",
    "review_fault",
    "fixes",
    "record_fixes",
    "results",
    "survival",
    "warnings",
    "scenarios",
    "campaigns",
    "campaign",
    "reports",
    "history",
)
FOR_EXPERTS = ("tasks", "task", "check")


def measure() -> dict[str, list[float]]:
    """The seconds that each of eight views of a page takes, by its route."""
    with laptop() as port:
        from django.test import Client
        from django.urls import reverse

        from elicitation.experts.actions import issue_link, panel_of
        from elicitation.questionnaire.actions import give_consent
        from reports.folder import read_study
        from reports.issuing.actions import request_report
        from reports.storage import import_study
        from riskweb.models import Job, User

        host = User.objects.create_user("host")
        study = import_study(repeated(read_study(EXAMPLES / "autosub3"), 10), host)
        expert = panel_of(study).earliest("pk")
        issue_link(study, host, expert)
        give_consent(expert, host)
        report = request_report(study, host, ["minimum"], issue=True)
        wait_for(lambda: not Job.objects.exclude(state="done").exists())

        fault = study.faults.earliest("pk")
        campaign = study.campaigns.earliest("pk")
        arguments: dict[str, list[object]] = {
            "fault": [fault.pk],
            "review_fault": [fault.pk],
            "task": ["loss", fault.pk],
            "report": [report.pk],
            "campaign": [campaign.pk],
        }
        connection = http.client.HTTPConnection("127.0.0.1", port)

        def time_page(route: str) -> list[float]:
            user = host
            if route in FOR_EXPERTS and expert.user:
                user = expert.user
            client = Client()
            client.force_login(user)
            headers = {
                "Cookie": f"riskweb_session={client.cookies['riskweb_session'].value}",
                "Accept-Encoding": "gzip",
            }

            def get() -> None:
                url = reverse(route, args=[study.pk, *arguments.get(route, ())])
                connection.request("GET", url, headers=headers)
                response = connection.getresponse()
                if response.status != 200 or not response.read():
                    raise RuntimeError(f"{route} answered {response.status}")

            return seconds(get, repeats=8)

        return {route: time_page(route) for route in (*EVERYDAY, "report", *FOR_EXPERTS)}


def run() -> Iterator[Result]:
    for route, times in apart(measure).items():
        first = times[0]
        usual = median(times[1:])
        yield Result(
            name=f"Ten times Autosub3, the page {route}",
            measured=f"{usual * 1000:.0f} ms (first view {first * 1000:.0f} ms)",
            target="under 200 ms",
            met=usual < 0.2,
        )
