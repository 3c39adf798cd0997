"""A warning that an import left data out lasts only as long as it is true."""

from tests.support.cast import text
from tests.support.workbooks import hiding, workbook

MISSIONS = [["M1", 10, "F1"], ["M2", 20, "F2"], ["M3", 40, "F3"], ["M4", 80, None]]
WHOLE = [["mission", "distance", "fault"], ["SIM", 500, None], *MISSIONS, ["M5", 25, None]]
ANSWERS = [
    ["expert", "fault", "environment", "probability"],
    ["C", "F1", "ice", 0.1],
    ["C", "F2", "ice", 0.2],
    ["C", "F3", "ice", 0.3],
]


def bring(cast, rows, *changes, holds="log", **choices):
    person = cast.facilitator
    preview = person.upload(f"import_{holds}", workbook(rows, *changes), "book.xlsx")
    preview = person.choose(preview, **choices)
    person.apply(preview)
    return text(preview)


def undo(cast, place):
    cast.facilitator.post("undo_import", cast.study.imports.all()[place].pk)
    assert cast.study.imports.all()[place].undone


def warned(cast):
    return cast.study.omissions.count()


def test_undoing_an_import_takes_its_warning_though_another_came_later(cast):
    bring(cast, WHOLE, hiding(2))
    bring(cast, [["mission", "distance"], ["M6", 33]])
    assert warned(cast) == 1
    undo(cast, 0)
    assert not warned(cast)


def test_a_warning_that_two_imports_share_goes_with_the_last_of_them(cast):
    for code, length in (("M5", 25), ("M6", 33)):
        bring(cast, [["mission", "distance"], ["SIM", 500], [code, length]], hiding(2))
    undo(cast, 0)
    assert warned(cast) == 1
    undo(cast, 1)
    assert not warned(cast)


def test_the_whole_log_again_clears_it_and_undoing_that_brings_it_back(cast):
    bring(cast, WHOLE, hiding(2))
    assert "nothing new" in bring(cast, WHOLE, hiding(2))
    assert "Warning of data left out" in bring(cast, WHOLE)
    assert not warned(cast)
    undo(cast, 1)
    assert warned(cast) == 1
    undo(cast, 0)
    assert not warned(cast)


def test_it_can_be_cleared_by_a_file_with_nothing_else_that_is_new(cast):
    bring(cast, WHOLE, hiding(2))
    assert "This will remove 1 warning" in bring(cast, WHOLE, hiding(2), hidden="skip")
    assert not warned(cast)


def test_a_part_of_the_log_clears_nothing(cast):
    bring(cast, WHOLE, hiding(2))
    bring(cast, [row[:2] for row in WHOLE])
    bring(cast, WHOLE[:-1])
    assert warned(cast) == 1


def test_only_the_same_answers_again_clear_a_warning_about_answers(cast):
    bring(cast, ANSWERS, hiding(4), holds="answers")
    bring(cast, WHOLE)
    bring(cast, [ANSWERS[0], ["D", "F1", "ice", 0.4]], holds="answers")
    bring(cast, ANSWERS[:2], holds="answers")
    assert warned(cast) == 1
    bring(cast, ANSWERS, holds="answers")
    assert not warned(cast)
