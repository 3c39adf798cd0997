"""What the overview says of the review, for which every answer must be read."""

from typing import NamedTuple

from elicitation.models import Answer
from elicitation.review.portraits import portraits_of
from elicitation.review.queue import queue_of
from riskweb.models import Study

# With more answers than this, the overview does not wait, and fetches the summary afterwards.
MOST_READ_AT_ONCE = 3000


class ReviewSummary(NamedTuple):
    waiting: int
    who_differs: str


def summarise(study: Study) -> ReviewSummary:
    waiting = sum(queue_of(study).waiting.values())
    return ReviewSummary(waiting=waiting, who_differs=portraits_of(study).headline)


def summary_if_quick(study: Study) -> ReviewSummary | None:
    if Answer.objects.filter(expert__study=study).count() > MOST_READ_AT_ONCE:
        return None
    return summarise(study)
