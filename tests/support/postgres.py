"""A PostgreSQL of the tests' own, on loopback.

Run as a module, it runs the command that follows with that DATABASE_URL.
"""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.server import free_port, running, until

PASSWORD = "fortestsonly"


def program(name):
    on_path = shutil.which(name)
    if on_path:
        return on_path
    # Debian keeps them off the path, in a folder for each version.
    return str(max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}")))


@contextmanager
def postgres(port=None):
    """Yields the address of an empty database, whose user and name are both riskweb."""
    port = port or free_port()
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "password").write_text(PASSWORD)
        options = {"cwd": folder}
        if os.geteuid() == 0:
            # It refuses to run as root.
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        initdb = [
            program("initdb"),
            *shlex.split("-D data -U riskweb --pwfile=password -A scram-sha-256"),
            *shlex.split("-E UTF8 --locale=C --no-sync"),
        ]
        subprocess.run(initdb, check=True, capture_output=True, **options)
        server = [program("postgres"), *shlex.split(f"-D data -h 127.0.0.1 -p {port} -k '' -F")]
        url = f"postgres://riskweb:{PASSWORD}@127.0.0.1:{port}/"
        with running(server, folder / "log", **options) as process:
            create = [program("psql"), f"{url}postgres", "-c", "CREATE DATABASE riskweb"]
            until(lambda: subprocess.run(create, capture_output=True).returncode == 0)
            try:
                yield f"{url}riskweb"
            finally:
                # SIGTERM would wait for every client to leave.
                process.send_signal(signal.SIGINT)


if __name__ == "__main__":
    with postgres() as address:
        status = subprocess.run(sys.argv[1:], env=os.environ | {"DATABASE_URL": address}).returncode
    sys.exit(status)
