import io
import uuid

import pytest
from openpyxl import load_workbook

from benchmarks.scaling import repeated
from elicitation.models import Answer, Clarification
from tests.support.cast import text
from tests.support.studies import csv_text, small

UNIFORM = {"lower": "0", "q1": "10%", "median": "0,2", "q3": "3 in 10", "upper": "0.4"}


def own(code):
    return Answer.objects.filter(expert__code=code)


def preview(expert, **fields):
    version = expert.page("F1").context["cards"][0].version
    return expert.post("preview_answer", **version, **fields).json()


def test_nothing_is_asked_before_consent(cast):
    expert = cast.expert("C", consent=False)
    assert "Welcome" in text(expert.page("F1"))
    page = expert.post("welcome", named="True", experience="Ten seasons")
    assert "Tick this to take part" in text(page)
    page = expert.post("welcome", consent="on", named="True", experience="Ten seasons")
    assert "Before you start" in text(page)
    row = cast.study.experts.get(code="C")
    assert row.named is True
    assert row.experience == "Ten seasons"
    assert row.consented


def test_the_practice_question_gives_feedback_and_is_not_kept(cast):
    page = text(cast.expert("C").post("training", probability="1 in 50", confidence=5))
    for words in ("The answer is 33%", "too low", "You were also confident"):
        assert words in page
    assert not own("C").exists()


@pytest.mark.parametrize("form", ["direct", "forced_choice", "quartiles"])
def test_a_page_has_the_fault_its_mission_and_the_briefs_and_preselects_nothing(cast, form):
    page = cast.expert("C", form).page("F1")
    for words in ("Thruster stalled", "M1, 10 km", "Far from land.", "No way up."):
        assert words in text(page)
    assert b" checked" not in page.content
    for card in page.context["cards"]:
        assert not any(field.value() for field in card.form)


@pytest.mark.parametrize(
    ("form", "fields", "group", "pooled"),
    [
        (
            "direct",
            {"probability": "1 in 2", "confidence": 4, "reason": "Why"},
            "all",
            (0.3 + 0.9 + 2) / 10,
        ),
        ("forced_choice", {"outcome": "S", "probability": "75%"}, "forced_choice", 0.25),
        ("quartiles", UNIFORM, "all", 0.2),
    ],
)
def test_each_form_reaches_the_pool(cast, form, fields, group, pooled):
    assert cast.expert("C", form).save("F1", "ice", **fields).status_code == 200
    assert own("C").get().form == form
    assert cast.pooled("F1", "ice", group) == pytest.approx(pooled, rel=1e-6)


@pytest.mark.parametrize(
    ("form", "fields", "message"),
    [
        ("direct", {"probability": "30"}, "Do you mean 30% or 1 in 30?"),
        ("direct", {"reason": "No figure yet"}, "Give a probability"),
        ("direct", {"probability": "0.1", "confidence": 6}, "valid choice"),
        ("forced_choice", {"outcome": "L", "probability": "0.2"}, "at least 50%"),
        ("forced_choice", {"probability": "0.9"}, "Choose the likelier outcome"),
        (
            "quartiles",
            UNIFORM | {"q1": "0.25"},
            "The lower quartile must be below the median, 20%.",
        ),
    ],
)
def test_what_is_wrong_or_unfinished_is_not_saved(cast, form, fields, message):
    response = cast.expert("C", form).save("F1", "ice", **fields)
    assert response.status_code == 422
    assert message in response.json()["message"]
    assert not own("C").exists()


def test_a_number_is_echoed_in_another_form(cast):
    expert = cast.expert("C")
    for typed, echo in (
        ("0,003", "That is 0.3%, or 1 in 330."),
        ("0.3%", "That is 0.003, or 1 in 330."),
        ("1/300", "That is 0.33%, or 0.0033."),
    ):
        assert preview(expert, probability=typed)["echoes"]["probability"] == echo


def test_quartiles_get_their_curve_what_it_implies_and_a_warning_if_it_fits_badly(cast):
    expert = cast.expert("C", "quartiles")
    curve = preview(expert, **UNIFORM)["curve"]
    assert "above <strong>38%" in curve
    assert "No smooth curve" not in curve
    lopsided = preview(expert, lower="0", q1="0.1", median="0.11", q3="0.9", upper="1")
    assert "No smooth curve" in lopsided["curve"]


def test_a_changed_answer_supersedes_the_old_which_stays_and_declining_withdraws_it(cast):
    expert = cast.expert("A")
    expert.save("F1", "ice", probability="0.5", confidence=3)
    assert cast.pooled("F1", "ice") == pytest.approx(0.4)
    expert.save("F1", "ice", probability="0.5", declined="on")
    assert cast.pooled("F1", "ice") == pytest.approx(0.3)
    versions = own("A").filter(quantity__item="F1", quantity__environment__code="ice")
    assert [version.probability for version in versions] == [0.1, 0.5, None]


