"""Asking about figures that look like another scale, or like chances of survival."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import log10
from statistics import median

from elicitation.importing.choices import Part
from elicitation.importing.column_questions import ColumnQuestion
from elicitation.importing.note_questions import chance_options, chances_in, readings_of
from elicitation.importing.steps import Plan
from elicitation.importing.wide_headings import FIGURE
from elicitation.inputs import DIRECT, LOSS, Answer, Quantity
from riskweb.problems import quoted
from riskweb.tables.note_doubts import Figures
from riskweb.tables.oddities import nearly_all_high
from riskweb.tables.reader import Row
from riskweb.tables.readings import PERCENT, Reading

_FEWEST_TO_COMPARE = 4
# Experts often differ tenfold. A missed percent sign makes it a hundredfold.
_FAR = 30


def ask_about_odd_answers(plan: Plan, held: Iterable[Answer]) -> None:
    """`held` are the study's answers. The plan's rows must have been read as answers."""
    by_quantity: dict[Quantity, dict[str, float]] = defaultdict(dict)
    for answer in sorted(held, key=lambda answer: answer.round):
        if answer.form == DIRECT and answer.probability is not None:
            by_quantity[answer.quantity][answer.expert] = answer.probability
    for part in plan.parts:
        if part.table and FIGURE in part.table.header and "outcome" not in part.table.header:
            asked = _questions(plan, part, by_quantity)
            plan.column_questions += asked
            plan.findings.problems += [question.problem for question in asked]


def _questions(
    plan: Plan, part: Part, held: dict[Quantity, dict[str, float]]
) -> list[ColumnQuestion]:
    assert part.table
    # Riskweb's own sheets say what they ask for, and may hold any answers at all.
    if "round" in part.headings and set(part.headings) <= set(part.table.header):
        return []
    chances = chances_in(part)
    by_expert = _new_rows(plan, part, held)
    asked: dict[tuple[int, ...], ColumnQuestion] = {}
    for expert, placed in by_expert.items():
        positions = tuple(sorted({position for position, _ in placed}))
        rows = [row for _, row in placed]
        reason, likeliest = _oddity(expert, rows, chances[positions[0]], held)
        if reason and positions not in asked:
            others = [each for code, own in by_expert.items() if code != expert for each, _ in own]
            if set(others) & set(positions):
                reason = f"Expert {quoted(expert)} shares a column with others, and {reason}"
            figures = {position: chances[position] for position in positions}
            asked[positions] = _question(part, figures, reason, likeliest)
    return list(asked.values())


def _new_rows(
    plan: Plan, part: Part, held: dict[Quantity, dict[str, float]]
) -> dict[str, list[tuple[int, Row]]]:
    """Each expert's figures that the study lacks, with their columns' places, if unconfirmed."""
    by_expert = defaultdict(list)
    for read, rows in plan.read:
        position = read.layout.positions.get(FIGURE)
        if read.number != part.number or position is None or position in part.confirmed:
            continue
        for row in rows:
            if row.ok and row[FIGURE] not in (None, held[_quantity(row)].get(row["expert"])):
                by_expert[row["expert"]].append((position, row))
    return by_expert


def _quantity(row: Row) -> Quantity:
    return Quantity(LOSS, row["fault"], row["environment"])


def _oddity(
    expert: str, rows: list[Row], figures: Figures, held: dict[Quantity, dict[str, float]]
) -> tuple[str, Reading]:
    """What is odd, or blank, and the reading that would explain it."""
    if figures.may_be_turned and nearly_all_high([row[FIGURE] for row in rows]):
        return "nearly all of the figures make loss likelier than not", Reading(opposite=True)
    gaps = []
    for row in rows:
        others = [chance for code, chance in held[_quantity(row)].items() if code != expert]
        if others and median(others) and row[FIGURE]:
            gaps.append(log10(row[FIGURE]) - log10(median(others)))
    if len(gaps) < _FEWEST_TO_COMPARE or abs(median(gaps)) < log10(_FAR):
        return "", Reading()
    if median(gaps) > 0:
        reason = f"the figures are mostly over {_FAR} times the other experts'"
        return reason, Reading(scale=PERCENT)
    return f"the other experts' figures are mostly over {_FAR} times these", Reading()


def _question(
    part: Part, chances: dict[int, Figures], reason: str, likeliest: Reading
) -> ColumnQuestion:
    first = next(iter(chances.values()))
    # The heading's own scale may be what is wrong.
    unscaled = first._replace(words=FIGURE if first.may_be_turned else f"{FIGURE} of loss")
    readings = readings_of(unscaled, [likeliest], replace(first.reading(), opposite=False))
    options = chance_options(readings, dict.fromkeys(chances, first.column))
    message = (
        f"{reason[0].upper()}{reason[1:]}, so how are they to be read? "
        "Say how, or mend the figures."
    )
    problem = part.doubt_about_reading(chances, message)
    return ColumnQuestion(problem, part.number, options)
