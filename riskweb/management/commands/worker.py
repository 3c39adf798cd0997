import os
import signal
import sys
from argparse import ArgumentParser
from contextlib import suppress
from threading import Event, Thread
from typing import Any

from django.core.management.base import BaseCommand

from riskweb.jobs.workers import poll_forever, supervised_worker


class Command(BaseCommand):
    help = "Run jobs straight from the database, without Redis. `serve` starts one of these itself."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--data", metavar="DIR", help="the data folder")
        parser.add_argument(
            "--until-stdin-closes", action="store_true", help="be the supervised process itself"
        )

    def handle(self, *args: Any, until_stdin_closes: bool, **options: Any) -> None:
        if until_stdin_closes:
            # On a laptop, the experts' saves come before the worker's sums.
            os.nice(10)
            Thread(target=_exit_when_stdin_closes, daemon=True).start()
            poll_forever()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), supervised_worker():
            Event().wait()


def _exit_when_stdin_closes() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os._exit(0)
