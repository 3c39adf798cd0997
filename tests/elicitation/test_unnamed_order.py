"""The order of unnamed answers must not follow the panel's, even where their figures are equal.

Each test gives the same answers to the experts the other way about, and expects the same page.
"""

import pytest

from elicitation.experts.actions import start_round
from elicitation.models import Round
from tests.support.room import Room
from tests.support.studies import JUDGMENTS, small

QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper\n"
FORCED = "expert,fault,environment,outcome,probability\n"


def study_of(first, second):
    """B and C give these answers on F1 under ice, each a table's name and the end of its row."""
    tables = {"judgments": JUDGMENTS + "A,F1,ice,0.1,3,,\n", "quartiles": QUARTILES}
    tables["forced_choice"] = FORCED
    for expert, (table, cells) in {"B": first, "C": second}.items():
        about = "loss,F1,ice" if table == "quartiles" else "F1,ice"
        tables[table] += f"{expert},{about},{cells}\n"
    return small(**tables)


def shown_in_a_workshop(cast, study):
    room = Room(cast.use(study))
    room.open()
    room.do("step", value=4)
    room.do("step", value=5)
    return room.do("earlier", value="on").context["earlier"]


def shown_in_a_later_round(cast, study):
    expert = cast.use(study).expert("A")
    later = start_round(cast.study, cast.facilitator.user)
    cast.facilitator.post("round", later.number, reveals=Round.Reveals.ANSWERS)
    cards = expert.page("F1").context["cards"]
    (answers,) = [card.revealed.answers for card in cards if card.revealed]
    return answers


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("quartiles", "0,0.5,0.6,0.7,1"), ("quartiles", "0,0.02,0.05,0.08,1")),
        (("forced_choice", "S,0.8"), ("judgments", "0.2,3,,")),
    ],
)
def test_in_a_workshop(cast, first, second):
    shown = shown_in_a_workshop(cast, study_of(first, second))
    assert len(shown) == 3
    assert shown == shown_in_a_workshop(cast, study_of(second, first))


def test_quartiles_go_by_their_median(cast):
    study = study_of(("quartiles", "0,0.5,0.6,0.7,1"), ("quartiles", "0,0.02,0.05,0.08,1"))
    shown = shown_in_a_workshop(cast, study)
    assert [words.split(",")[0] for words in shown] == ["median 5%", "10%", "median 60%"]


def test_in_a_later_round(cast):
    sure = ("judgments", "0.2,5,,")
    unsure = ("judgments", "0.2,1,,")
    shown = shown_in_a_later_round(cast, study_of(sure, unsure))
    assert len(shown) == 2
    assert shown == shown_in_a_later_round(cast, study_of(unsure, sure))


def test_equal_curves_are_drawn_in_the_order_of_their_letters(cast):
    room = Room(cast)
    room.open()
    for code in "ABCDEFG":
        room.answer(room.join(code), "0.2", "0.4", "0.6")
    chart = room.do("step", value=4).context["curves"]
    letters = [series.labels[0] for series in chart.series if series.labels]
    assert letters == sorted(letters)
