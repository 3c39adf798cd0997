"""What imports left out, kept so that verdicts warn of it until a facilitator has checked."""

import re
from collections.abc import Iterable
from dataclasses import replace

from django.utils import timezone

from elicitation.inputs import Omission
from riskweb import limits
from riskweb.models import Study, User
from riskweb.problems import Problem
from riskweb.studies.history import locked, record
from riskweb.studies.prose import Rewrite, rewrite_field


def omissions_in(notices: Iterable[Problem], what: str) -> list[Omission]:
    """One for each notice that data was left out. `what` was imported, such as "A log"."""
    today = timezone.localdate()
    source = f"{what} imported on {today.day} {today:%B %Y}"[: limits.NAME_LENGTH]
    omissions = []
    for notice in notices:
        if notice.left_out:
            # Owners read these, and a file, a sheet or a column may bear an expert's name.
            words = str(replace(notice, file="", column="", found=""))
            message = re.sub(r'".*"', '"…"', words)
            omissions.append(Omission(source=source, message=message[: limits.TEXT_LENGTH]))
    return omissions


def load_omissions(study: Study) -> tuple[Omission, ...]:
    rows = study.omissions.all()
    return tuple(Omission(source=row.source, message=row.message) for row in rows)


def store_omissions(study: Study, omissions: Iterable[Omission]) -> list[int]:
    """Returns their keys. One that the study has already is not stored twice."""
    keys = []
    for omission in omissions:
        row, _ = study.omissions.get_or_create(source=omission.source, message=omission.message)
        keys.append(row.pk)
    return keys


def recode_omissions(study: Study, recode: Rewrite) -> None:
    """A source says by their codes whose answers were imported, and owners read it."""
    rewrite_field(study.omissions.all(), "source", recode, longest=limits.NAME_LENGTH)


def dismiss_omission(study: Study, actor: User, pk: int) -> None:
    with locked(study):
        row = study.omissions.filter(pk=pk).first()
        if row:
            record(study, actor, f"Accepted that data was left out. {row}")
            row.delete()
