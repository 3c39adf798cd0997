from collections import defaultdict
from dataclasses import replace

import pytest

from tests.support.cast import text
from tests.support.published import example
from tests.support.room import Room
from tests.support.studies import one, reference

QUANTILES = ("q05", "q50", "q95")


def ask(cast, **fields):
    usual = {"text": "How deep is the bay?", "true_value": "8675", "scale": "log"}
    cast.facilitator.post("new_question", **usual | fields)
    return cast.study.calibration_questions.last().pk


def answer(expert, pk, *points):
    fields = {f"c{pk}-{name}": point for name, point in zip(QUANTILES, points, strict=True)}
    return expert.post("calibrate", **fields)


def test_questions_written_and_answered_on_the_pages_score_as_anduryl_does(cast):
    rows = reference("calibration_answers")
    questions = {row["question"]: row for row in rows}
    pks = {}
    for name, row in questions.items():
        pks[name] = ask(cast, true_value=row["true_value"], scale=row["scale"], asked="on")
    forms = defaultdict(dict)
    for row in rows:
        pk = pks[row["question"]]
        for name in QUANTILES:
            forms[row["expert"]][f"c{pk}-{name}"] = row[name]
    for code, fields in forms.items():
        cast.expert(code).post("calibrate", **fields)
    results = cast.results()
    for expected in reference("calibration_scores"):
        found = one(results, "experts", expert=expected["expert"])
        assert found["weight"] == pytest.approx(float(expected["weight"]), abs=1e-8)


def test_the_truth_stays_hidden_in_the_questionnaire_and_in_a_workshop(cast):
    pk = ask(cast)
    room = Room(cast)
    expert = cast.expert("A")
    assert "No calibration questions are open" in text(expert.get("calibrate"))
    room.facilitator.post("workshop", room.pk, others=["calibration all"])
    room.do("go", item=room.workshop.items.last().pk)
    expert.post("phone", room.pk, join="")
    assert "How deep is the bay?" in text(expert.get("phone", room.pk))
    answer(expert, pk, 10, 100, 1000)
    assert "A: finished" in text(room.facilitator.get("console", room.pk))
    for page in (*room.screens(expert), text(expert.get("calibrate"))):
        assert "8675" not in page
    room.do("go", item=room.workshop.items.first().pk)
    assert "Your answers are saved" in text(answer(expert, pk, 10, 100, 2000))
    assert "The truth, 8675" in text(cast.facilitator.get("weights"))


@pytest.mark.parametrize(
    ("points", "remedy"),
    [((5, 4, 9), "above the one before"), ((1, "", 9), "all three"), ((0, 1, 2), "above 0")],
)
def test_a_range_that_cannot_be_scored_is_refused(cast, points, remedy):
    assert remedy in text(answer(cast.expert("A"), ask(cast, asked="on"), *points))
    assert cast.results().rows("experts") == []


def test_the_weights_page_shows_the_effect_on_the_verdicts_and_switches_them(cast):
    practice = example("practice")
    cast.use(replace(practice, options=replace(practice.options, draws=0)))
    effect = cast.facilitator.get("weights").context["effect"]
    assert (effect.headings[-1], effect.rows[1][-1]) == ("By performance (in use)", "15%")
    assert cast.facilitator.get("weights").context["effect_on_check"].rows[1][-1] == "51%"
    cast.facilitator.post("weights", weights="confidence")
    loss = one(cast.results(), "verdicts", campaign="after_trials")["loss"]
    by_confidence = effect.rows[1][2]
    assert f"{loss:.0%}" == by_confidence != "15%"
