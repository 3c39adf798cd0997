import pytest
from django.urls import reverse

from tests.support.cast import text
from tests.support.studies import one

PLAN = {
    "name": "Short trip",
    "acceptable_loss": "10%",
    "m0-count": "1",
    "m0-l0-environment": "ice",
    "m0-l0-distance": "30",
}


def preview(cast, **changes):
    address = cast.facilitator.url("new_campaign")
    page = cast.facilitator.client.post(address, PLAN | changes, headers={"HX-Request": "true"})
    return text(page)


def test_the_loss_follows_the_plan_before_it_is_saved(cast):
    assert "is 15%, which is over the limit of 10%" in preview(cast)
    assert "is 5.0%, which is within the limit" in preview(cast, **{"m0-l0-distance": "15"})
    assert "is 11%" in preview(cast, clean_trials="50")
    assert "Mission 1, Length, in km: Write a number" in preview(cast, **{"m0-l0-distance": "far"})
    assert cast.study.campaigns.count() == 1


def test_legs_and_missions_are_added_and_removed_without_losing_what_was_typed(cast):
    form = cast.facilitator.post("new_campaign", **PLAN, change="add-0").context["form"]
    assert form["name"].value() == "Short trip"
    assert form["m0-l0-distance"].value() == "30"
    assert form["m0-l1-distance"].value() == ""
    second = {"m1-count": "4", "m1-l0-environment": "open", "m1-l0-distance": "12,5"}
    form = cast.facilitator.post("new_campaign", **PLAN | second, change="remove-0").context["form"]
    assert form["m0-count"].value() == "4"
    assert form["m0-l0-distance"].value() == "12,5"
    assert "m1-count" not in form.fields


def test_a_plan_is_saved_copied_and_compared(cast):
    cast.facilitator.post("new_campaign", **PLAN, monitoring="15", clean_trials="2,5; 4")
    cast.facilitator.post("copy_campaign", cast.pk("campaigns", "short_trip"))
    assert cast.study.campaigns.get(name="Short trip (copy)").clean_trials == [2.5, 4]
    assert one(cast.results(), "verdicts", campaign="short_trip")["loss"] == pytest.approx(0.1)
    table = cast.owner.get("campaigns", compare=["season", "short_trip"]).context["comparison"]
    assert table.headings == ["", "1. One season", "2. Short trip"]
    assert ["Under ice", "60 km", "30 km"] in table.rows


def test_the_monitoring_chart_marks_the_least_distance_or_says_that_none_does(cast):
    assert "It meets the limit from" in preview(cast)
    assert "It meets the limit with no monitoring" in preview(cast, acceptable_loss="90%")
    assert "No monitoring up to 30 km meets the limit" in preview(cast, acceptable_loss="0")


def test_the_owners_limit_decides_the_verdict_and_a_facilitator_cannot_change_it(cast):
    season = cast.pk("campaigns", "season")
    cast.results()
    home = text(cast.owner.client.get(reverse("home")))
    assert "One season Over the limit" in home
    assert "27% 46% 25% proposed" in home
    cast.owner.post("limit", season, limit="30%")
    assert "Over the limit" not in text(cast.owner.client.get(reverse("home")))
    laxer = PLAN | {"acceptable_loss": "99%", "m0-count": "2"}
    cast.facilitator.post("edit_campaign", season, **laxer)
    cast.results()
    page = cast.owner.client.get(reverse("home"))
    home = text(page)
    assert "Short trip Not shown to be within the limit" in home
    assert "27% 46% 30%" in home


@pytest.mark.parametrize(
    ("typed", "warned"), [("0.5", True), ("1", True), ("0.5%", False), ("1 in 200", False)]
)
def test_a_limit_without_its_percent_sign_is_read_back_with_a_warning(cast, typed, warned):
    page = cast.owner.post("limit", cast.pk("campaigns", "season"), limit=typed)
    assert (f"If you meant {typed}%, set it again" in text(page)) == warned
