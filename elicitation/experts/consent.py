"""What an expert takes back must leave every copy that is not an issued report."""

from collections.abc import Iterable
from typing import Any

from elicitation.apps import RECORD
from elicitation.inputs import Person
from elicitation.loading import load_people
from elicitation.models import Expert
from elicitation.privacy import OWNER, Detail, may_see
from riskweb.models import Study
from riskweb.studies.history import assign, names_withdrawn


def _printed_name(study: Study, code: str, name: str, named: bool) -> str:
    may_be_named = named and not study.anonymous
    return name if may_see(OWNER, Detail.NAME, code, may_be_named) else ""


def printed_of(expert: Expert) -> list[str]:
    """The name and profile that a report would print now. Each may be blank."""
    name = _printed_name(expert.study, expert.code, expert.name, expert.named)
    return [name, expert.experience, expert.interests]


def assign_details(expert: Expert, **values: Any) -> dict[str, Any]:
    """Like `assign`. If that takes back anything that reports print, its copies go too.

    The caller holds the study's lock, and records the change.
    """
    expert.refresh_from_db()
    before = printed_of(expert)
    changed = assign(expert, **values)
    after = printed_of(expert)
    # Adding words takes nothing back.
    is_all_kept = all(old in new for old, new in zip(before, after, strict=True))
    if not is_all_kept:
        names_withdrawn.send(Study, study=expert.study)
    return changed


def no_longer_named(study: Study, printed: Iterable[Person]) -> int:
    """How many of the people that a report names would not be named in a new one."""
    names_now = {}
    for person in load_people(study):
        names_now[person.id] = _printed_name(study, person.id, person.name, person.named)
    return sum(1 for person in printed if person.name and not names_now.get(person.id))


def forget_records(study: Study, **_: Any) -> None:
    """Delete the workshops' printed records, which can be printed again."""
    # One that is being typeset has read the name already. It can store nothing once its job's row
    # has gone.
    study.jobs.filter(kind=RECORD).delete()
    study.workshops.update(record=None, record_revision=None, record_missing_letters="")
