"""Keeping an uploaded file for its preview, and importing it."""

from collections.abc import Mapping
from contextlib import nullcontext
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from elicitation.importing import fixes
from elicitation.importing.choices import Choices
from elicitation.importing.column_choices import with_later_fields
from elicitation.importing.plan import Plan, plan_import
from elicitation.importing.undoing import undoable
from elicitation.models import Expert, Upload
from elicitation.omissions import omissions_in, store_omissions
from elicitation.storing import store_answers, store_log
from riskweb import limits
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record
from riskweb.wording import listed

_KEPT_FOR = timedelta(days=2)


def keep_upload(study: Study, actor: User, holds: str, name: str, content: bytes) -> Upload:
    """Store a file until it is imported, and drop those of any study that have grown old."""
    Upload.objects.filter(created__lt=timezone.now() - _KEPT_FOR).delete()
    return study.uploads.create(user=actor, holds=holds, name=name, content=content)


def keep_choices(upload: Upload, given: Mapping[str, str]) -> None:
    """Add to what the user has said about the file. A later word replaces an earlier one."""
    with transaction.atomic():
        row = Upload.objects.filter(pk=upload.pk)
        held = row.select_for_update().values_list("choices", flat=True).first()
        fitting = {}
        for name, value in given.items():
            # No field of the preview is longer.
            if len(name) + len(value) <= limits.CHOICE_LENGTH:
                fitting[name] = value
        choices = with_later_fields(held or {}, fitting)
        if len(choices) > limits.CHOICES:
            raise InputError("That is too many choices for one file. Split it.")
        row.update(choices=choices)
    upload.choices = choices


def apply_import(
    upload: Upload, actor: User, choices: Choices, fingerprint: str, uploader: Expert | None = None
) -> Plan:
    """Apply the whole of the plan that was previewed, or nothing."""
    study = upload.study
    with locked(study):
        plan = plan_import(upload, choices, uploader)
        has_changed = plan.steps and plan.fingerprint != fingerprint
        if plan.findings.problems or has_changed:
            raise InputError(
                "Nothing was imported, because the preview was out of date. "
                "Check the new one below."
            )
        # An expert mends their own answers by giving others.
        _import(upload, actor, plan, can_be_undone=uploader is None)
        return plan


def import_at_once(
    upload: Upload, actor: User, choices: Choices, can_be_undone: bool = False
) -> Plan:
    """With no preview. A plan that has problems is returned, and nothing is changed."""
    with locked(upload.study):
        plan = plan_import(upload, choices)
        if not plan.findings.problems:
            _import(upload, actor, plan, can_be_undone)
        return plan


def _import(upload: Upload, actor: User, plan: Plan, can_be_undone: bool) -> None:
    if not plan.steps:
        return
    with undoable(upload, plan) if can_be_undone else nullcontext():
        _carry_out(upload.study, actor, plan)


def _carry_out(study: Study, actor: User, plan: Plan) -> None:
    if plan.answers and not study.rounds.exists():
        # So that experts invited later can join those whose answers came in a file.
        last_round = max(answer.round for answer in plan.answers)
        study.rounds.create(number=last_round, open=True)
    store_log(study, plan.missions, plan.faults)
    fixes.keeper().store(study, plan.fixes)
    fixes.keeper().store_dates(study, plan.fix_dates)
    store_answers(study, actor, plan.answers)
    study.omissions.filter(pk__in=plan.lapsed).delete()
    omissions = omissions_in(plan.findings.notices, _what_was_imported(plan))
    plan.omissions = store_omissions(study, omissions)
    for person in plan.people:
        study.experts.filter(code=person.id).update(name=person.name)
    # An answer that is replaced keeps its own row, so the history need not hold it.
    replaced = [step for step in plan.steps if step.before is not None and step.noun != "answer"]
    record(study, actor, f"Imported a file, to {plan.summary}", replaced=replaced)


def _what_was_imported(plan: Plan) -> str:
    experts = sorted({answer.expert for answer in plan.answers or plan.file_answers})
    return f"Answers of {listed(experts, most=3)}," if experts else "A log"
