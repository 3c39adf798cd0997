"""Installed outside the checkout. Its dependencies are the tests' own, so nothing is downloaded."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support.server import run, serve
from tests.support.studies import ROOT, pdf_pages, small_files, write_files
from tests.support.visitor import Visitor

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def do(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it stands, committed."""
    folder = tmp_path_factory.mktemp("repository")
    listed = do("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    do("git", "init", cwd=folder)
    do("git", "config", "user.name", "Tests", cwd=folder)
    do("git", "config", "user.email", "tests@example.org", cwd=folder)
    do("git", "add", ".", cwd=folder)
    do("git", "commit", "--no-gpg-sign", "-m", "As it stands", cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_serve_and_analyse_work_once_installed(repository, tmp_path, source):
    package = f"git+{repository.as_uri()}"
    if source == "wheel":
        hatchling = [sys.executable, "-m", "hatchling"]
        do(*hatchling, "build", "-t", "sdist", "-d", tmp_path, cwd=repository)
        do(*PIP, "wheel", *OFFLINE, *tmp_path.glob("*.tar.gz"), cwd=tmp_path)
        (package,) = tmp_path.glob("*.whl")
    do(*PIP, "install", *OFFLINE, "--target", "installed", package, cwd=tmp_path)
    # With -S, the link to the checkout that sits among those dependencies is not followed.
    command = [sys.executable, "-S", str(tmp_path / "installed" / "bin" / "riskweb")]
    path = os.pathsep.join([str(tmp_path / "installed"), sysconfig.get_path("purelib")])

    write_files(small_files(), tmp_path / "study")
    done = run(tmp_path, "analyse", "study", "--out", "out", command=command, PYTHONPATH=path)
    assert done.stderr == ""
    assert "is 27%" in pdf_pages((tmp_path / "out" / "report.pdf").read_bytes())[0]
    with serve(tmp_path, command, from_nothing=True, PYTHONPATH=path) as server:
        host = Visitor(server.url).first_account(server.first_link)
        assert host.api("studies/")["count"] == 6
        for page in (
            "/",
            "/static/riskweb.css",
            "/help/experts/",
            "/studies/1/scenarios/networks/sea_ice/",
        ):
            assert host.send("GET", page).status_code == 200, page
