"""How each expert stands against the rest of the panel, over all that they answered."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elicitation.methods import disagreement
from elicitation.review.charts import expert_names
from elicitation.review.losses import STUDIES_KEPT, Losses, losses_of
from riskweb.arrays import Indices
from riskweb.models import Study
from riskweb.studies.history import until_changed
from riskweb.wording import counted, listed, plain

# An expert with under this share of the usual number of answers is ranked after the rest.
_FEW = 0.25
# Odds within this factor of the others' are no lean.
_LEVEL = 1.25


def factor(gap: float) -> str:
    """A gap in logits as a ratio of odds, whichever way it points."""
    ratio = float(plain(math.exp(abs(gap)), figures=2))
    return f"{ratio:,g}"


def lean_words(lean: float) -> str:
    if abs(lean) < math.log(_LEVEL):
        return "level"
    return f"{factor(lean)} times {'higher' if lean > 0 else 'lower'}"


@dataclass(frozen=True)
class Portrait:
    """An expert's `compared` answers, each against the median of the others'.

    Attributes:
        distance: the mean size of the gap in logits.
        leans: the mean gap, by the id of each environment in which they were compared.
        forced: whether most of the answers are forced choices.
    """

    expert: str
    name: str
    compared: int
    higher: int
    lower: int
    distance: float
    leans: dict[str, float]
    forced: bool
    few: bool

    @property
    def rank_key(self) -> tuple[bool, bool, float]:
        """Forced choices come late, as a pool leaves them out beside any other answer."""
        return self.few, self.forced, -round(self.distance, 9)


class Portraits:
    """`medians` and `gaps` go with `losses.answers`, and are NaN for an answer with no others."""

    def __init__(self, losses: Losses) -> None:
        self.losses = losses
        self.names = expert_names(losses.panel.study)
        self.medians = np.empty(0)
        if losses.answers:
            self.medians = disagreement.others_median(losses.question, losses.values)
        self.gaps = disagreement.logit_gap(losses.values, self.medians)

    @cached_property
    def ranked(self) -> list[Portrait]:
        """Those who can be compared, from the one who differs most."""
        losses = self.losses
        compared = losses.foremost[~np.isnan(self.gaps[losses.foremost])]
        whose = losses.expert[compared]
        experts, counts = np.unique(whose, return_counts=True)
        if not len(experts):
            return []
        enough = _FEW * float(np.median(counts))
        found = []
        for expert in experts:
            found.append(self._portrait(losses.experts[expert], compared[whose == expert], enough))
        return sorted(found, key=lambda portrait: portrait.rank_key)

    def _portrait(self, expert: str, own: Indices, enough: float) -> Portrait:
        losses = self.losses
        gaps = self.gaps[own]
        leans = {}
        for place, environment in enumerate(losses.environments):
            here = gaps[losses.environment[own] == place]
            if len(here):
                leans[environment.id] = float(here.mean())
        # Rounded, because a median may be the mean of two answers.
        differences = np.round(losses.values[own] - self.medians[own], 15)
        return Portrait(
            expert=expert,
            name=self.names[expert],
            compared=len(own),
            higher=int((differences > 0).sum()),
            lower=int((differences < 0).sum()),
            distance=float(np.abs(gaps).mean()),
            leans=leans,
            forced=bool(losses.forced[own].mean() > 0.5),
            few=len(own) < enough,
        )

    @cached_property
    def leaders(self) -> list[Portrait]:
        """Whoever differs most, with any who tie. Empty if nobody differs."""
        if not self.ranked or self.ranked[0].distance < 1e-9:
            return []
        first = self.ranked[0]
        return [portrait for portrait in self.ranked if portrait.rank_key == first.rank_key]

    @property
    def headline(self) -> str:
        """Blank if nobody can be compared."""
        if not self.ranked:
            return ""
        if not self.leaders:
            return "Nobody stands apart from the rest."
        names = listed([leader.name for leader in self.leaders], most=3)
        if len(self.leaders) == 1:
            return f"{names} differs most from the rest."
        return f"{names} differ most, and equally."

    @property
    def how(self) -> str:
        """How the first of the leaders differs."""
        if not self.leaders:
            return ""
        leader = self.leaders[0]
        subject = "They are" if len(self.leaders) == 1 else f"{leader.name} is"
        tally = (
            f"{subject} above the others' median on {leader.higher:,} of "
            f"{counted(leader.compared, 'answer')}, and below it on {leader.lower:,}."
        )
        strongest = max(leader.leans, key=lambda environment: abs(leader.leans[environment]))
        words = lean_words(leader.leans[strongest])
        if words == "level":
            return f"{tally} The gaps cancel out, and leave no lean."
        names = {judged.id: judged.name for judged in self.losses.environments}
        return f"{tally} The lean is strongest in {names[strongest]}, with odds of loss {words}."


def _read_portraits(study: Study) -> Portraits:
    return Portraits(losses_of(study))


portraits_of = until_changed(_read_portraits, most=STUDIES_KEPT)
