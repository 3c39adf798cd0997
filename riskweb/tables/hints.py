"""What a user can tell the reader about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hints:
    """The user's answers to what a file leaves ambiguous. Blank means not said.

    encoding: a text encoding, such as "cp1252", for files that are not Unicode.
    decimal:  "." or ",", which settles 1,250 and 1.250.
    dates:    "dmy" or "mdy", which settles 01/02/2024.
    percent:  whether bare numbers in probability columns are percentages.
    unread:   whether to leave out columns that are not read, even if they seem to matter.
    hidden:   "read" or "skip", for a workbook's hidden rows and columns.
    struck:   "read" or "skip", for a workbook's rows that are struck through.
    """

    encoding: str = ""
    decimal: str = ""
    dates: str = ""
    percent: bool = False
    unread: bool = False
    hidden: str = ""
    struck: str = ""
