"""Performance scores in plain words, and the answers behind them."""

import math
from collections.abc import Iterator, Mapping

from elicitation.inputs import CalibrationAnswer, CalibrationQuestion
from elicitation.panel import Panel
from elicitation.review.charts import expert_names
from riskweb.charts.description import ACCENT, Axis, Chart, Series, upright
from riskweb.display import TextTable
from riskweb.wording import percent, plain


def _caught(answer: CalibrationAnswer, question: CalibrationQuestion) -> bool:
    return answer.q05 < question.true_value <= answer.q95


def score_table(panel: Panel) -> TextTable | None:
    """A row for each expert who answered calibration questions. None if nobody did."""
    scores = panel.scores
    if scores is None:
        return None
    names = expert_names(panel.study)
    questions = {question.id: question for question in panel.study.calibration_questions}
    rows = []
    for place, expert in enumerate(panel.scored_experts):
        answers = [answer for answer in panel.study.calibration if answer.expert == expert]
        caught = sum(_caught(answer, questions[answer.question]) for answer in answers)
        calibration = scores.calibration[place]
        weight = scores.weight[place]
        if calibration >= 0.05:
            words = "Their misses are what chance would give."
        elif caught < 0.75 * len(answers):
            words = "The truth fell outside their ranges too often."
        else:
            words = "The truth fell unevenly around their best guesses."
        if weight == 0:
            words += " Others did better, so they get no weight."
        row = [
            names[expert],
            f"{caught} of {len(answers)}",
            plain(calibration, 2),
            plain(scores.information[place], 2),
            percent(weight),
            words,
        ]
        rows.append(row)
    headings = ["Expert", "Truth in range", "Calibration", "Information", "Weight", "In words"]
    return TextTable(headings, rows, align="lrrrrw", stacked=True)


def interval_charts(panel: Panel) -> Iterator[Chart]:
    """For each question with answers, every expert's range and best guess against the truth."""
    names = expert_names(panel.study)
    for question in panel.study.calibration_questions:
        answers = [answer for answer in panel.study.calibration if answer.question == question.id]
        if answers:
            yield _interval_chart(question, answers, names)


def _interval_chart(
    question: CalibrationQuestion, answers: list[CalibrationAnswer], names: Mapping[str, str]
) -> Chart:
    truth = question.true_value
    lows = [answer.q05 for answer in answers]
    guesses = [answer.q50 for answer in answers]
    highs = [answer.q95 for answer in answers]
    places = range(len(answers))
    series = [
        Series("5% to 95%", "spans", x=lows, y=places, colour=ACCENT, ends=highs),
        Series("Best guess", "points", x=guesses, y=places, colour=ACCENT),
        upright(f"The truth, {plain(truth)}", x=truth, rows=len(answers)),
    ]
    rows = []
    for answer in answers:
        rows.append([names[answer.expert], plain(answer.q05), plain(answer.q50), plain(answer.q95)])
    caught = sum(_caught(answer, question) for answer in answers)
    return Chart(
        f"The truth lay within {caught} of the {len(answers)} ranges.",
        x=_axis(question.scale, least=min(truth, *lows), most=max(truth, *highs)),
        y=Axis(rows=tuple(names[answer.expert] for answer in answers)),
        series=series,
        table=TextTable(["Expert", "5%", "50%", "95%"], rows),
        title=f"{question.id} {question.text}".strip(),
    )


def _axis(scale: str, least: float, most: float) -> Axis:
    if scale != "log":
        margin = (most - least) / 15
        return Axis(limits=(least - margin, most + margin))
    steps = (1, 2, 5) if most < 100 * least else (1,)
    lowest_power = math.floor(math.log10(least))
    highest_power = math.ceil(math.log10(most))
    ticks = []
    for power in range(lowest_power, highest_power + 1):
        for step in steps:
            value = step * 10.0**power
            ticks.append((value, plain(value)))
    return Axis("Log scale", log=True, limits=(least / 1.3, most * 1.3), ticks=tuple(ticks))
