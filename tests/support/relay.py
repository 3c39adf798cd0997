"""A link on loopback that can really be cut.

Chromium's offline mode lets requests through while a page unloads.
"""

import select
import socket
import socketserver
from contextlib import contextmanager, suppress
from threading import Thread
from urllib.parse import urlsplit


class _Forward(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(self.server.target) as far:
            other = {self.request: far, far: self.request}
            while True:
                ready, _, _ = select.select(list(other), [], [], 0.1)
                if not self.server.up:
                    return
                for end in ready:
                    data = end.recv(65536)
                    if not data:
                        return
                    other[end].sendall(data)


@contextmanager
def relay(url):
    """Yields a server with its own `url`, which drops everything while its `up` is false."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Forward) as server:
        server.target = ("127.0.0.1", urlsplit(url).port)
        server.up = True
        server.url = f"http://127.0.0.1:{server.server_address[1]}"
        Thread(target=server.serve_forever).start()
        try:
            yield server
        finally:
            server.up = False
            server.shutdown()
