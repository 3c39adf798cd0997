"""No choices about the columns of an invented log end in an error, or in endless questions."""

import random

import pytest

from elicitation.importing.log_rows import FAULTY, LOG
from tests.support.previews import press
from tests.support.studies import small

TICKS = (
    "Dive,Km,Hull,Motor,Sonar,Notes\n"
    "D1,12,,,,\nD2,30,x,,,Water in the tail\nD3,21,,x,x,Motor stalled twice\nD4,9,,,x,No echo\n"
)
MIXED = (
    "Dive,Odometer (km),Fault ID,Fault,Lost?,Hull,Snag 2\n"
    "D1,912,,,no,,\nD2,930,F1,Fin jammed,no,x,Lamp out\nD3,951,F2,Pump slow,yes,,\n"
)
MEANINGS = ["skip", *LOG.header, *["description", FAULTY] * 5]


@pytest.fixture
def person(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def questions(preview):
    return preview.context["plan"].column_questions


def with_three_columns_of_ticks(person):
    preview = press(person, person.upload("import_log", TICKS), 'Use "Notes"')
    for _ in range(3):
        preview = press(person, preview, "It says whether there was a fault")
    return preview


def test_several_columns_may_say_whether_there_was_a_fault(person):
    preview = with_three_columns_of_ticks(person)
    assert not questions(preview)
    (_, columns), *_ = preview.context["sheets"]
    assert [each.line.means for each in columns][2:5] == [FAULTY] * 3
    asked = preview.context["plan"].open_questions
    assert all('"Hull / Motor / Sonar" says "x"' in question.text for question in asked)
    person.apply(person.choose(preview, **{f"settle-{each.kind}": "fault" for each in asked}))
    assert sorted(person.study.faults.values_list("mission__code", flat=True)) == ["D2", "D3", "D4"]


def test_ticks_may_stand_beside_several_columns_of_faults(person):
    preview = with_three_columns_of_ticks(person)
    for place in (2, 3):
        preview = person.choose(preview, **{f"0-means-{place}": "description"})
        assert preview.status_code == 200


@pytest.mark.parametrize("seed", range(8))
def test_random_choices_end_in_a_preview_with_no_question_about_columns(person, seed):
    chance = random.Random(seed)
    preview = person.upload("import_log", TICKS if seed % 2 else MIXED)
    for _ in range(5):
        field = f"0-means-{chance.randrange(1, 7)}"
        preview = person.choose(preview, **{field: chance.choice(MEANINGS)})
        assert preview.status_code == 200
    for _ in range(15):
        if questions(preview):
            _, fields = chance.choice(chance.choice(questions(preview)).forms)
            preview = person.choose(preview, **dict(fields))
    assert not questions(preview)
