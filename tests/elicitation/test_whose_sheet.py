"""An invented sheet of answers need not name its expert or its environment."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from riskweb.tables.writer import write_xlsx
from tests.support.cast import text
from tests.support.previews import asked, imported

WIDE = "Fault,Description,Under ice,Open water,Comments\nF1,Leak,0.3,0.02,\n"


@pytest.fixture
def person(cast):
    return cast.facilitator


def answered(person, preview, *answers):
    questions = preview.context["plan"].open_questions
    fields = {f"settle-{each.key}": said for each, said in zip(questions, answers, strict=True)}
    return person.choose(preview, **fields)


def test_the_preview_asks_whose_sheet_it_is_each_time(person):
    preview = asked(person, WIDE)
    assert "Whose answers are on this sheet?" in text(preview)
    assert not preview.context["plan"].other_problems
    preview = answered(person, preview, "C")
    assert imported(person, preview) == {"C F1 ice": 0.3, "C F1 open": 0.02}
    asked(person, WIDE.replace("0.3", "0.4"))


def test_a_header_of_two_rows_needs_no_expert_either(person):
    sheet = "Fault,Under ice,,Open water,\n,P,Confidence,P,Confidence\nF1,0.3,2,0.1,5\n"
    preview = answered(person, asked(person, sheet), "C")
    assert imported(person, preview, "confidence") == {"C F1 ice": 2, "C F1 open": 5}


def test_a_name_in_the_title_is_offered_and_another_can_be_typed(person):
    preview = asked(person, f"Assessor: Ann Lee\n{WIDE}")
    (question,) = preview.context["plan"].open_questions
    assert next(iter(question.options)) == "Ann Lee"
    preview = person.choose(preview, **{f"settle-{question.key}-other": "Bo Chen"})
    assert [each.name for each in preview.context["plan"].people] == ["Bo Chen"]


def test_each_sheet_has_its_own_expert_and_environment(person):
    sheet = (["Fault", "Probability"], [["F1", 0.25], ["Thank you", None]])
    preview = asked(person, write_xlsx({"One": sheet, "Two": sheet}), "both.xlsx")
    preview = answered(person, preview, "ice", "C", "open", "D")
    assert imported(person, preview) == {"C F1 ice": 0.25, "D F1 open": 0.25}


def test_the_api_asks_and_takes_the_answer(person):
    def send(**more):
        file = SimpleUploadedFile("c.csv", b"Fault,Probability\nF1,0.25\n")
        return person.api("POST", "answers/upload/", {"file": file, **more}).json()

    assert [question["kind"] for question in send()["questions"]] == ["environment", "expert"]
    reply = send(settle=json.dumps({"expert": "C", "environment": "Under ice"}))
    assert reply["summary"] == "add 1 expert and 1 answer"


def test_the_notice_gives_a_new_expert_by_name_alone(person):
    preview = answered(person, asked(person, f"Assessor: Ann Lee\n{WIDE}"), "Ann Lee")
    assert 'for the expert "Ann Lee".' in text(preview)
