from collections import Counter

import pytest

from elicitation.flags import flags, leans
from elicitation.panel import Panel
from tests.support.published import example
from tests.support.studies import (
    JUDGMENTS,
    ROOT,
    csv_text,
    one,
    reference,
    results_of,
    small,
    warnings_of,
)


def test_performance_scores_agree_with_anduryl():
    results = results_of(
        calibration=(ROOT / "tests" / "data" / "calibration_answers.csv").read_text()
    )
    for expected in reference("calibration_scores"):
        found = one(results, "experts", expert=expected.pop("expert"))
        for name, score in expected.items():
            assert found[name] == pytest.approx(float(score), abs=1e-8), name
    assert one(results, "experts", expert="A")["weight"] == 0


def test_performance_weights_with_no_calibration_are_equal_and_say_so():
    results = results_of(
        analysis='weights = "performance"',
        judgments=JUDGMENTS + "A,F1,ice,0.1,1,,\nB,F1,ice,0.3,5,,\n",
    )
    assert one(results, "pools", environment="ice", fault="F1")["value"] == pytest.approx(0.2)
    assert "Weights are equal" in warnings_of(results, level="decision")


def test_the_top_25_flags_hold_20_of_the_answers_that_the_2008_authors_queried():
    study = example("autosub3")
    panel = Panel(study)
    top = set()
    for environment in study.judged_environments:
        for flag in flags(panel, environment.id):
            if flag.rank <= 25:
                top.add((flag.answer.expert, flag.answer.quantity.item, environment.id))
    queried = reference("queried_answers")
    assert len(queried) == 23
    assert sum((row["expert"], row["fault"], row["environment"]) in top for row in queried) >= 20
    assert max(Counter(environment for _, _, environment in top).values()) <= 27


def test_flags_share_ranks_and_say_why():
    judgments = csv_text("""
        A,F1,ice,0.01,,,
        B,F1,ice,0.02,,,
        C,F1,ice,0.6,,,
        A,F2,ice,0.1,,,
        B,F2,ice,0.2,,,
        A,F3,ice,0.5,,,
    """)
    rows = results_of(judgments=JUDGMENTS + judgments).rows("flags")
    assert [(row["fault"], row["expert"], row["rank"]) for row in rows] == [
        ("F1", "C", 1),
        ("F1", "A", 2),
        ("F1", "B", 3),
        ("F2", "A", 4),
        ("F2", "B", 4),
    ]
    assert rows[0]["why"] == "60% is 40 times higher than the median of 2 others, 1.5%."


def test_the_suggested_groups_in_open_water_are_the_2008_reports():
    study = example("autosub3")
    members = [member for member in study.groups if member.environment == "open_water"]
    published = {member.expert: member.group for member in members}
    assert {lean.expert: lean.suggestion for lean in leans(Panel(study), "open_water")} == published


def test_a_panel_that_agrees_is_not_split():
    panel = Panel(small(judgments=JUDGMENTS + "A,F1,ice,0.1,,,\nB,F1,ice,0.1,,,\n"))
    assert [lean.suggestion for lean in leans(panel, "ice")] == ["", ""]
