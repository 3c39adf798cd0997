"""A file's figures in a sentence, and its lengths as a chart: a wrong unit shows in both."""

from math import ceil, fsum
from statistics import median
from typing import NamedTuple

from elicitation.importing.log_rows import has_fault
from elicitation.importing.steps import Plan
from elicitation.inputs import LOSS, LOST, Answer, Mission
from riskweb.wording import counted, percent, plain

_MOST_BARS = 200
_FEWEST_PLACES = 12
_HEIGHT = 100
_BAR = 8
_STEP = 10


class Bar(NamedTuple):
    """`title` names its mission. The rest is in the chart's own units."""

    x: int
    y: int
    width: int
    height: int
    title: str
    is_lost: bool


class Chart(NamedTuple):
    """`top` is the length that fills its height."""

    width: int
    height: int
    top: str
    bars: list[Bar]

    @property
    def has_a_loss(self) -> bool:
        return any(bar.is_lost for bar in self.bars)


def totals_of(plan: Plan, unit: str) -> str:
    """Blank while any of the file cannot be read, since the rest would pass for the whole."""
    if plan.findings.problems:
        return ""
    if plan.file_answers:
        return _of_answers(plan.file_answers)
    lengths = [mission.distance for mission in _measured(plan)]
    if not lengths:
        return ""
    sentence = f"{counted(len(lengths), 'mission')}, {_length(fsum(lengths), unit)} in all"
    if len(lengths) > 1:
        sentence += f", the longest {_length(max(lengths), unit)}"
    rows = [row for read in plan.read for row in read.rows if not row.is_summary]
    faults = counted(sum(map(has_fault, rows)), "fault")
    lost = [mission for mission in plan.file_missions if mission.outcome == LOST]
    return f"{sentence}; {faults}, {counted(len(lost), 'vehicle')} lost"


def _measured(plan: Plan) -> list[Mission]:
    """The file's missions, unless it only names them."""
    has_lengths = any("distance" in read.part.layout.positions for read in plan.read)
    return plan.file_missions if has_lengths else []


def _length(value: float, unit: str) -> str:
    if 1000 <= value < 1e12:
        return f"{value:,.0f} {unit}"
    return f"{plain(value, figures=4)} {unit}"


def _of_answers(answers: list[Answer]) -> str:
    experts = {answer.expert for answer in answers}
    sentence = f"{counted(len(answers), 'answer')} from {counted(len(experts), 'expert')}"
    chances = [_chance(answer) for answer in answers if answer.quantity.kind == LOSS]
    given = [chance for chance in chances if chance is not None]
    if len(set(given)) == 1:
        sentence += f", a chance of loss of {percent(given[0])}"
    elif given:
        sentence += (
            f", chances of loss from {percent(min(given))} to {percent(max(given))}, "
            f"the median {percent(median(given))}"
        )
    return sentence


def _chance(answer: Answer) -> float | None:
    if answer.quartiles:
        return answer.quartiles.median
    if answer.outcome == "S" and answer.probability is not None:
        return 1 - answer.probability
    return answer.probability


def chart_of(plan: Plan, unit: str) -> Chart | None:
    """A bar for each mission, in the file's order. In a long log, for the longest of each few."""
    missions = _measured(plan)
    longest = max((mission.distance for mission in missions), default=0)
    if plan.findings.problems or len(missions) < 2 or not longest:
        return None
    run = ceil(len(missions) / _MOST_BARS)
    bars = []
    for place, start in enumerate(range(0, len(missions), run)):
        few = missions[start : start + run]
        mission = max(few, key=lambda mission: mission.distance)
        height = max(1, round(_HEIGHT * mission.distance / longest))
        bar = Bar(
            x=place * _STEP,
            y=_HEIGHT - height,
            width=_BAR,
            height=height,
            title=f"{mission.id}: {_length(mission.distance, unit)}",
            is_lost=any(mission.outcome == LOST for mission in few),
        )
        bars.append(bar)
    width = max(len(bars), _FEWEST_PLACES) * _STEP
    return Chart(width=width, height=_HEIGHT, top=_length(longest, unit), bars=bars)
