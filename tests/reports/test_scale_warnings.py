"""The small study's missions run 10, 20, 40 and 80 km."""

import pytest

from reports.analysis import analyse
from tests.support.studies import plan, small, warnings_of


def warnings(*lengths):
    campaign = plan(*[("ice", length) for length in lengths])
    results = analyse(small(analysis="draws = 0", campaign=campaign))
    return warnings_of(results, campaign="season", level="decision")


@pytest.mark.parametrize(
    ("lengths", "words"),
    [
        ([30_000], "30000 km is over 10 times the longest in the log, 80 km"),
        ([30, 1800], "1830 km is over 10 times"),
        ([0.03], "median mission, 30 km, is over 20 times a planned one of 0.03 km"),
        ([30 / 24], "a planned one of 1.25 km"),
    ],
)
def test_a_plan_that_is_out_of_scale_with_the_log_is_warned_of(lengths, words):
    assert words in warnings(*lengths)


@pytest.mark.parametrize("lengths", [[2], [400], [0.1, 30]])
def test_a_plan_that_is_only_short_or_long_is_not(lengths):
    assert "study's unit" not in warnings(*lengths)
