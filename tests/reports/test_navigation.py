"""A few groups of pages, with the parts that a study does not use out of the way."""

from django.test import Client
from django.urls import reverse

from tests.support.trees import deployment, gate, open_psa


def labels(person, route, *arguments):
    """The groups, the current group's pages, and those under More. A star marks the current."""
    navigation = person.get(route, *arguments).context["navigation"]
    found = []
    for tabs in (navigation.groups, navigation.pages, navigation.unused):
        found.append(", ".join(tab.label + "*" * tab.current for tab in tabs))
    return found


def test_a_facilitator_has_the_groups_in_the_order_of_the_work(cast):
    assert labels(cast.facilitator, "expert", cast.pk("experts", "A")) == [
        "Overview, Fault log, Experts*, Review, Results, Decision, Settings",
        "Panel*, Who has answered, Rounds, Import answers",
        "Workshops, Calibration, Weights",
    ]


def test_an_unused_part_shows_while_it_is_open_and_once_it_is_used(cast):
    assert "Workshops*" in labels(cast.facilitator, "workshops")[1]
    assert "Workshops" in labels(cast.facilitator, "experts")[2]
    cast.study.workshops.create(title="The first")
    assert "Workshops" in labels(cast.facilitator, "experts")[1]


def test_an_owner_is_offered_only_what_there_is_to_read(cast):
    assert labels(cast.owner, "survival") == [
        "Results*, Decision",
        "Pooled values, Survival*, Warnings",
        "",
    ]


def test_results_of_a_study_with_no_log_open_on_its_models(cast):
    cast.use(deployment(t=open_psa(gate("G", "or", "a", "b"), a=0.1, b=0.2)))
    groups = cast.owner.get("reports").context["navigation"].groups
    assert groups[0].url == cast.owner.url("deployment")


def test_the_typeface_is_served_to_anyone_and_only_in_its_weights(db):
    assert Client().get(reverse("font", args=[600])).content[:4] == b"\0\1\0\0"
    assert Client().get(reverse("font", args=[500])).status_code == 404


def test_a_preview_belongs_with_what_it_imports(cast):
    for route, group in {"import_log": "Fault log", "import_answers": "Experts"}.items():
        groups = cast.facilitator.upload(route, b"a,b\n1,2").context["navigation"].groups
        assert [tab.label for tab in groups if tab.current] == [group]
