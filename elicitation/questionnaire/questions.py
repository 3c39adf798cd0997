"""Which questions an expert has, and in which round each can be answered now."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from elicitation.inputs import (
    FORCED_CHOICE,
    LOSS,
    QUARTILES,
    Answer,
    Environment,
    Person,
    Quantity,
    Query,
)
from elicitation.loading import Saved, load_environments, load_people, load_queries, saved_answers
from elicitation.models import Expert, Round
from elicitation.questionnaire.subjects import Subject, subjects
from riskweb.models import Study

_Asked = tuple[Subject, Environment | None, Quantity]
# The same as it is put to one expert: with its form, the open round that asks it (or 0), and any query about it.
Put = tuple[Subject, Environment | None, Quantity, str, int, Query | None]
_Answers = dict[tuple[str, Quantity], list[Saved]]


@dataclass(frozen=True, slots=True)
class Question:
    """`round` is None if no open round asks it. `saved` is the answer in that round, and `earlier` the one before."""

    quantity: Quantity
    environment: Environment | None
    form: str
    round: Round | None
    saved: Saved | None
    earlier: Answer | None
    query: Query | None

    @property
    def latest(self) -> Answer | None:
        return self.saved.answer if self.saved else self.earlier

    @property
    def answered(self) -> bool:
        return bool(self.saved if self.round else self.earlier)

    @property
    def queried(self) -> bool:
        return bool(self.query and self.round and not self.saved)


@dataclass(frozen=True, slots=True)
class Task:
    """One page of the questionnaire."""

    subject: Subject
    questions: list[Question]

    @property
    def answered(self) -> int:
        return sum(question.answered for question in self.questions)

    @property
    def begun(self) -> bool:
        return any(question.latest for question in self.questions)

    @property
    def to_do(self) -> bool:
        return any(question.round and not question.saved for question in self.questions)

    @property
    def queried(self) -> bool:
        return any(question.queried for question in self.questions)


def latest_open_round(tasks: list[Task]) -> int:
    return max(
        (question.round.number for task in tasks for question in task.questions if question.round),
        default=0,
    )


def tasks_of(expert: Expert, only: tuple[str, int] | None = None) -> list[Task]:
    """One expert's tasks, or `only` the one of this (kind, pk). No other expert's answer is read."""
    return tasks_by_expert(expert.study, expert, only).get(expert.code, [])


class Asking:
    """What each expert is asked, whatever they have answered."""

    def __init__(self, study: Study, **filters: Any) -> None:
        self._queries = sorted(load_queries(study, **filters), key=lambda query: query.round)
        self.open_rounds = {each.number: each for each in study.rounds.filter(open=True)}
        self._full_round = max(
            (n for n, each in self.open_rounds.items() if each.asks == Round.Asks.ALL), default=0
        )
        self._judged = [
            environment for environment in load_environments(study) if not environment.sources
        ]

    def quantities(self, asked: list[Subject]) -> list[_Asked]:
        return [
            (subject, place, Quantity(subject.kind, subject.item, place.id if place else ""))
            for subject in asked
            for place in (self._judged if subject.kind == LOSS else [None])
        ]

    def of(self, person: Person, quantities: list[_Asked]) -> Iterator[Put]:
        faults, places = set(person.faults), person.environments
        queries = {query.quantity: query for query in self._queries if query.expert == person.id}
        for subject, place, quantity in quantities:
            has_fault = not faults or subject.fault_pk is None or subject.item in faults
            assigned = has_fault and not (place and places and place.id not in places)
            query = queries.get(quantity) if queries else None
            if assigned or query:
                number = self._full_round if assigned else 0
                if query and query.round in self.open_rounds:
                    number = max(number, query.round)
                form = QUARTILES if subject.kind != LOSS else query.form if query else person.form
                yield subject, place, quantity, form, number, query

    def tasks(self, person: Person, asked: list[Subject], answers: _Answers) -> list[Task]:
        found: list[Task] = []
        for subject, place, quantity, form, number, query in self.of(
            person, self.quantities(asked)
        ):
            if not found or found[-1].subject is not subject:
                found.append(Task(subject, []))
            own = answers.get((person.id, quantity), [])
            found[-1].questions.append(
                _question(quantity, place, form, self.open_rounds.get(number), own, query)
            )
        return found


def tasks_by_expert(
    study: Study, expert: Expert | None = None, only: tuple[str, int] | None = None
) -> dict[str, list[Task]]:
    asked = subjects(study, only)
    filters: dict[str, Any] = {"expert": expert} if expert else {}
    if only:
        filters["quantity__item__in"] = [subject.item for subject in asked]
    asking, answers = Asking(study, **filters), by_question(saved_answers(study, **filters))
    people = load_people(study, **({"pk": expert.pk} if expert else {}))
    return {person.id: asking.tasks(person, asked, answers) for person in people}


def by_question(answers: Iterable[Saved]) -> _Answers:
    found = defaultdict(list)
    for saved in answers:
        found[saved.answer.expert, saved.answer.quantity].append(saved)
    return found


def _question(
    quantity: Quantity,
    environment: Environment | None,
    form: str,
    asking: Round | None,
    own: list[Saved],
    query: Query | None,
) -> Question:
    own = [saved for saved in own if saved.answer.forced == (form == FORCED_CHOICE)]
    own.sort(key=lambda saved: saved.answer.precedence)
    if asking and own and own[-1].answer.round > asking.number:
        # An answer in this round would not count, since a later round has one.
        asking = None
    saved = own[-1] if asking and own and own[-1].answer.round == asking.number else None
    before = [each.answer for each in own if not asking or each.answer.round < asking.number]
    if query and before and before[-1].round >= query.round:
        query = None
    # An answer begun in one form is finished in it, or two answers would compete within the round.
    return Question(
        quantity,
        environment,
        saved.answer.form if saved else form,
        asking,
        saved,
        before[-1] if before else None,
        query,
    )
