"""On random studies, the cross-check agrees with a plain second implementation."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from reports.analysis import analyse, preview
from reports.analysis.cross_check_ranges import panel_errors
from reports.analysis.model import Model
from reports.folder import read_study
from tests.support.plain_cross_check import PlainCrossCheck
from tests.support.plain_panel import PlainPanel
from tests.support.random_studies import PLACES, random_study
from tests.support.studies import EXAMPLES, one

SEEDS = range(40)


def close_to(expected):
    return pytest.approx(expected, rel=1e-9, nan_ok=True)


@cache
def analysed(seed):
    return analyse(random_study(seed))


def plain(study):
    return PlainCrossCheck(study, study.campaigns[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_figure_its_trials_and_its_shares(seed):
    expected = plain(random_study(seed))
    found = one(analysed(seed), "cross_checks")
    assert {column: found[column] for column in expected.figures()} == close_to(expected.figures())
    assert found["trials_needed"] == close_to(expected.trials_needed())
    rows = analysed(seed).rows("shares")
    shares = {row["fault"]: row["share"] for row in rows if row["share"] != 0}
    assert shares == close_to(expected.shares())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_panels_error(seed):
    study = random_study(seed)
    for place, found in panel_errors(Model(study), PLACES).items():
        expected = PlainPanel(study).spread(place)
        assert found.spread == close_to(expected.error)
        assert found.experts == expected.experts
        assert found.hopeful == close_to(expected.shrink)


@pytest.mark.parametrize("seed", range(12))
def test_the_range_within_the_noise_of_its_draws(seed):
    draws = 20_000
    study = random_study(seed, draws)
    # By this estimator the published figure's draws, which are not looked at, are quickest.
    study = replace(study, options=replace(study.options, estimator="kaplan_meier"))
    found = one(preview(Model(study), study.campaigns[0], ranges=True), "cross_checks")
    lows, highs = plain(study).drawn(draws, np.random.default_rng(seed))
    # Four standard errors of the gap between two samples' levels.
    noise = 4 * math.sqrt(2 * 0.05 * 0.95 / draws)
    for column, drawn, level in (("low", lows, 0.05), ("high", highs, 0.95)):
        least = min(np.quantile(on_log, level - noise) for on_log in drawn)
        most = min(np.quantile(on_log, level + noise) for on_log in drawn)
        assert least - 1e-12 <= found[column] <= most + 1e-12, column


@pytest.mark.parametrize("seed", range(12))
def test_leaving_an_expert_out_is_deleting_their_rows(seed):
    study = random_study(seed)
    experts = {answer.expert for answer in study.answers} - {"consensus"}
    assert {row["expert"] for row in analysed(seed).rows("without_experts")} == experts
    for expert in sorted(experts):
        answers = tuple(answer for answer in study.answers if answer.expert != expert)
        rest = replace(study, answers=answers)
        if study.options.group not in rest.group_names:
            # Its only forced choices have gone, and a group with no answer takes all's figures.
            rest = replace(rest, options=replace(rest.options, group="all"))
        again = analyse(rest)
        found = one(analysed(seed), "without_experts", expert=expert)
        assert found["loss"] == close_to(one(again, "verdicts")["loss"])
        assert found["cross_check"] == close_to(one(again, "cross_checks")["loss"])
        assert found["cross_check"] == close_to(plain(rest).figures()["loss"])


def test_leaving_an_expert_out_scores_the_others_again():
    study = read_study(EXAMPLES / "practice")
    study = replace(study, options=replace(study.options, weights="performance", draws=0))
    found = analyse(study)
    for expert in sorted({answer.expert for answer in study.calibration}):
        answers = tuple(answer for answer in study.answers if answer.expert != expert)
        calibration = tuple(answer for answer in study.calibration if answer.expert != expert)
        rest = Model(replace(study, answers=answers, calibration=calibration))
        for campaign in study.campaigns:
            again = preview(rest, campaign)
            row = one(found, "without_experts", campaign=campaign.id, expert=expert)
            assert row["loss"] == close_to(one(again, "verdicts")["loss"])
            assert row["cross_check"] == close_to(one(again, "cross_checks")["loss"])
