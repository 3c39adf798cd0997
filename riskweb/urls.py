from django.urls import include, path

from riskweb import manual, views
from riskweb.jobs import views as jobs
from riskweb.studies import views as studies

STUDY = "studies/<int:study_id>/"

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("plotly-<str:version>.js", views.plotly_script, name="plotly"),
    path("fonts/source-sans-pro-<int:weight>.ttf", views.font, name="font"),
    path("help/", manual.page, name="manual"),
    path("help/<slug:name>/", manual.page, name="help"),
    path("help/images/<slug:name>.png", manual.image, name="help_image"),
    path("", include("riskweb.accounts.urls")),
    path("api/", include("reports.api.urls")),
    path(STUDY + "settings/", studies.details, name="details"),
    path(STUDY + "settings/people/", studies.people, name="people"),
    path(STUDY + "settings/people/invite/", studies.invite, name="invite_member"),
    path(STUDY + "settings/people/<int:user_id>/", studies.change_roles, name="change_roles"),
    path(
        STUDY + "settings/people/links/<int:link_id>/revoke/",
        studies.revoke,
        name="revoke_invitation",
    ),
    path(STUDY + "settings/history/", studies.history, name="history"),
    path(STUDY + "settings/archive/", studies.archive, name="archive_study"),
    path(STUDY + "jobs/<int:job_id>/", jobs.progress, name="job"),
    path(STUDY + "jobs/<int:job_id>/retry/", jobs.retry, name="retry_job"),
    path(STUDY, include("elicitation.urls")),
    path("", include("elicitation.workshops.urls")),
    path(STUDY, include("survival.urls")),
    path(STUDY + "scenarios/", include("bbn.urls")),
    path(STUDY + "deployment/", include("availability.urls")),
    path("", include("reports.urls")),
]
