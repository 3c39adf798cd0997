"""The pages that answer at a glance: the overview, an owner's home, and the planner."""

import re
from dataclasses import replace

import pytest
from django.urls import reverse

from reports.analysis import analyse
from reports.presentation.assessment import Assessment
from reports.presentation.gauges import gauges
from reports.presentation.verdicts import verdicts_of
from tests.support.cast import text
from tests.support.studies import small
from tests.support.trees import deployment, gate, open_psa


def share(place):
    return float(place.removesuffix("%")) / 100


@pytest.mark.parametrize(
    ("limit", "last_tick"), [(None, "50%"), (0.25, "50%"), (0.5, "60%"), (0.99, "100%")]
)
def test_a_gauge_puts_each_figure_where_its_axis_says(limit, last_tick):
    study = small(analysis='estimator = "kaplan_meier"\ndraws = 0')
    study = replace(study, campaigns=(replace(study.campaigns[0], acceptable_loss=limit),))
    (verdict,) = verdicts_of(Assessment(study, analyse(study)))
    (gauge,) = gauges([verdict])
    assert (gauge.ticks[0].label, gauge.ticks[-1].label) == ("0%", last_tick)
    end = share(last_tick)
    for tick in gauge.ticks:
        assert share(tick.at) * end == pytest.approx(share(tick.label), abs=1e-4)
    assert share(gauge.published.at) * end == pytest.approx(0.27, abs=0.005)
    assert share(gauge.check.at) * end == pytest.approx(0.46, abs=0.005)
    if limit is None:
        assert gauge.limit == ""
    else:
        assert share(gauge.limit) * end == pytest.approx(limit, abs=1e-4)


def test_the_set_up_list_leads_only_until_there_are_results(cast):
    before = text(cast.facilitator.get("study"))
    assert "1. Vehicle and unit" in before
    assert "Set-up, step by step" not in before
    cast.results()
    after = text(cast.facilitator.get("study"))
    order = [
        "Over the limit",
        "Needs attention",
        "What drives the risk",
        "The panel",
        "Set-up, step",
    ]
    assert sorted(order, key=after.index) == order


def test_each_matter_has_its_button_and_goes_once_it_is_seen_to(cast):
    def buttons():
        cast.results()
        return [matter.button for matter in cast.facilitator.get("study").context["matters"]]

    assert "Make a report" in buttons()
    cast.issue_report()
    assert "Make a report" not in buttons()
    cast.facilitator.post("copy_campaign", cast.pk("campaigns", "season"))
    cast.study.memberships.filter(role="owner").delete()
    assert buttons()[-2:] == ["Issue anew", "Invite an owner"]


def test_figures_that_are_out_of_date_are_marked_on_the_overview(cast):
    cast.results()
    cast.facilitator.post("copy_campaign", cast.pk("campaigns", "season"))
    page = cast.facilitator.get("study")
    assert "These results are out of date" in text(page)
    assert b'class="card flush stale"' in page.content


def test_a_study_with_no_log_shows_what_its_models_give(cast):
    cast.use(deployment(t=open_psa(gate("G", "or", "a", "b"), a=0.1, b=0.2))).results()
    page = text(cast.facilitator.get("study"))
    assert "What the models give" in page
    assert "28%" in page


def test_home_leads_with_the_newest_report_until_it_is_decided_on(cast):
    def awaiting():
        return cast.owner.client.get(reverse("home")).context["awaiting"]

    assert awaiting() == []
    cast.issue_report()
    cast.facilitator.post("copy_campaign", cast.pk("campaigns", "season"))
    newest = cast.issue_report()
    assert awaiting() == [newest]
    home = text(cast.owner.client.get(reverse("home")))
    assert home.index("Awaits your decision") < home.index("Your campaigns")
    assert cast.facilitator.client.get(reverse("home")).context["awaiting"] == []
    newest.decisions.create(owner=cast.owner.user, name="The owner", accepted=False)
    assert awaiting() == []


def test_the_planner_sets_the_plan_as_typed_beside_the_saved_ones(cast):
    cast.results()
    editor = cast.facilitator.get("edit_campaign", cast.pk("campaigns", "season"))
    typed = editor.context["form"].initial | {"m0-count": "1"}
    url = cast.facilitator.url("edit_campaign", cast.pk("campaigns", "season"))
    preview = cast.facilitator.client.post(url, typed, headers={"HX-Request": "true"})
    plan, saved = (row.gauge for row in preview.context["rows"])
    assert plan.ticks == saved.ticks
    assert share(plan.published.at) < share(saved.published.at)
    assert share(plan.check.at) < share(saved.check.at)


def test_the_warnings_that_the_overview_counts_lead_their_page(cast):
    cast.study.missions.update(estimated=True)
    cast.results()
    page = cast.facilitator.get("warnings")
    count = len(page.context["weighty"].rows)
    assert "These could change a decision" in text(page)
    assert any("estimate" in message for _, message in page.context["weighty"].rows)
    assert re.search(f" {count} warnings? could change", text(cast.facilitator.get("study")))


def test_a_query_that_its_expert_cannot_reach_needs_attention(cast):
    cast.query("A", "F1", "ice")
    cast.study.links.all().delete()
    cast.results()
    assert "1 expert cannot reply to a query" in text(cast.facilitator.get("study"))
    cast.expert("A")
    assert "cannot reply" not in text(cast.facilitator.get("study"))
