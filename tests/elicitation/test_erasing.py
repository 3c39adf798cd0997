"""Erasing an expert reaches every copy of their name and words. The people are invented."""

import pytest

from elicitation.models import Answer, Note
from reports.folder import read_zip
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.markers import mark, marker, markers_in_database
from tests.support.room import Room
from tests.support.studies import TABLES, one, small, warnings_of
from tests.support.workbooks import hiding, workbook

NAME = "Dr Zebedee Ross-Frost"
THEIRS = """
    name email experience interests reason replaced message unanswered reworded question revealed
    dissent unrevealed
""".split()  # noqa: SIM905


def left_of(names, *but_for):
    return {place for place in markers_in_database(*but_for) if place.split()[0] in names}


def test_no_word_of_theirs_is_left_but_in_an_issued_report(cast, blank_pdfs):
    mark(cast)
    report = cast.issue_report()
    cast.owner.post("new_report", campaigns="season", paper="a4")
    loss = one(cast.results(), "verdicts")["loss"]
    assert {place.split()[0] for place in left_of(THEIRS)} == set(THEIRS)
    others = left_of(["willingname", "willingexperience", "reply", "unread"])

    page = cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    assert "Report 1 was issued before, and stays as it is" in text(page)
    assert left_of(THEIRS, report) == set()
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(loss, rel=1e-12)
    assert left_of(THEIRS, report) == set()
    assert left_of(["willingname", "willingexperience", "reply", "unread"]) == others
    assert cast.study.reports.get().pdf_sha256 == report.pdf_sha256
    read_zip(cast.facilitator.get("export").content)


def test_a_reason_goes_from_a_consensus_that_deferred_to_it_and_a_note_that_quotes_it(cast):
    reason = f"The seal is {marker('reason')}"
    room = Room(cast)
    room.open()
    room.join("A")
    room.answer(room.join("B"), "0.2", "0.4", "0.6", reason=reason)
    room.do("step", value=4)
    room.do("defer", value="B")
    room.adopt()
    Note.objects.create(item=room.workshop.items.last(), text=f"We heard: {reason}.")
    assert Answer.objects.filter(expert__code="consensus", reason=reason).exists()
    cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    assert left_of(["reason"]) == set()
    assert Note.objects.get().text == "We heard: (erased)."
    assert cast.pooled("F1", "ice") == pytest.approx(0.4, rel=1e-5)


def test_a_name_goes_from_wherever_it_was_typed(cast, blank_pdfs):
    name = f"{marker('first')} {marker('last')}"
    email = f"{marker('mailbox')}@example.org"
    faults = TABLES["faults"].replace("stalled", f"stalled under {name}")
    people = f"expert,name,email\nA,,\nB,{name},{email}\n"
    unread = {"unread/contacts.txt": f"{name}, {email}"}
    cast.use(small(faults=faults, people=people, others=unread))
    fault = cast.facilitator.get("fault", cast.pk("faults", "F2"))
    for description in (f"Ask {email}", "Compass froze"):
        cast.facilitator.submit(fault, description=description)
    cast.facilitator.post("fix", cast.pk("faults", "F3"), action=f"A seal from {name.upper()}")
    reason = f"As {marker('first')} says"
    cast.expert("A").save("F1", "ice", probability="0.1", confidence=3, reason=reason)
    room = Room(cast)
    room.open()
    note = f"{marker('last')}'s point stands"
    Note.objects.create(item=room.workshop.items.last(), text=note)
    run_waiting()
    tables = {place.split()[-1] for place in left_of(["first", "last", "mailbox"])}
    typed_in = {"Fault", "Change", "Mitigation", "Answer", "AgendaItem", "Note", "KeptFile"}
    assert tables >= typed_in

    cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    run_waiting()
    assert left_of(["first", "last", "mailbox"]) == set()
    assert cast.study.faults.get(code="F1").description == "Thruster stalled under E1"
    assert Note.objects.get().text == "E1's point stands"


@pytest.fixture
def namesake(cast):
    """B, whose surname is also a sea and the weather. Returns the reason that A gave."""
    faults = TABLES["faults"].replace("froze", "froze in the Ross Sea")
    judgments = TABLES["judgments"].replace("B,F1,ice,0.3,3,", "B,F1,ice,0.3,3,A hard frost")
    reason = "Frost is likely in the Ross Sea. Dr Zebedee and Zeb and Zebra agree"
    judgments = judgments.replace("A,F1,ice,0.1,3,", f"A,F1,ice,0.1,3,{reason}")
    cast.use(small(faults=faults, judgments=judgments, people=f"expert,name\nA,\nB,{NAME}\n"))
    return Answer.objects.get(reason=reason)


def test_a_word_that_may_not_mean_them_is_left_to_the_facilitator(cast, namesake):
    page = cast.facilitator.get("erase_expert", cast.pk("experts", "B"))
    assert page.context["form"]["spellings"].value() == f"{NAME}\nZebedee"
    assert "Ross and Frost may also mean something else" in text(page)
    assert "Reports already issued do not change" in text(page)
    cast.facilitator.submit(page, spellings=f"{NAME}\nZebedee\nZeb")
    namesake.refresh_from_db()
    assert namesake.reason == "Frost is likely in the Ross Sea. Dr E1 and E1 and Zebra agree"


def test_one_letter_is_refused_and_nothing_is_erased(cast, namesake):
    page = cast.facilitator.post("erase_expert", cast.pk("experts", "B"), spellings="Zebedee\nA")
    assert "“A” is too short" in text(page)
    assert cast.study.experts.get(code="B").name == NAME


def test_the_api_can_keep_their_reasons(cast, namesake):
    body = {"keep_reasons": True, "spellings": ["Zeb"]}
    erased = cast.facilitator.api("POST", f"experts/{cast.pk('experts', 'B')}/erase/", body)
    assert (erased.json()["code"], erased.json()["name"]) == ("E1", "")
    assert Answer.objects.filter(expert__code="E1", reason="A hard frost").exists()
    namesake.refresh_from_db()
    assert "and E1 and Zebra" in namesake.reason


def test_a_name_is_found_in_writing_that_has_no_spaces(cast):
    judgments = TABLES["judgments"].replace("A,F1,ice,0.1,3,", "A,F1,ice,0.1,3,我同意张小明的看法")
    cast.use(small(judgments=judgments, people="expert,name\nA,\nB,张小明\n"))
    cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    assert Answer.objects.filter(reason="我同意E1的看法").exists()


def test_another_study_is_not_touched(cast, namesake):
    first = cast.study
    cast.facilitator.post("copy_study", title="Copy", answers="keep")
    cast.facilitator.post("erase_expert", cast.pk("experts", "B"))
    in_copy = Answer.objects.filter(reason=namesake.reason).exclude(expert__study=first)
    assert in_copy.count() == 1


@pytest.mark.parametrize("spellings", [{}, {"spellings": ""}])
def test_a_code_that_is_a_surname_goes_from_the_warning_about_its_import(cast, spellings):
    rows = [
        ["expert", "fault", "environment", "probability"],
        ["Zebedee", "F1", "ice", 0.15],
        ["Zebedee", "F2", "ice", 0.9],
    ]
    preview = cast.facilitator.upload("import_answers", workbook(rows, hiding(3)), "late.xlsx")
    cast.facilitator.apply(preview)
    assert "Answers of Zebedee," in warnings_of(cast.results(), subject="Left out")
    cast.facilitator.post("erase_expert", cast.pk("experts", "Zebedee"), **spellings)
    assert "Answers of E1," in warnings_of(cast.results(), subject="Left out")
