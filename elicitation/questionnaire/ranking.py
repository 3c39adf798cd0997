"""An expert's own answers in order of danger, to look over and correct before sending."""

import json
from typing import NamedTuple

from elicitation.describing import in_brief
from elicitation.inputs import LOSS
from elicitation.questionnaire.access import ExpertRequest
from elicitation.questionnaire.answering import for_script, version_of
from elicitation.questionnaire.forms import FORMS, AnswerForm
from elicitation.questionnaire.questions import Question, Task
from elicitation.questionnaire.scale import Look, look_of

# static/ranking.js puts a prefix of its own in place of this, in each copy of a blank form.
_PREFIX = "__prefix__"


class Line(NamedTuple):
    """One answer in the list. `script` lets the page's script draw it and open it."""

    question: Question
    words: str
    look: Look
    script: str


def in_order_of_danger(tasks: list[Task], environment: str = "") -> list[Task]:
    """Faults by their chance of loss in `environment`, then by their highest, next highest…

    Those with no figure come after them, and whatever is not a fault comes last.
    static/ranking.js keeps the same order as answers change.
    """

    def danger(task: Task) -> list[float]:
        if task.subject.kind != LOSS:
            return []
        sizes = {}
        for question in task.questions:
            size = question.latest.size if question.latest else None
            if size is not None:
                sizes[question.quantity.environment] = size
        return [sizes.get(environment, -1), *sorted(sizes.values(), reverse=True)]

    return sorted(tasks, key=danger, reverse=True)


def lines_of(request: ExpertRequest, task: Task) -> list[Line]:
    lines = []
    for question in task.questions:
        script = {
            "version": version_of(request, question),
            "page": for_script(question),
            "query": question.query.message if question.query else "",
        }
        words = in_brief(question.latest) if question.latest else ""
        lines.append(Line(question, words, look_of(question.position), json.dumps(script)))
    return lines


def blank_forms(tasks: list[Task]) -> dict[str, AnswerForm]:
    """One of each form in which these can be answered now, for the script to copy."""
    blanks = {}
    for task in tasks:
        for question in task.questions:
            if question.round and question.form not in blanks:
                blanks[question.form] = FORMS[question.form](task.subject.event, prefix=_PREFIX)
    return blanks
