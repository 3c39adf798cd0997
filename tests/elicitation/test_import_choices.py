"""What is chosen on an import's preview is held with the upload, and not in the address."""

import pytest

from riskweb.tables.writer import write_xlsx
from tests.support.cast import forms_on, text
from tests.support.studies import small

AMBIGUOUS = 'mission,distance,description\nD1,"1,250",Pump\n,,Compass\n'


@pytest.fixture
def empty(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def missions(person):
    return dict(person.study.missions.values_list("code", "distance"))


def test_choices_add_up_and_are_there_on_coming_back(empty):
    preview = empty.upload("import_log", AMBIGUOUS)
    empty.choose(preview, decimal=".")
    chosen = empty.choose(preview, blank_mission="above")
    assert chosen.redirect_chain == [(preview.request["PATH_INFO"], 302)]
    assert not missions(empty)
    empty.apply(empty.client.get(preview.request["PATH_INFO"]))
    assert missions(empty) == {"D1": 1250}


def test_choices_in_an_address_still_count_and_outlast_the_next_choice(empty):
    preview = empty.answer_preview(empty.upload("import_log", AMBIGUOUS), decimal=",")
    empty.apply(empty.choose(preview, blank_mission="bench"))
    assert missions(empty) == {"D1": 1.25}


def test_no_form_of_a_large_workbook_overflows_an_address_or_a_request(empty, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 100
    header = ["Dive", "Km", "Description"]
    sheets = {f"Leg {leg}": (header, [[f"D{leg}", 5, "Pump"]]) for leg in range(40)}
    preview = empty.upload("import_log", write_xlsx(sheets), "log.xlsx")
    for method, fields in forms_on(preview):
        assert method == "post"
        assert len(fields) < 100
    preview = empty.choose(preview, **{"39-table": "skip"})
    assert "add 39 missions" in text(preview)
    empty.apply(preview)
    assert len(missions(empty)) == 39


def test_more_choices_than_any_file_needs_are_refused(empty):
    preview = empty.upload("import_log", AMBIGUOUS)
    for batch in range(6):
        names = [f"{batch}-{number}" for number in range(9000)]
        page = empty.choose(preview, **dict.fromkeys(names, "x"))
    assert "too many choices" in text(page)
