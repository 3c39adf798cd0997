"""A certificate authority of the tests' own."""

import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

_NEW = "openssl req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"


class Certificate(NamedTuple):
    file: Path
    key: Path
    authority: Path


def certificate(folder, name="IP:127.0.0.1"):
    """A server's certificate for this name, signed by a new authority that nobody trusts."""
    authority = (
        "-subj /CN=Authority -keyout authority.key -out authority.pem "
        "-addext keyUsage=critical,keyCertSign"
    )
    server = (
        "-subj /CN=Server -keyout server.key -out server.pem "
        "-CA authority.pem -CAkey authority.key "
        f"-addext basicConstraints=CA:FALSE -addext subjectAltName={name}"
    )
    for options in (authority, server):
        command = shlex.split(f"{_NEW} {options}")
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return Certificate(folder / "server.pem", folder / "server.key", folder / "authority.pem")
