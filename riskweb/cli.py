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
    arguments = sys.argv[1:]
    _choose_data_folder(arguments)
    if _needs_data(arguments):
        environment.prepare()
    try:
        execute_from_command_line(["riskweb", *arguments])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OperationalError as error:
        if os.environ.get("DATABASE_URL"):
            remedy = "Check DATABASE_URL, and that its server is running."
        else:
            remedy = "Check that the disk is not full."
        print(f"The database cannot be used: {error}\n{remedy}", file=sys.stderr)
        sys.exit(2)


def _choose_data_folder(arguments: list[str]) -> None:
    """Act on --data now, since Django loads the settings before a command sees its arguments."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--data")
    options, _ = parser.parse_known_args(arguments)
    if options.data:
        os.environ[data_folder.VARIABLE] = options.data


def _needs_data(arguments: list[str]) -> bool:
    if not arguments:
        return False
    # The command comes first, and a request for its help comes last.
    return arguments[0] not in _NEED_NO_DATA and arguments[-1] not in _NEED_NO_DATA
