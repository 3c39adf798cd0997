"""Queries beside the answers that they questioned and the replies that they got."""

from dataclasses import dataclass

from elicitation.describing import reply_to
from elicitation.inputs import Answer, Elicitation, Query, Thread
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
    answers: dict[Thread, list[Answer]] = {query.thread: [] for query in study.queries}
    for answer in study.answers:
        answers.get(answer.thread, []).append(answer)
    found = []
    for query in study.queries:
        own = answers[query.thread]
        replied_in = min(
            (answer.round for answer in own if answer.round >= query.round), default=None
        )
        before = standing(answer for answer in own if answer.round < query.round)
        after = standing(answer for answer in own if answer.round == replied_in)
        found.append(Exchange(query, next(iter(before), None), next(iter(after), None)))
    return found
