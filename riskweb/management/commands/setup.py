from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.urls import reverse

from riskweb.accounts.links import first_account_token


def set_up() -> str:
    """Migrate. With no account yet, load the examples and return the path of the first link."""
    call_command("migrate", verbosity=0)
    call_command("clearsessions")
    token = first_account_token()
    if not token:
        return ""
    call_command("load_examples", verbosity=0)
    return reverse("link", args=[token])


class Command(BaseCommand):
    help = (
        "Migrate the database. "
        "With no account yet, load the examples and print a link that creates the first."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--data", metavar="DIR", help="the data folder; default: riskweb-data")
        parser.add_argument(
            "--no-link", action="store_true", help="only migrate, for where the output is logged"
        )

    def handle(self, *args: Any, no_link: bool, **options: Any) -> None:
        if no_link:
            call_command("migrate", verbosity=0)
        else:
            link = set_up()
            if link:
                self.stdout.write("Create the first account with this link, which works once:")
                self.stdout.write(f"  {settings.PUBLIC_URL}{link}")
        self.stdout.write("The database is ready.")
