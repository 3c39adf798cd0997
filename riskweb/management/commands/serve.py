import logging
import signal
import socket
from argparse import ArgumentParser
from contextlib import nullcontext, suppress
from typing import Any

import psutil
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from riskweb import data_folder, limits
from riskweb.jobs.workers import supervised_worker
from riskweb.management.commands.setup import set_up

_EVERY_ADDRESS = ("0.0.0.0", "::")


class Command(BaseCommand):
    help = "Start Riskweb: migrate the database, then run the web server and a worker until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="0.0.0.0 lets other devices on the network connect"
        )
        parser.add_argument(
            "--port", type=int, default=8000, help="default: 8000; 0 takes any free port"
        )
        parser.add_argument("--data", metavar="DIR", help="the data folder; default: riskweb-data")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        # Both stop the server the same way, even where a shell has set Ctrl-C to be ignored.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        with suppress(KeyboardInterrupt), _listen(host, port) as listener:
            link = set_up()
            addresses = _addresses(host, listener.getsockname()[1])
            server = create_server(
                get_wsgi_application(),
                sockets=[listener],
                # More only fight over the interpreter, and slow every save.
                threads=4,
                # Each browser holds several connections; the default of 100 starves a full room.
                connection_limit=1000,
                asyncore_use_poll=True,
                clear_untrusted_proxy_headers=not settings.PROXIES,
                # Above the upload limit, so that a file a little too large gets a message and not a dropped link.
                max_request_body_size=5 * limits.UPLOAD_BYTES,
            )
            logging.getLogger("waitress").setLevel(logging.ERROR)
            with nullcontext() if settings.REDIS_URL else supervised_worker():
                self._announce(addresses, link)
                server.run()

    def _announce(self, addresses: list[str], link: str) -> None:
        lines = [
            f"Riskweb is running at {addresses[0]}/ and keeps its data in {data_folder.path()}"
        ]
        lines += [
            f"Phones and other computers on this network should use {each}/"
            for each in addresses[1:]
        ]
        if addresses[0].startswith("http://127.") and not addresses[1:]:
            lines.append(
                "Only this computer can connect. To let phones in, start it with --host 0.0.0.0"
            )
        if settings.REDIS_URL:
            lines.append("Jobs go to Celery. Start a worker with: celery -A riskweb worker")
        if link:
            link = (
                settings.PUBLIC_URL if settings.PROXIES and settings.PUBLIC_URL else addresses[0]
            ) + link
            lines.append(
                f"\nCreate the first account with this link, which works once:\n  {link}\n"
            )
        self.stdout.write("\n".join([*lines, "Press Ctrl-C to stop."]))
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, OverflowError) as error:
        message = (
            f"Cannot listen on {host}, port {port}: {error}. Choose another with --host or --port."
        )
        raise CommandError(message, returncode=2) from None


def _addresses(host: str, port: int) -> list[str]:
    """Where the server can be reached, this machine's own address first. Django is told to accept each."""
    hosts = [f"[{host}]" if ":" in host else host]
    if host in _EVERY_ADDRESS:
        known = (each for interface in psutil.net_if_addrs().values() for each in interface)
        others = [
            each.address
            for each in known
            if each.family == socket.AF_INET and not each.address.startswith("127.")
        ]
        hosts = ["[::1]"] if ":" in host else ["127.0.0.1", *others]
        settings.ALLOWED_HOSTS += [host, socket.gethostname(), f"{socket.gethostname()}.local"]
    settings.ALLOWED_HOSTS += hosts
    addresses = [f"http://{each}:{port}" for each in hosts]
    if addresses[1:] and not settings.PUBLIC_URL:
        settings.PUBLIC_URL = addresses[1]
    return addresses
