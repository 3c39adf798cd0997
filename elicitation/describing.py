"""Answers in words."""

from collections import Counter
from collections.abc import Iterable

from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer
from riskweb.wording import BLANK, counted, exact_percent, listed


def stated(answer: Answer | None) -> str:
    """What the expert said, as they said it."""
    if answer is None:
        return BLANK
    if points := answer.quartiles:
        lower, q1, median, q3, upper = map(exact_percent, points)
        return f"median {median}, quartiles {q1} to {q3}, bounds {lower} to {upper}"
    if answer.declined:
        return "declined"
    figure = exact_percent(answer.probability)
    return {"S": f"{figure} that it survives", "L": f"{figure} that it is lost"}.get(
        answer.outcome, figure
    )


def in_full(answer: Answer) -> str:
    confidence = f", confidence {answer.confidence}" if answer.confidence else ""
    return stated(answer) + confidence + (f", “{answer.reason}”" if answer.reason else "")


def counted_by_form(answers: Iterable[Answer]) -> str:
    """For example "1,765 direct judgments and 637 forced choices"."""
    nouns = {
        DIRECT: "direct judgment",
        FORCED_CHOICE: "forced choice",
        QUARTILES: "quartile answer",
    }
    counts = Counter(answer.form for answer in answers)
    return listed(counted(counts[form], noun) for form, noun in nouns.items() if counts[form])


def reply_to(before: Answer | None, after: Answer | None) -> str:
    """How an expert met a query."""
    if after is None:
        return "Waiting for a reply"
    if after.declined:
        return "Withdrew the answer"
    kept = before and (before.loss, before.quartiles) == (after.loss, after.quartiles)
    return "Kept the answer" if kept else f"Changed it to {stated(after)}"
