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
# The same as it is put to one expert: with its form, the open round that asks it (or 0), and any
# query about it. A plain tuple, for speed: there is one for every question of every expert.
Put = tuple[Subject, Environment | None, Quantity, str, int, Query | None]
# By the expert's code and the quantity.
_Answers = dict[tuple[str, Quantity], list[Saved]]


@dataclass(frozen=True, slots=True)
class Question:
    """One quantity as it stands for one expert.

    `round` is None if no open round asks it. `saved` is their answer in that round, and `earlier`
    the one before. `query` is None once a round before that one has their reply. `position` is
    the environment's place in the study.
    """

    quantity: Quantity
    environment: Environment | None
    form: str
    round: Round | None
    saved: Saved | None
    earlier: Answer | None
    query: Query | None
    position: int = 0

    @property
    def latest(self) -> Answer | None:
        if self.saved:
            return self.saved.answer
        return self.earlier

    @property
    def answered(self) -> bool:
        """In the open round, or if there is none, at all."""
        if self.round:
            return self.saved is not None
        return self.earlier is not None

    @property
    def queried(self) -> bool:
        """Whether a query awaits a reply that can be given now."""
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
    """The latest round in which any of these can be answered, or 0."""
    latest = 0
    for task in tasks:
        for question in task.questions:
            if question.round:
                latest = max(latest, question.round.number)
    return latest


def tasks_of(expert: Expert, only: tuple[str, int] | None = None) -> list[Task]:
    """One expert's tasks, or `only` the one of this (kind, pk).

    No other expert's answer is read.
    """
    return tasks_by_expert(expert.study, expert, only).get(expert.code, [])


class Asking:
    """What each expert is asked, whatever they have answered. `filters` limit the queries read."""

    def __init__(self, study: Study, **filters: Any) -> None:
        self._queries = sorted(load_queries(study, **filters), key=lambda query: query.round)
        open_rounds = list(study.rounds.filter(open=True))
        self.open_rounds = {row.number: row for row in open_rounds}
        full_rounds = [row.number for row in open_rounds if row.asks == Round.Asks.ALL]
        self._full_round = max(full_rounds, default=0)
        environments = load_environments(study)
        self._judged = [place for place in environments if not place.sources]
        self._positions = {place.id: position for position, place in enumerate(environments)}

    def quantities(self, asked: list[Subject]) -> list[_Asked]:
        """A loss in each judged environment, and anything else once."""
        found: list[_Asked] = []
        for subject in asked:
            if subject.kind == LOSS:
                for place in self._judged:
                    found.append((subject, place, Quantity(LOSS, subject.item, place.id)))
            else:
                found.append((subject, None, Quantity(subject.kind, subject.item)))
        return found

    def of(self, person: Person, quantities: list[_Asked]) -> Iterator[Put]:
        """Those that are assigned to this expert, and any on which they have been queried."""
        faults = set(person.faults)
        places = person.environments
        # They are in order of round, so each quantity is left with its latest.
        queries = {query.quantity: query for query in self._queries if query.expert == person.id}
        for subject, place, quantity in quantities:
            has_fault = not faults or subject.fault_pk is None or subject.item in faults
            has_place = not places or place is None or place.id in places
            assigned = has_fault and has_place
            query = queries.get(quantity) if queries else None
            if not (assigned or query):
                continue

            asked_in = self._full_round if assigned else 0
            if query and query.round in self.open_rounds:
                asked_in = max(asked_in, query.round)

            if subject.kind != LOSS:
                form = QUARTILES
            elif query:
                form = query.form
            else:
                form = person.form
            yield subject, place, quantity, form, asked_in, query

    def tasks(self, person: Person, asked: list[Subject], answers: _Answers) -> list[Task]:
        """A task for each of these subjects that has a question for this expert."""
        found: list[Task] = []
        questions = self.of(person, self.quantities(asked))
        for subject, place, quantity, form, asked_in, query in questions:
            if not found or found[-1].subject is not subject:
                found.append(Task(subject, questions=[]))
            asking = self.open_rounds.get(asked_in)
            own = answers.get((person.id, quantity), [])
            position = self._positions.get(quantity.environment, 0)
            question = _question(quantity, place, form, asking, own, query, position)
            found[-1].questions.append(question)
        return found


def tasks_by_expert(
    study: Study, expert: Expert | None = None, only: tuple[str, int] | None = None
) -> dict[str, list[Task]]:
    """Everyone's tasks by their code, or one `expert`'s. `only` is as for `tasks_of`."""
    asked = subjects(study, only)
    answer_filters: dict[str, Any] = {}
    people_filters = {}
    if expert:
        answer_filters["expert"] = expert
        people_filters["pk"] = expert.pk
    if only:
        answer_filters["quantity__item__in"] = [subject.item for subject in asked]
    asking = Asking(study, **answer_filters)
    answers = by_question(saved_answers(study, **answer_filters))
    people = load_people(study, **people_filters)
    return {person.id: asking.tasks(person, asked, answers) for person in people}


def by_question(answers: Iterable[Saved]) -> _Answers:
    """Group answers by their expert's code and their quantity."""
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
    position: int,
) -> Question:
    """Set the expert's `own` answers about a quantity against the round that is `asking` it."""
    # Forced choices supersede only each other.
    forced = form == FORCED_CHOICE
    thread = [given for given in own if given.answer.forced == forced]
    thread.sort(key=lambda given: given.answer.precedence)

    saved = None
    if asking and thread:
        last = thread[-1]
        if last.answer.round > asking.number:
            # An answer in this round would not count, since a later round has one.
            asking = None
        elif last.answer.round == asking.number:
            saved = last
            # An answer begun in one form is finished in it, or two would compete within the round.
            form = last.answer.form

    earlier = None
    for given in thread:
        if asking is None or given.answer.round < asking.number:
            earlier = given.answer
    if query and earlier and earlier.round >= query.round:
        query = None
    return Question(
        quantity=quantity,
        environment=environment,
        form=form,
        round=asking,
        saved=saved,
        earlier=earlier,
        query=query,
        position=position,
    )
