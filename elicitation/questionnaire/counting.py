"""How far experts have come. It reads only the rounds of their answers, so that long questionnaires open quickly."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from elicitation.inputs import Person, Thread, thread_of
from elicitation.loading import last_rounds, load_people, saved_answers
from elicitation.models import Expert, Round
from elicitation.questionnaire.questions import Asking, Put, Task, by_question
from elicitation.questionnaire.subjects import Subject, subjects
from riskweb.models import Study
from riskweb.studies.history import until_changed

# For one question: the open round that asks it, the last that has an answer, and that of any query. 0 is none.
_Rounds = tuple[int, int, int]


class Tally(NamedTuple):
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
    person: Person, asked: Iterable[Put], last: Mapping[Thread, int]
) -> Iterator[tuple[Subject, _Rounds]]:
    for subject, _, quantity, form, number, query in asked:
        yield (
            subject,
            (
                number,
                last.get(thread_of(person.id, quantity, form), 0),
                query.round if query else 0,
            ),
        )


def _tally(questions: Iterable[_Rounds]) -> Tally:
    rounds = Counter(questions)
    return Tally(
        rounds.total(),
        sum(count for (asks, has, _), count in rounds.items() if has >= max(asks, 1)),
        any(has < asks for asks, has, _ in rounds),
        max((asks for asks, has, _ in rounds if has <= asks), default=0),
        any(has < min(asks, queried) for asks, has, queried in rounds),
        any(has for _, has, _ in rounds),
    )


def round_to_send(study: Study) -> int:
    """The latest open round that asks every question. A reply to a query needs no second sending."""
    return max(
        study.rounds.filter(open=True, asks=Round.Asks.ALL).values_list("number", flat=True),
        default=0,
    )


def has_sent(expert: Expert, open_round: int, to_send: float) -> bool:
    return bool(expert.sent and expert.sent >= min(open_round, to_send))


@until_changed
def tallies(study: Study) -> Mapping[str, Tally]:
    """Each expert's whole questionnaire."""
    asking, last = Asking(study), last_rounds(study)
    quantities = asking.quantities(subjects(study))
    return {
        person.id: _tally(map(itemgetter(1), _rounds(person, asking.of(person, quantities), last)))
        for person in load_people(study)
    }


class Contents:
    """One expert's questionnaire in outline. No other expert's answer is read."""

    def __init__(self, expert: Expert) -> None:
        study = expert.study
        self._expert, self._asking = expert, Asking(study, expert=expert)
        (self._person,) = load_people(study, pk=expert.pk)
        asked = self._asking.of(self._person, self._asking.quantities(subjects(study)))
        rounds = _rounds(self._person, asked, last_rounds(study, pk=expert.pk))
        # Most tasks stand exactly as many others do.
        tally = cache(_tally)
        self.entries = [
            Entry(subject, tally(tuple(map(itemgetter(1), own))))
            for subject, own in groupby(rounds, itemgetter(0))
        ]
        self.open_round = max((entry.tally.open_round for entry in self.entries), default=0)

    def tasks(self, asked: list[Subject]) -> list[Task]:
        """A few of them in full."""
        items = [subject.item for subject in asked]
        answers = saved_answers(self._expert.study, expert=self._expert, quantity__item__in=items)
        return self._asking.tasks(self._person, asked, by_question(answers))
