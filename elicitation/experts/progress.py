"""Who has answered what."""

import math
from dataclasses import dataclass

from elicitation.experts.actions import panel_of
from elicitation.experts.emails import Email, latest_emails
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
    email: Email | None = None

    @property
    def behind(self) -> bool:
        """Whether a reminder is due: they have a link, and questions left."""
        return self.has_link and self.tally.to_do

    @property
    def state(self) -> str:
        if has_sent(self.expert, open_round=self.tally.open_round, to_send=self.round_to_send):
            return "Queried" if self.tally.queried else "Sent"
        if not self.has_link:
            return "No link"
        if self.expert.consented:
            return "Answering"
        if self.email and not self.email.sent_at:
            return "Not emailed" if self.email.failed else "Sending"
        if self.tally.answered:
            return "Imported, and invited"
        return "Invited"


def of_panel(study: Study) -> list[Progress]:
    """Each expert's progress, in the panel's order."""
    linked_users = set(links.live().filter(study=study).values_list("user", flat=True))
    linked_users.discard(None)
    counts = tallies(study)
    to_send = round_to_send(study)
    emails = latest_emails(study)
    panel = []
    for expert in panel_of(study):
        # One may have been added since the counts were read.
        if expert.code not in counts:
            continue
        progress = Progress(
            expert=expert,
            tally=counts[expert.code],
            has_link=expert.user_id in linked_users,
            round_to_send=to_send,
            email=emails.get(expert.pk),
        )
        panel.append(progress)
    return panel


def grid(study: Study) -> TextTable:
    """A row for each fault and a column for each expert. A blank cell was not asked."""
    panel = list(panel_of(study))
    tasks = tasks_by_expert(study)
    columns = []
    for expert in panel:
        own = tasks.get(expert.code, [])
        columns.append({task.subject.title: task for task in own})

    # The fullest column sets the order of the rows.
    titles: list[str] = []
    for column in sorted(columns, key=len, reverse=True):
        titles.extend(column)
    rows = []
    for title in dict.fromkeys(titles):
        cells = [_cell(column.get(title)) for column in columns]
        rows.append([title, *cells])
    names = [str(expert) for expert in panel]
    return TextTable(["", *names], rows)


def _cell(task: Task | None) -> str:
    if task is None:
        return ""
    if task.answered == len(task.questions):
        return "✓"
    return f"{task.answered} of {len(task.questions)}"
