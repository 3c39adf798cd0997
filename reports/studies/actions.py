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
    """A new study and what was read; or, if this user has imported this very file before, that study and None."""
    digest, snapshot = hashlib.sha256(data).hexdigest(), read_zip(data, name)
    with transaction.atomic():
        if earlier := _untouched(actor, details__imported=digest):
            return earlier, None
        return import_study(snapshot, actor, imported=digest), snapshot


@transaction.atomic
def start_study(actor: User, **details: Any) -> Study:
    """An empty study. Asking for the same one again gives that one."""
    same = {f"study__{name}": value for name, value in details.items()}
    return _untouched(actor, study__revision=1, **same) or create_study(actor, **details)


def _untouched(actor: User, **made: Any) -> Study | None:
    """A study that this user made in this way. Once it has moved on, making it again is a way back to its start."""
    # Locked, so that two requests at once take turns.
    User.objects.select_for_update(no_key=True).get(pk=actor.pk)
    own = Change.objects.filter(
        study__memberships__user=actor, study__memberships__role=Role.FACILITATOR
    )
    earlier = own.filter(actor=actor, study__archived=False, **made).select_related("study").last()
    return earlier.study if earlier and earlier.study.changes.last() == earlier else None


def copy_study(study: Study, actor: User, title: str, answers: bool) -> Study:
    """Reports, links and roles are not copied. Without `answers`, the same panel starts afresh."""
    snapshot = replace(take_snapshot(study), title=title)
    if not answers:
        options = snapshot.options
        snapshot = replace(
            snapshot,
            answers=(),
            rounds=(),
            queries=(),
            calibration=(),
            workshops=(),
            people=tuple(
                replace(person, consented=None, named=False, sent=None)
                for person in snapshot.people
            ),
            options=replace(options, group=ALL) if options.group == FORCED_CHOICE else options,
        )
    return import_study(snapshot, actor, copied_from=study.pk)
