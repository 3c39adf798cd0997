from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from riskweb.backups.writing import write_backup
from riskweb.problems import InputError
from riskweb.wording import counted


class Command(BaseCommand):
    help = "Write the whole installation to one file. People can go on working meanwhile."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--data", metavar="DIR", help="the data folder; default: riskweb-data")
        parser.add_argument(
            "--overwrite", action="store_true", help="replace the file if it exists"
        )

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        if file.exists() and not (overwrite and file.is_file()):
            raise InputError(f"{file} exists. Name a new file, or add --overwrite to replace it.")
        try:
            row_counts = write_backup(file)
        except OSError as error:
            message = f"Cannot write {file} ({error.strerror}). No backup was made."
            raise InputError(message) from None
        studies = counted(row_counts["riskweb_study"], "study", "studies")
        answers = counted(row_counts["elicitation_answer"], "answer")
        self.stdout.write(
            f"{file} holds {studies} and {answers}. "
            "It also holds names and password hashes: keep it safe."
        )
