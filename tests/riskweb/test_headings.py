"""Every word of a heading is understood, or else asked about. All figures are invented."""

import datetime

import pytest

from elicitation.files.answers import TABLES
from elicitation.files.fault_log import MISSIONS
from riskweb.tables.headers import find_layout
from riskweb.tables.readings import PERCENT, Reading
from riskweb.tables.understanding import understand
from tests.support.tables import question, sheet_of, under, values

HARMLESS = {
    ("distance", "12", 12): """
        Distance (km) | Distance [km] | distance_km | DistanceKm | Distance / km | DISTANCE (KM)
        Distance in kilometres | Distance (approx.) | Distance (km, from GPS) | Distance (actual)
        Total distance (km) | Distance flown | Track length (km) | Distance (over ground) | Km
        Distance (km per mission) | Distance (to the nearest km) | Distance* | Distance (km, 1 dp)
        Distance (not cumulative) | Distance (from nav log) | Distance (km, see note 1)
        Mission length | Dive km | Distance travelled (km) | Distance (total) | Range in km
    """,
    ("probability", "0.3", 0.3): """
        P(loss) | Probability (0-1) | Probability [0 to 1] | Probability (of loss) | Prob. | P_loss
        P(vehicle lost) | Probability of losing the vehicle | Probability (best guess)
        Probability (between 0 and 1) | Loss probability | Probability (as a fraction)
        Probability that the fault leads to loss | Probability (expert's estimate)
        Probability (loss given the fault) | Probability (0 = never, 1 = certain)
    """,
    ("probability", "30", 0.3): """
        Probability (%) | Probability % | probability in percent | Probability (0-100%) | % prob
        Probability of loss (per cent) | Probability (0–100) | P(loss) [%] | probability_pct
    """,
    ("fix probability", "0.3", 0.3): """
        Probability (fix works) | Probability of success | Probability that the fix is effective
    """,
    ("confidence", "4", 4): """
        Confidence (1-5) | Confidence 1 to 5 | Confidence (1 = low, 5 = high) | Confidence /5
        Confidence (out of 5) | Confidence (5 = sure) | Confidence (1 low - 5 high)
        Confidence level | Confidence (1 = a guess, 3 = moderate, 5 = certain) | Expert confidence
        Confidence (low 1, high 5) | Confidence (1-5, 5 is highest) | Confidence (optional)
        Confidence (1 = not at all confident; 5 = very confident) | Confidence (low to high)
        Confidence 1 (low) to 5 (high)
    """,
    ("lower", "0.1", 0.1): "Lower (min) | Lower bound | Lower (0%)",
    ("q1", "0.1", 0.1): "Q1 (25%) | Q1 (25th percentile) | Q1 (lower quartile) | Q1 [P25] | Q1 25%",
    (
        "median",
        "0.1",
        0.1,
    ): "Median (50%) | Median (50 %) | Median (50th %ile) | Median (best guess)",
    ("median", "10", 0.1): "Median (%) | Median (50%) (%) | Median (50th percentile, in percent)",
    ("q3", "0.1", 0.1): "Q3 (75%) | Q3 (75 per cent) | Q3 (0.75 quantile) | Q3 (75%, 0-1)",
    ("upper", "0.1", 0.1): "Upper (max) | Upper (100%) | Upper limit",
    ("upper", "10", 0.1): "Upper (0-100%)",
    ("round", "2", 2): "Round (1 or 2) | Delphi round | Round no.",
    ("trials", "3", 3): "Trials (n) | Number of trials | Trials (dives since the fix)",
    ("outcome", "S", "S"): "Outcome (S/L) | Outcome (S = survives, L = vehicle lost)",
    ("estimated", "1", True): "Estimated? | Estimated (y/n) | Estimated (1 = yes, 0 = no)",
    ("date", "01/02/2024", datetime.date(2024, 2, 1)): "Date (dd/mm/yyyy)",
    ("date", "01/02/2024", datetime.date(2024, 1, 2)): "Date (MM/DD/YYYY, UTC)",
}
ASKED = {
    "distance": """
        Distance (furlongs) | Distance (cables) | Distance (miles) | Distance (M) | Distance (in)
        Distance (km x 1000) | Distance (km/1000) | Distance (x1000) | Distance (km/h) | Duration
        Distance (km²) | Distance (km or nmi) | Distance (planned) | Distance (one way) | Hours
        Distance (cumulative) | Cumulative distance | Running total km | Distance to date
        Distance (odometer) | Distance (% of plan) | Distance (log10 km) | Distance (0.1 km)
        Distance in leagues | Distance (nearest 10 m) | Distance (remaining) | Distance (миль)
        Distance (mm:ss) | Distance ($) | Distance (km x2) | Distance (log km) | Distance (1000s)
        Distance to vehicle
    """,
    "probability": """
        P(survival) | Probability of survival | Probability (no loss) | P(not lost) | P(return)
        Probability (vehicle comes back) | Probability (1 - p) | Probability (1 in N) | P(OK)
        Probability (odds) | Probability (log10) | Probability (x1000) | Probability (per km)
        Probability (0-10) | Probability (0-1, %) | Probability (95%) | Survival probability (%)
        Probability (Überleben) | P(fault)
    """,
    "fix probability": """
        Probability (fix fails) | Probability of recurrence | Probability (does not work)
        Probability (fault remains) | Probability (of loss) | Probability (not fixed)
        Probability of the fault
    """,
    "confidence": """
        Confidence (1 = high, 5 = low) | Confidence (1 = most sure) | Confidence (5 = a guess)
        Confidence (1-10) | Confidence (1-3) | Confidence (5-1) | Confidence (%) | Confidence (0-5)
        Confidence (high to low) | Confidence (high 1, low 5) | Confidence (rank) | Conf.
        Confidence (1 = least uncertain)
        Confidence (1 best) | Confidence (lower is surer) | Confidence (3 = highest) | Certainty
        Confidence (1-5, 1 is highest) | Confidence 1 (high) to 5 (low) | Conf (1-5)
        Confidence (1 = very confident, 5 = not confident) | How sure? | Confidance
    """,
    "lower": "Lower (5%) | Lower (5th percentile)",
    "q1": "Q1 (75%) | Q1 (33%)",
    "median": "Median (survival) | Median (mode)",
    "upper": "Upper (95%)",
    "round": "Rnd | Rounds | Round (from 0)",
    "trials": "Trails | Trials (hours) | Trials (x10) | Trials planned",
    "variance": "Var | Variance (sd) | Variance (%) | Std dev",
    "outcome": "Outcome (S = sunk, L = lives)",
    "estimated": "Estimated (1 = measured) | Estimate | Length estimated?",
}


