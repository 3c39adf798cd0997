"""The `riskweb` command, which is also manage.py."""

import argparse
import io
import os
import sys

from django.core.management import execute_from_command_line

from riskweb import data_folder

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
        try:
            data_folder.prepare()
        except OSError as error:
            print(
                f"The data folder {data_folder.path()} cannot be used ({error.strerror}). Name another with --data.",
                file=sys.stderr,
            )
            sys.exit(2)
    execute_from_command_line(["riskweb", *sys.argv[1:]])
