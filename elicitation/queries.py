"""Queries beside the answers that they questioned and the replies that they got."""

from dataclasses import dataclass

from elicitation.describing import reply_to
from elicitation.inputs import Answer, Elicitation, Query, Thread
from elicitation.panel import standing


@dataclass(frozen=True)
class Exchange:
    """`before` is the answer that stood when the query was put, and `after` the reply."""

    query: Query
    before: Answer | None
    after: Answer | None

    @property
    def outcome(self) -> str:
        return reply_to(self.before, self.after)


def exchanges(study: Elicitation) -> list[Exchange]:
    """One for each of the study's queries, in their order."""
    by_thread: dict[Thread, list[Answer]] = {query.thread: [] for query in study.queries}
    for answer in study.answers:
        thread = answer.thread
        if thread in by_thread:
            by_thread[thread].append(answer)
    return [_exchange(query, by_thread[query.thread]) for query in study.queries]


def _exchange(query: Query, answers: list[Answer]) -> Exchange:
    """The reply is in the first round, from the query's own on, in which the expert answered."""
    earlier = [answer for answer in answers if answer.round < query.round]
    rounds_since = [answer.round for answer in answers if answer.round >= query.round]
    replied_in = min(rounds_since, default=None)
    replies = [answer for answer in answers if answer.round == replied_in]
    return Exchange(query=query, before=_last_word(earlier), after=_last_word(replies))


def _last_word(answers: list[Answer]) -> Answer | None:
    """The one that stands, of answers that are all in one thread."""
    if not answers:
        return None
    return standing(answers)[0]
