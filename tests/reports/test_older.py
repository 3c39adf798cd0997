"""A stored study with a bad study.toml opens, or is refused in words."""

import pytest

from reports.folder.older import read_leniently
from tests.support.studies import refusal, small_files


@pytest.mark.parametrize(
    "settings",
    [
        None,
        b"title = ",
        b"\xff\x00\x01",
        b'format = 1\ntitle = "T"\nenvironment = 3',
        b"a = " + b"[" * 5000,
    ],
    ids=["missing", "no TOML", "no text", "no list", "too deep"],
)
def test_a_study_toml_that_cannot_be_used_is_refused_by_name(settings):
    files = small_files()
    del files["study.toml"]
    if settings:
        files["study.toml"] = settings
    assert "study.toml" in refusal(read_leniently, files)


@pytest.mark.parametrize(
    "scenario",
    [
        "scenario = 3",
        "scenario = [1]",
        'scenario = [{ revises = "ice" }]',
        'scenario = [{ id = "floes", revises = "ice" }]',
    ],
)
def test_a_scenario_of_the_wrong_shape_is_set_aside(scenario):
    files = small_files()
    files["study.toml"] = scenario.encode() + files["study.toml"]
    snapshot = read_leniently(files)
    assert [kept.name for kept in snapshot.kept] == ["unread/tables.toml"]
    assert len(snapshot.missions) == 4
