from django.urls import include, path

from reports.deployment import views as deployment
from reports.fault_table import views as fault_table
from reports.issuing import views as issuing
from reports.planning import views as planning
from reports.results import views as results
from reports.scenarios import views as scenarios
from reports.studies import views as studies
from reports.studies import weights

_in_study = [
    path("", studies.overview, name="study"),
    path("review-summary", studies.review_summary, name="review_summary"),
    path("settings/options/", studies.options, name="options"),
    path("settings/copy/", studies.copy, name="copy_study"),
    path("study.zip", studies.export, name="export"),
    path("log/", fault_table.table, name="faults"),
    path("log/<int:pk>/row/", fault_table.row, name="fault_row"),
    path("fixes/record/", fault_table.fixes, name="record_fixes"),
    path("results/", results.pools, name="results"),
    path("results/survival/", results.survival, name="survival"),
    path("results/warnings/", results.warnings, name="warnings"),
    path("results/warnings/accept/", results.accept_omission, name="accept_omission"),
    path("results.xlsx", results.workbook, name="results_workbook"),
    path("experts/weights/", weights.weights, name="weights"),
    path("fixes/effect/", results.effect_of_fixes, name="effect_of_fixes"),
    path("scenarios/", scenarios.scenarios, name="scenarios"),
    path("scenarios/<int:pk>/", scenarios.scenario, name="scenario"),
    path("deployment/", deployment.chain, name="deployment"),
    path("deployment/trees/", deployment.trees, name="trees"),
    path("deployment/trees/<int:pk>/", deployment.tree, name="tree"),
    path("campaigns/", planning.campaigns, name="campaigns"),
    path("campaigns/new/", planning.edit, name="new_campaign"),
    path("campaigns/<int:pk>/", planning.campaign, name="campaign"),
    path("campaigns/<int:pk>/edit/", planning.edit, name="edit_campaign"),
    path("campaigns/<int:pk>/copy/", planning.copy, name="copy_campaign"),
    path("campaigns/<int:pk>/limit/", planning.limit, name="limit"),
    path("reports/", issuing.reports, name="reports"),
    path("reports/new/", issuing.new, name="new_report"),
    path("reports/<int:pk>/", issuing.report, name="report"),
    path("reports/<int:pk>/decide/", issuing.decide, name="decide"),
    path("reports/<int:pk>/report.pdf", issuing.file, {"extension": "pdf"}, name="report_pdf"),
    path(
        "reports/<int:pk>/results.xlsx", issuing.file, {"extension": "xlsx"}, name="report_workbook"
    ),
    path("reports/<int:pk>/study.zip", issuing.file, {"extension": "zip"}, name="report_zip"),
    path("reports/decisions/<int:pk>.pdf", issuing.decision_file, name="decision_pdf"),
]
urlpatterns = [
    path("", studies.home, name="home"),
    path("studies/new/", studies.new, name="new_study"),
    path("studies/import/", studies.import_zip, name="import_study"),
    path("studies/<int:study_id>/", include(_in_study)),
]
