"""How missions ended, in people's words, and lengths that are only estimates."""

import pytest

from reports.analysis import analyse
from riskweb.problems import InputError
from tests.support.cast import text
from tests.support.going_on import by_id, exported
from tests.support.studies import one, small

ESTIMATED = "mission,distance,estimated\nM1,10,\nM2,20,no\nM3,40,Yes\nM4,80,\n"


def with_outcome(words):
    missions = f'mission,distance,outcome\nM1,10,\nM2,20,\nM3,40,\nM4,80,"{words}"\n'
    return small(missions=missions).missions[-1].outcome


@pytest.mark.parametrize(
    ("outcome", "wordings"),
    [
        ("lost", "Lost|not recovered|NOT_RECOVERED|Never recovered.|AUV lost at sea"),
        ("lost", "Did not return|Aborted, not recovered|Lost (under ice)|Loss of vehicle"),
        ("aborted", "Abort|Mission aborted|Aborted - recovered|Cut short|Aborted and recovered"),
        ("recovered", "OK|Success|Completed|Recovered safely|Vehicle recovered|-"),
    ],
)
def test_a_folder_reads_outcomes_in_the_usual_words(outcome, wordings):
    for words in wordings.split("|"):
        assert with_outcome(words) == outcome, words


@pytest.mark.parametrize(
    "words",
    [
        "failed",
        "missing",
        "sank",
        "Lost comms",
        "Lost, recovered",
        "Lost?",
        "not lost",
        "not yet recovered",
        "Recovered?",
        "Not OK",
        "no",
        "1",
        "Mission lost",
        "✗",
    ],
)
def test_a_folder_refuses_any_other_word_by_its_cell(words):
    with pytest.raises(InputError, match=r"row 5, column outcome.*recovered, aborted or lost"):
        with_outcome(words)


def test_the_api_reads_the_same_words(cast):
    mission = {"code": "M9", "distance": 5, "outcome": "Not recovered"}
    assert cast.facilitator.api("POST", "missions/", mission).json()["outcome"] == "lost"
    refused = cast.facilitator.api("POST", "missions/", mission | {"outcome": "failed"})
    assert refused.json()["problems"][0]["field"] == "outcome"


def test_an_estimate_is_warned_of_and_changes_no_figure():
    results = analyse(small(missions=ESTIMATED))
    warning = one(results, "warnings", subject="Estimated lengths")
    assert "M3 (40 km)" in warning["message"]
    assert warning["level"] == "decision"
    assert results["verdicts"].equals(analyse(small())["verdicts"])


def test_the_form_marks_an_estimate_and_the_list_shows_it(cast):
    page = cast.facilitator.get("mission", cast.pk("missions", "M3"))
    assert "40 (estimated)" in text(cast.facilitator.submit(page, estimated="on"))
    assert by_id(exported(cast).missions)["M3"].estimated
    cast.facilitator.post("mission", cast.pk("missions", "M3"), code="M3", distance="41")
    assert by_id(exported(cast).missions)["M3"].estimated
    cast.facilitator.submit(page, estimated=False)
    assert not by_id(exported(cast).missions)["M3"].estimated


def test_a_put_changes_the_mark_only_if_it_names_it(cast):
    path = f"missions/{cast.pk('missions', 'M3')}/"
    mission = {"code": "M3", "distance": 40, "outcome": "aborted"}
    for given, expected in [({"estimated": True}, True), ({}, True), ({"estimated": False}, False)]:
        assert cast.facilitator.api("PUT", path, mission | given).json()["estimated"] is expected


def test_an_import_marks_an_estimate_and_takes_the_mark_off_only_when_told(cast):
    person = cast.facilitator
    preview = person.upload("import_log", ESTIMATED)
    assert "Length estimated" in text(preview)
    person.apply(preview)
    preview = person.upload("import_log", "mission,distance\nM3,42\n")
    assert "stays marked as an estimate: M3" in text(preview)
    person.apply(preview)
    assert by_id(exported(cast).missions)["M3"].estimated
    person.apply(person.upload("import_log", "mission,distance,estimated\nM3,42,no\n"))
    assert not by_id(exported(cast).missions)["M3"].estimated
