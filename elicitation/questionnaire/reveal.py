"""The one rule for what an expert may see of the others' answers."""

from dataclasses import dataclass

from elicitation.describing import in_full
from elicitation.inputs import ALL, CONSENSUS
from elicitation.loading import load_panel
from elicitation.models import Expert, Round
from elicitation.questionnaire.questions import Question


@dataclass(frozen=True)
class Revealed:
    pool: float
    experts: int
    answers: list[str]


def revealed(expert: Expert, question: Question) -> Revealed | None:
    """Nothing, unless the open round that asks this question reveals; and then only what earlier rounds hold.

    A latecomer sees nothing either, so that everyone's first answer is their own.
    """
    if (
        question.round is None
        or question.earlier is None
        or question.round.reveals == Round.Reveals.NOTHING
    ):
        return None
    quantity = question.quantity
    # A workshop's answers are that workshop's to reveal.
    earlier = expert.study.rounds.filter(number__lt=question.round.number).exclude(
        asks=Round.Asks.WORKSHOP
    )
    panel = load_panel(expert.study, quantity__item=quantity.item, round__in=earlier)
    counted = panel.counted(quantity, ALL)
    if not counted:
        return None
    pool = panel.pool([quantity])
    value = pool.log if expert.study.options.get("pool") == "log" else pool.linear
    answers = []
    if question.round.reveals == Round.Reveals.ANSWERS:
        # By size, so that their order does not tell whose they are.
        given = sorted(
            counted, key=lambda index: (panel.values[index], panel.answers[index].reason)
        )
        answers = [
            in_full(panel.answers[i])
            for i in given
            if panel.answers[i].expert not in (expert.code, CONSENSUS)
        ]
    return Revealed(float(value[0]), len(counted), answers)
