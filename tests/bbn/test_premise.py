"""A revising network is trusted only once the facilitator says that its premise is met."""

from dataclasses import replace

import pytest

from bbn import built_in
from bbn.files import write_network
from bbn.storage import load_scenarios
from reports.folder import read_zip, study_zip
from reports.storage import take_snapshot
from reports.studies.actions import copy_study
from riskweb.archives import unzip
from tests.support.cast import text
from tests.support.networks import ICE_SCENARIO
from tests.support.studies import one, pdf_pages, plan, refusal, results_of, small, warnings_of

CONFIRMED = ICE_SCENARIO + "premise_confirmed = true\n"
FROM_OPEN_WATER = ICE_SCENARIO.replace('revises = "ice"', 'revises = "open"')
CREW = '[[scenario]]\nid = "crew"\nname = "Crew"\nnetwork = "human_autonomy"\n'
IN_PACK = plan(("pack", 30), acceptable_loss=0.2)
REFERENCE = "ship's ice class LU7, ice thickness 2m and ice concentration 50%"
UNCONFIRMED = "The facilitator must confirm this premise"


def premise_warnings(results):
    rows = results.rows("warnings")
    return [(row["campaign"], row["level"]) for row in rows if UNCONFIRMED in row["message"]]


def with_own_network(scenario, **changes):
    """The small study, whose campaign rests on a copy of the sea-ice network."""
    network = replace(built_in.network("sea_ice"), name="own", **changes)
    files = {"networks/own.toml": write_network(network)}
    return small(
        analysis="draws = 0",
        more=scenario.replace("sea_ice", "own"),
        campaign=IN_PACK,
        others=files,
    )


def is_confirmed(cast):
    return load_scenarios(cast.study, code="pack")[0].premise_confirmed


def history(cast):
    return list(cast.study.changes.values_list("summary", flat=True))


def page(cast, route="scenario_premise"):
    return cast.facilitator.get(route, cast.pk("scenarios", "pack"))


def edit_ice(cast, **changes):
    form = cast.facilitator.get("environment", cast.pk("environments", "ice"))
    cast.facilitator.submit(form, **changes)


def put(cast, omit=(), **changes):
    path = f"scenarios/{cast.pk('scenarios', 'pack')}/"
    body = cast.facilitator.api("GET", path).json() | changes
    sent = {key: value for key, value in body.items() if key not in omit}
    response = cast.facilitator.api("PUT", path, sent)
    assert response.status_code == 200, response.json()
    assert response.json()["premise_confirmed"] == is_confirmed(cast)


@pytest.fixture
def unconfirmed(cast):
    return cast.use(with_own_network(ICE_SCENARIO))


@pytest.fixture
def confirmed(cast):
    return cast.use(with_own_network(CONFIRMED))


def test_open_water_makes_ice_look_safe_and_the_verdict_is_warned():
    from_ice = results_of(more=ICE_SCENARIO, campaign=IN_PACK)
    from_open_water = results_of(more=FROM_OPEN_WATER, campaign=IN_PACK)
    assert one(from_open_water, "verdicts")["loss"] < one(from_ice, "verdicts")["loss"] / 2
    assert premise_warnings(from_open_water) == [("season", "decision")]
    assert f"judged Open water for {REFERENCE}" in warnings_of(from_open_water, level="decision")


def test_a_combined_environment_is_warned_once():
    both = '[[environment]]\nid = "both"\nname = "Both"\ncombines = ["open", "pack"]\n'
    for campaign in (plan(("both", 30)), plan(("both", 30), ("pack", 20))):
        results = results_of(more=ICE_SCENARIO + both, campaign=campaign)
        assert premise_warnings(results) == [("season", "decision")]


def test_a_scenario_that_no_campaign_uses_gets_a_note():
    assert premise_warnings(results_of(more=ICE_SCENARIO + CREW)) == [("", "note")]
    assert premise_warnings(results_of(more=CONFIRMED)) == []


