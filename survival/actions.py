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
    if values["recurrences"] > values["trials"]:
        raise InputError(
            [Problem("A fault cannot recur more often than it was tried.", column="recurrences")]
        )
    with locked(study):
        original = study.faults.filter(repeated_by=fault).first()
        if original:
            raise InputError(
                [Problem(no_fix_of_its_own(fault.code, original.code), column="fault")]
            )
        mitigation = Mitigation.objects.filter(fault=fault).first() or Mitigation(fault=fault)
        if changed := assign(mitigation, **values):
            record(study, actor, f"Saved the fix of {fault.code}", **changed)


def delete_mitigation(study: Study, actor: User, fault: Fault) -> None:
    with locked(study):
        if study.quantities.filter(kind=MITIGATION, item=fault.code).exists():
            raise InputError(
                f"The panel has judged the fix of {fault.code}, so it stays in the register."
            )
        if Mitigation.objects.filter(fault=fault).delete()[0]:
            record(study, actor, f"Deleted the fix of {fault.code}")


def save_campaign(study: Study, actor: User, campaign: inputs.Campaign) -> Campaign:
    """Save a plan. A blank id makes a new campaign. A limit that an owner has set is left as it is."""
    with locked(study):
        others = study.campaigns.exclude(code=campaign.id)
        if folded(campaign.name) in map(folded, others.values_list("name", flat=True)):
            raise InputError(
                [Problem("Another campaign has this name. Choose a new one.", column="name")]
            )
        if owned := study.campaigns.filter(code=campaign.id).exclude(limit_set_by=None).first():
            campaign = replace(campaign, acceptable_loss=owned.acceptable_loss)
        # Never a deleted campaign's id, or this one would inherit its reports and decisions.
        deleted = study.changes.filter(details__has_key="deleted_campaign").values_list(
            "details", flat=True
        )
        taken = [*pks(others), *(details["deleted_campaign"] for details in deleted)]
        campaign = replace(campaign, id=campaign.id or code_for(campaign.name, taken, "campaign"))
        if (campaign,) != load_campaigns(study, code=campaign.id):
            store_campaign(study, campaign)
            record(study, actor, f"Saved the campaign {campaign.name}", plan=asdict(campaign))
        return study.campaigns.get(code=campaign.id)


def copy_campaign(study: Study, actor: User, campaign: Campaign) -> Campaign:
    with locked(study):
        (plan,) = load_campaigns(study, pk=campaign.pk)
        taken = set(map(folded, study.campaigns.values_list("name", flat=True)))
        stem = plan.name[: limits.NAME_LENGTH - 15]
        names = (
            f"{stem} (copy{f' {number}' if number > 1 else ''})"
            for number in range(1, len(taken) + 2)
        )
        return save_campaign(
            study,
            actor,
            replace(plan, id="", name=next(n for n in names if folded(n) not in taken)),
        )


def delete_campaign(study: Study, actor: User, campaign: Campaign) -> None:
    with locked(study):
        plans = [asdict(plan) for plan in load_campaigns(study, pk=campaign.pk)]
        campaign.delete()
        record(
            study,
            actor,
            f"Deleted the campaign {campaign.code}",
            deleted_campaign=campaign.code,
            plans=plans,
        )


def set_acceptable_loss(study: Study, owner: User, campaign: Campaign, limit: float) -> None:
    with locked(study):
        if changed := assign(campaign, acceptable_loss=limit, limit_set_by_id=owner.pk):
            summary = f"Set the limit of {campaign.name}"
            record(study, owner, summary, inputs="acceptable_loss" in changed, **changed)