def headings_in(text):
    return [heading.strip() for heading in text.strip().replace("\n", "|").split("|")]


@pytest.mark.parametrize(("column", "cell", "value"), HARMLESS)
def test_a_harmless_heading_is_read_without_a_word(column, cell, value):
    for heading in headings_in(HARMLESS[column, cell, value]):
        assert under(column, heading, cell) == ([value], ""), heading


@pytest.mark.parametrize(
    ("column", "heading"),
    [(column, heading) for column, text in ASKED.items() for heading in headings_in(text)],
)
def test_any_other_heading_is_quoted_in_a_question(column, heading):
    problem = question(under, column, heading, "1")
    assert problem.row == 1
    assert heading in str(problem)
    assert "head" in problem.message.lower()
    assert problem.offers


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "expected"),
    [
        ("Distance (yd)", "1000", "km", 0.9144),
        ("Distance (yards)", "49212.59843", "km", 45),
        ("Distance in feet", "1000", "km", 0.3048),
        ("distance_m", "1500", "km", 1.5),
        ("Distance (NM)", "10", "km", 18.52),
        ("Distance (statute miles)", "1", "km", 1.609344),
        ("Distance (km)", "18.52", "nautical miles", 10),
        ("Distance (x1000 km)", "0.012", "km", 12),
        ("Distance (×10³ m)", "12", "km", 12),
        ("Distance ('000 km)", "0.5", "km", 500),
        ("Distance (thousands of yards)", "1", "km", 0.9144),
        ("Distance (100s of km)", "0.5", "km", 50),
        ("Distance [1,000 km]", "2", "km", 2000),
        ("Duration (mm:ss)", "12:00", "h", 0.2),
        ("Duration (min:sec)", "90:00", "hours", 1.5),
        ("Duration (hh:mm)", "36:00", "days", 1.5),
        ("Duration (min)", "45", "h", 0.75),
        ("Duration(s)", "1800", "h", 0.5),
        ("Days", "2", "h", 48),
        ("Duration (weeks)", "2", "days", 14),
        ("distance", "10 nmi", "km", 18.52),
        ("Distance (km)", "500 m", "km", 0.5),
    ],
)
def test_a_known_unit_or_multiplier_is_converted_and_said(heading, cell, unit, expected):
    found, notices = under("distance", heading, cell, unit=unit)
    assert found == [expected]
    assert heading in notices


