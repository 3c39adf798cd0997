import os
import signal
import sys
import time
from argparse import ArgumentParser
from contextlib import suppress
from threading import Thread
from typing import Any

import psutil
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
            _give_way()
            Thread(target=_exit_when_closed, args=[_take_stdin()], daemon=True).start()
            poll_forever()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), supervised_worker():
            # On Windows, Ctrl-C ends a sleep but not a wait.
            while True:
                time.sleep(60)


def _give_way() -> None:
    """On a laptop, the experts' saves come before the worker's sums."""
    process = psutil.Process()
    if sys.platform == "win32":
        process.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        process.nice(min(process.nice() + 10, 19))


def _take_stdin() -> int:
    """Move it to a new descriptor. On Windows, SciPy cannot load while a thread reads the usual."""
    moved = os.dup(sys.stdin.fileno())
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, sys.stdin.fileno())
    os.close(nothing)
    return moved


def _exit_when_closed(descriptor: int) -> None:
    while os.read(descriptor, 1024):
        pass
    os._exit(0)
