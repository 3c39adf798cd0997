"""The study folder: one study as plain files, in a directory or a zip."""

from reports.folder.older import read_frozen
from reports.folder.reader import read_files, read_study, read_zip
from reports.folder.writer import study_files, study_zip, write_study

__all__ = [
    "read_files",
    "read_frozen",
    "read_study",
    "read_zip",
    "study_files",
    "study_zip",
    "write_study",
]
