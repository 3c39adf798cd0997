from django.apps import AppConfig
from django.db.models.signals import post_migrate

from reports.job_kinds import ANALYSIS, REPORT


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        # These import models, which cannot be done until every app is loaded.
        from elicitation.experts.erasing import identity_erased
        from reports.issuing.old_drafts import delete_indiscreet_drafts
        from reports.kept import adopt_kept_files
        from reports.receivers import forget_names, queue_analysis, rewrite_kept_files
        from reports.results.upgrades import recompute_outdated
        from riskweb.jobs import registry
        from riskweb.studies.history import inputs_changed, names_withdrawn

        registry.register(ANALYSIS, "reports.results.job.recompute")
        registry.register(REPORT, "reports.issuing.job.print_report")

        identity_erased.connect(rewrite_kept_files, dispatch_uid=ANALYSIS)
        names_withdrawn.connect(forget_names, dispatch_uid=ANALYSIS)
        inputs_changed.connect(queue_analysis, dispatch_uid=ANALYSIS)
        post_migrate.connect(adopt_kept_files, sender=self)
        post_migrate.connect(delete_indiscreet_drafts, sender=self)
        post_migrate.connect(recompute_outdated, sender=self)
