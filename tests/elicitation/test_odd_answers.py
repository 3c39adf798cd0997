"""Invented answers that look like percentages or chances of survival are asked about."""

import pytest

from tests.support.previews import asked, imported, press
from tests.support.studies import JUDGMENTS


@pytest.fixture
def person(cast):
    return cast.facilitator


def sheet(expert, chance):
    rows = [f"{expert},{fault},{chance},{chance}\n" for fault in ("F1", "F2")]
    return "Expert,Fault,Under ice,Open water\n" + "".join(rows)


def in_own_form(expert, chance):
    rows = []
    for fault in ("F1", "F2"):
        rows += [f"{expert},{fault},{place},{chance},,,1\n" for place in ("ice", "open")]
    return JUDGMENTS + "".join(rows)


def test_answers_nearly_all_above_a_half_are_asked_about(person):
    preview = press(person, asked(person, sheet("C", 0.9)), "Chances of survival, from 0 to 1")
    assert set(imported(person, preview).values()) == {0.1}
    # The same headings recall that answer, which would now make these 90%.
    preview = press(person, asked(person, sheet("D", 0.1)), "Chances of loss, from 0 to 1")
    assert set(imported(person, preview).values()) == {0.1}


def test_answers_far_above_the_other_experts_are_asked_about(person):
    for expert in "ABC":
        person.apply(person.upload("import_answers", in_own_form(expert, 0.002)))
    preview = press(person, asked(person, sheet("D", 0.3)), "Chances of loss, in percent")
    assert set(imported(person, preview).values()) == {0.003}


def test_riskwebs_own_table_may_hold_any_answers(person):
    preview = person.upload("import_answers", in_own_form("C", 0.9))
    assert set(imported(person, preview).values()) == {0.9}
