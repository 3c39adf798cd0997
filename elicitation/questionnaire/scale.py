"""The landmarks on the scale beside an answer, and each environment's mark on it."""

import math
from typing import NamedTuple, TypedDict

from riskweb.charts.description import colour_of

# As in static/axis.js.
_DECADES = 6
_SHAPES = ("circle", "diamond", "square", "triangle")


class Landmark(NamedTuple):
    words: str
    one_in: int

    @property
    def place(self) -> str:
        """In percent of the scale's length, from the left."""
        return f"{100 * (1 - math.log10(self.one_in) / _DECADES):.2f}"


# Games of chance say nothing about vehicles. Each is about 36 times as likely as the one before,
# so that no part of the scale draws the eye.
LANDMARKS = (
    Landmark("4 aces in 4 cards", one_in=math.comb(52, 4)),
    Landmark("13 heads in a row", one_in=2**13),
    Landmark("2 aces in 2 cards", one_in=math.comb(52, 2) // math.comb(4, 2)),
    Landmark("a six on one die", one_in=6),
)


class Look(TypedDict):
    colour: str
    shape: str


def look_of(position: int) -> Look:
    """From an environment's place in the study. The shape is for those who cannot tell colours."""
    return {"colour": colour_of(position), "shape": _SHAPES[position % len(_SHAPES)]}
