"""Answers in words."""

from elicitation.inputs import Answer
from riskweb.wording import BLANK, exact_percent


def stated(answer: Answer | None) -> str:
    """What the expert said, unrounded, so that two different answers never read the same."""
    if answer is None:
        return BLANK
    if points := answer.quartiles:
        lower, q1, median, q3, upper = map(exact_percent, points)
        return f"median {median}, quartiles {q1} to {q3}, bounds {lower} to {upper}"
    if answer.declined:
        return "declined"
    figure = exact_percent(answer.probability)
    return {"S": f"{figure} that it survives", "L": f"{figure} that it is lost"}.get(answer.outcome, figure)


def in_full(answer: Answer) -> str:
    confidence = f", confidence {answer.confidence}" if answer.confidence else ""
    return stated(answer) + confidence + (f", “{answer.reason}”" if answer.reason else "")


def reply_to(before: Answer | None, after: Answer | None) -> str:
    """How an expert met a query."""
    if after is None:
        return "Waiting for a reply"
    if after.declined:
        return "Withdrew the answer"
    return "Kept the answer" if stated(before) == stated(after) else f"Changed it to {stated(after)}"
