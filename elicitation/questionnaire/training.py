"""The practice question, whose answer can be worked out, and so shows an expert how they lean."""

from riskweb.wording import percent, probability

FAILS_ONE_IN = 50
DIVES = 20
TRUTH = 1 - (1 - 1 / FAILS_ONE_IN) ** DIVES


def practice_feedback(guess: float, confidence: int) -> list[str]:
    """A few lines on how near the guess was, and on whether the confidence suited it."""
    close = TRUTH / 1.3 <= guess <= TRUTH * 1.3
    lines = [f"You said {probability(guess)}. The answer is {percent(TRUTH)}, about 1 in 3."]
    if close:
        lines.append(
            "That is close. "
            "Many people stay near the first figure they read, and answer far too low."
        )
    elif guess < TRUTH:
        lines.append(
            "That is too low, which is the usual slip: "
            f"1 in {FAILS_ONE_IN} anchors the mind, but small chances add up."
        )
    else:
        lines.append(
            "That is too high. "
            "Picturing a failure makes it feel likely, yet two seasons in three would see none."
        )
    if confidence >= 4 and not close:
        lines.append(
            "You were also confident. "
            "Confident answers weigh more, so keep 4 and 5 for what you know well."
        )
    elif confidence <= 2 and close:
        lines.append(
            "You knew more than you thought. "
            "Unconfident answers weigh less, so do not undersell yourself."
        )
    return lines
