"""What this app does when another signals a change to a study. `reports.apps` connects them."""

from typing import Any

from django.db.models import Q

from reports.job_kinds import ANALYSIS
from reports.models import Analysis
from riskweb.jobs import queue
from riskweb.models import Study
from riskweb.studies.prose import Rewrite


def queue_analysis(study: Study, **_: Any) -> None:
    queue.enqueue(study, ANALYSIS)


def forget_names(study: Study, **_: Any) -> None:
    """Delete the drafts and the stored results, which may hold a name that has been taken back."""
    drafts = study.reports.filter(version=None)
    # Their jobs go too, or one that is under way would store the name again.
    study.jobs.filter(Q(kind=ANALYSIS) | Q(pk__in=drafts.values("job"))).delete()
    drafts.delete()
    Analysis.objects.filter(study=study).delete()


def rewrite_kept_files(study: Study, rewrite: Rewrite = str, **_: Any) -> None:
    """Only those that are UTF-8 text, since any other might be spoilt."""
    for kept in study.kept_files.all():
        try:
            text = bytes(kept.content).decode()
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            kept.content = rewrite(text).encode()
            kept.save()
