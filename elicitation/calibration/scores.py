"""Performance scores in plain words, and the answers behind them."""

import math
from collections.abc import Iterator

from elicitation.inputs import CalibrationAnswer, CalibrationQuestion
from elicitation.panel import Panel
from elicitation.review.charts import expert_names
from riskweb.charts.description import ACCENT, Axis, Chart, Series, upright
from riskweb.display import TextTable
from riskweb.wording import percent, plain


def _caught(answer: CalibrationAnswer, question: CalibrationQuestion) -> bool:
    return answer.q05 < question.true_value <= answer.q95


def score_table(panel: Panel) -> TextTable | None:
    if panel.scores is None:
        return None
    names, questions = (
        expert_names(panel.study),
        {each.id: each for each in panel.study.calibration_questions},
    )
    rows = []
    for expert, calibration, information, weight in zip(
        panel.scored_experts, *panel.scores[:3], strict=True
    ):
        caught = [
            _caught(each, questions[each.question])
            for each in panel.study.calibration
            if each.expert == expert
        ]
        if calibration >= 0.05:
            words = "Their misses are what chance would give."
        elif sum(caught) < 0.75 * len(caught):
            words = "The truth fell outside their ranges too often."
        else:
            words = "The truth fell unevenly around their best guesses."
        words += " Others did better, so they get no weight." * bool(weight == 0)
        figures = [
            f"{sum(caught)} of {len(caught)}",
            plain(calibration, 2),
            plain(information, 2),
            percent(weight),
        ]
        rows.append([names[expert], *figures, words])
    headings = ["Expert", "Truth in range", "Calibration", "Information", "Weight", "In words"]
    return TextTable(headings, rows, "lrrrrw", stacked=True)


def interval_charts(panel: Panel) -> Iterator[Chart]:
    """For each question, every expert's range and best guess against the truth."""
    names = expert_names(panel.study)
    for question in panel.study.calibration_questions:
        if not (
            answers := [each for each in panel.study.calibration if each.question == question.id]
        ):
            continue
        rows, truth = range(len(answers)), question.true_value
        series = [
            Series(
                "5% to 95%",
                "spans",
                [each.q05 for each in answers],
                rows,
                ACCENT,
                ends=[each.q95 for each in answers],
            ),
            Series("Best guess", "points", [each.q50 for each in answers], rows, ACCENT),
            upright(f"The truth, {plain(truth)}", truth, len(answers)),
        ]
        least, most = (
            min(truth, *(each.q05 for each in answers)),
            max(truth, *(each.q95 for each in answers)),
        )
        axis = Axis(limits=(least - (most - least) / 15, most + (most - least) / 15))
        if question.scale == "log":
            powers = range(math.floor(math.log10(least)), math.ceil(math.log10(most)) + 1)
            marks = [
                step * 10.0**power
                for power in powers
                for step in ((1, 2, 5) if most < 100 * least else (1,))
            ]
            axis = Axis(
                "Log scale",
                log=True,
                limits=(least / 1.3, most * 1.3),
                ticks=tuple((m, plain(m)) for m in marks),
            )
        caught = sum(_caught(each, question) for each in answers)
        table = TextTable(
            ["Expert", "5%", "50%", "95%"],
            [[names[a.expert], *map(plain, (a.q05, a.q50, a.q95))] for a in answers],
        )
        summary = f"The truth lay within {caught} of the {len(answers)} ranges."
        yield Chart(
            summary,
            axis,
            Axis(rows=tuple(names[a.expert] for a in answers)),
            series,
            table,
            f"{question.id} {question.text}".strip(),
        )
