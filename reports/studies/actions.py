import hashlib
from dataclasses import replace

from elicitation.inputs import ALL, FORCED_CHOICE
from reports.folder import read_zip
from reports.snapshot import Snapshot
from reports.storage import import_study, take_snapshot
from riskweb.models import Change, Role, Study, User


def import_zip(actor: User, name: str, data: bytes) -> tuple[Study, Snapshot | None]:
    """A new study and what was read; or, if this user has imported this very file before, that study and None."""
    digest = hashlib.sha256(data).hexdigest()
    own = Change.objects.filter(study__memberships__user=actor, study__memberships__role=Role.FACILITATOR)
    earlier = own.filter(actor=actor, details__imported=digest).select_related("study").last()
    # Once that study has moved on, importing the file again is a way back to what it held.
    if earlier and earlier.study.changes.last() == earlier:
        return earlier.study, None
    snapshot = read_zip(data, name)
    return import_study(snapshot, actor, imported=digest), snapshot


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
            people=tuple(replace(person, consented=None, named=False, sent=None) for person in snapshot.people),
            options=replace(options, group=ALL) if options.group == FORCED_CHOICE else options,
        )
    return import_study(snapshot, actor, copied_from=study.pk)
