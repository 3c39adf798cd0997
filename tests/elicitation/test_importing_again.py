"""Uploading a log again as it grows. The logs are invented."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elicitation.importing.no_faults import may_say_no_fault, says_no_fault
from riskweb.tables.writer import write_xlsx
from tests.support.cast import forms_on, text
from tests.support.going_on import by_id, exported, going_on
from tests.support.studies import one, small

HEAD = "mission,distance,fault,description\n"
# The small study's own log.
LOG = HEAD + "M1,10,F1,Thruster stalled\nM2,20,F2,Compass froze\nM3,40,F3,Hull leaked\nM4,80,,\n"
NO_IDS = "Dive,Km,Description\n001,10,Thruster staled\n001,10,Compass froze\n002,20,\n003,30,Leak\n"


@pytest.fixture
def person(cast):
    return cast.facilitator


@pytest.fixture
def empty(cast):
    return cast.use(small(missions=None, faults=None, judgments=None)).facilitator


def upload(person, log):
    return person.upload("import_log", log)


def plan(preview):
    return preview.context["plan"]


def answered(person, preview, *answers):
    """Answer the open questions in turn, by the fields that the page has for them."""
    names = [f"settle-{question.key}" for question in plan(preview).open_questions]
    assert any(set(names) <= fields for _, fields in forms_on(preview))
    return person.choose(preview, **dict(zip(names, answers, strict=True)))


def imported(person, log, *answers):
    preview = answered(person, upload(person, log), *answers)
    assert not plan(preview).findings.problems
    person.apply(preview)
    return preview


def assert_settled(person, log):
    """The same file again asks nothing and changes nothing."""
    again = plan(upload(person, log))
    assert (again.findings.problems, again.steps) == ([], [])


def faults(person):
    return list(person.study.faults.values_list("code", "mission__code", "repeats__code"))


def descriptions(person):
    return dict(person.study.faults.values_list("code", "description"))


def missions(person):
    return dict(person.study.missions.values_list("code", "distance"))


def send(person, log, **fields):
    file = SimpleUploadedFile("log.csv", log.encode())
    return person.api("POST", "faults/upload/", {"file": file, **fields})


def test_the_preview_and_the_api_say_what_is_new_changed_the_same_and_missing(person):
    log = HEAD + "M1,10,F1,Thruster stalled\nM2,25,F2,Compass iced\nM4,80,,\nM5,5,F5,Fin bent\n"
    page = text(upload(person, log))
    assert "New Changed Same Missing Missions 1 1 2 1 Faults 1 1 1 1" in page
    assert "still counted Mission M3." in page
    assert "Fault F3. Archive" in page
    assert send(person, log, preview="true").json()["tallies"] == [
        {"noun": "mission", "new": 1, "changed": 1, "same": ["M1", "M4"], "missing": ["M3"]},
        {"noun": "fault", "new": 1, "changed": 1, "same": ["F1"], "missing": ["F3"]},
    ]
    assert "M5" not in missions(person)


def test_a_file_of_missions_alone_misses_no_fault(person):
    assert plan(upload(person, "mission,distance\nM1,10\n")).tallies[1].missing == []


@pytest.mark.parametrize("log", [HEAD, LOG], ids=["new rows alone", "the whole log"])
def test_a_recurrence_under_its_old_id_is_offered_as_a_repeat(cast, person, log):
    log += "M5,25,F1,Stalled again\n"
    preview = upload(person, log)
    assert "add a repeat of F1 on mission M5" in text(preview)
    person.apply(preview)
    assert "M5" not in missions(person)
    imported(person, log, "repeat")
    assert faults(person)[0] == ("F1", "M1", None)
    assert faults(person)[3:] == [("M5_1", "M5", "F1")]
    assert descriptions(person)["F1"] == "Thruster stalled"
    assert cast.pooled("M5_1", "ice") == pytest.approx(0.2)
    assert_settled(person, log)


def test_a_fault_moves_or_is_a_different_one_only_when_the_user_says_so(person):
    imported(person, HEAD + "M4,80,F1,\n", "move")
    imported(person, HEAD + "M4,80,F2,Fin bent\n", "new")
    assert faults(person) == [
        ("F1", "M4", None),
        ("F2", "M2", None),
        ("F3", "M3", None),
        ("M4_1", "M4", None),
    ]
    assert_settled(person, HEAD + "M4,80,F2,Fin bent\n")


def test_an_empty_mission_cell_does_not_put_a_fault_on_the_bench(person):
    imported(person, "mission,fault,description\n,F1,Thruster jammed\n", "stay")
    assert faults(person)[0] == ("F1", "M1", None)


def test_in_a_first_log_the_earliest_use_of_an_id_is_the_original(empty):
    log = "mission,distance,date,fault\nB,5,2024-06-01,X\nA,5,2024-05-01,X\n"
    imported(empty, log, "repeat")
    assert faults(empty) == [("B_1", "B", "X"), ("X", "A", None)]
    assert_settled(empty, log)


def test_a_recurrence_of_a_repeat_repeats_its_original(cast):
    person = cast.use(going_on()).facilitator
    imported(person, HEAD + "M9,25,R1,Once more\n", "repeat")
    assert faults(person)[-1] == ("M9_1", "M9", "F1")


def test_the_api_asks_and_takes_answers_by_key_or_by_kind(person):
    log = HEAD + "M5,25,F1,\nM6,25,F2,\nM7,25,F3,\n"
    refusal = send(person, log)
    assert refusal.status_code == 400
    assert refusal.json()["problems"][0]["choice"] == "settle"
    first = refusal.json()["questions"][0]
    assert list(first["options"]) == ["repeat", "move", "new"]
    for bad in ("[1]", "nonsense", '{"recurrence": "yes"}'):
        assert send(person, log, settle=bad).status_code == 400
    answers = {first["key"]: "move", "recurrence": "repeat"}
    assert send(person, log, settle=json.dumps(answers)).status_code == 200
    assert faults(person)[0] == ("F1", "M5", None)
    assert faults(person)[3:] == [("M6_1", "M6", "F2"), ("M7_1", "M7", "F3")]


@pytest.mark.parametrize("words", ["Thruster stalled", "Thurster staled.", "thruster - staled"])
def test_a_corrected_typo_is_recognised(empty, words):
    imported(empty, NO_IDS)
    imported(empty, NO_IDS.replace("Thruster staled", f"Fin bent\n001,10,{words}"))
    assert descriptions(empty) == {
        "001_1": words,
        "001_2": "Compass froze",
        "003_1": "Leak",
        "001_3": "Fin bent",
    }


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Thruster staled", "Thruster 2 staled"),
        ("Leak", "Water in the aft bay"),
        ("Leak", "Lead"),
        ("003,30,Leak", "003,30,\n002,20,Leak"),
    ],
)
@pytest.mark.parametrize(("answer", "count"), [("same", 3), ("new", 4)])
def test_any_other_correction_is_asked_about(empty, old, new, answer, count):
    imported(empty, NO_IDS)
    imported(empty, NO_IDS.replace(old, new), answer)
    assert len(faults(empty)) == count
    assert_settled(empty, NO_IDS.replace(old, new))


def test_new_rows_alone_are_added_without_a_question(empty):
    imported(empty, NO_IDS)
    imported(empty, "Dive,Km,Description\n003,30,Fin bent\n004,20,Compass froze\n")
    assert len(faults(empty)) == 5


@pytest.mark.parametrize(
    ("old", "new"), [("001", "1"), ("1", "001"), ("7", "7.0"), ("2.10", "2.1"), ("D-01", "D1")]
)
def test_an_id_that_a_spreadsheet_has_respelt_doubles_nothing(empty, old, new):
    log = "mission,distance,fault,description,repeats\n{0},10,{0},Leak,\nB,20,R,Again,{0}\n"
    imported(empty, log.format(old))
    assert_settled(empty, log.format(new))
    assert f"{new} as {old}" in text(upload(empty, log.format(new)))


def test_two_sheets_may_spell_a_mission_differently(empty):
    sheets = {
        "Dives": (["Dive", "Km"], [["001", 10]]),
        "Faults": (["Dive", "Description"], [[1, "Leak"]]),
    }
    empty.apply(empty.upload("import_log", write_xlsx(sheets), "log.xlsx"))
    assert faults(empty) == [("001_1", "001", None)]


def test_clean_missions_do_not_decide_whether_a_column_holds_ids_or_words(empty):
    imported(empty, "Dive,Km,Fault\nA,1,NA\nB,2,NA\nC,3,Pump stalled\n")
    imported(empty, "Dive,Km,Fault\nD,4,No issues\nE,5,No issues\nF,6,X1\n")
    assert descriptions(empty) == {"C_1": "Pump stalled", "X1": ""}


def test_ids_that_only_look_alike_stay_apart(empty):
    imported(empty, "mission,distance\n2.1,10\n")
    imported(empty, "mission,distance\n2.1,10\n2.10,15\n")
    assert missions(empty) == {"2.1": 10, "2.10": 15}


@pytest.mark.parametrize(
    ("row", "answer", "expected"),
    [
        ("2,25,", "same", {"002": 25}),
        ("2,25,", "new", {"002": 20, "2": 25}),
        ("02-Jan,20,", "same", {"002": 20}),
    ],
)
def test_a_mission_that_may_have_another_id_is_asked_about(empty, row, answer, expected):
    imported(empty, NO_IDS)
    imported(empty, NO_IDS.replace("002,20,", row), answer)
    assert missions(empty) == {"001": 10, "003": 30} | expected


def test_a_log_whose_missions_are_all_renamed_is_known_by_its_lengths(person):
    log = "mission,distance\nDive a,10\nDive b,20\nDive c,40\n"
    preview = person.choose(upload(person, log), **{"settle-mission": "same"})
    assert plan(preview).tallies[0].same == ["M1", "M2", "M3"]


def test_a_log_that_gains_ids_doubles_no_fault(empty):
    imported(empty, NO_IDS)
    log = HEAD + "1,10,A,Thruster stalled\n1,10,B,Compass froze\n3,30,C,Leak\n"
    imported(empty, log)
    assert list(descriptions(empty).values()) == ["Thruster stalled", "Compass froze", "Leak"]
    assert_settled(empty, log)


@pytest.mark.parametrize(
    "words",
    [
        "No issues",
        "Nothing to report",
        "NA",
        "#N/A",
        "n.a.",
        "NaN",
        "--",
        "None observed",
        "No faults or anomalies recorded.",
        "All OK",
        "Good dive, no problems",
        "Nominal",
        "Fault-free",
        "Completed without incident",
        "(none)",
    ],
)
def test_words_for_a_clean_mission(words):
    assert says_no_fault(words)


@pytest.mark.parametrize(
    "words",
    [
        "No GPS fix",
        "No response from modem",
        "Not OK",
        "Nose cone cracked",
        "Normal mode failed",
        "Fault",
        "Abort",
        "Good fix lost",
        "No error code, but motor stopped",
        "Na sensor drift",
        "Pump reset, no further issues",
        "Leak. Mission completed",
    ],
)
def test_words_for_a_fault(words):
    assert not says_no_fault(words)
    assert not may_say_no_fault(words)


@pytest.mark.parametrize(
    "words", ["Nothing recorded", "Good dive, calm sea", "Calm sea, no issues", "0", "TBC", "NFF"]
)
def test_words_that_could_go_either_way(words):
    assert not says_no_fault(words)
    assert may_say_no_fault(words)


def test_clean_missions_add_no_faults_and_unclear_words_are_asked_about(empty):
    clean = "A,1,No issues\nB,2,Nothing to report\nC,3,NA\n"
    unclear = "D,4,No major issues\nE,5,No issues until the leak\nF,6,?\nG,7,no major issues\n"
    log = f"mission,distance,description\n{clean}{unclear}"
    preview = imported(empty, log, "none", "fault", "none")
    assert "6 rows saying “No issues”" in text(preview)
    assert faults(empty) == [("E_1", "E", None)]
    assert len(missions(empty)) == 7


def test_an_id_beside_words_for_no_fault_is_asked_about(empty):
    imported(empty, HEAD + "A,1,7,No issues\nB,2,NA,NA\nC,3,0,\nD,4,8,NA\n", "none", "none")
    assert descriptions(empty) == {"8": ""}


def test_an_unknown_outcome_is_asked_about_for_each_mission(cast, person):
    log = "mission,distance,outcome\nA,5,Failed\nA,5,Failed\nB,6,failed\nC,7,not recovered\n"
    imported(person, log, "aborted", "lost")
    outcomes = [mission.outcome for mission in exported(cast).missions[4:]]
    assert outcomes == ["aborted", "lost", "lost"]


@pytest.mark.parametrize("cell", ["", "unknown", "?", "NA"])
def test_a_mission_of_unknown_length_takes_an_estimate(cast, person, cell):
    log = f"mission,distance,outcome\nM5,{cell},Lost\n"
    preview = answered(person, upload(person, log), "-3")
    assert "cannot be negative" in text(preview)
    person.apply(answered(person, preview, "35"))
    mission = by_id(exported(cast).missions)["M5"]
    assert (mission.distance, mission.estimated, mission.outcome) == (35, True, "lost")
    assert "M5 (35 km)" in one(cast.results(), "warnings", subject="Estimated lengths")["message"]
    assert_settled(person, log)


def test_a_column_of_lengths_that_was_missed_asks_for_no_estimates(empty):
    log = "mission,zzz,description\n" + "".join(f"M{number},5,Leak\n" for number in range(4))
    preview = upload(empty, log)
    assert "This mission has no length" in text(preview)
    assert plan(preview).questions == []


def test_all_of_a_rows_questions_are_asked_at_once(person):
    preview = upload(person, "mission,distance,outcome,fault\nM5,?,Failed,F1\n")
    assert "Answer 3 questions" in text(preview)


def test_an_emptied_cell_says_what_it_leaves_in_place(cast):
    person = cast.use(going_on()).facilitator
    page = text(upload(person, "mission,fault,repeats,at,since\nM3,R1,,,\nM1,F1,,,\n"))
    for words in ("R1 is still a repeat", "keeps how far in", "F1 keeps the date of its fix"):
        assert words in page
