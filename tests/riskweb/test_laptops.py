"""What a ship's Windows laptop does differently, where no process is needed to show it."""

import io
import socket
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.management import call_command

from reports.folder import study_zip
from riskweb.management.commands.serve import _addresses
from tests.support.studies import small


def test_links_take_the_address_of_an_adapter_that_is_connected(monkeypatch, settings):
    adapters = {
        "Bluetooth": "169.254.3.4",
        "Unplugged": "192.0.2.9",
        "Cable with no router": "169.254.7.8",
        "Wi-Fi": "192.0.2.7",
    }
    addresses = {}
    states = {}
    for name, address in adapters.items():
        addresses[name] = [SimpleNamespace(family=socket.AF_INET, address=address)]
        states[name] = SimpleNamespace(isup=name not in ("Bluetooth", "Unplugged"))
    monkeypatch.setattr("psutil.net_if_addrs", lambda: addresses)
    monkeypatch.setattr("psutil.net_if_stats", lambda: states)
    settings.ALLOWED_HOSTS = []
    settings.PUBLIC_URL = ""
    assert _addresses("0.0.0.0", 80)[1:] == ["http://192.0.2.7:80", "http://169.254.7.8:80"]
    assert settings.PUBLIC_URL == "http://192.0.2.7:80"


@pytest.mark.parametrize("held", ["report.pdf", "verdicts.csv"])
def test_a_result_that_is_open_in_another_program_is_named(tmp_path, monkeypatch, held):
    def unless_held(change):
        def changed(path, *args, **options):
            if path.name == held:
                raise PermissionError(13, "Permission denied", str(path))
            return change(path, *args, **options)

        return changed

    (tmp_path / "study.zip").write_bytes(study_zip(small()))
    out = tmp_path / "out"
    out.mkdir()
    (out / "report.pdf").write_text("An older report")
    monkeypatch.setattr(Path, "unlink", unless_held(Path.unlink))
    monkeypatch.setattr(Path, "write_bytes", unless_held(Path.write_bytes))
    errors = io.StringIO()
    with pytest.raises(SystemExit):
        call_command("analyse", tmp_path / "study.zip", out=out, stderr=errors)
    assert held in errors.getvalue()
    assert "open in another program" in errors.getvalue()
    # The older report never stands beside newer tables.
    assert (out / "report.pdf").exists() != any(out.glob("*.csv"))
