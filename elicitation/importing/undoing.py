"""The record of imports: what was settled on each one's preview, and undoing one as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Max

from elicitation.importing import undo_answers, undo_log
from elicitation.importing.remembering import to_remember
from elicitation.importing.steps import Plan
from elicitation.models import Answer, Import, Upload
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import locked, record


@contextmanager
def undoable(upload: Upload, plan: Plan) -> Iterator[None]:
    """Note what the block stores, which is `plan`. The caller holds the study's lock."""
    study = upload.study
    last_answer = _last_answer(study)
    omissions = set(study.omissions.values_list("pk", flat=True))
    changes: dict[str, Any]
    if upload.holds == "log":
        entries = undo_log.log_entries(study)
        yield
        changes = undo_log.differences(entries, undo_log.log_entries(study))
    else:
        keys = undo_answers.panel_keys(study)
        yield
        changes = undo_answers.additions(keys, undo_answers.panel_keys(study))
    settled = to_remember(plan.parts)
    for question in plan.questions:
        if question.answer in question.lasting:
            settled[question.key] = question.answer
    kept = study.imports.create(
        holds=upload.holds,
        name=upload.name,
        summary=plan.summary,
        changes=changes,
        answers_after=last_answer,
        answers_to=_last_answer(study),
        omissions=sorted(set(study.omissions.values_list("pk", flat=True)) - omissions),
        settled=settled,
    )
    plan.import_id = kept.pk


def _last_answer(study: Study) -> int:
    return Answer.objects.filter(expert__study=study).aggregate(last=Max("pk"))["last"] or 0


def settled_before(study: Study) -> dict[str, str]:
    """The lasting answers about rows and columns, by their keys. A later one prevails."""
    answers: dict[str, str] = {}
    for settled in study.imports.filter(undone=False).values_list("settled", flat=True):
        answers.update(settled)
    return answers


def obstacles(imported: Import) -> list[str]:
    """Why it cannot be undone. Empty if it can."""
    if imported.undone:
        return ["It has been undone already."]
    if imported.holds == "log":
        return undo_log.log_obstacles(imported.study, imported.changes, imported.answers_after)
    return undo_answers.answer_obstacles(imported)


def undo_import(study: Study, actor: User, imported: Import) -> None:
    """Take back all that it added or changed, or nothing. A second time does nothing."""
    with locked(study):
        imported.refresh_from_db()
        if imported.undone:
            return
        reasons = obstacles(imported)
        if reasons:
            raise InputError(Problem(f"It cannot be undone. {reason}") for reason in reasons)
        if imported.holds == "log":
            undo_log.undo_log(study, imported.changes)
        else:
            undo_answers.undo_answers(imported)
        # A later import that left out the same data shares the warning.
        later = study.imports.filter(pk__gt=imported.pk, holds=imported.holds, undone=False)
        if not later.exists():
            study.omissions.filter(pk__in=imported.omissions).delete()
        imported.undone = True
        imported.changes = {}
        imported.save()
        record(study, actor, f"Undid an import, which was to {imported.summary}")
