"""Fixes and campaigns, between the database and their immutable values."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from typing import Any

from elicitation.importing.fixes import Dates, Dating
from elicitation.storing import pks
from riskweb.models import Study
from survival import inputs, models


def mitigation_of(row: models.Mitigation) -> inputs.Mitigation:
    return inputs.Mitigation(
        fault=row.fault.code,
        action=row.action,
        probability=row.probability,
        variance=row.variance,
        trials=row.trials,
        recurrences=row.recurrences,
        asked=row.asked,
        since=row.since,
    )


def load_mitigations(study: Study) -> tuple[inputs.Mitigation, ...]:
    rows = models.Mitigation.objects.filter(fault__study=study).select_related("fault")
    return tuple(mitigation_of(row) for row in rows)


def store_mitigations(study: Study, mitigations: Iterable[inputs.Mitigation]) -> None:
    fault_pks = pks(study.faults)
    rows = []
    for mitigation in mitigations:
        values = asdict(mitigation)
        del values["fault"]
        rows.append(models.Mitigation(fault_id=fault_pks[mitigation.fault], **values))
    models.Mitigation.objects.bulk_create(rows)


def load_actions(study: Study) -> dict[str, str]:
    """What was done about each fault that has a fix."""
    return {mitigation.fault: mitigation.action for mitigation in load_mitigations(study)}


def load_dating(study: Study) -> dict[str, Dating]:
    """Each fix's date and typed trials, by fault."""
    dating = {}
    for fix in load_mitigations(study):
        rated = fix.probability is not None or fix.trials > 0 or fix.asked
        dating[fix.fault] = Dating(since=fix.since, typed_trials=fix.trials, rated=rated)
    return dating


def store_actions(study: Study, actions: Mapping[str, str]) -> None:
    """Say what was done about these faults. A fix that is already recorded keeps its figures."""
    _store_field(study, "action", actions)


def store_dates(study: Study, dates: Dates) -> None:
    """Say when these faults' fixes were fitted, likewise."""
    _store_field(study, "since", dates)


def delete_fixes(study: Study, faults: Collection[str]) -> None:
    models.Mitigation.objects.filter(fault__study=study, fault__code__in=faults).delete()


def _store_field(study: Study, field: str, by_fault: Mapping[str, Any]) -> None:
    """Set one field of each fault's fix, and add the fix if there is none."""
    fault_pks = pks(study.faults)
    rows = []
    for fault, value in by_fault.items():
        rows.append(models.Mitigation(fault_id=fault_pks[fault], **{field: value}))
    models.Mitigation.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["fault"], update_fields=[field]
    )


def load_campaigns(study: Study, **filters: Any) -> tuple[inputs.Campaign, ...]:
    rows = study.campaigns.filter(**filters).prefetch_related("missions__legs__environment")
    return tuple(_campaign_of(row) for row in rows)


def _campaign_of(row: models.Campaign) -> inputs.Campaign:
    return inputs.Campaign(
        id=row.code,
        name=row.name,
        missions=tuple(_mission_of(mission) for mission in row.missions.all()),
        acceptable_loss=row.acceptable_loss,
        monitoring=row.monitoring,
        clean_trials=tuple(row.clean_trials),
    )


def _mission_of(row: models.PlannedMission) -> inputs.PlannedMission:
    legs = []
    for leg in row.legs.all():
        legs.append(inputs.Leg(environment=leg.environment.code, distance=leg.distance))
    return inputs.PlannedMission(legs=tuple(legs), count=row.count)


def store_campaign(study: Study, campaign: inputs.Campaign) -> models.Campaign:
    """Add the campaign, or replace the one with its id."""
    values = {
        "name": campaign.name,
        "acceptable_loss": campaign.acceptable_loss,
        "monitoring": campaign.monitoring,
        "clean_trials": campaign.clean_trials,
    }
    row, _ = study.campaigns.update_or_create(code=campaign.id, defaults=values)
    row.missions.all().delete()
    environment_pks = pks(study.environments)
    for mission in campaign.missions:
        planned = row.missions.create(count=mission.count)
        legs = []
        for leg in mission.legs:
            place_pk = environment_pks[leg.environment]
            legs.append(models.Leg(mission=planned, environment_id=place_pk, distance=leg.distance))
        models.Leg.objects.bulk_create(legs)
    return row
