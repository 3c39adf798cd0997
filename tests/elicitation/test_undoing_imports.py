"""Taking an import back as a whole, and what it remembers for the next. The logs are invented."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.elicitation.test_importing_again import assert_settled, imported, plan, upload
from tests.support.cast import text
from tests.support.going_on import exported, going_on
from tests.support.studies import csv_text, small

LOG = csv_text("""
    mission,distance,outcome,fault,description,repeats,at,fix,since
    M1,12,,F1,Thruster jammed,,3,Better bearing,2024-03-02
    M2,20,,F2,,,,Heater,2024-04-01
    M4,80,recovered,,,,,,
    N1,30,lost,G1,Fin bent,,,New fin,
    N2,35,,G2,Fin bent again,G1,,,
""")
ONE_MORE = "mission,distance,fault,description,fix\nN1,30,G1,Fin bent,New fin\n"
ANSWERS = "expert,fault,environment,probability\nA,F1,ice,0.9\nNew Person,F1,ice,0.9\n"


def undo(person, number=-1):
    return text(person.post("undo_import", list(person.study.imports.all())[number].pk))


def import_answers(person, sheet):
    person.apply(person.upload("import_answers", sheet))


def test_a_log_is_undone_as_a_whole_and_only_once(cast):
    person = cast.use(going_on()).facilitator
    before = exported(cast)
    verdicts = cast.results()["verdicts"]
    imported(person, LOG)
    assert not cast.results()["verdicts"].equals(verdicts)
    pk = cast.study.imports.get().pk
    assert person.url("undo_import", pk) in person.get("import_log").content.decode()
    assert "Missions N1 and N2 M1 and M4 Faults G1 and G2 F1" in text(person.get("undo_import", pk))
    assert "The import is undone" in undo(person)
    assert exported(cast) == before
    assert cast.results()["verdicts"].equals(verdicts)
    imported(person, LOG)
    again = exported(cast)
    undo(person, 0)
    assert exported(cast) == again


def answer(cast):
    cast.expert("A").save("G1", "ice", probability="0.1")


def ask(cast):
    cast.expert("A").post("ask", "loss", cast.pk("faults", "G1"), question="Which fin?")


def rate_the_fix(cast):
    cast.facilitator.post("fix", cast.pk("faults", "G1"), action="New fin", probability="0.9")


def edit_the_mission(cast):
    cast.facilitator.post("mission", cast.pk("missions", "N1"), code="N1", distance="31")


def rename_the_fault(cast):
    cast.facilitator.submit(cast.facilitator.get("fault", cast.pk("faults", "G1")), code="G9")


def add_a_fault(cast):
    imported(cast.facilitator, "mission,fault,description\nN1,G2,Leak\n")


def assign(cast):
    cast.study.experts.get(code="A").faults.add(cast.pk("faults", "G1"))


@pytest.mark.parametrize(
    ("act", "reason"),
    [
        (answer, "Experts have since answered on fault G1"),
        (ask, "an expert's question names fault G1"),
        (rate_the_fix, "has changed the fix of fault G1"),
        (edit_the_mission, "has changed mission N1"),
        (rename_the_fault, "has changed fault G1"),
        (add_a_fault, "would leave fault G2 without a mission"),
        (assign, "have been assigned fault G1"),
    ],
)
def test_what_has_been_built_on_is_not_undone(cast, act, reason):
    imported(cast.facilitator, ONE_MORE)
    act(cast)
    before = exported(cast)
    assert reason in text(cast.facilitator.get("undo_import", cast.study.imports.first().pk))
    assert reason in undo(cast.facilitator, 0)
    assert exported(cast) == before


def test_only_an_answer_on_what_it_changed_stops_it(cast):
    imported(cast.facilitator, "mission,fault,description\nM1,F1,Jammed\n")
    imported(cast.facilitator, "mission,fault,description\nM2,F2,Iced\n")
    cast.expert("A").save("F2", "ice", probability="0.15")
    assert "answered on fault F2" in undo(cast.facilitator, 1)
    assert "The import is undone" in undo(cast.facilitator, 0)
    assert [fault.description for fault in exported(cast).faults[:2]] == [
        "Thruster stalled",
        "Iced",
    ]


def test_undoing_answers_brings_back_those_that_they_replaced(cast):
    before = exported(cast)
    import_answers(cast.facilitator, ANSWERS)
    assert cast.pooled("F1", "ice") > 0.6
    assert "The import is undone" in undo(cast.facilitator)
    assert exported(cast) == before
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)


def test_answers_stay_once_somebody_has_answered_after_them(cast):
    import_answers(cast.facilitator, ANSWERS)
    cast.expert("B").save("F1", "ice", probability="0.8")
    assert "have since answered on F1" in undo(cast.facilitator)


def test_imports_are_undone_in_turn_back_to_an_empty_study(cast):
    person = cast.use(small(missions=None, faults=None, judgments=None)).facilitator
    before = exported(cast)
    imported(person, ONE_MORE)
    import_answers(person, "expert,fault,environment,probability\nA,G1,ice,0.5\n")
    assert "cannot be undone" in undo(person, 0)
    undo(person, 1)
    undo(person, 0)
    assert exported(cast) == before


def test_the_api_lists_and_undoes_imports(cast):
    def send():
        file = SimpleUploadedFile("log.csv", ONE_MORE.encode())
        return cast.facilitator.api("POST", "faults/upload/", {"file": file}).json()["import_id"]

    before = exported(cast)
    assert cast.facilitator.api("POST", f"imports/{send()}/undo/").json()["undone"]
    assert exported(cast) == before
    second = send()
    answer(cast)
    assert cast.facilitator.api("POST", f"imports/{second}/undo/").status_code == 409
    listed = cast.facilitator.api("GET", "imports/").json()["results"]
    assert [entry["undone"] for entry in listed] == [True, False]


def test_erasing_an_expert_leaves_no_old_text_to_come_back(cast):
    imported(cast.facilitator, "mission,fault,description\nM1,F1,Jammed\n")
    cast.facilitator.api("POST", f"experts/{cast.pk('experts', 'A')}/erase/", {})
    assert not cast.study.imports.exists()


def test_what_was_settled_is_not_asked_again_until_it_is_undone(cast):
    log = "mission,distance,outcome,description\nA,5,Failed,No major issues\n"
    imported(cast.facilitator, log, "none", "aborted")
    assert_settled(cast.facilitator, log)
    (question,) = plan(upload(cast.facilitator, log + "B,6,Failed,\n")).open_questions
    assert "mission B" in question.text
    undo(cast.facilitator)
    assert len(plan(upload(cast.facilitator, log)).open_questions) == 2
