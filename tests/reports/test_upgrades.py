"""What a Riskweb that kept networks, trees and chains unread has left behind."""

import tomllib

import pytest
import tomli_w
from django.core.management.sql import emit_post_migrate_signal

from availability.models import Chain
from reports.folder import read_frozen, read_study, read_zip
from reports.storage import take_snapshot
from riskweb.archives import zipped
from tests.support.cast import text
from tests.support.studies import EXAMPLES, one

PRACTICE = EXAMPLES / "practice"


def as_it_was_kept(cast, damage):
    """The practice study's rows as they stood then."""
    study = cast.use(read_study(PRACTICE)).study
    for rows in (study.scenarios, study.trees, Chain.objects):
        rows.all().delete()
    settings = tomllib.loads((PRACTICE / "study.toml").read_text())
    files = {name: (PRACTICE / name).read_bytes() for name in ("transitions.csv", "trees/dive.xml")}
    unread = {key: settings[key] for key in ("scenario", "chain", "path")}
    files["study.toml"] = tomli_w.dumps(unread).encode()
    for name, content in files.items():
        study.kept_files.create(name=name, content=content.replace(*damage))
    emit_post_migrate_signal(0, False, "default")


def test_kept_files_become_scenarios_trees_and_a_chain(cast):
    as_it_was_kept(cast, (b"", b""))
    assert take_snapshot(cast.study) == read_study(PRACTICE)


@pytest.mark.parametrize(
    ("damage", "unread"),
    [((b"or>", b"xor>"), "unread/trees-dive.xml"), ((b"LU5", b"LU1"), "unread/tables.toml")],
)
def test_one_that_cannot_be_read_is_kept_and_named_and_the_rest_still_works(cast, damage, unread):
    as_it_was_kept(cast, damage)
    # No range is looked at.
    cast.study.options["draws"] = 0
    cast.study.save(update_fields=["options"])
    assert unread in text(cast.facilitator.get("study"))
    assert one(cast.results(), "verdicts", campaign="after_trials")["loss"] > 0
    exported = read_zip(cast.facilitator.get("export").content)
    kept = {file.name: file.content for file in exported.kept}
    _, written = damage
    assert written in kept[unread]
    assert bool(exported.trees) != bool(exported.scenarios)


def test_a_frozen_report_with_a_tree_that_was_never_checked_still_opens():
    files = {"study.toml": b'format = 1\ntitle = "Old"', "trees/a.xml": b"not XML"}
    study = read_frozen(zipped(files))
    assert [file.name for file in study.kept] == ["unread/trees-a.xml"]
