"""The `riskweb` command, which is also manage.py."""

import argparse
import io
import os
import sys

from django.core.management import execute_from_command_line
from django.db import OperationalError

from riskweb import data_folder, environment
from riskweb.problems import InputError

# These must leave no data folder behind.
_NEED_NO_DATA = ("analyse", "help", "version", "--help", "-h", "--version")


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not stop the work.
        sys.stdout.reconfigure(errors="replace")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")

    # The settings depend on the data folder, and Django loads them before a command sees its arguments.
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--data")
    if folder := early.parse_known_args()[0].data:
        os.environ[data_folder.VARIABLE] = folder
    if sys.argv[1:] and not {sys.argv[1], sys.argv[-1]} & set(_NEED_NO_DATA):
        environment.prepare()
    try:
        execute_from_command_line(["riskweb", *sys.argv[1:]])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OperationalError as error:
        remedy = "Check DATABASE_URL, and that its server is running." * bool(
            os.environ.get("DATABASE_URL")
        )
        print(
            f"The database cannot be used: {error}\n{remedy or 'Check that the disk is not full.'}",
            file=sys.stderr,
        )
        sys.exit(2)