def test_an_answer_sent_twice_is_stored_once_and_a_late_copy_undoes_nothing(cast):
    expert = cast.expert("C")
    first = uuid.uuid4()
    expert.save("F1", "ice", probability="0.5", key=first)
    expert.save("F1", "ice", probability="0.8")
    assert expert.save("F1", "ice", probability="0.5", key=first, seen="").status_code == 200
    assert list(own("C").values_list("probability", flat=True)) == [0.5, 0.8]


def test_a_second_tab_is_told_what_it_would_overwrite(cast):
    expert = cast.expert("C")
    expert.save("F1", "ice", probability="0.5")
    conflict = expert.save("F1", "ice", probability="0.8", seen="")
    assert conflict.status_code == 409
    assert conflict.json()["summary"] == "50%"
    assert own("C").count() == 1
    response = expert.save("F1", "ice", probability="0.8", seen=conflict.json()["key"])
    assert response.status_code == 200


def test_one_experts_waiting_answer_is_never_saved_as_anothers(cast):
    first = cast.expert("C").page("F1").context["cards"][0].version["expert"]
    assert cast.expert("D").save("F1", "ice", probability="0.5", expert=first).status_code == 423
    assert not own("D").exists()


def test_the_page_works_without_its_script(cast):
    expert = cast.expert("C")
    hidden = {}
    for number, card in enumerate(expert.page("F1").context["cards"]):
        hidden |= {f"q{number}-{name}": value for name, value in card.version.items()}
    typed = {"q1-probability": "30", "q1-reason": "My reason"}
    page = expert.post("task", "loss", expert.fault("F1"), **hidden, **typed)
    assert "Do you mean 30%" in text(page)
    assert "My reason" in text(page)
    page = expert.post("task", "loss", expert.fault("F1"), **hidden, **{"q1-probability": "30%"})
    assert "Compass froze" in text(page)
    assert own("C").get().probability == 0.3


def test_same_as_fills_the_page_without_saving(cast):
    expert = cast.expert("C")
    expert.save("F1", "ice", probability="1/300", confidence=2, reason="As before")
    form = expert.page("F2", like=expert.fault("F1")).context["cards"][1].form
    assert form["probability"].value() == "1 in 300"
    assert form["confidence"].value() == "2"
    assert form["reason"].value() == "As before"
    assert own("C").count() == 1


def test_a_request_for_detail_is_private_until_its_reply_reaches_everyone(cast):
    asker = cast.expert("A")
    other = cast.expert("B")
    asker.post("ask", "loss", asker.fault("F1"), question="I guess 90%. How deep was it?")
    assert "How deep" not in text(other.page("F1")) + text(other.get("tasks"))
    assert "1 request for detail" in text(cast.facilitator.get("study"))
    cast.facilitator.post(
        "reply", Clarification.objects.get().pk, question="How deep was it?", reply="At 200 m."
    )
    for page in (other.page("F1"), other.get("tasks")):
        assert "At 200 m." in text(page)
        assert "90%" not in text(page)


def test_answers_are_checked_and_then_sent(cast):
    expert = cast.expert("B")
    page = text(expert.get("check"))
    assert "Under ice 30%, confidence 3" in page
    assert "3 questions are not answered" in page
    expert.post("check")
    panel = cast.facilitator.get("experts").context["panel"]
    assert [progress.state for progress in panel] == ["No link", "Sent"]


def ranked(expert, **query):
    return [task.subject.item for task in expert.get("check", **query).context["page"]]


def test_the_check_puts_an_experts_own_most_dangerous_faults_first(cast):
    expert = cast.expert("C")
    expert.save("F1", "ice", declined="on")
    expert.save("F2", "ice", probability="0.4")
    expert.save("F2", "open", probability="0")
    expert.save("F3", "ice", probability="1 in 10")
    expert.save("F3", "open", probability="1 in 20")
    assert ranked(expert) == ["F2", "F3", "F1"]
    assert ranked(expert, environment="open") == ["F3", "F2", "F1"]
    assert ranked(expert, environment="no such place") == ["F2", "F3", "F1"]
    expert.save("F3", "ice", probability="40%")
    assert ranked(expert) == ["F3", "F2", "F1"]


