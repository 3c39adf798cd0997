"""Studies from a Riskweb that carried networks, trees and chains along unread, and so never checked them."""

import tomllib
from collections.abc import Mapping

import tomli_w

from availability.files.chain import TRANSITIONS
from reports.folder.locate import UNREAD, files_in_zip
from reports.folder.reader import read_files
from reports.snapshot import Snapshot
from riskweb.problems import InputError
from riskweb.sections import FILE


def read_frozen(data: bytes) -> Snapshot:
    """A zip that Riskweb itself has stored, which must open whatever version wrote it."""
    return read_leniently(files_in_zip(data, "study.zip"))


def read_leniently(files: Mapping[str, bytes]) -> Snapshot:
    """Whichever of the two subjects cannot be read moves to the folder `unread`."""
    scenarios = ("scenario",), ("networks/",)
    deployment = ("chain", "path"), ("trees/", TRANSITIONS.name)
    for parts in ((), (scenarios,), (deployment,)):
        try:
            return read_files(_set_aside(files, *parts))
        except InputError:
            continue
    return read_files(_set_aside(files, scenarios, deployment))


def _set_aside(
    files: Mapping[str, bytes], *parts: tuple[tuple[str, ...], tuple[str, ...]]
) -> Mapping[str, bytes]:
    if not parts:
        return files
    settings, starts = (
        tomllib.loads(files[FILE].decode()),
        tuple(start for _, own in parts for start in own),
    )
    tables = {key: settings.pop(key) for keys, _ in parts for key in keys if key in settings}
    # Campaigns may run through a scenario, which now stands as an environment that nobody has judged.
    revising = [
        {"id": each["id"], "name": each["name"]}
        for each in tables.get("scenario", ())
        if each.get("revises")
    ]
    settings["environment"] = [*settings.get("environment", ()), *revising]
    moved = {
        f"{UNREAD}/{name.replace('/', '-')}" if name.lower().startswith(starts) else name: content
        for name, content in files.items()
    }
    unread = {f"{UNREAD}/tables.toml": tomli_w.dumps(tables).encode()} if tables else {}
    return moved | unread | {FILE: tomli_w.dumps(settings).encode()}
