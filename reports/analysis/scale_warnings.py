"""Warnings that a plan and its log seem to be in different units."""

from collections.abc import Iterator
from statistics import median

from reports.analysis.model import Model
from riskweb.wording import distance
from survival.inputs import Campaign

# Both are below 24, so that days taken for hours are caught as well as metres for kilometres.
TIMES_THE_LONGEST = 10
TIMES_BELOW_THE_MEDIAN = 20


def scale_warnings(model: Model, campaign: Campaign) -> Iterator[str]:
    logged = [mission.distance for mission in model.snapshot.missions if mission.distance > 0]
    if not logged or not campaign.legs:
        return
    unit = model.snapshot.unit
    advice = f"Check that the plan and the log are both in the study's unit, {unit}."
    # By whole missions, since a short leg beside a long one is usual.
    planned = [sum(leg.distance for leg in mission.legs) for mission in campaign.missions]
    if max(planned) > TIMES_THE_LONGEST * max(logged):
        yield (
            f"A planned mission of {distance(max(planned), unit)} is over {TIMES_THE_LONGEST} "
            f"times the longest in the log, {distance(max(logged), unit)}. {advice}"
        )
    usual = median(logged)
    if min(planned) < usual / TIMES_BELOW_THE_MEDIAN:
        yield (
            f"The log's median mission, {distance(usual, unit)}, is over {TIMES_BELOW_THE_MEDIAN} "
            f"times a planned one of {distance(min(planned), unit)}. {advice}"
        )
