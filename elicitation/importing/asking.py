"""Questions about single rows, laid out for the preview."""

from collections import defaultdict
from typing import NamedTuple, Self

from elicitation.importing.questions import Question

_MOST_SHOWN = 100
# Fewer are as quickly answered one by one.
_FEWEST_ALIKE = 3
# Answers in words that fit every question of a kind. Other kinds' own options do.
_FOR_ALL = {
    "recurrence": {"repeat": "They came back", "new": "They are different faults"},
    "mission": {"same": "Each is the first mission offered", "new": "They are other missions"},
    "id": {"same": "Each is the fault offered", "new": "They are other faults"},
    "wording": {"same": "Each is the first fault offered", "new": "They are other faults"},
}


class Kind(NamedTuple):
    """Open questions of one kind. `for_all` has the answers that can be given to all at once."""

    name: str
    total: int
    shown: list[Question]
    for_all: dict[str, str]


class Asking(NamedTuple):
    kinds: list[Kind]
    settled: list[Question]

    @classmethod
    def of(cls, questions: list[Question]) -> Self:
        by_kind = defaultdict(list)
        for question in questions:
            if not question.answer:
                by_kind[question.kind].append(question)
        kinds = []
        for name, alike in by_kind.items():
            for_all = {}
            if len(alike) >= _FEWEST_ALIKE and not alike[0].other:
                for_all = _FOR_ALL.get(name) or dict(alike[0].options)
            kinds.append(Kind(name, total=len(alike), shown=alike[:_MOST_SHOWN], for_all=for_all))
        settled = [question for question in questions if question.answer]
        return cls(kinds=kinds, settled=settled[:_MOST_SHOWN])
