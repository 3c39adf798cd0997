import math

import numpy as np
import pytest

from survival.methods.campaign import Run, campaign_loss, monitoring_needed
from survival.methods.weibull import Weibull


def curve(shape, scale):
    return Weibull(scale, np.array(shape, dtype=float), np.array(1.0))


def root_hazard(distance):
    return math.sqrt(distance / 10_000)


ROOT = curve(0.5, 10_000)


@pytest.mark.parametrize(
    ("monitored", "convention", "hazard"),
    [
        (0, "within", root_hazard(100)),
        (25, "within", root_hazard(100) - root_hazard(25)),
        (100, "within", root_hazard(100)),
        (300, "within", root_hazard(100)),
        (25, "before", root_hazard(125) - root_hazard(25)),
    ],
)
def test_each_leg_is_credited_with_the_monitoring(monitored, convention, hazard):
    found = campaign_loss([Run(ROOT, 100, 3)], monitored, convention)
    assert found == pytest.approx(1 - math.exp(-3 * hazard))


def test_the_least_monitoring_is_found_before_the_jump_at_a_legs_length():
    runs = [Run(ROOT, 16), Run(ROOT, 100)]
    # The hazard is 0.14 - 2 sqrt(d) / 100 below 16, where it ends at 0.06, and from there
    # 0.14 - sqrt(d) / 100.
    assert monitoring_needed(runs, 1 - math.exp(-0.08), "within", 500) == pytest.approx(9)
    assert monitoring_needed(runs, 1 - math.exp(-0.05), "within", 500) == pytest.approx(81)
    assert monitoring_needed(runs, 0.5, "within", 500) == 0
    assert math.isnan(monitoring_needed(runs, 0.01, "within", 500))


def test_monitoring_before_is_searched_only_as_far_as_the_log_goes():
    limit = 1 - math.exp(-(root_hazard(400) - root_hazard(300)))
    assert monitoring_needed([Run(ROOT, 100)], limit, "before", 500) == pytest.approx(300)
    assert math.isnan(monitoring_needed([Run(ROOT, 100)], limit, "before", 250))


def test_monitoring_before_is_no_help_to_a_vehicle_that_wears_out():
    assert math.isnan(monitoring_needed([Run(curve(2, 300), 100)], 0.05, "before", 500))
