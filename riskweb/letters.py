"""What is said about letters that no font on this machine has."""

import unicodedata

from riskweb.wording import listed

_MOST_NAMED = 8


def missing_letters_warning(letters: str) -> str:
    """Blank if there are none."""
    if not letters:
        return ""
    names = listed(map(_named, letters), most=_MOST_NAMED)
    return (
        f"The computer that runs Riskweb has no font for {names}. "
        "A PDF shows a box for each such letter, and is then not PDF/A, the format for archives. "
        "Reword the text, or install a font that has the letters and print again. "
        "On Debian or Ubuntu: sudo apt-get install fonts-noto-core fonts-noto-cjk."
    )


def _named(letter: str) -> str:
    """With its number, since the reader may see a box here too."""
    number = f"U+{ord(letter):04X}"
    if not letter.isprintable():
        return number
    if unicodedata.category(letter).startswith("M"):
        # A mark needs something to sit on.
        return f"\N{NO-BREAK SPACE}{letter} ({number})"
    # The unseen mark keeps a right-to-left letter from turning the list around.
    if unicodedata.bidirectional(letter) in ("R", "AL"):
        letter += "\N{LEFT-TO-RIGHT MARK}"
    return f"{letter} ({number})"
