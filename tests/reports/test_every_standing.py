"""Every standing, and each cause of `close` alone, from whole studies. The logs are invented."""

import math

import pytest

from reports.analysis import analyse, preview
from reports.analysis.model import Model
from reports.analysis.standing import Figures, standing_of
from tests.support.studies import JUDGMENTS, one, plan, small

# Forty missions, of 21 to 60 km, with a fault on every fourth.
MISSIONS = "mission,distance\n" + "".join(f"M{number},{20 + number}\n" for number in range(1, 41))
FAULTY = range(1, 41, 4)
NO_FAULTS = {"faults": None, "judgments": None}


def faults(at=""):
    rows = [f"F{number},M{number},Leak,{at}\n" for number in FAULTY]
    return "fault,mission,description,at\n" + "".join(rows)


def judgments(**by_expert):
    table = JUDGMENTS
    for expert, probability in by_expert.items():
        for number in FAULTY:
            table += f"{expert},F{number},ice,{probability},3,,\n"
    return table


def judged(limit, legs=(("ice", 40),), analysis="", monitoring=0, **tables):
    """The standing, and everything that it could rest on."""
    keys = {"monitoring": monitoring}
    if limit is not None:
        keys["acceptable_loss"] = limit
    usual = {
        "missions": MISSIONS,
        "faults": faults(),
        "judgments": judgments(A=0.1, B=0.1, C=0.1, D=0.1),
    }
    study = small(
        analysis=f"draws = 500\n{analysis}", campaign=plan(*legs, **keys), **(usual | tables)
    )
    results = analyse(study)
    verdict = one(results, "verdicts")
    previewed = preview(Model(study), study.campaigns[0])
    assert one(previewed, "verdicts")["standing"] == verdict["standing"]
    figures = {
        "published": verdict["loss"],
        "published high": verdict["high"],
        "all experts": one(results, "conventions", option="group", choice="all")["loss"],
        "cross-check": one(results, "cross_checks")["loss"],
        "cross-check high": one(results, "cross_checks")["high"],
    }
    return verdict["standing"], figures


def over(figures, limit):
    return {name for name, figure in figures.items() if figure > limit}


def blank(figures):
    return {name for name, figure in figures.items() if math.isnan(figure)}


def test_within():
    standing, figures = judged(0.2)
    assert (standing, over(figures, 0.2), blank(figures)) == ("within", set(), set())
    # By dive, the larger reading: ten faults of 0.1 and the unseen quarter, over forty missions.
    assert figures["cross-check"] == pytest.approx(1 - math.exp(-1.25 / 40))


def test_no_limit():
    standing, figures = judged(None)
    assert (standing, blank(figures)) == ("no_limit", set())


@pytest.mark.parametrize("limit", [None, 0.2])
def test_no_figure_while_a_fault_is_unjudged_with_or_without_a_limit(limit):
    standing, figures = judged(limit, faults=faults() + "New,M2,Leak,\n")
    assert (standing, blank(figures)) == ("no_figure", set(figures))


def test_over_comes_before_not_shown():
    standing, figures = judged(0.005)
    assert (standing, over(figures, 0.005)) == ("over", set(figures))


def test_over_even_if_the_cross_check_is_within():
    standing, figures = judged(0.01, monitoring=5, faults=faults(at=1))
    assert standing == "over"
    assert figures["cross-check"] < 0.01


def test_not_shown_when_only_the_cross_check_is_over():
    standing, figures = judged(0.028)
    assert standing == "not_shown"
    assert over(figures, 0.028) == {"cross-check", "cross-check high"}


def test_a_figure_that_equals_the_limit_is_not_over_it():
    _, figures = judged(None)
    assert judged(float(figures["published"]))[0] == "not_shown"
    assert judged(float(figures["cross-check"]))[0] == "close"
    assert judged(float(figures["cross-check high"]))[0] == "within"


def test_close_by_the_top_of_the_cross_checks_range_alone():
    standing, figures = judged(0.05)
    assert (standing, over(figures, 0.05)) == ("close", {"cross-check high"})


def test_close_by_the_top_of_the_published_range_alone():
    # Only the cross-check sees that the faults came during the watched run.
    standing, figures = judged(
        0.1, monitoring=5, faults=faults(at=1), judgments=judgments(A=0.5, B=0.5)
    )
    assert (standing, over(figures, 0.1)) == ("close", {"published high"})


def test_close_by_the_figure_of_all_experts_alone():
    standing, figures = judged(
        0.07,
        analysis='group = "hopeful"',
        groups="environment,group,expert\nice,hopeful,A\n",
        judgments=judgments(A=0.01, B=1, C=1, D=1),
    )
    assert (standing, over(figures, 0.07)) == ("close", {"all experts"})


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        ([("ice", 60)], "within"),
        ([("ice", 61)], "close"),
        ([("ice", 31), ("ice", 30)], "close"),
        ([("ice", 31), ("open", 1), ("ice", 30)], "within"),
    ],
)
def test_close_by_a_merged_leg_longer_than_any_logged_mission_alone(legs, expected):
    in_open_water = "".join(f"A,F{number},open,0.01,3,,\n" for number in FAULTY)
    standing, figures = judged(0.5, legs, judgments=judgments(A=0.1, B=0.1) + in_open_water)
    assert (standing, over(figures, 0.5)) == (expected, set())


@pytest.mark.parametrize(
    ("limit", "expected"), [(0.005, "not_shown"), (0.02, "close"), (0.2, "within")]
)
def test_a_blank_published_figure_is_passed_over(limit, expected):
    # A fault on the longest mission alone gives no Weibull.
    only_fault = {
        "faults": "fault,mission,description\nF1,M40,Leak\n",
        "judgments": JUDGMENTS + "A,F1,ice,0.1,3,,\n",
    }
    standing, figures = judged(limit, **only_fault)
    assert standing == expected
    assert blank(figures) == {"published", "published high", "all experts"}


@pytest.mark.parametrize(
    ("limit", "expected"), [(0.005, "not_shown"), (0.02, "close"), (0.2, "within")]
)
def test_a_log_with_no_fault_is_judged_by_the_faults_not_yet_seen(limit, expected):
    standing, figures = judged(limit, **NO_FAULTS)
    assert standing == expected
    assert math.isnan(figures["published"])
    assert figures["cross-check"] == pytest.approx(1 - math.exp(-0.25 / 40))


@pytest.mark.parametrize("missions", [None, "mission,distance\nM1,0\nM2,0\n"])
def test_a_log_with_no_distance_has_no_figure(missions):
    standing, figures = judged(0.9, missions=missions, **NO_FAULTS)
    assert (standing, blank(figures)) == ("no_figure", set(figures))


def test_a_blank_cross_check_is_not_shown():
    # What blanks the cross-check blanks the published figure too, so the rule is tried directly.
    assert standing_of(Figures(published=0.01, cross_check=math.nan), 0.2) == "not_shown"
