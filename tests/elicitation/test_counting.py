"""The quick count of an expert's progress must say what their questions themselves say."""

from elicitation.questionnaire.counting import Contents, tallies
from elicitation.questionnaire.questions import latest_open_round, tasks_of
from tests.support.cast import text


def agree(study):
    for expert in study.experts.all():
        tasks = tasks_of(expert)
        assert [(subject, tuple(tally)) for subject, tally in Contents(expert).entries] == [
            (
                task.subject,
                (
                    len(task.questions),
                    task.answered,
                    task.to_do,
                    latest_open_round([task]),
                    task.queried,
                    any(question.latest for question in task.questions),
                ),
            )
            for task in tasks
        ]
        assert tallies(study)[expert.code][:4] == (
            sum(len(task.questions) for task in tasks),
            sum(task.answered for task in tasks),
            any(task.to_do for task in tasks),
            latest_open_round(tasks),
        )
        assert Contents(expert).tasks([task.subject for task in tasks[1:]]) == tasks[1:]
    return tallies(study)["B"][:5]


def test_the_count_follows_answers_queries_and_rounds(cast):
    direct, forced = cast.expert("B"), cast.expert("C", "forced_choice")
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
        return text(cast.facilitator.get("study")) + text(
            cast.facilitator.get("review_pools", environment="ice")
        )

    expert = cast.expert("A")
    assert "Thruster stalled 2 20%" in pages()
    expert.save("F1", "ice", probability="0.9", confidence=3)
    assert "Thruster stalled 2 60%" in pages()
