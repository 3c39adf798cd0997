"""Saving what was typed in the table's rows: all of it, or else none."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from django import forms
from django.db import transaction
from django.http import QueryDict

from elicitation.fault_log.actions import save_fault
from elicitation.log_rules import no_fix_of_its_own
from elicitation.models import Fault
from reports.fault_table.forms import FaultRowForm, FixRowForm
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked
from riskweb.wording import listed
from survival import inputs
from survival.actions import delete_mitigation, save_mitigation
from survival.models import Mitigation
from survival.storage import mitigation_of

_SENT_FIX = re.compile(r"fix-([0-9]{1,18})-seen")


class Editor(NamedTuple):
    """One row's forms. A repeat has none for a fix."""

    fault: Fault
    form: FaultRowForm
    fix_form: FixRowForm | None

    @property
    def refused(self) -> bool:
        return bool(self.form.errors or (self.fix_form and self.fix_form.errors))


class Sheet(NamedTuple):
    """The forms that were sent, by their faults' keys. `strays` tells of fixes with no place."""

    forms: dict[int, FixRowForm]
    strays: list[str]

    @property
    def refused(self) -> bool:
        return bool(self.strays) or any(form.errors for form in self.forms.values())

    @property
    def touched(self) -> int:
        return sum(form.is_touched for form in self.forms.values())


def editor_of(study: Study, fault: Fault, data: QueryDict | None = None) -> Editor:
    has_fix_form = not fault.repeats_id
    if data is not None:
        has_fix_form = fault.pk in _sent_fixes(data)
    fix_form = None
    if has_fix_form:
        fix_form = FixRowForm(fault.pk, _stored_fixes([fault]).get(fault.pk), data)
    return Editor(fault, FaultRowForm(study, fault, data), fix_form)


def save_row(study: Study, actor: User, fault: Fault, data: QueryDict) -> Editor:
    """Save a fault and its fix. If that is refused, the forms say why."""
    with locked(study):
        fault.refresh_from_db()
        editor = editor_of(study, fault, data)
        if editor.refused:
            return editor
        if fault.archived:
            editor.form.add_error(None, _is_archived(fault))
            return editor
        # The fix goes first, since only a fault with none can become a repeat.
        if editor.fix_form:
            _save_fix(study, actor, fault, editor.fix_form)
        edits = editor.form.edits
        if edits:
            with _problems_on(editor.form):
                save_fault(study, actor, fault, **{"code": fault.code} | edits)
        if editor.refused:
            transaction.set_rollback(True)
        return editor


def save_sheet(study: Study, actor: User, data: QueryDict) -> Sheet:
    """Save many fixes. If any is refused, the sheet says why."""
    sent = _sent_fixes(data)
    sheet = Sheet(forms={}, strays=[])
    with locked(study):
        faults = study.faults.select_related("repeats").in_bulk(sent)
        stored = _stored_fixes(list(faults.values()))
        for pk in sent:
            form = FixRowForm(pk, stored.get(pk), data)
            why_not = _why_no_fix(faults.get(pk))
            if not why_not:
                sheet.forms[pk] = form
            elif form.is_touched:
                sheet.strays.append(f"{why_not} You typed {_typed(form)}.")
        if sheet.refused:
            return sheet
        for pk, form in sheet.forms.items():
            _save_fix(study, actor, faults[pk], form)
        if sheet.refused:
            transaction.set_rollback(True)
    return sheet


def _sent_fixes(data: QueryDict) -> list[int]:
    """The faults' keys, in the order of the page."""
    matches = [_SENT_FIX.fullmatch(name) for name in data]
    return [int(match[1]) for match in matches if match]


def _stored_fixes(faults: list[Fault]) -> dict[int, inputs.Mitigation]:
    rows = Mitigation.objects.filter(fault__in=faults).select_related("fault")
    return {row.fault_id: mitigation_of(row) for row in rows}


def _is_archived(fault: Fault) -> str:
    return f"Fault {fault} has since been archived. Restore it first, below the table of faults."


def _why_no_fix(fault: Fault | None) -> str:
    if fault is None:
        return "A fault has since left the log, as when its import is undone."
    if fault.archived:
        return _is_archived(fault)
    if fault.repeats:
        return no_fix_of_its_own(fault.code, fault.repeats.code)
    return ""


def _typed(form: FixRowForm) -> str:
    texts = [f"“{field.data}”" for field in form.visible_fields() if field.data]
    return listed(texts) if texts else "nothing"


def _save_fix(study: Study, actor: User, fault: Fault, form: FixRowForm) -> None:
    """A fix that is left with nothing in it is deleted."""
    edits = form.edits
    if not edits:
        return
    fix = replace(form.stored, **edits)
    with _problems_on(form):
        if fix == inputs.Mitigation(fix.fault):
            delete_mitigation(study, actor, fault)
        else:
            counts = {"trials": fix.trials, "recurrences": fix.recurrences}
            save_mitigation(study, actor, fault, **counts, **edits)


@contextmanager
def _problems_on(form: forms.Form) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            field = problem.column if problem.column in form.fields else None
            form.add_error(field, problem.message)
