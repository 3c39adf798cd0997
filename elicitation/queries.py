"""Queries beside the answers that they questioned and the replies that they got."""

from collections import defaultdict
from dataclasses import dataclass

from elicitation.describing import reply_to
from elicitation.inputs import FORCED_CHOICE, Answer, Elicitation, Query
from elicitation.panel import standing


@dataclass(frozen=True)
class Exchange:
    query: Query
    before: Answer | None
    after: Answer | None

    @property
    def outcome(self) -> str:
        return reply_to(self.before, self.after)


def exchanges(study: Elicitation) -> list[Exchange]:
    queried = {(query.expert, query.quantity) for query in study.queries}
    answers = defaultdict(list)
    for answer in study.answers:
        if (answer.expert, answer.quantity) in queried:
            answers[answer.expert, answer.quantity, answer.form == FORCED_CHOICE].append(answer)
    found = []
    for query in study.queries:
        own = answers[query.expert, query.quantity, query.form == FORCED_CHOICE]
        replied_in = min((answer.round for answer in own if answer.round >= query.round), default=None)
        before = standing(answer for answer in own if answer.round < query.round)
        after = standing(answer for answer in own if answer.round == replied_in)
        found.append(Exchange(query, next(iter(before), None), next(iter(after), None)))
    return found
