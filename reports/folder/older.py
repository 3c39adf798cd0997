"""Reading a stored study whose networks, trees or chain may not pass the reader's checks.

A report's zip never changes and must always open, as must a database's kept files. So a part
that cannot be read is moved to the folder `unread`, where it is carried along but not analysed.
"""

import tomllib
from collections.abc import Mapping
from typing import Any, NamedTuple

import tomli_w

from availability.files.chain import TRANSITIONS
from reports.folder.locate import UNREAD, files_in_zip
from reports.folder.reader import read_files
from reports.snapshot import Snapshot
from riskweb.problems import InputError
from riskweb.sections import FILE


class _Part(NamedTuple):
    """What is set aside together: keys of study.toml, and the files whose paths start so."""

    keys: tuple[str, ...]
    prefixes: tuple[str, ...]


_SCENARIOS = _Part(keys=("scenario",), prefixes=("networks/",))
_DEPLOYMENT = _Part(keys=("chain", "path"), prefixes=("trees/", TRANSITIONS.name))


def read_frozen(data: bytes) -> Snapshot:
    """A zip that Riskweb itself has stored, which must open whatever version wrote it."""
    return read_leniently(files_in_zip(data, "study.zip"))


def read_leniently(files: Mapping[str, bytes]) -> Snapshot:
    """Read the study, setting aside its scenarios, its trees and chain, or both, if it must.

    A problem anywhere else still raises InputError.
    """
    try:
        return read_files(files)
    except InputError:
        if not _can_be_rearranged(files):
            raise
    for parts in ([_SCENARIOS], [_DEPLOYMENT]):
        try:
            return read_files(_set_aside(files, parts))
        except InputError:
            continue
    return read_files(_set_aside(files, [_SCENARIOS, _DEPLOYMENT]))


def _can_be_rearranged(files: Mapping[str, bytes]) -> bool:
    """Whether study.toml is sound enough for a part to be taken out of it."""
    try:
        settings = tomllib.loads(files[FILE].decode())
    except (KeyError, ValueError, RecursionError):
        return False
    return isinstance(settings.get("environment", []), list)


def _set_aside(files: Mapping[str, bytes], parts: list[_Part]) -> Mapping[str, bytes]:
    """The files, with these parts moved to `unread`."""
    settings = tomllib.loads(files[FILE].decode())
    unread_settings = {}
    prefixes: tuple[str, ...] = ()
    for part in parts:
        prefixes += part.prefixes
        for key in part.keys:
            if key in settings:
                unread_settings[key] = settings.pop(key)
    stand_ins = _stand_in_environments(unread_settings.get("scenario", []))
    settings["environment"] = [*settings.get("environment", []), *stand_ins]

    rearranged = {}
    for name, content in files.items():
        if name.lower().startswith(prefixes):
            flat_name = name.replace("/", "-")
            rearranged[f"{UNREAD}/{flat_name}"] = content
        else:
            rearranged[name] = content
    if unread_settings:
        rearranged[f"{UNREAD}/tables.toml"] = tomli_w.dumps(unread_settings).encode()
    rearranged[FILE] = tomli_w.dumps(settings).encode()
    return rearranged


def _stand_in_environments(scenarios: Any) -> list[dict[str, Any]]:
    """An environment that nobody has judged, for each scenario that a campaign may run through."""
    if not isinstance(scenarios, list):
        return []
    environments = []
    for scenario in scenarios:
        if isinstance(scenario, dict) and scenario.get("revises") and "id" in scenario:
            environments.append(
                {"id": scenario["id"], "name": scenario.get("name", scenario["id"])}
            )
    return environments
