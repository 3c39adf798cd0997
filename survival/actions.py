"""Changes to fixes and campaigns."""

from dataclasses import asdict, replace
from typing import Any

from elicitation.fault_log.actions import code_for
from elicitation.inputs import MITIGATION
from elicitation.log_rules import no_fix_of_its_own
from elicitation.models import Fault
from elicitation.storing import pks
from riskweb import limits
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import assign, locked, record
from riskweb.tables.references import folded
from survival import inputs
from survival.models import Campaign, Mitigation
from survival.storage import load_campaigns, store_campaign


def save_mitigation(study: Study, actor: User, fault: Fault, **values: Any) -> None:
    """Add or change a fault's fix. A repeat has none of its own."""
    if values["recurrences"] > values["trials"]:
        message = "A fault cannot recur more often than it was tried."
        raise InputError([Problem(message, column="recurrences")])
    with locked(study):
        original = study.faults.filter(repeated_by=fault).first()
        if original:
            message = no_fix_of_its_own(fault.code, original.code)
            raise InputError([Problem(message, column="fault")])
        mitigation = Mitigation.objects.filter(fault=fault).first() or Mitigation(fault=fault)
        changed = assign(mitigation, **values)
        if changed:
            record(study, actor, f"Saved the fix of {fault.code}", **changed)


def delete_mitigation(study: Study, actor: User, fault: Fault) -> None:
    with locked(study):
        if study.quantities.filter(kind=MITIGATION, item=fault.code).exists():
            raise InputError(
                f"The panel has judged the fix of {fault.code}, so it stays in the register."
            )
        deleted_count, _ = Mitigation.objects.filter(fault=fault).delete()
        if deleted_count:
            record(study, actor, f"Deleted the fix of {fault.code}")


def save_campaign(study: Study, actor: User, campaign: inputs.Campaign) -> Campaign:
    """Save a plan. A blank id makes a new campaign.

    A limit that an owner has set is left as it is.
    """
    with locked(study):
        others = study.campaigns.exclude(code=campaign.id)
        other_names = {folded(name) for name in others.values_list("name", flat=True)}
        if folded(campaign.name) in other_names:
            message = "Another campaign has this name. Choose a new one."
            raise InputError([Problem(message, column="name")])

        owned = study.campaigns.filter(code=campaign.id).exclude(limit_set_by=None).first()
        if owned:
            campaign = replace(campaign, acceptable_loss=owned.acceptable_loss)
        # Never a deleted campaign's id, or this one would inherit its reports and decisions.
        taken = [*pks(others), *_deleted_ids(study)]
        if not campaign.id:
            campaign = replace(campaign, id=code_for(campaign.name, taken, "campaign"))

        if campaign not in load_campaigns(study, code=campaign.id):
            store_campaign(study, campaign)
            record(study, actor, f"Saved the campaign {campaign.name}", plan=asdict(campaign))
        return study.campaigns.get(code=campaign.id)


def _deleted_ids(study: Study) -> list[str]:
    deletions = study.changes.filter(details__has_key="deleted_campaign")
    return [details["deleted_campaign"] for details in deletions.values_list("details", flat=True)]


def copy_campaign(study: Study, actor: User, campaign: Campaign) -> Campaign:
    """Save the same plan as "… (copy)", or "… (copy 2)" and so on if that name is taken."""
    with locked(study):
        (plan,) = load_campaigns(study, pk=campaign.pk)
        taken = {folded(name) for name in study.campaigns.values_list("name", flat=True)}
        # Room is left for the ending.
        stem = plan.name[: limits.NAME_LENGTH - 15]
        name = f"{stem} (copy)"
        number = 1
        while folded(name) in taken:
            number += 1
            name = f"{stem} (copy {number})"
        return save_campaign(study, actor, replace(plan, id="", name=name))


def delete_campaign(study: Study, actor: User, campaign: Campaign) -> None:
    """Its id and its plan stay in the history."""
    with locked(study):
        plans = [asdict(plan) for plan in load_campaigns(study, pk=campaign.pk)]
        campaign.delete()
        summary = f"Deleted the campaign {campaign.code}"
        record(study, actor, summary, deleted_campaign=campaign.code, plans=plans)


def set_acceptable_loss(study: Study, owner: User, campaign: Campaign, limit: float) -> None:
    """From then on, saving the plan cannot change the limit."""
    with locked(study):
        changed = assign(campaign, acceptable_loss=limit, limit_set_by_id=owner.pk)
        if changed:
            summary = f"Set the limit of {campaign.name}"
            record(study, owner, summary, inputs="acceptable_loss" in changed, **changed)
