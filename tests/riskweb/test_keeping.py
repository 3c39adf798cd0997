"""Nothing is lost or done twice: archiving, the history, erasing a name, and repeated requests."""

import re

import pytest
from django.apps import apps

from reports.folder import read_zip
from riskweb.archives import unzip
from riskweb.models import Study
from tests.support.cast import text
from tests.support.room import Room
from tests.support.studies import TABLES, one, small


def test_an_archived_fault_leaves_the_figures_keeps_its_answers_and_comes_back(cast):
    expert = cast.expert("A")
    fault = cast.pk("faults", "F1")
    cast.facilitator.post("archive_fault", fault, reason="Entered twice")
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - 0.9**2)
    assert "Thruster stalled" not in text(expert.get("tasks"))
    exported = read_zip(cast.facilitator.get("export").content)
    assert (exported.faults[0].archived, len(exported.answers)) == ("Entered twice", 9)
    preview = cast.facilitator.upload(
        "import_answers", "expert,fault,environment,probability\nA,F1,ice,0.9\n"
    )
    assert "count for nothing: F1" in text(preview)
    cast.facilitator.post("archive_fault", fault, restore="")
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - 0.855**2)


def test_a_fault_that_a_workshop_has_still_to_judge_is_not_archived(cast):
    Room(cast)
    refused = cast.facilitator.post(
        "archive_fault", cast.pk("faults", "F1"), reason="Entered twice"
    )
    assert "has still to judge it" in text(refused)
    assert cast.study.faults.exclude(archived="").count() == 0


def test_an_archived_study_can_be_read_but_not_changed_until_it_is_restored(cast):
    expert = cast.expert("A")
    version = expert.page("F1").context["cards"][0].version
    cast.facilitator.post("archive_study")
    assert "is archived" in text(cast.facilitator.post("new_mission", code="M9", distance="5"))
    response = cast.facilitator.api("POST", "missions/", {"code": "M9", "distance": 5})
    assert response.status_code == 409
    response = expert.post(
        "save_answer", "loss", expert.fault("F1"), **version, probability="0.9", key=""
    )
    assert response.status_code == 423
    assert (cast.study.missions.count(), cast.pooled("F1", "open")) == (4, 0.01)
    assert "27%" in text(cast.owner.get("campaigns"))
    cast.facilitator.post("archive_study", restore="")
    cast.facilitator.post("new_mission", code="M9", distance="5")
    assert cast.study.missions.count() == 5


def test_the_history_says_who_changed_what_and_when(cast):
    cast.facilitator.post("mission", cast.pk("missions", "M1"), code="M1", distance="12")
    cast.owner.post("limit", cast.pk("campaigns", "season"), limit="30%")
    cast.expert("A").save("F1", "ice", probability="0.987")
    page = text(cast.facilitator.get("history", answers="yes"))
    assert re.search(r"20\d\d.{1,20} The facilitator Saved mission M1 Length: 12, was 10", page)
    assert "The owner Set the limit of One season Limit: 30%, was 25%" in page
    assert "A answered on Fault F1" in page
    assert "987" not in page


def stored_values(model):
    """Every value in a model's table, as bytes, with any zip unpacked."""
    for row in model.objects.values_list():
        for value in row:
            stored = bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
            if stored.startswith(b"PK\3\4"):
                stored = b"".join(unzip(stored, "").values())
            yield stored


def test_an_erased_expert_is_nowhere_but_in_reports_already_issued(cast, blank_pdfs):
    cast.use(small(judgments=TABLES["judgments"].replace("A,", "Zebedee,")))
    expert = cast.expert("Zebedee")
    pk = cast.pk("experts", "Zebedee")
    cast.facilitator.post(
        "expert", pk, name="Zebedee Invented", email="zebedee@example.org", form="direct"
    )
    expert.post("welcome", consent="on", named="True", experience="Zebedee's ten seasons")
    expert.save("F1", "ice", probability="0.5", confidence=3)
    cast.query("Zebedee", "F2", "ice")
    cast.facilitator.upload(
        "import_answers", "expert,fault,environment,probability\nZebedee,F1,ice,0.1\n"
    )
    report = cast.issue_report()
    cast.facilitator.post("new_report", campaigns="season", paper="a4")
    cast.facilitator.post("erase_expert", pk)

    assert cast.pooled("F1", "ice") == pytest.approx(0.4)
    assert not cast.study.jobs.exclude(state="done")
    assert expert.client.post(expert.link).status_code == 404
    assert list(cast.study.reports.values_list("pdf_sha256", flat=True)) == [report.pdf_sha256]
    for model in set(apps.get_models()) - {type(report)}:
        for stored in stored_values(model):
            assert b"zebedee" not in stored.lower(), model


def test_an_erased_expert_who_comes_back_in_a_sheet_is_recognised(cast):
    cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    page = cast.facilitator.upload("import_answers", TABLES["judgments"])
    assert "B is new, but answers just as E1 did" in text(page)


@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("copy_study", {"title": "Copy", "answers": "keep"}),
        ("copy_campaign", {}),
        ("workshops", {"title": "Day one"}),
        ("new_question", {"text": "How deep?", "true_value": "5", "scale": "uniform"}),
        ("invite_member", {"role": "owner"}),
    ],
)
def test_a_double_click_changes_nothing_twice_but_the_same_form_shown_again_does(
    cast, route, fields
):
    arguments = []
    if route == "copy_campaign":
        arguments.append(cast.pk("campaigns", "season"))

    def changes_after(showing):
        cast.facilitator.post(route, *arguments, csrfmiddlewaretoken=showing, **fields)
        return sum(study.changes.count() for study in Study.objects.all())

    assert changes_after("first") == changes_after("first") < changes_after("second")
