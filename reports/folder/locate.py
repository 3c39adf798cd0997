"""Finding a study's files in a directory or a zip."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from riskweb import archives, limits
from riskweb.problems import InputError, Problem
from riskweb.sections import FILE
from riskweb.tables.sheets import SUFFIXES

UNREAD = "unread"
FOLDERS = ("trees", "networks", UNREAD)

# What operating systems and open spreadsheets put beside people's files.
_LITTER_PREFIXES = (".", "~$")
_LITTER_NAMES = ("__macosx", "thumbs.db", "desktop.ini")


def files_at(path: Path) -> dict[str, bytes]:
    """The study's files by their paths inside it. `path` is its folder, study.toml or zip."""
    try:
        if not path.is_file():
            return _files_in_folder(path)
        if path.name.lower() == FILE:
            return _files_in_folder(path.parent)
        return files_in_zip(_read(path), path.name)
    except OSError as error:
        message = f"It cannot be read ({error.strerror}). Name a study's folder or its zip."
        raise InputError([Problem(message, str(error.filename or path))]) from None


def files_in_zip(data: bytes, name: str) -> dict[str, bytes]:
    """People zip either the folder or its contents, so the study is wherever study.toml is."""
    files = _without_litter(archives.unzip(data, name))
    settings_paths = [path for path in files if PurePosixPath(path).name.lower() == FILE]
    if not settings_paths:
        return files
    if len(settings_paths) > 1:
        message = f"It holds {len(settings_paths)} studies. Zip one study at a time."
        raise InputError([Problem(message, name)])
    root = settings_paths[0][: -len(FILE)]
    inside = {}
    for path, content in files.items():
        if path.startswith(root):
            inside[path.removeprefix(root)] = content
    return inside


def _files_in_folder(folder: Path) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for entry in sorted(folder.iterdir()):
        if entry.is_dir() and entry.name.lower() in FOLDERS:
            for file in sorted(entry.iterdir()):
                if file.is_file():
                    files[f"{entry.name}/{file.name}"] = _read(file)
        elif entry.is_file():
            # A file that Riskweb could not use is listed, so as to be named, but is not read.
            is_usable = entry.suffix.lower() in (*SUFFIXES, ".toml")
            files[entry.name] = _read(entry) if is_usable else b""
    return _without_litter(files)


def _read(path: Path) -> bytes:
    if path.stat().st_size > limits.UNZIPPED_BYTES:
        megabytes = limits.UNZIPPED_BYTES // limits.MEGABYTE
        message = f"It is larger than the limit of {megabytes} MB. Split the study."
        raise InputError([Problem(message, path.name)])
    return path.read_bytes()


def _without_litter(files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {path: content for path, content in files.items() if not _is_litter(path)}


def _is_litter(path: str) -> bool:
    for part in PurePosixPath(path).parts:
        if part.startswith(_LITTER_PREFIXES) or part.lower() in _LITTER_NAMES:
            return True
    return False
