"""From bytes to text."""

import codecs
import unicodedata

from charset_normalizer import from_bytes

from riskweb.problems import Findings, InputError, Problem, quoted

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Windows-932)",
    "gbk": "Simplified Chinese (Windows-936)",
    "cp949": "Korean (Windows-949)",
    "cp950": "Traditional Chinese (Windows-950)",
    "mac_roman": "Western European (Macintosh)",
    "cp850": "Western European (DOS)",
}
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes, name: str, findings: Findings, encoding: str = "") -> str:
    """Unicode is recognised. Anything else is read in `encoding`, or in the likeliest code page."""
    try:
        text = _as_unicode(data)
        if text is None and encoding:
            text = data.decode(encoding)
        elif text is None:
            _refuse_damaged_utf8(data, name)
            text = _guessed(data, name, findings)
    except (UnicodeError, LookupError):
        message = "Its text cannot be decoded. Name the encoding, or save the file as UTF-8."
        raise InputError([Problem(message, name, doubt="encoding")]) from None
    if "\0" in text:
        raise InputError([Problem("This is not a text file. Save it as CSV or as .xlsx.", name)])
    return normalised(text)


def normalised(text: str) -> str:
    """Text as Riskweb keeps it, from a file or a form, so that it survives an export unchanged."""
    # Joining files leaves byte-order marks inside, and DOS ends a file with Ctrl-Z.
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\x1a", ""))


def _as_unicode(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    start = data[:200]
    # UTF-16 without its mark: every other byte of Latin text is zero.
    if start.count(0) > len(start) / 4:
        zeros_come_second = start[1::2].count(0) > start[::2].count(0)
        return data.decode("utf-16-le" if zeros_come_second else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return None


def _refuse_damaged_utf8(data: bytes, name: str) -> None:
    """A code page would garble every accent in a file that is UTF-8 but for a stray byte."""
    text = data.decode("utf-8", "replace")
    broken_count = text.count("\ufffd")
    non_ascii_count = sum(not char.isascii() for char in text)
    if non_ascii_count > 2 * broken_count:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        message = (
            "The file is UTF-8, but this line holds a byte that is not. Retype that character."
        )
        raise InputError([Problem(message, name, row, doubt="encoding")])


def _guessed(data: bytes, name: str, findings: Findings) -> str:
    """The text in the likeliest code page, with a notice that shows a word to check."""
    code_page = _likeliest_code_page(data)
    text = data.decode(code_page)
    message = (
        f"The file does not name its encoding, so it was read as {CODE_PAGES[code_page]}. "
        f"If {quoted(_first_foreign_word(text))} looks wrong, "
        "name the encoding or save the file as UTF-8."
    )
    findings.notices.append(Problem(message, name, doubt="encoding"))
    return text


def _first_foreign_word(text: str) -> str:
    for word in text.replace(",", " ").split():
        if not word.isascii():
            return word
    return ""


def _likeliest_code_page(data: bytes) -> str:
    # The detector is misled by the figures around the few words that carry evidence.
    words = data[:1_000_000].replace(b",", b" ").replace(b";", b" ").split()
    foreign_words = [word for word in words if not word.isascii()]
    sample = b" ".join(foreign_words[:2000])
    # Latin scripts cannot be told apart by a few accents,
    # so the commonest is taken unless whole words are foreign.
    non_ascii_count = sum(byte > 127 for byte in sample)
    if non_ascii_count < len(sample) / 2 or len(sample) < 8:
        for page in ("cp1252", "cp1250", "mac_roman"):
            if "\ufffd" not in data.decode(page, "replace"):
                return page
    windows_pages = [page for page in CODE_PAGES if page not in ("mac_roman", "cp850")]
    best = from_bytes(sample, cp_isolation=windows_pages).best()
    if best and best.encoding in CODE_PAGES:
        return best.encoding
    return "cp1252"
