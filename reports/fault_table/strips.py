"""Each fault's answers and pooled chance, as small pictures that share one log axis."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from reports.presentation.gauges import Tick
from riskweb.wording import exact_percent

# The spans that an axis may have, in decades, and the decades between their labels.
_LABEL_STEPS = {2: 1, 3: 1, 4: 2, 6: 2}


class LogAxis(NamedTuple):
    """Whole decades up to 100%. Whatever lies below them, as zero does, is drawn at the edge."""

    decades: int
    has_lower: bool

    def place(self, chance: float) -> float:
        """From 0 at the left to 100 at the right."""
        shown = max(chance, 10.0**-self.decades)
        return round(100 * (1 + math.log10(shown) / self.decades), 1)

    @property
    def ticks(self) -> list[Tick]:
        ticks: list[Tick] = []
        for power in range(-self.decades, 1, _LABEL_STEPS[self.decades]):
            chance = 10.0**power
            label = exact_percent(chance)
            if self.has_lower and not ticks:
                label = f"≤{label}"
            ticks.append(Tick(f"{self.place(chance)}%", label))
        return ticks

    @property
    def grid(self) -> str:
        """An SVG path with a line at each decade."""
        lines = [f"M{self.place(10.0**-power)} 0v24" for power in range(self.decades + 1)]
        return "".join(lines)

    def marks(self, chances: Iterable[float]) -> str:
        """An SVG path with a stroke at each chance."""
        places = sorted({self.place(chance) for chance in chances})
        return "".join(f"M{place} 3v18" for place in places)


def axis_for(chances: Iterable[float]) -> LogAxis:
    distinct = set(chances)
    least = min(distinct - {0}, default=1)
    wide_enough = [decades for decades in _LABEL_STEPS if least >= 10.0**-decades]
    decades = min(wide_enough, default=max(_LABEL_STEPS))
    return LogAxis(decades, has_lower=min(distinct, default=1) < 10.0**-decades)
