"""Zip files: opened within the size limit, and written so that equal contents give equal bytes."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from riskweb import limits
from riskweb.problems import InputError, Problem


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    """The files in a zip, by path. Nothing is written to disk, so a path cannot do harm."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(archive, name)
            members = [member for member in archive.infolist() if not member.is_dir()]
            return {
                member.filename.replace("\\", "/"): read_member(archive, member)
                for member in members
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        NotImplementedError,
        EOFError,
        OSError,
        ValueError,
    ):
        raise InputError(
            [Problem("This is not a readable zip file. Zip it again, with no password.", name)]
        ) from None


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        # Asked for everything, zipfile would unpack up to a gigabyte before it cut that to the declared size.
        return file.read(member.file_size + 1)


def check_size(archive: zipfile.ZipFile, name: str) -> None:
    if len(archive.infolist()) > limits.ZIP_FILES:
        raise InputError(
            [
                Problem(
                    f"It holds more than the limit of {limits.ZIP_FILES:,} files. Leave some out.",
                    name,
                )
            ]
        )
    # Only these are unpacked a bounded piece at a time.
    if any(
        member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        for member in archive.infolist()
    ):
        raise InputError(
            [Problem("It uses an unusual compression. Zip it again in the ordinary way.", name)]
        )
    # The declared sizes can be trusted, since `read_member` never reads past them.
    if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_BYTES:
        limit = limits.UNZIPPED_BYTES // limits.MEGABYTE
        raise InputError(
            [
                Problem(
                    f"It unpacks to more than the limit of {limit} MB. Leave out what is not needed.",
                    name,
                )
            ]
        )


def bad_file_name(name: str) -> str:
    """Why this cannot name something that a study's folder keeps as a file; blank if it can."""
    if not (0 < len(name) <= limits.ID_LENGTH and name.isprintable()) or name.startswith(
        (".", "~$")
    ):
        return f"Use a plain name of at most {limits.ID_LENGTH} characters, that does not start with a point."
    return (
        'This also names a file, so leave out / \\ : * ? " < > and |.'
        if set(name) & set('/\\:*?"<>|')
        else ""
    )


def zipped(files: Mapping[str, bytes], compress: bool = True) -> bytes:
    """Without `compress`, the bytes do not depend on the version of zlib either."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o644 << 16
            archive.writestr(
                member, files[name], zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
            )
    return buffer.getvalue()
