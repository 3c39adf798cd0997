"""A consensus that the room did not stand behind still counts, and the owner is told.

In the small study the pool of F1 under ice is 0.2. The consensus here has the mean 0.1.
"""

import pytest
from django.urls import reverse

from reports.analysis import analyse
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.summary import Summary
from reports.presentation.verdicts import verdicts_of
from tests.support.cast import text
from tests.support.studies import one, pdf_pages, plan, results_of, small, warnings_of
from tests.support.trees import gate, open_psa

QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper,round\n"
AGENDA = "workshop,kind,item,environment,lower,upper,step,rounds,revealed,outcome\n"
VOTES = "workshop,kind,item,environment,expert,agrees,reason\n"
AGAINST = "Half or more of the votes stand against the consensus on fault F1 in Under ice (2 of 2)"


def settled(*votes, about="loss,F1,ice"):
    """The tables of a workshop with a consensus on `about`, on which A, B and so on voted."""
    rows = []
    for expert, agrees in zip("ABCD", votes, strict=False):
        rows.append(f"W1,{about},{expert},{agrees},Invented\n")
    return {
        "quartiles": QUARTILES + f"consensus,{about},0,0.05,0.1,0.15,0.2,2\n",
        "workshops": "workshop,title\nW1,Ice workshop\n",
        "agenda": AGENDA + f"W1,{about},0,0.2,6,2,1,consensus\n",
        "votes": VOTES + "".join(rows),
    }


def decisive(**tables):
    return warnings_of(results_of(**tables), level="decision", campaign="season")


@pytest.mark.parametrize(
    ("votes", "level", "words"),
    [
        (("no", "no"), "decision", AGAINST),
        (("no", "yes", "no", "yes"), "decision", "fault F1 in Under ice (2 of 4)"),
        ((), "decision", "Nobody voted on the consensus on fault F1 in Under ice"),
        (("no", "yes", "yes"), "note", "fault F1 in Under ice (1 of 3)"),
    ],
)
def test_a_disputed_consensus_counts_with_a_warning_that_names_it(votes, level, words):
    results = results_of(**settled(*votes))
    pool = one(results, "pools", fault="F1", environment="ice", group="all")
    assert pool["value"] == pytest.approx(0.1)
    (warning,) = [row for row in results.rows("warnings") if "consensus" in row["message"]]
    assert (warning["level"], warning["campaign"]) == (level, "season")
    assert words in warning["message"]


def test_a_unanimous_consensus_and_one_from_no_workshop_have_no_warning():
    assert "consensus" not in warnings_of(results_of(**settled("yes", "yes")))
    assert "consensus" not in warnings_of(results_of(quartiles=settled()["quartiles"]))


def test_votes_say_nothing_of_a_later_consensus_or_of_one_that_was_withdrawn():
    for later in ("0,0.06,0.1,0.14,0.2", ",,,,"):
        tables = settled("no", "no")
        tables["quartiles"] += f"consensus,loss,F1,ice,{later},3\n"
        assert "consensus" not in warnings_of(results_of(**tables))


def test_an_agenda_that_names_no_rounds_still_gives_its_votes():
    tables = settled("no", "no")
    tables["agenda"] = "workshop,kind,item,environment,outcome\nW1,loss,F1,ice,consensus\n"
    assert AGAINST in decisive(**tables)


def test_dissent_follows_a_fix_a_repeat_and_a_combined_environment():
    fix = settled("no", about="mitigation,F1,")
    assert "consensus on the fix of fault F1 (1 of 1)" in decisive(**fix)

    faults = "fault,mission,description,repeats\nF1,,,\nF2,M2,,\nF3,M3,,\nF4,M1,,F1\n"
    assert AGAINST in decisive(faults=faults, **settled("no", "no"))
    assert "fix of fault F1" in decisive(faults=faults, **fix)

    both = '[[environment]]\nid = "both"\nname = "Both"\ncombines = ["ice", "open"]'
    assert AGAINST in decisive(more=both, campaign=plan(("both", 30)), **settled("no", "no"))


@pytest.mark.parametrize(
    "changes",
    [
        {"campaign": plan(("open", 30))},
        {"analysis": 'group = "wary"', "groups": "environment,group,expert\nice,wary,B\n"},
    ],
)
def test_a_verdict_that_does_not_rest_on_it_is_left_alone_but_the_study_is_warned(changes):
    study = small(**changes, **settled("no", "no"))
    results = analyse(study)
    assert AGAINST in warnings_of(results, level="decision", campaign="")
    (verdict,) = verdicts_of(Assessment(study, results))
    assert "votes" not in " ".join(verdict.warnings)


def test_dissent_on_an_event_shows_beside_the_deployment_and_not_beside_a_campaign():
    study = small(
        more='[chain]\nstart = "deck"\nsuccess = "back"',
        transitions="from,to,probability\ndeck,lost,tree:hoist\ndeck,back,rest\n",
        others={"trees/hoist.xml": open_psa(gate("G", "or", "e", "f"), e=None, f=0.01)},
        **settled("no", "no", about="event,e,"),
    )
    assessment = Assessment(study, analyse(study))
    assert "the event e (2 of 2)" in warnings_of(assessment.results, level="decision")
    assert "the event e (2 of 2)" in " ".join(Deployment(assessment).warnings)
    assert "votes" not in " ".join(verdicts_of(assessment)[0].warnings)


def test_a_crowded_first_page_never_leaves_dissent_out():
    more = ""
    for number in range(6):
        keys = plan(("ice", 30), acceptable_loss=0.001)
        more += f'[[campaign]]\nid = "c{number}"\nname = "Plan {number}"\n{keys}\n'
    study = small(campaign=plan(("open", 30)), more=more, **settled("no", "no"))
    assessment = Assessment(study, analyse(study))
    summary = Summary(assessment, verdicts_of(assessment))
    assert AGAINST in " ".join(summary.first_page_warnings)


@pytest.mark.slow
def test_the_owner_sees_dissent_wherever_the_verdict_is(cast):
    cast.use(small(**settled("no", "no")))
    report = cast.issue_report()
    owner = cast.owner
    for page in (
        owner.get("campaign", cast.pk("campaigns", "season")),
        owner.get("campaigns"),
        owner.get("report", report.pk),
    ):
        assert "Consensus disputed" in text(page)
        assert AGAINST in text(page)
    assert "Consensus disputed" in text(owner.client.get(reverse("home")))
    assert AGAINST in pdf_pages(owner.get("report_pdf", report.pk).content)[0]
    api = owner.client.get(f"/api/v1/studies/{cast.study.pk}/results/warnings/")
    assert AGAINST in api.text


@pytest.mark.slow
def test_the_record_of_a_decision_states_the_dispute(cast):
    cast.use(small(**settled("no", "no")))
    report = cast.issue_report()
    decided = {"accepted": True, "comment": "Invented"}
    assert cast.owner.api("POST", f"reports/{report.pk}/decision/", decided).status_code == 200
    address = f"/studies/{cast.study.pk}/reports/decisions/{report.decisions.get().pk}.pdf"
    assert AGAINST in " ".join(pdf_pages(cast.owner.client.get(address).content))
