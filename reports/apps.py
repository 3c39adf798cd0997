from typing import Any

from django.apps import AppConfig

ANALYSIS, REPORT = "analysis", "report"


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from riskweb.jobs import queue, registry
        from riskweb.studies.history import inputs_changed

        registry.register(ANALYSIS, "reports.results.job.recompute")
        registry.register(REPORT, "reports.issuing.job.print_report")

        def recompute(study: Any, **_: Any) -> None:
            queue.enqueue(study, ANALYSIS)

        inputs_changed.connect(recompute, weak=False, dispatch_uid=ANALYSIS)
