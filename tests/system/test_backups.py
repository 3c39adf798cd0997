import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest

from reports.folder import study_zip
from riskweb.archives import unzip, zipped
from tests.support.compose import stack
from tests.support.server import run, serve
from tests.support.studies import small
from tests.support.visitor import Visitor


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """A laptop's data folder with a signed report, and the backup that was made while it ran."""
    folder = tmp_path_factory.mktemp("laptop")
    with serve(folder) as server:
        host = Visitor(server.url).first_account(server.first_link)
        study = host.upload(study_zip(small()))
        save = host.expert(study, "Zoë Invented")
        save(probability="0.3", reason="Two\nlines")
        report = host.api(f"{study}reports/", {"issue": True})
        assert host.finished(study, report["job"])["state"] == "done"
        parts = ("export/", "answers/", "reports/", f"reports/{report['id']}/pdf/")
        paths = [study + part for part in parts]
        assert run(folder, "backup", "backup.zip", "--data", "data").returncode == 0
        return folder, {path: host.api(path) for path in paths}


def tables(path):
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".jsonl")]
        return {name: archive.read(name).count(b"\n") for name in names}


def test_a_laptops_backup_comes_back_whole_on_a_server_and_is_not_overwritten_unasked(
    laptop, tmp_path
):
    folder, held = laptop
    shutil.copy(folder / "backup.zip", tmp_path)
    with stack(tmp_path) as server:
        done = server.run("riskweb restore backup.zip")
        assert "Restored 7 studies" in done.stdout, done.stderr
        assert server.run("riskweb backup again.zip").returncode == 0
        assert tables(tmp_path / "again.zip") == tables(tmp_path / "backup.zip")
        server.up()
        host = server.visitor().sign_in()
        assert {path: host.api(path) for path in held} == held
        assert host.api("studies/", {"title": "New", "vehicle": "Testsub"})["id"] == 8

        refused = server.run("riskweb restore backup.zip")
        assert refused.returncode == 2
        assert "--overwrite" in refused.stderr
        assert host.api("studies/")["count"] == 8


def test_a_damaged_backup_is_refused_and_changes_nothing(laptop, tmp_path):
    folder, _ = laptop
    whole = (folder / "backup.zip").read_bytes()
    shutil.copytree(folder / "data", tmp_path / "data")
    altered = unzip(whole, "")
    missions = "elicitation_mission.jsonl"
    altered[missions] = altered[missions].replace(b"80.0", b"90.0")
    for damaged in (whole[: len(whole) // 2], zipped(altered, compress=False)):
        (tmp_path / "damaged.zip").write_bytes(damaged)
        done = run(tmp_path, "restore", "damaged.zip", "--data", "data", "--overwrite")
        assert done.returncode == 2
        assert "is damaged" in done.stderr
    with closing(sqlite3.connect(tmp_path / "data" / "riskweb.sqlite3")) as database:
        longest = "SELECT max(distance) FROM elicitation_mission WHERE study_id = 7"
        assert database.execute(longest).fetchone() == (80,)


MIGRATE_BACK = """
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

MigrationExecutor(connection).migrate([("bbn", None)])
MigrationExecutor(connection).migrate([("availability", None)])
MigrationExecutor(connection).migrate([("elicitation", "0002_initial")])
MigrationExecutor(connection).migrate([("riskweb", "0001_initial")])
connection.cursor().execute("UPDATE riskweb_user SET is_superuser = 0")
"""


def test_a_backup_of_the_first_releases_tables_is_migrated_as_it_is_restored(laptop, tmp_path):
    folder, held = laptop
    shutil.copytree(folder / "data", tmp_path / "old")
    assert run(tmp_path, "shell", "-c", MIGRATE_BACK, RISKWEB_DATA="old").returncode == 0
    assert run(tmp_path, "backup", "old.zip", "--data", "old").returncode == 0
    assert "riskweb_token.jsonl" not in tables(tmp_path / "old.zip")
    assert run(tmp_path, "restore", "old.zip", "--data", "data").stderr == ""
    with serve(tmp_path) as server:
        host = Visitor(server.url).sign_in()
        for path, content in held.items():
            if not path.endswith("reports/"):
                assert host.api(path) == content, path
        assert host.send("GET", "/account/people/").status_code == 200
