"""A study's pages, in a few groups in the order of the work."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from availability.models import Chain
from riskweb.models import Role, Study
from survival.models import Mitigation


class Page(NamedTuple):
    """One with `is_used` stays under "More" until that is true, where `purpose` explains it."""

    route: str
    label: str
    for_owners: bool = False
    is_used: Callable[[Study], bool] | None = None
    purpose: str = ""

    def is_shown(self, study: Study) -> bool:
        return self.is_used is None or self.is_used(study)


def _has_fixes(study: Study) -> bool:
    return Mitigation.objects.filter(fault__study=study).exists()


def _has_scenarios(study: Study) -> bool:
    return study.scenarios.exists() or study.networks.exists()


def _has_deployment(study: Study) -> bool:
    return study.trees.exists() or Chain.objects.filter(study=study).exists()


def _goes_by_a_log(study: Study) -> bool:
    """As every study does, until it turns to models alone."""
    if study.faults.exists():
        return True
    return not _has_deployment(study) and not _has_scenarios(study)


def _has_workshops(study: Study) -> bool:
    return study.workshops.exists()


def _has_calibration(study: Study) -> bool:
    return study.calibration_questions.exists()


GROUPS = {
    "Overview": [Page("study", "Overview")],
    "Fault log": [
        Page("faults", "Faults"),
        Page("missions", "Missions"),
        Page("environments", "Environments"),
        Page("fixes", "Fixes"),
        Page("import_log", "Import"),
    ],
    "Experts": [
        Page("experts", "Panel"),
        Page("progress", "Who has answered"),
        Page("rounds", "Rounds"),
        Page("import_answers", "Import answers"),
        Page(
            "workshops",
            "Workshops",
            is_used=_has_workshops,
            purpose="Lead a room to a consensus",
        ),
        Page(
            "calibration",
            "Calibration",
            is_used=_has_calibration,
            purpose="Test experts on known answers",
        ),
        Page("weights", "Weights", is_used=_has_calibration, purpose="What each expert counts for"),
    ],
    "Review": [
        Page("review", "Odd answers"),
        Page("review_panel", "Know your panel"),
        Page("review_pools", "Faults and pools"),
        Page("review_groups", "Experts and groups"),
        Page("review_queries", "Queries and requests"),
    ],
    "Results": [
        Page("results", "Pooled values", for_owners=True, is_used=_goes_by_a_log),
        Page("survival", "Survival", for_owners=True, is_used=_goes_by_a_log),
        Page(
            "effect_of_fixes",
            "Effect of fixes",
            is_used=_has_fixes,
            purpose="Survival before and after",
        ),
        Page(
            "scenarios",
            "Scenarios",
            for_owners=True,
            is_used=_has_scenarios,
            purpose="Revise the risk for the ice on the day",
        ),
        Page(
            "networks",
            "Networks",
            for_owners=True,
            is_used=_has_scenarios,
            purpose="The models behind scenarios",
        ),
        Page(
            "deployment",
            "Deployment",
            for_owners=True,
            is_used=_has_deployment,
            purpose="A one-off operation, phase by phase",
        ),
        Page(
            "trees",
            "Fault trees",
            for_owners=True,
            is_used=_has_deployment,
            purpose="How each phase can fail",
        ),
        Page("warnings", "Warnings", for_owners=True),
    ],
    "Decision": [
        Page("campaigns", "Campaigns", for_owners=True),
        Page("reports", "Reports", for_owners=True),
    ],
    "Settings": [
        Page("details", "Details"),
        Page("options", "Analysis options"),
        Page("people", "Owners and facilitators"),
        Page("copy_study", "Export, copy and archive"),
        Page("history", "History"),
    ],
}


class Tab(NamedTuple):
    url: str
    label: str
    current: bool
    purpose: str = ""


class Navigation(NamedTuple):
    """`pages` and `unused` are those of the current group."""

    groups: list[Tab]
    pages: list[Tab]
    unused: list[Tab]


def navigation_context(request: HttpRequest) -> dict[str, Any]:
    """For every template. It is worked out only if the template asks."""
    return {"navigation": SimpleLazyObject(lambda: _navigation(request))}


def _navigation(request: Any) -> Navigation:
    study = request.study
    is_facilitator = Role.FACILITATOR in request.roles
    urls = _urls(study)
    here = _current_route(request, urls)
    found = Navigation(groups=[], pages=[], unused=[])
    for name, all_pages in GROUPS.items():
        pages = [page for page in all_pages if is_facilitator or page.for_owners]
        if not pages:
            continue
        is_current = any(page.route == here for page in pages)
        first = next(page for page in pages if page.is_shown(study))
        found.groups.append(Tab(urls[first.route], name, is_current))
        if not is_current or len(pages) == 1:
            continue
        for page in pages:
            tab = Tab(urls[page.route], page.label, page.route == here, page.purpose)
            if tab.current or page.is_shown(study):
                found.pages.append(tab)
            elif is_facilitator:
                found.unused.append(tab)
    return found


def _urls(study: Study) -> dict[str, str]:
    urls = {}
    for pages in GROUPS.values():
        for page in pages:
            urls[page.route] = reverse(page.route, args=[study.pk])
    return urls


def _current_route(request: Any, urls: dict[str, str]) -> str:
    """The page with the longest address that this one lies below."""
    match = request.resolver_match
    # These two lie below no page.
    imports = {"import_preview": request.study.uploads, "undo_import": request.study.imports}
    if match.url_name in imports:
        is_log = imports[match.url_name].filter(pk=match.kwargs["pk"], holds="log").exists()
        return "import_log" if is_log else "import_answers"
    above = [route for route, url in urls.items() if request.path.startswith(url)]
    return max(above, key=lambda route: len(urls[route]), default="")
