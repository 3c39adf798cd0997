from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand
from django.db import transaction

from reports.folder import read_study
from reports.issuing.actions import request_report
from reports.storage import import_study
from riskweb.models import Study

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
NAMES = ("autosub3", "ise-explorer", "practice", "ellsworth", "aur-lab", "fleet")
# The last is the one that the home page offers a newcomer.
WITH_REPORTS = ("practice", "fleet")


class Command(BaseCommand):
    help = (
        "Load the example studies, unless they are loaded. "
        "`serve` does this before the first account exists."
    )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        if Study.objects.filter(is_example=True).exists():
            return
        studies = {}
        for name in NAMES:
            snapshot = read_study(EXAMPLES / name)
            studies[name] = import_study(snapshot, actor=None, is_example=True)
        # Last, so that every example's figures are worked out before these are printed.
        for name in WITH_REPORTS:
            study = studies[name]
            campaigns = list(study.campaigns.values_list("code", flat=True))
            request_report(study, actor=None, campaigns=campaigns, issue=True)
