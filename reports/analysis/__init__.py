"""The one calculation: analyse(snapshot) gives the result tables."""

from reports.analysis import (
    campaigns,
    cross_check_ranges,
    cross_checks,
    curves,
    deployment,
    gap_factors,
    panel,
    remedies,
    scenarios,
    without_experts,
)
from reports.analysis.campaign_warnings import campaign_warnings
from reports.analysis.cross_checks import NO_RANGE
from reports.analysis.deployment_warnings import deployment_warnings
from reports.analysis.model import Model
from reports.analysis.results import Results
from reports.analysis.scenario_warnings import scenario_warnings
from reports.analysis.study_warnings import study_warnings
from reports.analysis.uncertainty import bootstrap
from reports.snapshot import Snapshot
from survival.inputs import Campaign

__all__ = ["Results", "analyse", "preview"]


def preview(model: Model, campaign: Campaign, ranges: bool = False) -> Results:
    """The tables about one campaign that are quick enough to follow typing.

    The standing is the one that `analyse` would give. The ranges are drawn only if it needs them, or with `ranges`.
    """
    model = model.with_campaigns(campaign)
    drawn, check_range = None, NO_RANGE
    if ranges or campaigns.needs_ranges(model, campaign):
        drawn, check_range = campaigns.draw_ranges(model, campaign)
    return Results(
        {
            "verdicts": [campaigns.verdict(model, campaign, drawn, check_range)],
            "cross_checks": [cross_checks.cross_check(model, campaign, check_range)],
            "conventions": campaigns.conventions(model, options=("group",)),
            "legs": campaigns.legs(model, campaign),
            "monitoring": campaigns.monitoring(model, campaign),
            "warnings": campaign_warnings(model, campaign, drawn),
        }
    )


def analyse(snapshot: Snapshot) -> Results:
    """A pure function: the same snapshot always gives the same tables, its random draws included."""
    model = Model(snapshot)
    draws = bootstrap(model)
    ranges = cross_check_ranges.cross_check_ranges(model, snapshot.campaigns)
    left_out = without_experts.rows(model)
    fixes = campaigns.fixes(model)
    warnings = []
    for campaign in snapshot.campaigns:
        warnings += campaign_warnings(model, campaign, draws.losses.get(campaign.id), left_out)
    return Results(
        {
            "pools": panel.pools(model),
            "survival": curves.survival(model, draws),
            "weibull": curves.weibull(model),
            "mitigations": curves.mitigations(model),
            "campaigns": campaigns.losses(model),
            "verdicts": campaigns.verdicts(model, draws, ranges),
            "cross_checks": (
                cross_checks.cross_check(model, each, ranges[each.id])
                for each in snapshot.campaigns
            ),
            "shares": (
                row
                for campaign in snapshot.campaigns
                for row in cross_checks.shares(model, campaign)
            ),
            "without_experts": left_out,
            "gap_factors": (
                row for campaign in snapshot.campaigns for row in gap_factors.rows(model, campaign)
            ),
            "conventions": campaigns.conventions(model),
            **fixes,
            **remedies.tables(model, fixes["fix_plans"]),
            "legs": (
                row for campaign in snapshot.campaigns for row in campaigns.legs(model, campaign)
            ),
            "monitoring": (
                row
                for campaign in snapshot.campaigns
                for row in campaigns.monitoring(model, campaign)
            ),
            "flags": panel.flags(model),
            "fits": panel.fits(model),
            "experts": panel.experts(model),
            "beliefs": scenarios.beliefs(model),
            "sensitivity": scenarios.sensitivity(model),
            "risk_map": scenarios.risk_map(model),
            **deployment.tables(model),
            "warnings": [
                *warnings,
                *study_warnings(model),
                *scenario_warnings(model),
                *deployment_warnings(model),
            ],
        }
    )