@pytest.mark.parametrize(
    "heading", ["Probability (‰)", "Probability (per 1000)", "Probability (x10^-3)", "P (10⁻³)"]
)
def test_the_scale_of_a_chance_applies_to_its_bare_figures(heading):
    found, notices = under("probability", heading, "3", "2%")
    assert found == [0.003, 0.02]
    assert "times 0.001" in notices


@pytest.mark.parametrize(
    ("heading", "cell", "unit"),
    [
        ("Duration (mm:ss)", "12:00:00", "h"),
        ("Duration (hh:mm)", "12.30", "h"),
        ("Duration (hh:mm)", "1230", "h"),
        ("Duration (min)", "12:30", "h"),
        ("Distance (x1000 km)", "12 km", "km"),
        ("distance", "3 miles", "km"),
    ],
)
def test_a_cell_that_does_not_fit_its_heading_is_refused(heading, cell, unit):
    assert question(under, "distance", heading, cell, unit=unit).found == cell


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Distance (cycles)", "cycles"), ("Distance (miles)", "miles"), ("Duration (hh:mm)", "h")],
)
def test_the_studys_own_unit_needs_no_converting(heading, unit):
    assert under("distance", heading, "12", unit=unit) == ([12], "")


@pytest.mark.parametrize(
    ("column", "heading", "cells", "expected"),
    [
        ("probability", "P(survival)", ["0.98", "70%"], [0.02, 0.3]),
        ("probability", "Survival probability (%)", ["98"], [0.02]),
        ("fix probability", "Probability (fix fails)", ["0.1"], [0.9]),
        ("confidence", "Confidence (1 = high)", ["1", "4"], [5, 2]),
        ("distance", "Distance (cumulative, m)", ["1200", "5700", "5800"], [1.2, 4.5, 0.1]),
        ("distance", "Total km", ["12", "57", "84"], [12, 45, 27]),
        ("distance", "Distance (miles)", ["10"], [18.52]),
    ],
)
def test_the_likeliest_answer_settles_a_question(column, heading, cells, expected):
    problem = question(under, column, heading, *cells)
    assert problem.doubt == "reading"
    chosen = {problem.about: problem.offers[0].reading}
    found, notices = under(column, heading, *cells, readings=chosen)
    assert found == expected
    assert heading in notices


def test_a_chosen_reading_overrules_a_heading_that_was_understood():
    found, _ = under("distance", "Distance (km)", "10", readings={"distance": Reading("nmi")})
    assert found == [18.52]
    found, _ = under("probability", "P", "0.5", readings={"probability": Reading(scale=PERCENT)})
    assert found == [0.005]


def test_a_running_total_is_shared_by_a_missions_rows_and_cannot_fall():
    running = {"distance": Reading(cumulative=True)}
    found, _ = values("mission,km\nA,5\nA,5\nB,8\nC,8\n", readings=running)
    assert found == [5, 5, 3, 0]
    assert question(values, "mission,km\nA,5\nB,4\n", readings=running).row == 3


def test_what_was_understood_can_be_asked_for_while_a_question_is_open():
    sheet = sheet_of("Dive,Pilot,Distance (cumulative yd)\nA,Kim,5\n")
    found = understand(sheet, MISSIONS, find_layout(sheet, MISSIONS, "km"), "km")
    assert found.columns["distance"].position == 2
    assert found.columns["distance"].reading == Reading("yd", cumulative=True)
    assert found.left_out == {1: "Pilot"}
    assert [problem.about for problem in found.questions] == ["distance"]


def test_a_column_that_the_user_chose_may_have_any_name_but_no_unknown_remark():
    positions = {"mission": 0, "distance": 1}
    assert values("mission,How far (m)\nA,500\n", positions=positions)[0] == [0.5]
    for heading in ("How far (leagues)", "Odometer"):
        assert question(values, f"mission,{heading}\nA,5\n", positions=positions).found == heading


def test_a_line_above_the_header_may_raise_a_question():
    log = "All distances in nautical miles\nmission,distance\nA,10\n"
    assert question(values, log).offers[0].reading == Reading("nmi")
    assert values(log.replace("nautical miles", "km; depths in m"))[0] == [10]
    answers = "Chance that the vehicle survives\nexpert,fault,environment,probability\nA,F,ice,.9\n"
    assert "survives" in question(values, answers, TABLES["direct"]).message
