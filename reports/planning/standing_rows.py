"""A study's campaigns as rows of small pictures, for any page that lists them."""

from collections.abc import Sequence
from typing import NamedTuple

from django.urls import reverse

from reports.presentation.gauges import Gauge, gauges
from reports.presentation.verdicts import Verdict
from riskweb.models import Study


class StandingRow(NamedTuple):
    """`proposed` says that no owner has confirmed its limit. An unsaved plan has no `url`."""

    gauge: Gauge
    url: str = ""
    proposed: bool = False


def standing_rows(
    study: Study, verdicts: Sequence[Verdict], unsaved: Verdict | None = None
) -> list[StandingRow]:
    """On one axis. Stale results may still hold a campaign that was deleted, which is left out."""
    saved = {campaign.code: campaign for campaign in study.campaigns.all()}
    shown = [verdict for verdict in verdicts if verdict.campaign.id in saved]
    if unsaved:
        shown.insert(0, unsaved)
    rows = []
    for gauge in gauges(shown):
        if gauge.verdict is unsaved:
            rows.append(StandingRow(gauge))
            continue
        campaign = saved[gauge.verdict.campaign.id]
        row = StandingRow(
            gauge=gauge,
            url=reverse("campaign", args=[study.pk, campaign.pk]),
            proposed=gauge.verdict.limit is not None and not campaign.limit_set_by_id,
        )
        rows.append(row)
    return rows
