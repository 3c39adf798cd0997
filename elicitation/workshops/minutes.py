"""What has happened on an agenda item, worked out from values alone.

The screens and the record share it.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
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

STEPS = range(1, 7)
EVIDENCE, BOUNDS, PRIVATE, REVEAL, DISCUSSION, AGREEMENT = STEPS
STEP_NAMES = {
    EVIDENCE: "Evidence",
    BOUNDS: "Bounds",
    PRIVATE: "Private answers",
    REVEAL: "Reveal",
    DISCUSSION: "Discussion",
    AGREEMENT: "Consensus",
}


def title_of(quantity: Quantity, environments: Mapping[str, str]) -> str:
    """`environments` gives their names, by id."""
    titles = {
        LOSS: f"Fault {quantity.item}, {environments.get(quantity.environment)}",
        MITIGATION: f"Fix of fault {quantity.item}",
        PRACTICE: "Practice",
        CALIBRATION: "Calibration questions",
    }
    return titles.get(quantity.kind, f"{quantity.kind.capitalize()} {quantity.item}")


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

    def _quartile_answers_in(self, rounds: Iterable[int]) -> list[Answer]:
        wanted = set(rounds)
        return [
            answer for answer in self.answers if answer.round in wanted and answer.form == QUARTILES
        ]

    @property
    def finished(self) -> set[str]:
        """Who has answered in the latest private round."""
        latest = self._quartile_answers_in(self.item.rounds[-1:])
        return {answer.expert for answer in latest if answer.expert != CONSENSUS}

    @property
    def revealed(self) -> list[Answer]:
        """The one rule for what the room may see of an item: the answers of its revealed rounds."""
        revealed_rounds = self.item.rounds[: self.item.revealed]
        answers = []
        for answer in self._quartile_answers_in(revealed_rounds):
            if answer.expert != CONSENSUS:
                answers.append(self._marked(answer))
        return sorted(answers, key=lambda answer: (answer.round, answer.expert))

    def _marked(self, answer: Answer) -> Answer:
        """Mark an answer that was given before the bounds were changed.

        It stays in force until its expert answers again.
        """
        points = answer.quartiles
        if points and (points.lower, points.upper) != (self.item.lower, self.item.upper):
            return replace(answer, mark=f"{answer.mark} outdated".strip())
        return answer

    @property
    def shown(self) -> list[Answer]:
        """Each expert's latest revealed quartiles."""
        return [answer for answer in standing(self.revealed) if answer.quartiles]

    def earlier(self, questionnaire_rounds: Container[int]) -> list[Answer]:
        """The experts' answers in force from these rounds.

        Never another workshop's answers, which that one may not have revealed.
        """
        given = [answer for answer in self.answers if answer.round in questionnaire_rounds]
        return [answer for answer in in_force(given) if answer.expert != CONSENSUS]

    @property
    def unseen(self) -> int:
        """How many answers in the analysis's pool are from outside this item, and off its chart."""
        count = 0
        for answer in in_force(self.answers):
            is_pooled = not answer.forced and answer.expert != CONSENSUS
            if is_pooled and answer.round not in self.item.rounds:
                count += 1
        return count

    @property
    def consensus(self) -> Answer | None:
        """The figures agreed in this item's rounds, unless they have been withdrawn."""
        answers = self._quartile_answers_in(self.item.rounds)
        agreed = [answer for answer in answers if answer.expert == CONSENSUS]
        for answer in standing(agreed):
            if answer.quartiles:
                return answer
        return None

    @property
    def proposed(self) -> Answer | None:
        """The consensus that the item would have if its proposal were adopted."""
        proposal = self.item.proposal
        if proposal is None:
            return None
        return Answer(
            expert=CONSENSUS,
            quantity=self.item.quantity,
            form=QUARTILES,
            round=self.item.rounds[-1],
            quartiles=proposal.quartiles,
            reason=proposal.reason,
        )

    def proposal(self, names: Mapping[str, str]) -> str:
        """What awaits adoption, in words, or blank. `names` go by the experts' codes."""
        proposal = self.item.proposal
        if proposal is None:
            return ""
        if proposal.deferred_to:
            name = names.get(proposal.deferred_to, "one expert")
            return f"Proposed: to defer to {name}, with {stated(self.proposed)}."
        return f"Proposed: {stated(self.proposed)}."

    @property
    def dissent(self) -> list[Vote]:
        return [vote for vote in self.item.votes if not vote.agrees]

    def outcome(self, names: Mapping[str, str]) -> str:
        """How the item ended, in words. `names` go by the experts' codes."""
        if not self.item.outcome:
            return "Not settled."
        if self.item.outcome == "deferred":
            name = names.get(self.item.deferred_to, "one expert")
            return f"The room deferred to {name}: {stated(self.consensus)}."
        if self.item.outcome == "consensus":
            return f"Consensus: {stated(self.consensus)}."
        words = "No consensus, so the pool of the answers stays in force."
        if self.unseen:
            words += f" It also holds {counted(self.unseen, 'answer')} given outside this workshop."
        return words


def minutes_of(study: Elicitation, workshop: Workshop) -> Iterator[Minutes]:
    """For each item, in the agenda's order."""
    places = {environment.id: environment.name for environment in study.environments}
    answers = defaultdict(list)
    for answer in study.answers:
        answers[answer.quantity].append(answer)
    for item in workshop.items:
        title = title_of(item.quantity, places)
        yield Minutes(item=item, title=title, answers=answers[item.quantity])


def is_opposed(votes: Sequence[Vote]) -> bool:
    """Whether there are votes, and half or more of them dissent."""
    against = sum(not vote.agrees for vote in votes)
    return against > 0 and 2 * against >= len(votes)


def votes_on(agreed: Iterable[Answer], study: Elicitation) -> dict[Quantity, tuple[Vote, ...]]:
    """The votes on each of these consensus answers. One that no workshop gave is left out."""
    items = defaultdict(list)
    for workshop in study.workshops:
        for item in workshop.items:
            items[item.quantity].append(item)
    votes = {}
    for answer in agreed:
        source = _item_that_gave(answer, items[answer.quantity])
        if source:
            votes[answer.quantity] = source.votes
    return votes


def _item_that_gave(consensus: Answer, items: list[AgendaItem]) -> AgendaItem | None:
    for item in items:
        if consensus.round in item.rounds:
            return item
    # A folder that was written by hand need not give an item's rounds.
    for item in items:
        claims_a_consensus = item.votes or item.outcome in ("consensus", "deferred")
        if claims_a_consensus and not item.rounds:
            return item
    return None
