"""Erasing who an expert is, while what they said stays under a code."""

import re

from django.db.models import Q
from django.dispatch import Signal

from elicitation.experts.actions import free_codes, revoke_links
from elicitation.models import Expert
from elicitation.storing import pks
from riskweb.models import Study, User
from riskweb.studies.history import assign, locked, names_withdrawn, record

# Sent with `study`, inside the transaction, to whatever keeps a copy of the panel's names.
identity_erased = Signal()


def erase_identity(study: Study, actor: User, expert: Expert) -> None:
    """Issued reports are signed records, and stay as they are."""
    with locked(study):
        expert.refresh_from_db()
        revoke_links(study, actor, expert)
        code = expert.code
        # An imported code may be initials, or a surname.
        if not re.fullmatch(r"E\d+", code):
            code = next(free_codes(pks(study.experts)))
            _recode_history(study, old=expert.code, new=code)
        assign(expert, code=code, name="", email="", named=False, experience="", interests="")
        study.uploads.all().delete()
        names_withdrawn.send(Study, study=study)
        identity_erased.send(Study, study=study)
        record(study, actor, f"Erased the name, address and profile of the expert {code}")


def _recode_history(study: Study, old: str, new: str) -> None:
    """The one change that is ever made to lines already written."""
    code = re.escape(old)
    # Only where it stands for the expert, since a fault may have the same code.
    mention = re.compile(
        rf"^{code}(?= (answered|asked|sent|gave|attended|agreed|dissented) )"
        rf"|(?<=expert ){code}$"
        rf"|(?<=answer of ){code}(?= on )"
    )
    changes = list(study.changes.filter(Q(summary__contains=old) | Q(details__has_key="members")))
    for change in changes:
        change.summary = mention.sub(new, change.summary)
        if "members" in change.details:
            change.details["members"] = _recoded_members(change.details["members"], old, new)
    study.changes.bulk_update(changes, ["summary", "details"], batch_size=500)


def _recoded_members(members: list[list[str]], old: str, new: str) -> list[list[str]]:
    recoded = []
    for code, group in members:
        recoded.append([new if code == old else code, group])
    return recoded