def test_confirming_takes_away_that_warning_and_not_the_networks_flaws():
    results = results_of(more=CONFIRMED, campaign=IN_PACK)
    assert premise_warnings(results) == []
    assert "whose tables have known flaws" in warnings_of(results, level="decision")


@pytest.mark.parametrize(("scenario", "written"), [(ICE_SCENARIO, False), (CONFIRMED, True)])
def test_the_key_is_written_only_when_true(scenario, written):
    study = small(more=scenario)
    assert (b"premise_confirmed" in unzip(study_zip(study), "study.zip")["study.toml"]) == written
    assert read_zip(study_zip(study)) == study


def test_a_folder_that_misuses_the_key_is_refused():
    assert "Only a scenario that revises" in refusal(small, more=CREW + "premise_confirmed = true")
    assert "Write true or false" in refusal(small, more=ICE_SCENARIO + 'premise_confirmed = "no"')


def test_the_facilitator_compares_confirms_and_withdraws(unconfirmed):
    cast = unconfirmed
    form = page(cast)
    assert "Ice thickness 2m" in text(form)
    assert "The brief of Under ice No way up." in text(form)
    assert b"checked" not in form.content
    assert "Tick the box" in text(cast.facilitator.submit(form))
    assert not is_confirmed(cast)

    for _ in range(2):
        cast.facilitator.submit(form, confirmed="on")
    change = cast.study.changes.get(summary="Confirmed the premise of the scenario pack")
    assert (change.actor, change.details["brief"]) == (cast.facilitator.user, "No way up.")
    assert premise_warnings(cast.results()) == []
    shown = text(page(cast, "scenario"))
    premise = f"the experts judged Under ice for {REFERENCE}"
    assert f"The facilitator has confirmed that {premise}" in shown
    assert "This map may make ice look safer" not in shown

    cast.facilitator.post("scenario_premise", cast.pk("scenarios", "pack"), withdraw="")
    assert "Withdrew the confirmation of the premise of the scenario pack" in history(cast)
    assert premise_warnings(cast.results()) == [("season", "decision")]


def test_a_brief_that_changed_after_it_was_shown_is_not_confirmed(unconfirmed):
    form = page(unconfirmed)
    edit_ice(unconfirmed, brief="No ice at all.")
    again = unconfirmed.facilitator.submit(form, confirmed="on")
    assert "nothing was confirmed" in text(again)
    assert "No ice at all." in text(again)
    assert b"checked" not in again.content
    assert not is_confirmed(unconfirmed)


def test_the_risk_map_is_warned_even_if_no_campaign_uses_the_scenario(cast):
    cast.use(small(more=FROM_OPEN_WATER, campaign=plan(("open", 30)))).results()
    shown = cast.owner.get("scenario", cast.pk("scenarios", "pack"))
    assert shown.context["map"]
    assert UNCONFIRMED in text(shown)
    assert "This map may make ice look safer" in text(shown)
    assert "Premise unconfirmed" in text(cast.owner.get("scenarios"))


def test_a_network_without_reference_conditions_needs_confirming_too(cast):
    cast.use(with_own_network(ICE_SCENARIO, reference=()))
    assert "states no reference conditions" in warnings_of(cast.results(), level="decision")
    assert "I confirm that the network own was built for the conditions" in text(page(cast))
    cast.facilitator.submit(page(cast), confirmed="on")
    assert premise_warnings(cast.results()) == []


def test_a_scenario_that_revises_nothing_has_no_premise(cast):
    cast.use(small(more=CREW))
    assert cast.facilitator.get("scenario_premise", cast.pk("scenarios", "crew")).status_code == 404


@pytest.mark.parametrize("change", [{"revises": "open"}, {"network": "sea_ice"}])
def test_it_lapses_with_another_environment_or_network(confirmed, change):
    form = page(confirmed, "edit_scenario")
    confirmed.facilitator.submit(form, **change)
    assert not is_confirmed(confirmed)
    assert "its confirmation lapsed" in history(confirmed)[-1]
    confirmed.facilitator.submit(form)
    assert not is_confirmed(confirmed)


