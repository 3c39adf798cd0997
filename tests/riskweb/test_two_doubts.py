"""One answer settles a column's whole reading, so a question must cover all that is in doubt."""

import pytest

from tests.support.tables import question, under, values

RISING = "A,10\nB,30\nC,60\n"


@pytest.mark.parametrize(
    ("log", "label", "lengths"),
    [
        (f"mission,Cumulative distance (miles)\n{RISING}", "Nautical", [18.52, 37.04, 55.56]),
        (f"mission,Total distance (miles)\n{RISING}", "Nautical", [18.52, 37.04, 55.56]),
        (f"mission,Distance (cumulative; Seemeilen)\n{RISING}", "In nmi", [18.52, 37.04, 55.56]),
        (f"Distances in metres\nmission,Distance so far\n{RISING}", "In m.", [0.01, 0.02, 0.03]),
        ("mission,Distance so far,unit\nA,500,m\nB,2,km\n", "A running", [0.5, 1.5]),
    ],
)
def test_saying_that_it_is_a_running_total_leaves_no_unit_unsettled(log, label, lengths):
    offers = question(values, log).offers
    offer = next(offer for offer in offers if offer.label.startswith(label))
    assert "A running total" in offer.label
    assert values(log, readings={"distance": offer.reading})[0] == lengths


def test_the_likeliest_answer_keeps_what_was_understood():
    offers = question(under, "probability", "Probability (%, Delphi)", "0.5").offers
    readings = {offer.label: {"probability": offer.reading} for offer in offers}
    assert offers[0].label == "In percent"
    opposite = readings["The opposite chance: take each from 100%"]
    assert under("probability", "Probability (%, Delphi)", "0.5", readings=opposite)[0] == [0.995]
