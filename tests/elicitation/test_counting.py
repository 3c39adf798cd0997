"""The quick count of an expert's progress must say what their questions themselves say."""

from elicitation.questionnaire.counting import Contents, Tally, tallies
from elicitation.questionnaire.questions import latest_open_round, tasks_of
from tests.support.cast import text


def tally_of(task):
    return Tally(
        asked=len(task.questions),
        answered=task.answered,
        to_do=task.to_do,
        open_round=latest_open_round([task]),
        queried=task.queried,
        begun=any(question.latest for question in task.questions),
    )


def agree(study):
    """Check every expert's counts, and return B's: asked, answered, to do, round and queried."""
    for expert in study.experts.all():
        tasks = tasks_of(expert)
        assert Contents(expert).entries == [(task.subject, tally_of(task)) for task in tasks]
        whole = tallies(study)[expert.code]
        assert whole.asked == sum(len(task.questions) for task in tasks)
        assert whole.answered == sum(task.answered for task in tasks)
        assert whole.to_do == any(task.to_do for task in tasks)
        assert whole.open_round == latest_open_round(tasks)
        assert Contents(expert).tasks([task.subject for task in tasks[1:]]) == tasks[1:]
    tally = tallies(study)["B"]
    return tally.asked, tally.answered, tally.to_do, tally.open_round, tally.queried


def test_the_count_follows_answers_queries_and_rounds(cast):
    direct = cast.expert("B")
    forced = cast.expert("C", "forced_choice")
    assert agree(cast.study) == (6, 3, True, 1, False)
    cast.query("B", "F1", "ice")
    assert agree(cast.study) == (6, 2, True, 2, True)
    direct.save("F1", "ice", probability="0.2")
    forced.save("F1", "ice", outcome="S", probability="0.9")
    cast.facilitator.post("round", 2, open="False")
    assert agree(cast.study) == (6, 3, True, 1, False)
    cast.facilitator.post("round", 1, open="False")
    assert agree(cast.study) == (6, 3, False, 0, False)
    cast.facilitator.post("rounds")
    assert agree(cast.study) == (6, 0, True, 3, False)


def test_the_facilitators_pages_show_an_answer_at_once(cast):
    def pages():
        overview = cast.facilitator.get("study")
        pools = cast.facilitator.get("review_pools", environment="ice")
        return text(overview) + text(pools)

    expert = cast.expert("A")
    assert "Thruster stalled 2 20%" in pages()
    expert.save("F1", "ice", probability="0.9", confidence=3)
    assert "Thruster stalled 2 60%" in pages()
