"""Erasing who an expert is, while what they said stays under a code."""

import re

from django.dispatch import Signal

from elicitation.apps import RECORD
from elicitation.experts.actions import free_codes, revoke_links
from elicitation.models import Expert
from elicitation.storing import pks
from riskweb.models import Study, User
from riskweb.studies.history import assign, locked, record

# Sent with `study`, inside the transaction, to whatever keeps a copy of the panel's names.
identity_erased = Signal()


def erase_identity(study: Study, actor: User, expert: Expert) -> None:
    """Issued reports are signed records, and stay as they are."""
    with locked(study):
        expert.refresh_from_db()
        revoke_links(study, actor, expert)
        # An imported code may be initials, or a surname.
        code = (
            expert.code
            if re.fullmatch(r"E\d+", expert.code)
            else next(free_codes(pks(study.experts)))
        )
        if code != expert.code:
            _recode_history(study, expert.code, code)
        assign(expert, code=code, name="", email="", named=False, experience="", interests="")
        study.uploads.all().delete()
        # One that is being typeset has read the name already, and can store nothing once its row has gone.
        study.jobs.filter(kind=RECORD).delete()
        study.workshops.update(record=None, record_revision=None)
        identity_erased.send(Study, study=study)
        record(study, actor, f"Erased the name, address and profile of the expert {code}")


def _recode_history(study: Study, old: str, new: str) -> None:
    """The one change that is ever made to lines already written."""
    code = re.escape(old)
    named = re.compile(
        rf"^{code}(?= (answered|asked|sent|gave|attended|agreed|dissented) )"
        rf"|(?<=expert ){code}$|(?<=answer of ){code}(?= on )"
    )
    changed = []
    for change in study.changes.filter(summary__contains=old) | study.changes.filter(
        details__has_key="members"
    ):
        change.summary = named.sub(new, change.summary)
        if "members" in change.details:
            change.details["members"] = [
                [new if who == old else who, group] for who, group in change.details["members"]
            ]
        changed.append(change)
    study.changes.bulk_update(changed, ["summary", "details"], batch_size=500)
