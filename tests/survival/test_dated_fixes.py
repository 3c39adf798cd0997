import datetime

import pytest

from tests.support.cast import text
from tests.support.going_on import exported, going_on


@pytest.fixture
def cast(cast):
    return cast.use(going_on())


def test_the_logs_trials_stand_beside_the_typed_ones_and_are_counted_once(cast):
    page = cast.facilitator.get("fix", cast.pk("faults", "F1"))
    # Mean 0.8 and variance 0.01 is Beta(12, 3). Six clean trials and one recurrence make it
    # Beta(18, 4).
    page = cast.facilitator.submit(page, variance="0.01")
    assert page.context["fix"].posterior_mean == pytest.approx(18 / 22)
    for words in (
        "From the log 3 1 Typed here 4 0 In all 7 1",
        "82% after 7 trials with 1 recurrence",
        "R1 M3 2024-03-01 Recurrence",
        "R3 M5 Not counted: no date",
        "or they count twice",
        "1 mission with no date",
    ):
        assert words in text(page)
    register = text(cast.facilitator.get("fixes"))
    assert "F1 New bearing 2024-02-01 80% 3 logged + 4 typed 1 logged 82%" in register
    assert exported(cast).mitigations[0].trials == 4


def test_a_date_can_be_changed_and_cleared(cast):
    page = cast.facilitator.get("fix", cast.pk("faults", "F1"))
    page = cast.facilitator.submit(page, since="2024-03-02")
    assert "From the log 1 0" in text(page)
    assert "R1 M3 2024-03-01 Before it was fitted" in text(page)
    cast.facilitator.post("fix", cast.pk("faults", "F1"), probability="0.5")
    assert exported(cast).mitigations[0].since == datetime.date(2024, 3, 2)
    assert "Give the fix its date" in text(cast.facilitator.submit(page, since=""))
    assert exported(cast).mitigations[0].since is None


def test_a_repeat_is_offered_no_fix_and_can_be_given_none(cast):
    assert [fault.id for fault in cast.facilitator.get("fixes").context["unfixed"]] == ["F2", "F3"]
    page = cast.facilitator.post("fix", cast.pk("faults", "R1"), action="Glue", probability="1")
    assert "Give the fix to F1" in text(page)
    assert exported(cast).mitigations == going_on().mitigations
