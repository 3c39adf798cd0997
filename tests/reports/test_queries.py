"""A larger study takes no more queries to show."""

from dataclasses import replace

from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.pages import EVERYDAY, FOR_EXPERTS
from benchmarks.scaling import repeated
from tests.support.furnished import PAGES
from tests.support.studies import small

LISTS = (
    "faults",
    "missions",
    "experts",
    "answers",
    "campaigns",
    "reports",
    "jobs",
    "results/pools",
)


def larger_study(times):
    """So many times the faults, the experts and the campaigns."""
    study = repeated(small(mitigations="fault,action,probability\nF1,New seal,0.9\n"), times)
    answers = []
    people = []
    campaigns = []
    for copy in range(times):
        suffix = "x" * copy
        answers += [replace(answer, expert=answer.expert + suffix) for answer in study.answers]
        people += [replace(person, id=person.id + suffix) for person in study.people]
        campaigns += [replace(plan, id=f"c{copy}", name=f"Plan {copy}") for plan in study.campaigns]
    return replace(study, answers=tuple(answers), people=tuple(people), campaigns=tuple(campaigns))


def counts(cast, times):
    study = larger_study(times)
    expert = cast.use(study).expert("A")
    for campaign in study.campaigns:
        cast.facilitator.post("new_report", campaigns=campaign.id, paper="a4", issue="")
    cast.study.jobs.filter(kind="report").update(state="failed")
    cast.results()
    fault = cast.pk("faults", "F1")
    campaign = cast.pk("campaigns", "c0")
    needs = {
        "review_fault": [fault],
        "fault": [fault],
        "campaign": [campaign],
        "task": ["loss", fault],
    }
    urls = {}
    for route in (*PAGES, *EVERYDAY, *FOR_EXPERTS):
        urls[route] = expert.url(route, *needs.get(route, ()))
    for name in LISTS:
        urls[f"api {name}"] = f"/api/v1/studies/{cast.study.pk}/{name}/"
    found = {}
    for route, url in urls.items():
        person = expert if route in FOR_EXPERTS else cast.facilitator
        with CaptureQueriesContext(connection) as queries:
            assert person.client.get(url).status_code == 200, route
        found[route] = len(queries)
    return found


def test_query_counts_do_not_grow_with_faults_experts_campaigns_or_reports(cast):
    assert counts(cast, 2) == counts(cast, 4)
