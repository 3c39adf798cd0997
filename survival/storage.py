"""Fixes and campaigns, between the database and their immutable values."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from elicitation.storing import pks
from riskweb.models import Study
from survival import inputs, models


def load_mitigations(study: Study) -> tuple[inputs.Mitigation, ...]:
    rows = models.Mitigation.objects.filter(fault__study=study).select_related("fault")
    return tuple(
        inputs.Mitigation(
            fault=row.fault.code,
            action=row.action,
            probability=row.probability,
            variance=row.variance,
            trials=row.trials,
            recurrences=row.recurrences,
            asked=row.asked,
            since=row.since,
        )
        for row in rows
    )


def store_mitigations(study: Study, mitigations: Iterable[inputs.Mitigation]) -> None:
    faults = pks(study.faults)
    rows = (asdict(mitigation) for mitigation in mitigations)
    models.Mitigation.objects.bulk_create(models.Mitigation(fault_id=faults[row.pop("fault")], **row) for row in rows)


def load_actions(study: Study) -> dict[str, str]:
    return {mitigation.fault: mitigation.action for mitigation in load_mitigations(study)}


def store_actions(study: Study, actions: Mapping[str, str]) -> None:
    """Say what was done about these faults. A fix that is already recorded keeps its figures."""
    faults = pks(study.faults)
    models.Mitigation.objects.bulk_create(
        [models.Mitigation(fault_id=faults[fault], action=action) for fault, action in actions.items()],
        update_conflicts=True,
        unique_fields=["fault"],
        update_fields=["action"],
    )


def load_campaigns(study: Study, **filters: Any) -> tuple[inputs.Campaign, ...]:
    def plan(mission: models.PlannedMission) -> inputs.PlannedMission:
        legs = tuple(inputs.Leg(leg.environment.code, leg.distance) for leg in mission.legs.all())
        return inputs.PlannedMission(legs, mission.count)

    return tuple(
        inputs.Campaign(
            row.code,
            row.name,
            tuple(map(plan, row.missions.all())),
            row.acceptable_loss,
            row.monitoring,
            tuple(row.clean_trials),
        )
        for row in study.campaigns.filter(**filters).prefetch_related("missions__legs__environment")
    )


def store_campaign(study: Study, campaign: inputs.Campaign) -> models.Campaign:
    """Add the campaign, or replace the one with its id."""
    values = {name: getattr(campaign, name) for name in ("name", "acceptable_loss", "monitoring", "clean_trials")}
    row, _ = study.campaigns.update_or_create(code=campaign.id, defaults=values)
    row.missions.all().delete()
    environments = pks(study.environments)
    for mission in campaign.missions:
        planned = row.missions.create(count=mission.count)
        models.Leg.objects.bulk_create(
            models.Leg(mission=planned, environment_id=environments[leg.environment], distance=leg.distance)
            for leg in mission.legs
        )
    return row
