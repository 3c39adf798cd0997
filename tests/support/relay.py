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
                if not self.server.up and not self.server.status:
                    return
                for end in ready:
                    data = end.recv(65536)
                    if not data:
                        return
                    if not self.server.up and end is self.request:
                        self._answer_as_a_proxy()
                        return
                    other[end].sendall(data)

    def _answer_as_a_proxy(self):
        page = "<h1>The proxy's error page</h1>"
        head = f"HTTP/1.1 {self.server.status} Down\r\nConnection: close\r\nContent-Type: text/html"
        self.request.sendall(f"{head}\r\nContent-Length: {len(page)}\r\n\r\n{page}".encode())
        # Closing with the request's body unread would reset the connection.
        self.request.settimeout(1)
        while self.request.recv(65536):
            pass


@contextmanager
def relay(url):
    """Yields a server with its own `url`, which drops everything while its `up` is false.

    If it has a `status`, it answers with that instead, as a proxy does whose server is down.
    """
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Forward) as server:
        server.target = ("127.0.0.1", urlsplit(url).port)
        server.up = True
        server.status = None
        server.url = f"http://127.0.0.1:{server.server_address[1]}"
        Thread(target=server.serve_forever).start()
        try:
            yield server
        finally:
            server.up = False
            server.status = None
            server.shutdown()