def test_forced_choices_rank_by_loss_and_quartiles_by_their_median(cast):
    forced = cast.expert("C", "forced_choice")
    forced.save("F1", "ice", outcome="S", probability="99%")
    forced.save("F2", "ice", outcome="S", probability="70%")
    forced.save("F3", "ice", outcome="L", probability="60%")
    assert ranked(forced) == ["F3", "F2", "F1"]
    spread = cast.expert("D", "quartiles")
    spread.save("F1", "ice", **UNIFORM | {"upper": "0.9"})
    spread.save("F2", "ice", **UNIFORM | {"median": "0.25"})
    assert ranked(spread) == ["F2", "F1", "F3"]


def test_the_order_of_danger_runs_across_the_pages(cast):
    expert = cast.use(repeated(small(), 40)).expert("B")
    last = cast.study.faults.latest("pk").code
    expert.save(last, "ice", probability="100%")
    assert ranked(expert)[0] == last


def test_a_long_questionnaire_is_listed_and_checked_in_pages_that_count_all_of_it(cast):
    expert = cast.use(repeated(small(), 40)).expert("B")
    first = text(expert.get("check", page=1))
    second = text(expert.get("check", page=4))
    assert (first.count("Under ice"), second.count("Under ice")) == (20, 60)
    assert "61 to 120 of 120" in second
    assert all("120 questions are not answered" in page for page in (first, second))
    assert len(expert.page("F1").context["others"]) == 100
    listed = text(expert.get("tasks", page=2))
    assert listed.count("Fault F") == 70
    assert "of 240 questions answered" in listed


def filled(download, sheet, *rows):
    book = load_workbook(io.BytesIO(download.content))
    headings = [cell.value for cell in book[sheet][1]]
    for number, row in enumerate(rows, 2):
        for name, value in row.items():
            book[sheet].cell(number, headings.index(name) + 1, value)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("form", "sheet", "answer"),
    [
        ("direct", "judgments", {"probability": "1 in 4", "confidence": 5}),
        ("forced_choice", "forced_choice", {"outcome": "S", "probability": 0.75}),
        ("quartiles", "quartiles", UNIFORM),
    ],
)
@pytest.mark.parametrize("by_facilitator", [False, True])
def test_a_questionnaire_goes_to_sea_in_excel_and_its_empty_rows_stay_unanswered(
    cast, form, sheet, answer, by_facilitator
):
    expert = cast.expert("C", form)
    content = filled(expert.get("own_workbook"), sheet, {"declined": "yes"}, answer)
    if by_facilitator:
        cast.facilitator.apply(cast.facilitator.upload("import_answers", content, "answers.xlsx"))
    else:
        expert.apply(expert.upload("upload_own", content, "answers.xlsx"))
    declined, given = own("C")
    assert (declined.probability, declined.median, given.form) == (None, None, form)
    expected = {"direct": 0.25, "forced_choice": 0.75, "quartiles": 0.2}
    assert (given.probability or given.median) == expected[form]
    assert "2 of 6 questions answered" in text(expert.get("tasks"))


def test_an_expert_can_upload_only_their_own_open_questions(cast):
    expert = cast.expert("C")
    sheet = csv_text("""
        expert,fault,environment,probability,round
        A,F1,ice,0.9,1
        C,F1,ice,0.9,7
    """)
    preview = expert.upload("upload_own", sheet)
    problems = preview.context["plan"].findings.problems
    assert [problem.column for problem in problems] == ["expert", "round"]
    expert.apply(preview)
    assert Answer.objects.count() == 9


def test_an_answer_in_a_form_that_was_not_asked_for_is_refused(cast):
    expert = cast.expert("C", "forced_choice")
    assert expert.save("F1", "ice", form="direct", probability="0.5").status_code == 423
    assert not own("C").exists()


def test_rows_untouched_at_sea_undo_nothing_that_was_saved_online_since(cast):
    expert = cast.expert("C")
    expert.save("F1", "open", probability="0", confidence=3)
    expert.save("F1", "ice", probability="0.27", reason="Two\nlines")
    content = filled(
        expert.get("own_workbook"), "judgments", {"confidence": 5}, {}, {"probability": "30"}
    )
    expert.save("F1", "ice", probability="0.9")
    preview = expert.upload("upload_own", content, "answers.xlsx")
    expert.apply(expert.answer_preview(preview, percent="yes"))
    saved = list(own("C").values_list("probability", "confidence"))
    assert saved[2:] == [(0.9, None), (0, 5), (0.3, None)]


def test_another_studys_questionnaire_is_refused(cast):
    content = filled(cast.expert("C").get("own_workbook"), "judgments", {"probability": 0.5})
    page = cast.use(small()).facilitator.upload("import_answers", content, "answers.xlsx")
    assert "from another study" in text(page)
