"""Erasing an expert's name and words, while their figures stay under a code."""

import re
from collections.abc import Sequence

from django.db.models import Q
from django.dispatch import Signal

from elicitation.experts.actions import free_codes, revoke_links
from elicitation.experts.own_words import erase_words
from elicitation.experts.spellings import is_numbered, replacing, spellings_of
from elicitation.models import Expert
from elicitation.omissions import recode_omissions
from elicitation.storing import pks
from riskweb.models import Study, User
from riskweb.studies.history import assign, locked, names_withdrawn, record
from riskweb.studies.prose import rewrite_prose

# Sent inside the transaction with `study`, and with `rewrite`, which takes the name out of a text.
identity_erased = Signal()


def erase_identity(
    study: Study,
    actor: User,
    expert: Expert,
    spellings: Sequence[str] | None = None,
    keep_reasons: bool = False,
) -> None:
    """Put a code in place of `spellings`, by default the sure ones, in all the study's text.

    Issued reports are signed records, and stay as they are.
    """
    with locked(study):
        expert.refresh_from_db()
        if spellings is None:
            spellings = spellings_of(expert).sure
        revoke_links(study, actor, expert)
        code = expert.code
        if not is_numbered(code):
            code = next(free_codes(pks(study.experts)))
            _recode_history(study, old=expert.code, new=code)
            recode_omissions(study, replacing([expert.code], code))
        if not keep_reasons:
            erase_words(expert)
        assign(expert, code=code, name="", email="", named=False, experience="", interests="")
        rewrite = replacing(spellings, code)
        rewrite_prose(study, rewrite)
        study.uploads.all().delete()
        # Undoing one would bring back the texts as they were.
        study.imports.all().delete()
        names_withdrawn.send(Study, study=study)
        identity_erased.send(Study, study=study, rewrite=rewrite)
        erased = "name, address and profile" if keep_reasons else "name, address, profile and words"
        record(study, actor, f"Erased the {erased} of the expert {code}")


def _recode_history(study: Study, old: str, new: str) -> None:
    """Erasing is the only change that is ever made to lines already written."""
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
