"""Drafts that were frozen before the rule in `elicitation.privacy` was applied to them."""

from typing import Any

from elicitation.experts.consent import no_longer_named
from reports.folder import read_frozen
from reports.models import Report
from reports.results.upgrades import fully_migrated
from riskweb.problems import InputError
from riskweb.studies.history import locked


def delete_indiscreet_drafts(**_: Any) -> None:
    """Delete those that hold more than an owner may see. Runs after each `migrate`."""
    if not fully_migrated():
        return
    for draft in Report.objects.filter(version=None, code_fingerprint=""):
        if _shows_too_much(draft):
            with locked(draft.study):
                draft.study.jobs.filter(pk=draft.job_id or 0).delete()
                draft.delete()


def _shows_too_much(draft: Report) -> bool:
    try:
        frozen = read_frozen(bytes(draft.snapshot))
    except InputError:
        # Nothing is known of what it holds, and it must not stop the server from starting.
        return True
    if frozen != frozen.without_identities():
        return True
    return no_longer_named(draft.study, frozen.people) > 0
