"""The one rule for what an expert may see of the others' answers."""

from dataclasses import dataclass

from elicitation.describing import by_size, in_full
from elicitation.inputs import ALL, CONSENSUS
from elicitation.loading import load_panel
from elicitation.models import Expert, Round
from elicitation.panel import Panel
from elicitation.questionnaire.questions import Question


@dataclass(frozen=True)
class Revealed:
    """`experts` is the number of answers in the pool. `answers` are the others', without names."""

    pool: float
    experts: int
    answers: list[str]


def revealed(expert: Expert, question: Question) -> Revealed | None:
    """Nothing, unless the open round that asks this question reveals.

    Even then, only what earlier rounds of the questionnaire hold.
    """
    asking = question.round
    if asking is None or asking.reveals == Round.Reveals.NOTHING:
        return None
    # A latecomer sees nothing either, so that everyone's first answer is their own.
    if question.earlier is None:
        return None

    earlier_rounds = expert.study.rounds.filter(number__lt=asking.number)
    # A workshop's answers are that workshop's to reveal.
    earlier_rounds = earlier_rounds.exclude(asks=Round.Asks.WORKSHOP)
    quantity = question.quantity
    panel = load_panel(expert.study, quantity__item=quantity.item, round__in=earlier_rounds)
    counted = panel.counted(quantity, ALL)
    if not counted:
        return None

    pool = panel.pool([quantity])
    uses_log_pool = expert.study.options.get("pool") == "log"
    (pooled,) = pool.log if uses_log_pool else pool.linear
    answers = []
    if asking.reveals == Round.Reveals.ANSWERS:
        answers = _others_unnamed(panel, counted, expert)
    return Revealed(pool=float(pooled), experts=len(counted), answers=answers)


def _others_unnamed(panel: Panel, counted: list[int], expert: Expert) -> list[str]:
    """In words, and by size, so that their order does not tell whose they are."""
    answers = [panel.answers[index] for index in counted]
    others = [answer for answer in answers if answer.expert not in (expert.code, CONSENSUS)]
    return [in_full(answer) for answer in by_size(others)]
