"""What a facilitator should see to now, the most pressing first."""

from typing import NamedTuple

from elicitation.experts.progress import Progress
from elicitation.models import Clarification
from reports.issuing.actions import issued
from reports.presentation.assessment import Assessment
from reports.studies.checklist import Step
from reports.studies.review_summary import ReviewSummary
from riskweb.models import Role, Study
from riskweb.wording import counted, listed


class Matter(NamedTuple):
    """`button` labels the way to the page that deals with it, which is `route`."""

    text: str
    route: str
    button: str


def matters(
    study: Study,
    assessment: Assessment | None,
    panel: list[Progress],
    steps: list[Step],
    review: ReviewSummary | None = None,
) -> list[Matter]:
    """`steps` are the set-up steps to mention, if they are undone."""
    found = [
        _exposed_links(study),
        _kept_files(study),
        _failed_emails(panel),
        _requests(study),
        _queried_without_a_link(panel),
        _warnings(assessment),
        odd_answers(review),
    ]
    for step in steps:
        if not step.done and not step.optional:
            found.append(Matter(step.state, step.route, step.button))
    found += [_outdated_report(study), _no_owner(study)]
    return [matter for matter in found if matter]


def _exposed_links(study: Study) -> Matter | None:
    if not study.has_exposed_links:
        return None
    text = "A facilitator who has left may still hold experts' links."
    return Matter(text, "replace_links", "Replace or keep them")


def _kept_files(study: Study) -> Matter | None:
    names = list(study.kept_files.values_list("name", flat=True))
    if not names:
        return None
    text = f"These files could not be read, and are in none of the figures: {listed(names)}."
    return Matter(text, "export", "Export to mend them")


def _failed_emails(panel: list[Progress]) -> Matter | None:
    count = sum(1 for member in panel if member.email and member.email.failed)
    if not count:
        return None
    return Matter(f"{counted(count, 'email')} could not be sent.", "experts", "See why")


def _requests(study: Study) -> Matter | None:
    count = Clarification.objects.filter(fault__study=study, reply="").count()
    if not count:
        return None
    verb = "awaits" if count == 1 else "await"
    text = f"{counted(count, 'request')} for detail from experts {verb} your reply."
    return Matter(text, "review_queries", "Reply")


def _queried_without_a_link(panel: list[Progress]) -> Matter | None:
    count = sum(1 for member in panel if member.tally.queried and not member.has_link)
    if not count:
        return None
    text = f"{counted(count, 'expert')} cannot reply to a query, for want of a link."
    return Matter(text, "experts", "Invite them")


def _warnings(assessment: Assessment | None) -> Matter | None:
    if assessment is None or not assessment.snapshot.campaigns:
        return None
    count = len(assessment.results.rows("warnings", level="decision"))
    if not count:
        return None
    text = f"{counted(count, 'warning')} could change a decision."
    return Matter(text, "warnings", "See the warnings")


def odd_answers(review: ReviewSummary | None) -> Matter | None:
    if review is None or not review.waiting:
        return None
    verb = "waits" if review.waiting == 1 else "wait"
    text = f"{counted(review.waiting, 'odd answer')} {verb} for review."
    return Matter(text, "review", "Review them")


def _outdated_report(study: Study) -> Matter | None:
    latest = issued(study).first()
    if latest is None or not latest.outdated:
        return None
    return Matter(f"The study has changed since {str(latest).lower()}.", "new_report", "Issue anew")


def _no_owner(study: Study) -> Matter | None:
    if not study.campaigns.exists() or study.memberships.filter(role=Role.OWNER).exists():
        return None
    return Matter("No owner has joined, so nobody can sign.", "people", "Invite an owner")
