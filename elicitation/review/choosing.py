"""The switch between environments that the review pages share."""

from typing import Any

from elicitation.models import Environment
from riskweb.studies.access import StudyRequest


def chosen_environment(
    request: StudyRequest, default: str = ""
) -> tuple[Environment | None, dict[str, Any]]:
    """The environment that the page is about, and what its switch needs."""
    judged = [environment for environment in request.study.environments.all() if environment.judged]
    by_code = {environment.code: environment for environment in judged}
    chosen = by_code.get(request.GET.get("environment", default))
    if chosen is None and judged:
        chosen = judged[0]
    return chosen, {"environments": judged, "environment": chosen}
