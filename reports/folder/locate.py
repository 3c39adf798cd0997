"""Finding a study's files in a directory or a zip."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from riskweb import archives, limits
from riskweb.problems import InputError, Problem
from riskweb.sections import FILE
from riskweb.tables.sheets import SUFFIXES

UNREAD = "unread"
FOLDERS = ("trees", "networks", UNREAD)


def files_at(path: Path) -> dict[str, bytes]:
    """The study's files by their path inside it. One that Riskweb could not use is listed, but not read."""
    try:
        if path.is_file() and path.name.lower() != FILE:
            return files_in_zip(_read(path), path.name)
        folder = path.parent if path.is_file() else path
        files: dict[str, bytes] = {}
        for entry in sorted(folder.iterdir()):
            if entry.is_dir() and entry.name.lower() in FOLDERS:
                files |= {
                    f"{entry.name}/{each.name}": _read(each)
                    for each in sorted(entry.iterdir())
                    if each.is_file()
                }
            elif entry.is_file():
                files[entry.name] = (
                    _read(entry) if entry.suffix.lower() in (*SUFFIXES, ".toml") else b""
                )
    except OSError as error:
        message = f"It cannot be read ({error.strerror}). Name a study's folder or its zip."
        raise InputError([Problem(message, str(error.filename or path))]) from None
    return _without_litter(files)


def files_in_zip(data: bytes, name: str) -> dict[str, bytes]:
    """People zip either the folder or its contents, so the study is wherever study.toml is."""
    files = _without_litter(archives.unzip(data, name))
    roots = [path[: -len(FILE)] for path in files if PurePosixPath(path).name.lower() == FILE]
    if len(roots) > 1:
        raise InputError(
            [Problem(f"It holds {len(roots)} studies. Zip one study at a time.", name)]
        )
    root = "".join(roots)
    return {
        path.removeprefix(root): content for path, content in files.items() if path.startswith(root)
    }


def _read(path: Path) -> bytes:
    if path.stat().st_size > limits.UNZIPPED_BYTES:
        message = f"It is larger than the limit of {limits.UNZIPPED_BYTES // limits.MEGABYTE} MB. Split the study."
        raise InputError([Problem(message, path.name)])
    return path.read_bytes()


def _without_litter(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Leave out what operating systems and open spreadsheets put beside people's files."""

    def is_litter(part: str) -> bool:
        return part.startswith((".", "~$")) or part.lower() in (
            "__macosx",
            "thumbs.db",
            "desktop.ini",
        )

    return {
        path: content
        for path, content in files.items()
        if not any(map(is_litter, PurePosixPath(path).parts))
    }
