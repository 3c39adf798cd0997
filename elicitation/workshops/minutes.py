"""What has happened on an agenda item, worked out from values alone. The screens and the record share it."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from elicitation.describing import stated
from elicitation.inputs import (
    CALIBRATION,
    CONSENSUS,
    LOSS,
    MITIGATION,
    PRACTICE,
    QUARTILES,
    AgendaItem,
    Answer,
    Elicitation,
    Quantity,
    Vote,
    Workshop,
)
from elicitation.panel import in_force, standing
from riskweb.wording import counted

STEPS = EVIDENCE, BOUNDS, PRIVATE, REVEAL, DISCUSSION, AGREEMENT = range(1, 7)
STEP_NAMES = dict(
    zip(
        STEPS,
        ("Evidence", "Bounds", "Private answers", "Reveal", "Discussion", "Consensus"),
        strict=True,
    )
)


def title_of(quantity: Quantity, environments: Mapping[str, str]) -> str:
    kind, item, place = quantity
    titles = {
        LOSS: f"Fault {item}, {environments.get(place)}",
        MITIGATION: f"Fix of fault {item}",
        PRACTICE: "Practice",
        CALIBRATION: "Calibration questions",
    }
    return titles.get(kind, f"{kind.capitalize()} {item}")


def event_of(quantity: Quantity) -> str:
    """Completes "the probability that…"."""
    events = {
        LOSS: "the vehicle is lost",
        MITIGATION: "the fix works",
        PRACTICE: "a random point on Earth is at sea",
    }
    return events.get(quantity.kind, "it happens, on one try")


@dataclass(frozen=True)
class Minutes:
    """`answers` are all those about the item's quantity, from this workshop or not."""

    item: AgendaItem
    title: str
    answers: list[Answer]

    def _in(self, rounds: Iterable[int]) -> list[Answer]:
        wanted = set(rounds)
        return [
            answer for answer in self.answers if answer.round in wanted and answer.form == QUARTILES
        ]

    @property
    def finished(self) -> set[str]:
        """Who has answered in the latest private round."""
        return {answer.expert for answer in self._in(self.item.rounds[-1:])} - {CONSENSUS}

    @property
    def revealed(self) -> list[Answer]:
        """The one rule for what the room may see of an item: the answers of its revealed rounds."""
        shown = (
            each
            for each in self._in(self.item.rounds[: self.item.revealed])
            if each.expert != CONSENSUS
        )
        return sorted(map(self._marked, shown), key=lambda each: (each.round, each.expert))

    def _marked(self, answer: Answer) -> Answer:
        """An answer given before the bounds were changed stays in force until its expert answers again."""
        points = answer.quartiles
        if points and (points.lower, points.upper) != (self.item.lower, self.item.upper):
            return replace(answer, mark=f"{answer.mark} outdated".strip())
        return answer

    @property
    def shown(self) -> list[Answer]:
        """Each expert's latest revealed quartiles."""
        return [answer for answer in standing(self.revealed) if answer.quartiles]

    def earlier(self, questionnaire_rounds: Container[int]) -> list[Answer]:
        """Never another workshop's answers, which that one may not have revealed."""
        given = in_force(each for each in self.answers if each.round in questionnaire_rounds)
        return [each for each in given if each.expert != CONSENSUS]

    @property
    def unseen(self) -> int:
        """How many answers from outside this item are in the analysis's pool, and so not on the room's chart."""
        pooled = (
            each for each in in_force(self.answers) if not each.forced and each.expert != CONSENSUS
        )
        return sum(each.round not in self.item.rounds for each in pooled)

    @property
    def consensus(self) -> Answer | None:
        agreed = standing(
            answer for answer in self._in(self.item.rounds) if answer.expert == CONSENSUS
        )
        return next((answer for answer in agreed if answer.quartiles), None)

    @property
    def dissent(self) -> list[Vote]:
        return [vote for vote in self.item.votes if not vote.agrees]

    def outcome(self, names: Mapping[str, str]) -> str:
        if self.item.outcome == "deferred":
            return f"The room deferred to {names.get(self.item.deferred_to, 'one expert')}: {stated(self.consensus)}."
        if self.item.outcome == "consensus":
            return f"Consensus: {stated(self.consensus)}."
        also = (
            f" It also holds {counted(self.unseen, 'answer')} given outside this workshop."
            * bool(self.unseen)
        )
        return (
            f"No consensus, so the pool of the answers stays in force.{also}"
            if self.item.outcome
            else "Not settled."
        )


def minutes_of(study: Elicitation, workshop: Workshop) -> Iterator[Minutes]:
    answers, places = (
        defaultdict(list),
        {environment.id: environment.name for environment in study.environments},
    )
    for answer in study.answers:
        answers[answer.quantity].append(answer)
    return (
        Minutes(item, title_of(item.quantity, places), answers[item.quantity])
        for item in workshop.items
    )
