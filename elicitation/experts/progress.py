"""Who has answered what."""

import math
from dataclasses import dataclass

from elicitation.experts.actions import panel_of
from elicitation.models import Expert
from elicitation.questionnaire.counting import Tally, has_sent, round_to_send, tallies
from elicitation.questionnaire.questions import Task, tasks_by_expert
from riskweb.accounts import links
from riskweb.display import TextTable
from riskweb.models import Study


@dataclass(frozen=True)
class Progress:
    expert: Expert
    tally: Tally
    has_link: bool
    round_to_send: float = math.inf

    @property
    def behind(self) -> bool:
        return self.has_link and self.tally.to_do

    @property
    def state(self) -> str:
        if has_sent(self.expert, self.tally.open_round, self.round_to_send):
            return "Queried" if self.tally.queried else "Sent"
        if not self.has_link:
            return "No link"
        return (
            "Answering"
            if self.expert.consented
            else "Imported, and invited"
            if self.tally.answered
            else "Invited"
        )


def of_panel(study: Study) -> list[Progress]:
    linked = set(links.live().filter(study=study).values_list("user", flat=True)) - {None}
    counts, to_send = tallies(study), round_to_send(study)
    return [
        Progress(each, counts[each.code], each.user_id in linked, to_send)
        for each in panel_of(study)
        if each.code in counts
    ]


def grid(study: Study) -> TextTable:
    """A row for each fault and a column for each expert. A blank cell was not asked."""

    def cell(task: Task | None) -> str:
        if task is None:
            return ""
        return (
            "✓"
            if task.answered == len(task.questions)
            else f"{task.answered} of {len(task.questions)}"
        )

    panel, tasks = list(panel_of(study)), tasks_by_expert(study)
    columns = [{task.subject.title: task for task in tasks.get(each.code, ())} for each in panel]
    titles = dict.fromkeys(
        title for column in sorted(columns, key=len, reverse=True) for title in column
    )
    rows = [[title, *(cell(column.get(title)) for column in columns)] for title in titles]
    return TextTable(["", *map(str, panel)], rows)
