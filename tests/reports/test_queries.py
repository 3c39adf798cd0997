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


def counts(cast, times):
    study = repeated(small(mitigations="fault,action,probability\nF1,New seal,0.9\n"), times)
    study = replace(
        study,
        answers=tuple(
            replace(a, expert=a.expert + "x" * n) for n in range(times) for a in study.answers
        ),
        people=tuple(replace(p, id=p.id + "x" * n) for n in range(times) for p in study.people),
        campaigns=tuple(
            replace(c, id=f"c{n}", name=f"Plan {n}") for n in range(times) for c in study.campaigns
        ),
    )
    expert = cast.use(study).expert("A")
    for campaign in study.campaigns:
        cast.facilitator.post("new_report", campaigns=campaign.id, paper="a4", issue="")
    cast.study.jobs.filter(kind="report").update(state="failed")
    cast.results()
    fault, campaign = cast.pk("faults", "F1"), cast.pk("campaigns", "c0")
    needs = {
        "review_fault": [fault],
        "fault": [fault],
        "campaign": [campaign],
        "task": ["loss", fault],
    }
    urls = {
        route: expert.url(route, *needs.get(route, ()))
        for route in (*PAGES, *EVERYDAY, *FOR_EXPERTS)
    }
    found = {}
    for route, url in (
        urls | {f"api {name}": f"/api/v1/studies/{cast.study.pk}/{name}/" for name in LISTS}
    ).items():
        with CaptureQueriesContext(connection) as queries:
            assert (expert if route in FOR_EXPERTS else cast.facilitator).client.get(
                url
            ).status_code == 200, route
        found[route] = len(queries)
    return found


def test_query_counts_do_not_grow_with_faults_experts_campaigns_or_reports(cast):
    assert counts(cast, 2) == counts(cast, 4)
