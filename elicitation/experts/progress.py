"""Who has answered what."""

from dataclasses import dataclass
from functools import cached_property

from elicitation.experts.actions import panel_of
from elicitation.models import Expert
from elicitation.questionnaire.questions import Task, latest_open_round, tasks_by_expert
from riskweb.accounts import links
from riskweb.display import TextTable
from riskweb.models import Study


@dataclass(frozen=True)
class Progress:
    expert: Expert
    tasks: list[Task]
    has_link: bool

    @cached_property
    def asked(self) -> int:
        return sum(len(task.questions) for task in self.tasks)

    @cached_property
    def answered(self) -> int:
        return sum(task.answered for task in self.tasks)

    @cached_property
    def behind(self) -> bool:
        return self.has_link and any(task.to_do for task in self.tasks)

    @property
    def state(self) -> str:
        if self.expert.sent and self.expert.sent >= latest_open_round(self.tasks):
            return "Sent"
        if not self.has_link:
            return "No link"
        return "Answering" if self.expert.consented else "Invited"


def of_panel(study: Study) -> list[Progress]:
    linked = set(links.live().filter(study=study).values_list("user", flat=True)) - {None}
    tasks = tasks_by_expert(study)
    return [Progress(expert, tasks[expert.code], expert.user_id in linked) for expert in panel_of(study)]


def grid(panel: list[Progress]) -> TextTable:
    """A row for each fault and a column for each expert. A blank cell was not asked."""

    def cell(task: Task | None) -> str:
        if task is None:
            return ""
        return "✓" if task.answered == len(task.questions) else f"{task.answered} of {len(task.questions)}"

    columns = [{task.subject.title: task for task in each.tasks} for each in panel]
    titles = dict.fromkeys(title for column in sorted(columns, key=len, reverse=True) for title in column)
    rows = [[title, *(cell(column.get(title)) for column in columns)] for title in titles]
    return TextTable(["", *(str(each.expert) for each in panel)], rows)
