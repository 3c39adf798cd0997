"""Answers in words."""

from collections import Counter
from collections.abc import Iterable

from elicitation.inputs import DIRECT, FORCED_CHOICE, QUARTILES, Answer
from riskweb.wording import BLANK, counted, exact_percent, listed

_NOUNS = {
    DIRECT: "direct judgment",
    FORCED_CHOICE: "forced choice",
    QUARTILES: "quartile answer",
}


def stated(answer: Answer | None) -> str:
    """What the expert said, as they said it."""
    if answer is None:
        return BLANK
    points = answer.quartiles
    if points:
        return (
            f"median {exact_percent(points.median)}, "
            f"quartiles {exact_percent(points.q1)} to {exact_percent(points.q3)}, "
            f"bounds {exact_percent(points.lower)} to {exact_percent(points.upper)}"
        )
    if answer.declined:
        return "declined"
    figure = exact_percent(answer.probability)
    if answer.outcome == "S":
        return f"{figure} that it survives"
    if answer.outcome == "L":
        return f"{figure} that it is lost"
    return figure


def in_brief(answer: Answer) -> str:
    """What the expert said, for their own check: a confidence that is missing is pointed out."""
    if answer.declined or answer.forced:
        return stated(answer)
    figure = stated(answer)
    if answer.quartiles:
        figure = f"median {exact_percent(answer.quartiles.median)}"
    if answer.confidence:
        return f"{figure}, confidence {answer.confidence}"
    return f"{figure}, no confidence given"


def in_full(answer: Answer) -> str:
    """What the expert said, with any confidence and reason."""
    words = stated(answer)
    if answer.confidence:
        words += f", confidence {answer.confidence}"
    if answer.reason:
        words += f", “{answer.reason}”"
    return words


def by_size(answers: Iterable[Answer]) -> list[Answer]:
    """In an order that follows from what they say alone, and so does not tell whose they are."""

    def size_then_words(answer: Answer) -> tuple[float, str]:
        return answer.size or 0, in_full(answer)

    return sorted(answers, key=size_then_words)


def counted_by_form(answers: Iterable[Answer]) -> str:
    """For example "1,765 direct judgments and 637 forced choices"."""
    counts = Counter(answer.form for answer in answers)
    phrases = []
    for form, noun in _NOUNS.items():
        if counts[form]:
            phrases.append(counted(counts[form], noun))
    return listed(phrases)


def reply_to(before: Answer | None, after: Answer | None) -> str:
    """How an expert met a query."""
    if after is None:
        return "Waiting for a reply"
    if after.declined:
        return "Withdrew the answer"
    if before and before.loss == after.loss and before.quartiles == after.quartiles:
        return "Kept the answer"
    return f"Changed it to {stated(after)}"
