from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework.routers import SimpleRouter

from reports.api import (
    answers,
    campaigns,
    experts,
    fault_log,
    fixes,
    imports,
    jobs,
    reports,
    results,
    scenarios,
    studies,
)
from riskweb.api.views import unknown

_in_study = SimpleRouter()
_in_study.register("environments", fault_log.Environments, "environments")
_in_study.register("missions", fault_log.Missions, "missions")
_in_study.register("faults", fault_log.Faults, "faults")
_in_study.register("fixes", fixes.Fixes, "fixes")
_in_study.register("imports", imports.Imports, "imports")
_in_study.register("experts", experts.Experts, "experts")
_in_study.register("answers", answers.Answers, "answers")
_in_study.register("campaigns", campaigns.Campaigns, "campaigns")
_in_study.register("scenarios", scenarios.Scenarios, "scenarios")
_in_study.register("jobs", jobs.Jobs, "jobs")
_in_study.register("reports", reports.Reports, "reports")

_study = [
    path(
        "", studies.OneStudy.as_view({"get": "retrieve", "patch": "partial_update"}), name="study"
    ),
    path("export/", studies.OneStudy.as_view({"get": "export"}), name="export"),
    path("results/", results.Results.as_view({"get": "state"}), name="results"),
    path("results/<slug:table>/", results.Results.as_view({"get": "table"}), name="table"),
    *_in_study.urls,
]

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("v1/", studies.Start.as_view({"get": "retrieve"}), name="start"),
    path("v1/studies/", studies.Studies.as_view({"get": "list", "post": "create"}), name="studies"),
    path("v1/studies/import/", studies.Import.as_view({"post": "create"}), name="import"),
    path("v1/studies/<int:study_id>/", include(_study)),
    re_path("", unknown, name="unknown"),
]
