from itertools import pairwise

import pytest

from elicitation.questionnaire.scale import LANDMARKS


def test_the_landmarks_are_true_and_evenly_spread():
    chances = {landmark.words: 1 / landmark.one_in for landmark in LANDMARKS}
    assert chances == pytest.approx(
        {
            "4 aces in 4 cards": 4 / 52 * 3 / 51 * 2 / 50 * 1 / 49,
            "13 heads in a row": 1 / 8192,
            "2 aces in 2 cards": 4 / 52 * 3 / 51,
            "a six on one die": 1 / 6,
        }
    )
    places = [float(landmark.place) for landmark in LANDMARKS]
    assert [right - left for left, right in pairwise(places)] == pytest.approx([26, 26, 26], abs=1)
    assert sum(places) / 4 == pytest.approx(50, abs=2)
