"""The one calculation: `analyse(snapshot)` gives the result tables.

`model` lays the study out as arrays, and `uncertainty` draws from it. `rows` names the tables'
columns, and `results` holds them. The other modules each make some tables, or some warnings.
"""

from collections.abc import Callable, Iterable, Iterator

from reports.analysis import (
    campaigns,
    cross_check_ranges,
    cross_checks,
    curves,
    deployment,
    gap_factors,
    panel,
    priorities,
    remedies,
    scenarios,
    without_experts,
)
from reports.analysis.campaign_warnings import campaign_warnings
from reports.analysis.cross_checks import NO_RANGE
from reports.analysis.deployment_warnings import deployment_warnings
from reports.analysis.dissent import other_dissent
from reports.analysis.model import Model
from reports.analysis.results import Results
from reports.analysis.rows import Row
from reports.analysis.scenario_warnings import scenario_warnings
from reports.analysis.study_warnings import study_warnings
from reports.analysis.uncertainty import bootstrap
from reports.snapshot import Snapshot
from survival.inputs import Campaign

__all__ = ["Results", "analyse", "preview"]


def preview(model: Model, campaign: Campaign, ranges: bool = False) -> Results:
    """The tables about one campaign that are quick enough to follow typing.

    The standing is the one that `analyse` would give. The ranges are drawn only if it needs them,
    or with `ranges`.
    """
    model = model.with_campaigns(campaign)
    drawn = None
    check_range = NO_RANGE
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
    """Every result table of a study, by docs/methods.md.

    It is a pure function: the same snapshot always gives the same tables, its random draws
    included. Every table is there, with no rows if the study lacks that part. A figure that cannot
    be worked out is NaN, and `warnings` says why. Archived faults count for nothing, and nor do
    answers that a workshop has yet to reveal.

    Only the reader checks a study. A snapshot that was built by hand and names a group that it
    lacks raises ValueError.
    """
    model = Model(snapshot)
    draws = bootstrap(model)
    ranges = cross_check_ranges.cross_check_ranges(model, snapshot.campaigns)
    left_out = without_experts.rows(model)
    fixes = priorities.fixes(model)

    def by_campaign(rows_of: Callable[[Model, Campaign], Iterable[Row]]) -> Iterator[Row]:
        for campaign in snapshot.campaigns:
            yield from rows_of(model, campaign)

    checks = []
    warnings = []
    for campaign in snapshot.campaigns:
        checks.append(cross_checks.cross_check(model, campaign, ranges[campaign.id]))
        warnings += campaign_warnings(model, campaign, draws.losses.get(campaign.id), left_out)
    warnings += study_warnings(model)
    warnings += other_dissent(model)
    warnings += scenario_warnings(model)
    warnings += deployment_warnings(model)
    return Results(
        {
            "pools": panel.pools(model),
            "survival": curves.survival(model, draws),
            "weibull": curves.weibull(model),
            "mitigations": curves.mitigations(model),
            "campaigns": campaigns.losses(model),
            "verdicts": campaigns.verdicts(model, draws, ranges),
            "cross_checks": checks,
            "shares": by_campaign(cross_checks.shares),
            "without_experts": left_out,
            "gap_factors": by_campaign(gap_factors.rows),
            "conventions": campaigns.conventions(model),
            **fixes,
            **remedies.tables(model, fixes["fix_plans"]),
            "legs": by_campaign(campaigns.legs),
            "monitoring": by_campaign(campaigns.monitoring),
            "flags": panel.flags(model),
            "fits": panel.fits(model),
            "experts": panel.experts(model),
            "beliefs": scenarios.beliefs(model),
            "sensitivity": scenarios.sensitivity(model),
            "risk_map": scenarios.risk_map(model),
            **deployment.tables(model),
            "warnings": warnings,
        }
    )
