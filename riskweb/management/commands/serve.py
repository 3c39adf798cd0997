import ipaddress
import logging
import os
import select
import signal
import socket
from argparse import SUPPRESS, ArgumentParser
from contextlib import nullcontext, suppress
from typing import Any
from urllib.parse import urlsplit

import psutil
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from riskweb import data_folder, limits
from riskweb.development import reloading
from riskweb.jobs.workers import supervised_worker
from riskweb.management.commands.setup import set_up

_EVERY_ADDRESS = ("0.0.0.0", "::")
# Windows has no poll, and its select fails above 512 sockets.
_MOST_CONNECTIONS = 1000 if hasattr(select, "poll") else 500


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
        parser.add_argument(
            "--dev",
            action="store_true",
            help="reload changed code and show Django's error pages, on this computer only",
        )
        # The reloader gives these to each server that it starts.
        parser.add_argument("--reloader-pid", type=int, help=SUPPRESS)
        parser.add_argument("--reloader-socket", type=int, help=SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if options["dev"]:
            _refuse_windows()
            _refuse_other_computers(host)
        # Both stop the server the same way, even where a shell has set Ctrl-C to be ignored.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)

        if options["reloader_pid"]:
            reloading.stop_with(options["reloader_pid"])
            listener = socket.socket(fileno=options["reloader_socket"])
        else:
            listener = _listen(host, port)
        with suppress(KeyboardInterrupt), listener:
            if options["dev"] and not options["reloader_pid"]:
                reloading.serve_and_reload(host, listener)
            else:
                self._serve(host, listener, options["dev"])

    def _serve(self, host: str, listener: socket.socket, dev: bool) -> None:
        link = set_up()
        port = listener.getsockname()[1]
        addresses = _addresses(host, port)
        server = create_server(
            get_wsgi_application(),
            sockets=[listener],
            # More only fight over the interpreter, and slow every save.
            threads=4,
            # Each browser holds several connections; the default of 100 starves a full room.
            connection_limit=_MOST_CONNECTIONS,
            asyncore_use_poll=True,
            clear_untrusted_proxy_headers=not settings.PROXIES,
            # Above the upload limit, so that a file a little too large gets a message
            # and not a dropped link.
            max_request_body_size=5 * limits.UPLOAD_BYTES,
        )
        logging.getLogger("waitress").setLevel(logging.ERROR)
        worker = nullcontext() if settings.REDIS_URL else supervised_worker()
        with worker:
            self._announce(addresses, link, dev)
            server.run()

    def _announce(self, addresses: list[str], link: str, dev: bool) -> None:
        own, *others = addresses
        lines = [f"Riskweb is running at {own}/ and keeps its data in {data_folder.path()}"]
        for address in others:
            lines.append(f"Phones and other computers on this network should use {address}/")
        if dev:
            lines.append("Development mode: changes are reloaded, and error pages show the code.")
        elif own.startswith("http://127.") and not others:
            lines.append(
                "Only this computer can connect. To let phones in, start it with --host 0.0.0.0"
            )
        if settings.REDIS_URL:
            lines.append("Jobs go to Celery. Start a worker with: celery -A riskweb worker")
        if link:
            behind_proxy = settings.PROXIES and settings.PUBLIC_URL
            site = settings.PUBLIC_URL if behind_proxy else own
            lines.append("\nCreate the first account with this link, which works once:")
            lines.append(f"  {site}{link}\n")
        lines.append("Press Ctrl-C to stop.")
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _refuse_windows() -> None:
    """The reloader hands its socket down to each server, which Windows does not allow."""
    if not hasattr(os, "fork"):
        message = "Development mode needs Linux, macOS or WSL. Leave out --dev."
        raise CommandError(message, returncode=2)


def _refuse_other_computers(host: str) -> None:
    """Django's error pages show code, settings and data to whoever can reach them."""
    public_host = urlsplit(settings.PUBLIC_URL).hostname
    if not _is_loopback(host):
        remedy = "Leave out --host, or leave out --dev."
    elif public_host and not _is_loopback(public_host):
        remedy = "Unset RISKWEB_URL, or leave out --dev."
    elif settings.PROXIES:
        remedy = "Unset RISKWEB_PROXIES and RISKWEB_URL, or leave out --dev."
    else:
        return
    reason = "--dev shows code and data in its error pages, so it serves only this computer."
    raise CommandError(f"{reason} {remedy}", returncode=2)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        message = (
            f"Cannot listen on {host}, port {port}: {error}. Choose another with --host or --port."
        )
        raise CommandError(message, returncode=2) from None


def _addresses(host: str, port: int) -> list[str]:
    """Where the server can be reached, this machine's own address first.

    Django is told to accept each, and to put the second into links unless RISKWEB_URL is set.
    """
    hosts = _hosts_in_urls(host)
    if host in _EVERY_ADDRESS:
        settings.ALLOWED_HOSTS += [host, socket.gethostname(), f"{socket.gethostname()}.local"]
    settings.ALLOWED_HOSTS += hosts
    addresses = [f"http://{name}:{port}" for name in hosts]
    if len(addresses) > 1 and not settings.PUBLIC_URL:
        settings.PUBLIC_URL = addresses[1]
    return addresses


def _hosts_in_urls(host: str) -> list[str]:
    if host == "0.0.0.0":
        return ["127.0.0.1", *_network_addresses()]
    if host == "::":
        return ["[::1]"]
    if ":" in host:
        return [f"[{host}]"]
    return [host]


def _network_addresses() -> list[str]:
    """The IPv4 addresses by which other devices know this machine."""
    states = psutil.net_if_stats()
    found = []
    for name, entries in psutil.net_if_addrs().items():
        # Windows gives an address even to an adapter that is unplugged.
        if name in states and not states[name].isup:
            continue
        for entry in entries:
            if entry.family == socket.AF_INET and not entry.address.startswith("127."):
                found.append(entry.address)
    # An address that an adapter gave itself, for want of a router, is the last resort.
    return sorted(found, key=lambda address: ipaddress.ip_address(address).is_link_local)
