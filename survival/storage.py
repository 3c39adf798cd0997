"""Fixes and campaigns, between the database and their immutable values."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from elicitation.importing.fixes import Dating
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
    faults = pks(study.faults)
    rows = (asdict(mitigation) for mitigation in mitigations)
    models.Mitigation.objects.bulk_create(
        models.Mitigation(fault_id=faults[row.pop("fault")], **row) for row in rows
    )


def load_actions(study: Study) -> dict[str, str]:
    return {mitigation.fault: mitigation.action for mitigation in load_mitigations(study)}


def load_dating(study: Study) -> dict[str, Dating]:
    return {
        fix.fault: Dating(since=fix.since, typed_trials=fix.trials)
        for fix in load_mitigations(study)
    }


def store_actions(study: Study, actions: Mapping[str, str]) -> None:
    """Say what was done about these faults. A fix that is already recorded keeps its figures."""
    _store_field(study, "action", actions)


def store_dates(study: Study, dates: Mapping[str, datetime.date]) -> None:
    _store_field(study, "since", dates)


def _store_field(study: Study, field: str, values: Mapping[str, Any]) -> None:
    faults = pks(study.faults)
    models.Mitigation.objects.bulk_create(
        [
            models.Mitigation(fault_id=faults[fault], **{field: value})
            for fault, value in values.items()
        ],
        update_conflicts=True,
        unique_fields=["fault"],
        update_fields=[field],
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
    values = {
        name: getattr(campaign, name)
        for name in ("name", "acceptable_loss", "monitoring", "clean_trials")
    }
    row, _ = study.campaigns.update_or_create(code=campaign.id, defaults=values)
    row.missions.all().delete()
    environments = pks(study.environments)
    for mission in campaign.missions:
        planned = row.missions.create(count=mission.count)
        models.Leg.objects.bulk_create(
            models.Leg(
                mission=planned, environment_id=environments[leg.environment], distance=leg.distance
            )
            for leg in mission.legs
        )
    return row
