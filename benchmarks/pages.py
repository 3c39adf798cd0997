"""The everyday pages of a study ten times the size of Autosub3, through HTTP."""

import http.client
from collections.abc import Iterator
from statistics import median

from benchmarks.scaling import repeated
from benchmarks.timing import EXAMPLES, Result, apart, laptop, seconds, wait_for

EVERYDAY = (
    *(
        "study",
        "faults",
        "fault",
        "missions",
        "experts",
        "workshops",
        "review",
        "review_pools",
        "review_fault",
        "fixes",
    ),
    *(
        "results",
        "survival",
        "warnings",
        "scenarios",
        "campaigns",
        "campaign",
        "reports",
        "history",
    ),
)
FOR_EXPERTS = ("tasks", "task", "check")


def measure() -> dict[str, list[float]]:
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
        issue_link(study, host, expert := panel_of(study).earliest("pk"))
        give_consent(expert, host)
        report = request_report(study, host, ["minimum"], issue=True)
        wait_for(lambda: not Job.objects.exclude(state="done").exists())
        fault, link = study.faults.earliest("pk").pk, http.client.HTTPConnection("127.0.0.1", port)
        needs: dict[str, list[object]] = {
            "fault": [fault],
            "review_fault": [fault],
            "task": ["loss", fault],
        }
        needs["report"] = [report.pk]
        needs["campaign"] = [study.campaigns.earliest("pk").pk]

        def times(route: str) -> list[float]:
            (client := Client()).force_login(
                expert.user if expert.user and route in FOR_EXPERTS else host
            )
            headers = {
                "Cookie": f"riskweb_session={client.cookies['riskweb_session'].value}",
                "Accept-Encoding": "gzip",
            }

            def get() -> None:
                link.request(
                    "GET", reverse(route, args=[study.pk, *needs.get(route, ())]), headers=headers
                )
                if (response := link.getresponse()).status != 200 or not response.read():
                    raise RuntimeError(f"{route} answered {response.status}")

            return seconds(get, 8)

        return {route: times(route) for route in (*EVERYDAY, "report", *FOR_EXPERTS)}


def run() -> Iterator[Result]:
    for route, (first, *later) in apart(measure).items():
        measured = f"{median(later) * 1000:.0f} ms (first view {first * 1000:.0f} ms)"
        yield Result(
            f"Ten times Autosub3, the page {route}", measured, "under 200 ms", median(later) < 0.2
        )
