"""How often Riskweb clears a plan that it should not, and one that it should.

The vehicles are invented, so their true risk is known.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

import numpy as np

from benchmarks.simulation import Case, draw_case
from benchmarks.timing import Result
from benchmarks.vehicles import KINDS
from reports.analysis import preview
from reports.analysis.model import Model
from reports.analysis.rows import CrossCheckRow, VerdictRow
from reports.analysis.standing import CLOSE, WITHIN

LOGS = 300
SEED = 0
# The truth, as a multiple of the limit.
UNSAFE = 1.5
SAFE = 0.25
# Both targets take the wider reading, since an owner may well sign for a plan that is close.
CLEARED = (WITHIN, CLOSE)
OVERALL = "All ten"


@dataclass(frozen=True)
class Figure:
    """A figure and its range, as multiples of the truth.

    A blank is NaN, and so clears nothing and holds nothing.
    """

    multiple: float
    low: float
    high: float


@dataclass(frozen=True)
class Outcome:
    published: Figure
    cross_check: Figure
    unsafe_standing: str
    safe_standing: str


def judge(case: Case) -> Outcome:
    """What Riskweb says of the case's plan, under a limit that it breaks and one that it meets."""
    model = Model(case.study)
    (campaign,) = case.study.campaigns
    unsafe = preview(model, replace(campaign, acceptable_loss=case.truth / UNSAFE), ranges=True)
    safe = preview(model, replace(campaign, acceptable_loss=case.truth / SAFE))
    (unsafe_verdict,) = unsafe.rows("verdicts")
    (safe_verdict,) = safe.rows("verdicts")
    (cross_check,) = unsafe.rows("cross_checks")
    return Outcome(
        published=_figure(unsafe_verdict, case.truth),
        cross_check=_figure(cross_check, case.truth),
        unsafe_standing=unsafe_verdict["standing"],
        safe_standing=safe_verdict["standing"],
    )


def _figure(row: VerdictRow | CrossCheckRow, truth: float) -> Figure:
    # A range that starts at exactly 0 has its low end left blank.
    low = 0.0 if math.isnan(row["low"]) else row["low"]
    return Figure(multiple=row["loss"] / truth, low=low / truth, high=row["high"] / truth)


def holding(figures: Sequence[Figure]) -> float:
    """The share of the ranges that hold the truth."""
    return fmean(figure.low <= 1 <= figure.high for figure in figures)


def figure_cells(figures: Sequence[Figure]) -> dict[str, str]:
    multiples = [figure.multiple for figure in figures if not math.isnan(figure.multiple)]
    clears_unsafe = fmean(figure.multiple <= 1 / UNSAFE for figure in figures)
    clears_safe = fmean(figure.multiple <= 1 / SAFE for figure in figures)
    return {
        "Clears unsafe": f"{clears_unsafe:.1%}",
        "Clears safe": f"{clears_safe:.1%}",
        "Range holds the truth": f"{holding(figures):.1%}",
        "Median multiple": f"{median(multiples):.2f}",
        "Blank": str(len(figures) - len(multiples)),
    }


def standing_cells(outcomes: Sequence[Outcome]) -> dict[str, str]:
    unsafe = [outcome.unsafe_standing for outcome in outcomes]
    safe = [outcome.safe_standing for outcome in outcomes]
    return {
        "Unsafe: `within` or `close`": f"{share(unsafe, CLEARED):.1%}",
        "Unsafe: `within`": f"{share(unsafe, [WITHIN]):.1%}",
        "Safe: `within` or `close`": f"{share(safe, CLEARED):.1%}",
        "Safe: `within`": f"{share(safe, [WITHIN]):.1%}",
    }


def share(standings: Iterable[str], among: Sequence[str]) -> float:
    return fmean(standing in among for standing in standings)


def print_table(title: str, rows: dict[str, dict[str, str]]) -> None:
    """As Markdown, for docs/validation.md."""
    headings = [title, *rows[OVERALL]]
    print("\n| " + " | ".join(headings) + " |")
    print("|---" * len(headings) + "|")
    for kind, cells in rows.items():
        print("| " + " | ".join([kind, *cells.values()]) + " |")


def simulate() -> dict[str, list[Outcome]]:
    """The outcomes for each kind of vehicle, and for all of them. Each log has its own seed."""
    outcomes: dict[str, list[Outcome]] = {}
    overall = []
    for number, kind in enumerate(KINDS):
        outcomes[kind.name] = []
        for log in range(LOGS):
            random = np.random.default_rng([SEED, number, log])
            case = draw_case(kind, random)
            outcomes[kind.name].append(judge(case))
        overall += outcomes[kind.name]
    outcomes[OVERALL] = overall
    return outcomes


def run() -> Iterator[Result]:
    by_kind = simulate()
    standings = {}
    published = {}
    cross_checks = {}
    for kind, outcomes in by_kind.items():
        standings[kind] = standing_cells(outcomes)
        published[kind] = figure_cells([outcome.published for outcome in outcomes])
        cross_checks[kind] = figure_cells([outcome.cross_check for outcome in outcomes])
    print_table("The standing", standings)
    print_table("The published figure", published)
    print_table("The cross-check", cross_checks)
    print()

    overall = by_kind[OVERALL]
    unsafe_standings = [outcome.unsafe_standing for outcome in overall]
    unsafe_cleared = share(unsafe_standings, CLEARED)
    yield Result(
        name="Unsafe plans that stand within or close",
        measured=f"{unsafe_cleared:.1%}",
        target="at most 5%",
        met=unsafe_cleared <= 0.05,
    )
    safe_standings = [outcome.safe_standing for outcome in overall]
    safe_cleared = share(safe_standings, CLEARED)
    safe_within = share(safe_standings, [WITHIN])
    yield Result(
        name="Safe plans that stand within or close",
        measured=f"{safe_cleared:.1%} (within alone: {safe_within:.1%})",
        target="at least 70%",
        met=safe_cleared >= 0.7,
    )
    held = holding([outcome.cross_check for outcome in overall])
    yield Result(
        name="Cross-check ranges that hold the truth",
        measured=f"{held:.1%}",
        target="at least 88%",
        met=held >= 0.88,
    )
