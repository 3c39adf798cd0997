"""Zip files: opened within the size limit, and written so that equal contents give equal bytes."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from riskweb import limits
from riskweb.problems import InputError, Problem

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    RuntimeError,
    NotImplementedError,
    EOFError,
    OSError,
    ValueError,
)
# Only these are unpacked a bounded piece at a time.
_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_UNIX = 3


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    """The files in a zip, by path. Nothing is written to disk, so a path cannot do harm."""
    files = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(archive, name)
            for member in archive.infolist():
                if not member.is_dir():
                    path = member.filename.replace("\\", "/")
                    files[path] = read_member(archive, member)
    except _DAMAGE:
        message = "This is not a readable zip file. Zip it again, with no password."
        raise InputError([Problem(message, name)]) from None
    return files


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        # Asked for everything, zipfile would unpack up to a gigabyte
        # before it cut that to the declared size.
        return file.read(member.file_size + 1)


def check_size(archive: zipfile.ZipFile, name: str) -> None:
    """Raise InputError unless the archive can be unpacked within the limits."""
    members = archive.infolist()
    if len(members) > limits.ZIP_FILES:
        message = f"It holds more than the limit of {limits.ZIP_FILES:,} files. Leave some out."
        raise InputError([Problem(message, name)])
    if any(member.compress_type not in _COMPRESSIONS for member in members):
        message = "It uses an unusual compression. Zip it again in the ordinary way."
        raise InputError([Problem(message, name)])
    # The declared sizes can be trusted, since `read_member` never reads past them.
    if sum(member.file_size for member in members) > limits.UNZIPPED_BYTES:
        limit = limits.UNZIPPED_BYTES // limits.MEGABYTE
        message = f"It unpacks to more than the limit of {limit} MB. Leave out what is not needed."
        raise InputError([Problem(message, name)])


def bad_file_name(name: str) -> str:
    """Why this cannot name something that a study's folder keeps as a file; blank if it can."""
    is_plain = 0 < len(name) <= limits.ID_LENGTH and name.isprintable()
    if not is_plain or name.startswith((".", "~$")):
        return (
            f"Use a plain name of at most {limits.ID_LENGTH} characters, "
            "that does not start with a point."
        )
    if set(name) & set('/\\:*?"<>|'):
        return 'This also names a file, so leave out / \\ : * ? " < > and |.'
    return ""


def zipped(files: Mapping[str, bytes], compress: bool = True) -> bytes:
    """A zip of these files. Without `compress`, its bytes do not depend on zlib's version."""
    compression = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.create_system = _UNIX
            # The file's permissions go in the upper half.
            member.external_attr = 0o644 << 16
            archive.writestr(member, files[name], compression)
    return buffer.getvalue()
