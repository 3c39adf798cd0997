"""An invented odometer need not start at 0."""

import pytest

from tests.support.cast import text
from tests.support.previews import press
from tests.support.studies import small

LOG = "Dive,Odometer (km),Description\nD1,840,Fin jammed\nD1,840,Lamp out\nD2,870,\nD3,915,\n"


@pytest.fixture
def person(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def as_a_running_total(person, log):
    return press(person, person.upload("import_log", log), "A running total")


def starting_at(person, preview, start):
    (question,) = preview.context["plan"].open_questions
    return person.choose(preview, **{f"settle-{question.key}": start})


def lengths(person, preview):
    person.apply(preview)
    return list(person.study.missions.order_by("code").values_list("distance", flat=True))


@pytest.mark.parametrize(("start", "first"), [("815", 25), ("0", 840)])
def test_a_first_figure_out_of_scale_is_asked_about_once(person, start, first):
    preview = as_a_running_total(person, LOG)
    assert "What did it read before that mission?" in text(preview)
    assert "marked as an estimate" not in text(preview)
    assert lengths(person, starting_at(person, preview, start)) == [first, 30, 45]
    assert lengths(person, person.upload("import_log", f"{LOG}D4,925,\n")) == [first, 30, 45, 10]


@pytest.mark.parametrize("start", ["841", "-1", "new"])
def test_a_start_that_cannot_be_is_refused(person, start):
    preview = starting_at(person, as_a_running_total(person, LOG), start)
    assert "from 0 to 840" in text(preview)
    assert lengths(person, preview) == []


def test_the_start_is_in_the_unit_of_its_column(person):
    preview = as_a_running_total(person, "Dive,Distance so far (nmi)\nD1,510\n")
    assert "It read nmi" in text(preview)
    assert lengths(person, starting_at(person, preview, "500")) == [pytest.approx(18.52)]


@pytest.mark.parametrize(("start", "first"), [(15, 25), (0, 40)])
def test_a_column_of_starts_needs_no_question(person, start, first):
    log = f"Dive,Before,Odometer (km)\nD1,{start},40\nD2,40,70\nD3,70,115\n"
    assert lengths(person, as_a_running_total(person, log)) == [first, 30, 45]