def test_it_lapses_with_the_reference_conditions(confirmed):
    form = confirmed.facilitator.get("edit_network", "own")
    assert "details are saved" in text(confirmed.facilitator.submit(form, reference0="LU4"))
    assert not is_confirmed(confirmed)
    assert any("its confirmation lapsed" in line for line in history(confirmed))


def test_it_lapses_with_the_brief_and_saving_the_scenario_does_not_revive_it(confirmed):
    edit_ice(confirmed, brief="No ice at all.")
    assert premise_warnings(confirmed.results()) == [("season", "decision")]
    confirmed.facilitator.submit(page(confirmed, "edit_scenario"), name="Thin ice")
    assert not is_confirmed(confirmed)


def test_it_outlasts_changes_to_anything_else(confirmed):
    before = len(history(confirmed))
    form = page(confirmed, "edit_scenario")
    _, first_input, _ = next(form.context["form"].inputs())
    confirmed.facilitator.submit(form, name="Thin ice", **{first_input.name: "1"})
    confirmed.facilitator.submit(confirmed.facilitator.get("edit_network", "own"), source="Ours.")
    edit_ice(confirmed, name="Sea ice")
    assert len(history(confirmed)) == before + 3
    assert is_confirmed(confirmed)


def test_it_goes_with_the_study_but_not_with_a_copy_of_the_scenario(confirmed):
    assert read_zip(confirmed.facilitator.get("export").content).scenarios[0].premise_confirmed
    copy = copy_study(confirmed.study, confirmed.facilitator.user, "Next year", answers=True)
    assert take_snapshot(copy).scenarios[0].premise_confirmed
    form = confirmed.facilitator.get("new_scenario", network="own", scenario="pack")
    confirmed.facilitator.submit(form, name="Twin")
    assert not load_scenarios(confirmed.study, code="twin")[0].premise_confirmed


@pytest.mark.parametrize("wanted", [True, False])
def test_the_api_sets_it_and_a_client_that_omits_it_leaves_it_alone(cast, wanted):
    cast.use(small(more=ICE_SCENARIO if wanted else CONFIRMED))
    put(cast, premise_confirmed=wanted)
    assert history(cast)[-1].startswith("Confirmed" if wanted else "Withdrew")
    put(cast, omit=["premise_confirmed"], name="Thin ice")
    assert is_confirmed(cast) == wanted


@pytest.mark.parametrize("omit", [[], ["premise_confirmed"]])
def test_the_api_does_not_carry_it_over_to_open_water(confirmed, omit):
    put(confirmed, omit=omit, revises="open")
    assert not is_confirmed(confirmed)


def test_the_api_confirms_a_new_scenario_only_if_asked_and_only_if_it_revises(cast):
    inputs = {
        "vessel_class": {"LU4": 1},
        "ice_concentration": {"100": 1},
        "ice_thickness": {"2m": 1},
    }
    body = {"name": "Pack", "network": "sea_ice", "revises": "ice", "inputs": inputs}
    assert cast.facilitator.api("POST", "scenarios/", body).json()["premise_confirmed"] is False
    body |= {"name": "Floes", "premise_confirmed": True}
    assert cast.facilitator.api("POST", "scenarios/", body).json()["premise_confirmed"] is True

    crew = {"name": "Crew", "network": "human_autonomy", "premise_confirmed": True}
    refused = cast.facilitator.api("POST", "scenarios/", crew)
    assert [problem["field"] for problem in refused.json()["problems"]] == ["premise_confirmed"]
    assert cast.study.scenarios.count() == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "words"),
    [(ICE_SCENARIO, "Its premise is unconfirmed"), (CONFIRMED, "facilitator has confirmed that")],
)
def test_the_report_says_whether_it_is_confirmed(cast, scenario, words):
    cast.use(small(more=scenario, campaign=IN_PACK))
    pages = pdf_pages(bytes(cast.issue_report().pdf))
    assert words in " ".join(pages)
    assert (UNCONFIRMED in " ".join(pages)) == (scenario == ICE_SCENARIO)
