"""Experts against faults in one environment: who leans which way, and where they split."""

import math
from bisect import bisect
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from django.utils.safestring import SafeString

from elicitation.inputs import Fault
from elicitation.methods import disagreement
from elicitation.review.portraits import Portrait, Portraits
from riskweb.wording import percent

# The gaps in logits at which a cell's shade deepens: odds 2, 5 and 20 times the others'.
_STEPS = [math.log(ratio) for ratio in (2, 5, 20)]


class MapRow(NamedTuple):
    portrait: Portrait
    lean: float
    cells: SafeString


class PanelMap:
    """`faults` are those with answers to compare, from the one on which the panel splits most."""

    def __init__(self, portraits: Portraits, environment: str) -> None:
        losses = portraits.losses
        self._portraits = portraits
        self._environment = environment
        is_chosen = np.array([judged.id == environment for judged in losses.environments], bool)
        self._here = losses.foremost[is_chosen[losses.environment[losses.foremost]]]

        size = len(losses.faults)
        spreads = np.full(size, np.nan)
        # Forced choices give a fault its spread only where other answers give it none.
        for forced in (True, False):
            alike = self._here[losses.forced[self._here] == forced]
            found = disagreement.spread(losses.fault[alike], losses.values[alike], size)
            spreads = np.where(np.isnan(found), spreads, found)
        compared = np.flatnonzero(~np.isnan(spreads))
        order = np.argsort(-np.round(spreads[compared], 9), kind="stable")
        self.faults = [losses.faults[place] for place in compared[order]]

    def rows(self, faults: Sequence[Fault]) -> list[MapRow]:
        """From the expert who leans highest, with a cell for each of these faults."""
        losses = self._portraits.losses
        wanted = {fault.id for fault in faults}
        is_wanted = np.array([fault.id in wanted for fault in losses.faults], dtype=bool)
        cells = {}
        for index in self._here[is_wanted[losses.fault[self._here]]].tolist():
            answer = losses.answers[index]
            cells[answer.expert, answer.quantity.item] = self._cell(index)

        rows = []
        for portrait in self._portraits.ranked:
            if self._environment in portrait.leans:
                own = [cells.get((portrait.expert, fault.id), "<td></td>") for fault in faults]
                lean = portrait.leans[self._environment]
                rows.append(MapRow(portrait, lean, SafeString("".join(own))))
        return sorted(rows, key=lambda row: -row.lean)

    def _cell(self, index: int) -> str:
        """Built here, because a template is too slow for a large panel's thousands of cells."""
        own = percent(self._portraits.losses.values[index])
        gap = float(self._portraits.gaps[index])
        if math.isnan(gap):
            return f'<td title="{escape(own)}, with none to compare">?</td>'
        words = escape(f"{own} against {percent(self._portraits.medians[index])}")
        depth = bisect(_STEPS, abs(gap))
        if not depth:
            return f'<td class="alike" title="{words}">·</td>'
        side, sign = ("above", "+") if gap > 0 else ("below", "−")
        return f'<td class="{side} by{depth}" title="{words}">{sign}</td>'
