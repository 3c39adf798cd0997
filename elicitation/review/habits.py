"""Charts of which probabilities the panel uses.

They follow Figures 5 to 8 of Brito, Griffiths and Trembanis (2008), and count in that report's nine
classes, so a chart is no larger for a longer log.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from elicitation.inputs import ALL, LOSS, Quantity
from elicitation.methods.pooling import Pool
from elicitation.review.losses import STUDIES_KEPT, Losses
from elicitation.review.portraits import Portraits, portraits_of
from riskweb.arrays import Floats
from riskweb.charts.description import GRID, INK, PALETTE, Axis, Chart, Series, colour_of
from riskweb.display import TextTable
from riskweb.models import Study
from riskweb.studies.history import until_changed
from riskweb.wording import counted, exact_percent, listed

# Each class runs up to its top, and includes it. The first starts at zero.
_TOPS = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
# Where a class's own share is drawn: half way along it, on a log scale.
_MIDDLES = [math.sqrt(low * high) for low, high in pairwise((0.00003, *_TOPS))]
_TICKS = tuple((top, exact_percent(top)) for top in _TOPS[::2])
_PROBABILITY = Axis("Probability of loss", log=True, limits=(0.00004, 1.3), ticks=_TICKS)
_UP_TO = [f"Up to {exact_percent(top)}" for top in _TOPS]
_CLASSES = [_UP_TO[0]]
for _low, _high in pairwise(_TOPS):
    _CLASSES.append(f"Over {exact_percent(_low)}, to {exact_percent(_high)}")
# Beyond this many experts, the rest are drawn alike.
_MOST_NAMED = len(PALETTE) + 3


@dataclass(frozen=True)
class Habits:
    by_expert: list[Chart]
    pooled: list[Chart]


def _shares(values: Floats) -> Floats:
    """The share of the values in each class. There must be some."""
    # Rounded, or an average of equal answers could fall just over the top of their class.
    classes = np.searchsorted(_TOPS, np.round(values, 12))
    return np.bincount(classes, minlength=len(_TOPS)) / len(values)


def _table(classes: list[str], shares: list[tuple[str, Floats]]) -> TextTable:
    rows = []
    for name, own in shares:
        rows.append([name, *(f"{share:.0%}" for share in own)])
    return TextTable(["", *classes], rows)


def _by_expert(portraits: Portraits, place: int) -> Chart | None:
    """Each expert keeps one line's look in every environment. Who differs most is the heavy one."""
    losses = portraits.losses
    here = losses.foremost[losses.environment[losses.foremost] == place]
    if not len(here):
        return None
    order = dict.fromkeys([*(portrait.expert for portrait in portraits.ranked), *losses.experts])
    leaders = portraits.leaders
    whose = losses.expert[here]
    named = []
    unnamed_x: list[float] = []
    unnamed_y: list[float] = []
    tabled = []
    for rank, expert in enumerate(order):
        own = here[whose == losses.experts.index(expert)]
        if not len(own):
            continue
        name = portraits.names[expert]
        shares = _shares(losses.values[own]).cumsum()
        tabled.append((name, shares))
        if rank >= _MOST_NAMED:
            unnamed_x += [*_TOPS, math.nan]
            unnamed_y += [*shares, math.nan]
            continue
        line = Series(
            name,
            "line",
            x=_TOPS,
            y=shares.tolist(),
            colour=colour_of(rank - 1) if rank else INK,
            style=rank,
            labels=[name] * len(_TOPS),
            heavy=rank == 0 and len(leaders) == 1,
        )
        named.append(line)
    series = named
    if unnamed_x:
        rest = Series("The rest", "line", x=unnamed_x, y=unnamed_y, colour=GRID, faint=True)
        series = [rest, *named]
    return Chart(
        f"{counted(len(here), 'answer')} from {counted(len(tabled), 'expert')}.",
        x=_PROBABILITY,
        y=Axis("Answers at or below", percent=True, limits=(0, 1.03)),
        series=series,
        table=_table(_UP_TO, tabled),
        title=losses.environments[place].name,
    )


def _pool_in(losses: Losses, environment: str) -> Pool:
    """Of the faults that were judged there. A repeat counts only with answers of its own."""
    quantities = [Quantity(LOSS, fault.id, environment) for fault in losses.faults]
    return losses.panel.pool([about for about in quantities if losses.panel.own(about, ALL)])


def _by_environment(
    losses: Losses, figures: list[Floats], title: str, summary: str, cumulative: bool = False
) -> Chart | None:
    """`figures` has an array for each judged environment."""
    places = {known.id: place for place, known in enumerate(losses.panel.study.environments)}
    series = []
    tabled = []
    for style, (environment, values) in enumerate(zip(losses.environments, figures, strict=True)):
        if not len(values):
            continue
        shares = _shares(values).cumsum() if cumulative else _shares(values)
        tabled.append((environment.name, shares))
        line = Series(
            environment.name,
            "line",
            x=_TOPS if cumulative else _MIDDLES,
            y=shares.tolist(),
            colour=colour_of(places[environment.id]),
            style=style,
        )
        series.append(line)
    if not series:
        return None
    highest = max(max(line.y) for line in series)
    y_title = "Faults at or below" if cumulative else "Share of faults"
    return Chart(
        summary,
        x=_PROBABILITY,
        y=Axis(y_title, percent=True, limits=(0, highest * 1.03)),
        series=series,
        table=_table(_UP_TO if cumulative else _CLASSES, tabled),
        title=title,
    )


def _pooled(losses: Losses) -> list[Chart | None]:
    pools = [_pool_in(losses, environment.id) for environment in losses.environments]
    vetoed = []
    for environment, pool in zip(losses.environments, pools, strict=True):
        count = int((pool.vetoes > 0).sum())
        if count:
            vetoed.append(f"{count:,} in {environment.name}")
    log_summary = "The weighted geometric mean of each fault's answers."
    if vetoed:
        log_summary += f" Faults vetoed by a zero are left out: {listed(vetoed)}."
    average = _by_environment(
        losses,
        [pool.mean for pool in pools],
        title="Unweighted average",
        summary="The panel as if it were one expert.",
        cumulative=True,
    )
    linear = _by_environment(
        losses,
        [pool.linear for pool in pools],
        title="Linear pool",
        summary="The weighted average of each fault's answers.",
    )
    log = _by_environment(
        losses,
        [pool.log[pool.vetoes == 0] for pool in pools],
        title="Log pool",
        summary=log_summary,
    )
    return [average, linear, log]


def _read_habits(study: Study) -> Habits:
    portraits = portraits_of(study)
    losses = portraits.losses
    by_expert = [_by_expert(portraits, place) for place in range(len(losses.environments))]
    return Habits(
        by_expert=[chart for chart in by_expert if chart],
        pooled=[chart for chart in _pooled(losses) if chart],
    )


habits_of = until_changed(_read_habits, most=STUDIES_KEPT)
