"""The page on which a facilitator gets to know their panel."""

import math
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from elicitation.review.charts import environment_colours
from elicitation.review.choosing import chosen_environment
from elicitation.review.habits import habits_of
from elicitation.review.panel_map import PanelMap
from elicitation.review.portraits import Portrait, Portraits, factor, lean_words, portraits_of
from elicitation.review.queue_rows import Tick
from elicitation.storing import pks
from riskweb.models import Role
from riskweb.studies.access import StudyRequest, for_roles

_EXPERTS_UNFOLDED = 12
_FAULTS_A_PAGE = 32
# The axis of leans ends at the first of these ratios that holds them all.
_REACHES = (10, 100, 10_000, 1_000_000)
_SYMBOLS = "●◆■▲▼✚"


class _Key(NamedTuple):
    """How an environment is drawn."""

    name: str
    colour: str
    symbol: str


class _LeanMark(NamedTuple):
    key: _Key
    at: str
    words: str


class _ExpertRow(NamedTuple):
    portrait: Portrait
    pk: int
    typical_gap: str
    marks: list[_LeanMark]


@for_roles(Role.FACILITATOR)
def know_panel(request: StudyRequest) -> HttpResponse:
    portraits = portraits_of(request.study)
    environment, context = chosen_environment(request, default=_most_divided(portraits))
    context["portraits"] = portraits
    context["habits"] = habits_of(request.study)
    if environment and portraits.ranked:
        context |= _leans(portraits, pks(request.study.experts))
        context |= _map(request, PanelMap(portraits, environment.code))
    return render(request, "review/panel.html", context)


def _most_divided(portraits: Portraits) -> str:
    """The environment in which the leans add up to most."""
    totals: dict[str, float] = {}
    for portrait in portraits.ranked:
        for environment, lean in portrait.leans.items():
            totals[environment] = totals.get(environment, 0) + abs(lean)
    return max(totals, key=lambda environment: totals[environment], default="")


def _leans(portraits: Portraits, expert_pks: dict[str, int]) -> dict[str, Any]:
    """Every expert's leans on one axis of ratios, with the others in the middle."""
    colours = environment_colours(portraits.losses.panel.study)
    keys = {}
    for place, judged in enumerate(portraits.losses.environments):
        keys[judged.id] = _Key(judged.name, colours[judged.id], _SYMBOLS[place % len(_SYMBOLS)])
    widest = 0.0
    for portrait in portraits.ranked:
        widest = max(widest, *map(abs, portrait.leans.values()))
    reach = next((ratio for ratio in _REACHES if math.log(ratio) >= widest), _REACHES[-1])

    def at(lean: float) -> str:
        return f"{(1 + lean / math.log(reach)) / 2:.1%}"

    rows = []
    for portrait in portraits.ranked:
        marks = []
        for environment, lean in portrait.leans.items():
            marks.append(_LeanMark(keys[environment], at(lean), lean_words(lean)))
        pk = expert_pks[portrait.expert]
        rows.append(_ExpertRow(portrait, pk, factor(portrait.distance), marks))

    ticks = [Tick(at(0), "×1")]
    for ratio in (math.isqrt(reach), reach):
        ticks.append(Tick(at(-math.log(ratio)), f"÷{ratio:,}"))
        ticks.append(Tick(at(math.log(ratio)), f"×{ratio:,}"))
    return {
        "keys": list(keys.values()),
        "ticks": ticks,
        "any_forced": any(portrait.forced for portrait in portraits.ranked),
        "first_experts": rows[:_EXPERTS_UNFOLDED],
        "other_experts": rows[_EXPERTS_UNFOLDED:],
    }


def _map(request: StudyRequest, panel_map: PanelMap) -> dict[str, Any]:
    page = Paginator(panel_map.faults, _FAULTS_A_PAGE).get_page(request.GET.get("page"))
    fault_pks = pks(request.study.faults)
    return {
        "page": page,
        "columns": [(fault, fault_pks[fault.id]) for fault in page],
        "map_rows": panel_map.rows(list(page)),
    }
