"""How often Riskweb clears a plan that it should not, and one that it should, on vehicles whose risk is known."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

import numpy as np

from benchmarks.simulation import Case, draw_case
from benchmarks.timing import Result
from benchmarks.vehicles import KINDS
from reports.analysis import Results, preview
from reports.analysis.model import Model
from reports.analysis.results import Record
from reports.analysis.standing import CLOSE, WITHIN

LOGS = 300
SEED = 0
# The truth, as a multiple of the limit.
UNSAFE, SAFE = 1.5, 0.25
# Both targets are judged on the wider reading, since an owner may well sign for a plan that is close.
CLEARED = (WITHIN, CLOSE)
OVERALL = "All ten"


@dataclass(frozen=True)
class Figure:
    """A figure and its range, as multiples of the truth. A blank is NaN, and so clears nothing and holds nothing."""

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
    model = Model(case.study)
    (campaign,) = case.study.campaigns
    unsafe = preview(model, replace(campaign, acceptable_loss=case.truth / UNSAFE), ranges=True)
    safe = preview(model, replace(campaign, acceptable_loss=case.truth / SAFE))
    return Outcome(
        published=_figure(_row(unsafe, "verdicts"), case.truth),
        cross_check=_figure(_row(unsafe, "cross_checks"), case.truth),
        unsafe_standing=_row(unsafe, "verdicts")["standing"],
        safe_standing=_row(safe, "verdicts")["standing"],
    )


def _row(results: Results, table: str) -> Record:
    (row,) = results.rows(table)
    return row


def _figure(row: Record, truth: float) -> Figure:
    # A range that starts at exactly 0 has its low end left blank.
    low = 0.0 if math.isnan(row["low"]) else row["low"]
    return Figure(multiple=row["loss"] / truth, low=low / truth, high=row["high"] / truth)


def holding(figures: Sequence[Figure]) -> float:
    return fmean(figure.low <= 1 <= figure.high for figure in figures)


def figure_cells(figures: Sequence[Figure]) -> dict[str, str]:
    multiples = [figure.multiple for figure in figures if not math.isnan(figure.multiple)]
    return {
        "Clears unsafe": f"{fmean(figure.multiple <= 1 / UNSAFE for figure in figures):.1%}",
        "Clears safe": f"{fmean(figure.multiple <= 1 / SAFE for figure in figures):.1%}",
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
    outcomes: dict[str, list[Outcome]] = {}
    overall = []
    for number, kind in enumerate(KINDS):
        outcomes[kind.name] = []
        for log in range(LOGS):
            outcomes[kind.name].append(
                judge(draw_case(kind, np.random.default_rng([SEED, number, log])))
            )
        overall += outcomes[kind.name]
    outcomes[OVERALL] = overall
    return outcomes


def run() -> Iterator[Result]:
    by_kind = simulate()
    standings, published, cross_checks = {}, {}, {}
    for kind, outcomes in by_kind.items():
        standings[kind] = standing_cells(outcomes)
        published[kind] = figure_cells([outcome.published for outcome in outcomes])
        cross_checks[kind] = figure_cells([outcome.cross_check for outcome in outcomes])
    print_table("The standing", standings)
    print_table("The published figure", published)
    print_table("The cross-check", cross_checks)
    print()

    overall = by_kind[OVERALL]
    unsafe = share([outcome.unsafe_standing for outcome in overall], CLEARED)
    yield Result(
        "Unsafe plans that stand within or close", f"{unsafe:.1%}", "at most 5%", unsafe <= 0.05
    )
    safe = share([outcome.safe_standing for outcome in overall], CLEARED)
    safe_within = share([outcome.safe_standing for outcome in overall], [WITHIN])
    measured = f"{safe:.1%} (within alone: {safe_within:.1%})"
    yield Result("Safe plans that stand within or close", measured, "at least 70%", safe >= 0.7)
    held = holding([outcome.cross_check for outcome in overall])
    yield Result(
        "Cross-check ranges that hold the truth", f"{held:.1%}", "at least 88%", held >= 0.88
    )
