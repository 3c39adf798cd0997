"""Starting, importing and copying a study."""

import hashlib
from dataclasses import replace
from typing import Any

from django.db import transaction

from elicitation.inputs import ALL, FORCED_CHOICE
from reports.folder import read_zip
from reports.snapshot import Snapshot
from reports.storage import import_study, take_snapshot
from riskweb.models import Change, Role, Study, User
from riskweb.studies.actions import create_study


def import_zip(actor: User, name: str, data: bytes) -> tuple[Study, Snapshot | None]:
    """A new study, and what was read.

    If this user has imported this very file and not changed it since, that study and None.
    """
    digest = hashlib.sha256(data).hexdigest()
    snapshot = read_zip(data, name)
    with transaction.atomic():
        earlier = _untouched(actor, details__imported=digest)
        if earlier:
            return earlier, None
        return import_study(snapshot, actor, imported=digest), snapshot


@transaction.atomic
def start_study(actor: User, **details: Any) -> Study:
    """An empty study. Asking for the same one again gives that one."""
    same_details = {f"study__{name}": value for name, value in details.items()}
    earlier = _untouched(actor, study__revision=1, **same_details)
    if earlier:
        return earlier
    return create_study(actor, **details)


def _untouched(actor: User, **filters: Any) -> Study | None:
    """The study whose last change is this user's, and matches `filters`.

    Once a study has moved on, making it again is a way back to its start.
    """
    # Locked, so that two requests at once take turns.
    User.objects.select_for_update(no_key=True).get(pk=actor.pk)
    in_own_studies = Change.objects.filter(
        study__memberships__user=actor, study__memberships__role=Role.FACILITATOR
    )
    matching = in_own_studies.filter(actor=actor, study__archived=False, **filters)
    change = matching.select_related("study").last()
    if change and change.study.changes.last() == change:
        return change.study
    return None


def copy_study(study: Study, actor: User, title: str, answers: bool) -> Study:
    """Reports, links and roles are not copied. Without `answers`, the same panel starts afresh."""
    snapshot = replace(take_snapshot(study), title=title)
    if not answers:
        snapshot = _without_answers(snapshot)
    return import_study(snapshot, actor, copied_from=study.pk)


def _without_answers(snapshot: Snapshot) -> Snapshot:
    people = [replace(person, consented=None, named=False, sent=None) for person in snapshot.people]
    options = snapshot.options
    # This group exists only while there are forced choices.
    if options.group == FORCED_CHOICE:
        options = replace(options, group=ALL)
    return replace(
        snapshot,
        answers=(),
        rounds=(),
        queries=(),
        calibration=(),
        workshops=(),
        people=tuple(people),
        options=options,
    )
