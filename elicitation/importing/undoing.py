"""The record of imports: what was settled on each one's preview, and undoing one as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from django.db.models import Max

from elicitation.importing import undo_answers, undo_log
from elicitation.importing.remembering import to_remember
from elicitation.importing.steps import Plan
from elicitation.models import Answer, Import, Upload
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import locked, record

# Among an import's changes, the omissions that it removed.
_LAPSED = "lapsed"


@contextmanager
def undoable(upload: Upload, plan: Plan) -> Iterator[None]:
    """Note what the block stores, which is `plan`. The caller holds the study's lock."""
    study = upload.study
    last_answer = _last_answer(study)
    lapsed = list(study.omissions.filter(pk__in=plan.lapsed).values("id", "source", "message"))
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
        changes=changes | {_LAPSED: lapsed},
        answers_after=last_answer,
        answers_to=_last_answer(study),
        omissions=plan.omissions,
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
        _undo_omissions(imported)
        imported.undone = True
        imported.changes = {}
        imported.save()
        record(study, actor, f"Undid an import, which was to {imported.summary}")


def _undo_omissions(imported: Import) -> None:
    """A warning stands for as long as any import that gave it does."""
    study = imported.study
    others = study.imports.filter(undone=False).exclude(pk=imported.pk)
    still_given = set(chain.from_iterable(others.values_list("omissions", flat=True)))
    study.omissions.filter(pk__in=set(imported.omissions) - still_given).delete()
    for omission in imported.changes.get(_LAPSED, []):
        if omission["id"] in still_given:
            study.omissions.create(**omission)
