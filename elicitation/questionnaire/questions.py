"""Which questions an expert has, and in which round each can be answered now."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from elicitation.inputs import FORCED_CHOICE, LOSS, QUARTILES, Answer, Environment, Person, Quantity, Query
from elicitation.loading import Saved, load_environments, load_people, load_queries, saved_answers
from elicitation.models import Expert, Round
from elicitation.questionnaire.subjects import Subject, subjects
from riskweb.models import Study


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


@dataclass(frozen=True, slots=True)
class Task:
    """One page of the questionnaire."""

    subject: Subject
    questions: list[Question]

    @property
    def answered(self) -> int:
        return sum(question.answered for question in self.questions)

    @property
    def to_do(self) -> bool:
        return any(question.round and not question.saved for question in self.questions)

    @property
    def queried(self) -> bool:
        return any(question.query and question.round and not question.saved for question in self.questions)


def latest_open_round(tasks: list[Task]) -> int:
    return max((question.round.number for task in tasks for question in task.questions if question.round), default=0)


def tasks_of(expert: Expert, only: tuple[str, int] | None = None) -> list[Task]:
    """One expert's tasks, or `only` the one of this (kind, pk). No other expert's answer is read."""
    return tasks_by_expert(expert.study, expert, only).get(expert.code, [])


def tasks_by_expert(
    study: Study, expert: Expert | None = None, only: tuple[str, int] | None = None
) -> dict[str, list[Task]]:
    asked = subjects(study, only)
    filters: dict[str, Any] = {"expert": expert} if expert else {}
    if only:
        filters["quantity__item__in"] = [subject.item for subject in asked]
    answers: dict[tuple[str, Quantity], list[Saved]] = defaultdict(list)
    for saved in saved_answers(study, **filters):
        answers[saved.answer.expert, saved.answer.quantity].append(saved)
    queries = {(q.expert, q.quantity): q for q in sorted(load_queries(study, **filters), key=lambda query: query.round)}
    environments = [environment for environment in load_environments(study) if not environment.sources]
    open_rounds = {each.number: each for each in study.rounds.filter(open=True)}
    full_round = max((number for number, each in open_rounds.items() if each.asks == Round.Asks.ALL), default=0)
    places: list[list[Environment | None]] = [list(environments) if each.kind == LOSS else [None] for each in asked]

    def tasks(person: Person) -> list[Task]:
        found, faults = [], set(person.faults)
        for subject, where in zip(asked, places, strict=True):
            has_fault = not faults or subject.fault_pk is None or subject.item in faults
            questions = []
            for environment in where:
                quantity = Quantity(subject.kind, subject.item, environment.id if environment else "")
                assigned = has_fault and not (
                    environment and person.environments and environment.id not in person.environments
                )
                query = queries.get((person.id, quantity))
                if assigned or query:
                    number = max(
                        full_round if assigned else 0, query.round if query and query.round in open_rounds else 0
                    )
                    form = QUARTILES if subject.kind != LOSS else query.form if query else person.form
                    own = answers.get((person.id, quantity), [])
                    questions.append(_question(quantity, environment, form, open_rounds.get(number), own, query))
            if questions:
                found.append(Task(subject, questions))
        return found

    return {person.id: tasks(person) for person in load_people(study, **({"pk": expert.pk} if expert else {}))}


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
