"""The manual's nginx example, run as it stands but for its ports and paths."""

import re
import shutil
from contextlib import contextmanager

import requests

from tests.support.certificates import certificate
from tests.support.compose import MANUAL, PUBLIC
from tests.support.server import free_port, is_listening, running, until

# As a system's own nginx.conf does, this logs all that the example does not keep from it.
_AROUND = """
daemon off;
master_process off;
pid nginx.pid;
error_log error.log;
events {}
http {
    access_log access.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    EXAMPLE
}
"""


class Proxy:
    def __init__(self, authority):
        self.plain_port = free_port()
        self.secure_port = free_port()
        self._authority = str(authority)

    def get(self, path, secure=True, referrer=None):
        return self._send("GET", path, secure, referrer=referrer)

    def post(self, path, body):
        return self._send("POST", path, secure=True, body=body)

    def _send(self, method, path, secure, referrer=None, body=None):
        site = f"http://127.0.0.1:{self.plain_port}"
        if secure:
            site = f"https://127.0.0.1:{self.secure_port}"
        with requests.Session() as session:
            session.trust_env = False
            session.verify = self._authority
            headers = {"Host": PUBLIC.removeprefix("https://"), "Referer": referrer}
            return session.request(
                method, site + path, headers=headers, data=body, allow_redirects=False, timeout=60
            )


@contextmanager
def nginx(folder, upstream):
    folder.mkdir()
    made = certificate(folder)
    proxy = Proxy(made.authority)
    (example,) = re.findall(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)
    here = {
        "listen 443": f"listen 127.0.0.1:{proxy.secure_port}",
        "listen 80": f"listen 127.0.0.1:{proxy.plain_port}",
        "/etc/ssl/riskweb/fullchain.pem": str(made.file),
        "/etc/ssl/riskweb/privkey.pem": str(made.key),
        "/var/log/nginx": str(folder),
        "http://127.0.0.1:8000": upstream,
    }
    for documented, actual in here.items():
        assert documented in example
        example = example.replace(documented, actual)
    (folder / "nginx.conf").write_text(_AROUND.replace("EXAMPLE", example))
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    command = [program, "-p", folder, "-c", "nginx.conf"]
    with running(command, folder / "start.log") as process:
        until(lambda: is_listening(proxy.secure_port) or process.poll() is not None)
        assert process.poll() is None, (folder / "start.log").read_text()
        yield proxy
