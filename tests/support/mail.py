"""A real mail server."""

import asyncio
from contextlib import contextmanager
from email import message_from_bytes, policy
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from tests.support.server import free_port


def use_mail_server(settings, port):
    settings.EMAIL_BACKEND = "riskweb.mail.Backend"
    settings.EMAIL_HOST = "127.0.0.1"
    settings.EMAIL_PORT = port
    settings.EMAIL_USE_TLS = False


async def _hung_up():
    """Stopping the server before its last conversation has ended would leak the socket."""
    while len(asyncio.all_tasks()) > 1:
        await asyncio.sleep(0.01)
    await asyncio.sleep(0.05)


@contextmanager
def mail_server(settings, **options):
    """Yields the list of (recipients, message) that it has taken. It knows no "nobody"."""
    received = []

    async def check(server, session, envelope, address, rcpt_options):
        if address.startswith("nobody@"):
            return f"550 {address} is unknown"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def keep(server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        received.append((envelope.rcpt_tos, message))
        return "250 OK"

    handler = SimpleNamespace(handle_RCPT=check, handle_DATA=keep)
    server = Controller(handler, "127.0.0.1", free_port(), **options)
    use_mail_server(settings, server.port)
    server.start()
    try:
        yield received
    finally:
        asyncio.run_coroutine_threadsafe(_hung_up(), server.loop).result(30)
        server.stop()
