"""The folder that holds an installation's database and secret key."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

VARIABLE = "RISKWEB_DATA"
_KEY_FILE = "secret_key"


def path() -> Path:
    return Path(os.environ.get(VARIABLE) or "riskweb-data").expanduser().resolve()


def prepare() -> None:
    """Create the folder and its key, readable by this user alone, unless they exist."""
    path().mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (path() / _KEY_FILE).exists():
        # Written aside and then moved, so that a crash cannot leave half a key.
        with NamedTemporaryFile("w", encoding="utf-8", dir=path(), delete=False) as file:
            file.write(secrets.token_urlsafe(50))
        Path(file.name).replace(path() / _KEY_FILE)


def secret_key() -> str:
    """Blank before `prepare`, so that Django refuses to sign anything."""
    with suppress(FileNotFoundError):
        return (path() / _KEY_FILE).read_text(encoding="utf-8").strip()
    return ""
