from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from riskweb.backups.restoring import restore_backup
from riskweb.models import Study
from riskweb.wording import counted


class Command(BaseCommand):
    help = "Bring back a whole installation from its backup. Stop the server and its workers first."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--data", metavar="DIR", help="the data folder; default: riskweb-data")
        parser.add_argument(
            "--overwrite", action="store_true", help="replace all that this Riskweb holds"
        )

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        restore_backup(file, overwrite)
        studies = counted(Study.objects.count(), "study", "studies")
        self.stdout.write(f"Restored {studies}. Everyone must sign in again.")
