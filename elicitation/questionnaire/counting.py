"""How far experts have come.

It reads only the rounds of their answers, so that long questionnaires open quickly.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import groupby
from typing import NamedTuple

from elicitation.inputs import Person, Thread, thread_of
from elicitation.loading import last_rounds, load_people, saved_answers
from elicitation.models import Expert, Round
from elicitation.questionnaire.questions import Asking, Put, Task, by_question
from elicitation.questionnaire.subjects import Subject, subjects
from riskweb.models import Study
from riskweb.studies.history import until_changed

# For one question: the open round that asks it, the last that has an answer, and that of any query.
# 0 is none. A plain tuple, for speed: there is one for every question of every expert.
_Rounds = tuple[int, int, int]


class Tally(NamedTuple):
    """How some questions stand. `open_round` is the latest in which any can be answered, or 0."""

    asked: int
    answered: int
    to_do: bool
    open_round: int
    queried: bool
    begun: bool


class Entry(NamedTuple):
    """A line in a questionnaire's table of contents."""

    subject: Subject
    tally: Tally


def _rounds(
    person: Person, questions: Iterable[Put], last_answered: Mapping[Thread, int]
) -> Iterator[_Rounds]:
    for _subject, _place, quantity, form, asked_in, query in questions:
        answered_in = last_answered.get(thread_of(person.id, quantity, form), 0)
        queried_in = query.round if query else 0
        yield asked_in, answered_in, queried_in


def _tally(questions: Iterable[_Rounds]) -> Tally:
    counts = Counter(questions)
    answered = open_round = 0
    to_do = queried = begun = False
    for (asked_in, answered_in, queried_in), count in counts.items():
        if answered_in:
            begun = True
        if answered_in and answered_in >= asked_in:
            answered += count
        if answered_in <= asked_in:
            open_round = max(open_round, asked_in)
        if answered_in < asked_in:
            to_do = True
            if answered_in < queried_in:
                queried = True
    return Tally(
        asked=counts.total(),
        answered=answered,
        to_do=to_do,
        open_round=open_round,
        queried=queried,
        begun=begun,
    )


def round_to_send(study: Study) -> int:
    """The latest open round that asks every question, or 0.

    A reply to a query needs no second sending.
    """
    full_rounds = study.rounds.filter(open=True, asks=Round.Asks.ALL)
    return max(full_rounds.values_list("number", flat=True), default=0)


def has_sent(expert: Expert, open_round: int, to_send: float) -> bool:
    """`open_round` is the expert's own, and `to_send` is the study's `round_to_send`."""
    if not expert.sent:
        return False
    return expert.sent >= min(open_round, to_send)


@until_changed
def tallies(study: Study) -> Mapping[str, Tally]:
    """Each expert's whole questionnaire, by their code."""
    asking = Asking(study)
    last_answered = last_rounds(study)
    quantities = asking.quantities(subjects(study))
    by_expert = {}
    for person in load_people(study):
        questions = asking.of(person, quantities)
        by_expert[person.id] = _tally(_rounds(person, questions, last_answered))
    return by_expert


def _subject_of(question: Put) -> Subject:
    return question[0]


class Contents:
    """One expert's questionnaire in outline. No other expert's answer is read."""

    def __init__(self, expert: Expert) -> None:
        study = expert.study
        self._expert = expert
        self._asking = Asking(study, expert=expert)
        (self._person,) = load_people(study, pk=expert.pk)
        quantities = self._asking.quantities(subjects(study))
        questions = self._asking.of(self._person, quantities)
        last_answered = last_rounds(study, pk=expert.pk)

        # Most tasks stand exactly as many others do.
        cached_tally = cache(_tally)
        self.entries: list[Entry] = []
        for subject, its_questions in groupby(questions, key=_subject_of):
            rounds = tuple(_rounds(self._person, its_questions, last_answered))
            self.entries.append(Entry(subject, cached_tally(rounds)))
        self.open_round = max((entry.tally.open_round for entry in self.entries), default=0)

    def tasks(self, asked: list[Subject]) -> list[Task]:
        """The tasks of a few subjects in full, with the expert's own answers."""
        items = [subject.item for subject in asked]
        answers = saved_answers(self._expert.study, expert=self._expert, quantity__item__in=items)
        return self._asking.tasks(self._person, asked, by_question(answers))
