"""What a log's column could be, judged by its cells, since a heading may be in any language."""

import re
from collections import Counter
from collections.abc import Sequence

from elicitation.files.outcomes import outcome_in
from elicitation.importing.no_faults import is_placeholder, may_say_no_fault, says_no_fault
from riskweb.tables.references import folded

_TROUBLE = re.compile(
    r"\b(fault|issue|problem|incident|anomal|failure|defect|snag|trouble|malfunction|wrong)"
)
_ONLY_TROUBLE = re.compile(
    r"((fault|issue|problem|incident|failure|defect|malfunction)s?|anomal(y|ies))"
    r"( (found|seen|noted|observed|reported|encountered|description))?"
)
# With these, a heading tells something about a fault, and not the fault itself.
_ABOUT_TROUBLE = re.compile(
    r"\b(id|no|ref|code|count|type|class|category|severity|priority|status|cause|date|time|by"
    r"|owner|location|(sub)?system|fix(ed)?|action|resolution|free)\b"
)
_CIRCUMSTANCE = re.compile(
    r"\b(operator|pilot|engineer|technician|scientist|crew|team|by|pi|name|ship|vessel|boat"
    r"|platform|glider|cruise|project|campaign|client|customer|site|area|location|region|place"
    r"|port|station|position|lat(itude)?|lon(g|gitude)?|depth|altitude|speed|battery|weather"
    r"|sea|wind|payload|sensors?|purpose|objective|task|type|version|firmware|severity|priority"
    r"|category|environment)\b"
)
_YES = {"yes", "y", "true", "1", "ja", "j", "oui", "si", "sí", "sì", "sim", "tak", "да", "有", "是"}
_NO = {"no", "n", "false", "0", "nein", "nee", "nei", "nej", "non", "não", "nie", "нет", "無", "否"}
_INITIALS_OR_FIGURES = re.compile(r"[A-Z. /]{2,4}|.*\d.*")
_MOST_ENDINGS = 4
_MOST_WORDS_OF_AN_ENDING = 3


def names_trouble(heading: str) -> bool:
    words = _spaced(heading)
    return bool(_TROUBLE.search(words)) and not _ABOUT_TROUBLE.search(words)


def only_names_trouble(heading: str) -> bool:
    """As "Problems" and "Faults found" do, and "Problems expected" does not."""
    return bool(_ONLY_TROUBLE.fullmatch(" ".join(re.findall(r"[^\W_]+", heading.casefold()))))


def names_a_circumstance(heading: str) -> bool:
    """Whether it says who, where or with what, on which no figure depends."""
    return bool(_CIRCUMSTANCE.search(_spaced(heading)))


def stem(heading: str) -> str:
    """The same for "Fault 1" and "Fault #2"."""
    return re.sub(r"[\W\d_]", "", heading.casefold())


def _spaced(heading: str) -> str:
    return heading.casefold().replace("_", " ")


def says_yes(cell: str) -> bool:
    return folded(cell) in _YES


def says_no(cell: str) -> bool:
    return folded(cell) in _NO


def are_marks(cells: Sequence[str]) -> bool:
    """Whether each is a yes, a no, or a single sign such as a tick."""
    filled = {cell for cell in cells if not is_placeholder(cell)}
    return bool(filled) and all(map(_is_a_mark, filled))


def _is_a_mark(cell: str) -> bool:
    is_a_sign = len(cell.rstrip("\ufe0f")) == 1 and not cell.isdigit()
    return is_a_sign or says_yes(cell) or says_no(cell)


def wordy(cells: Sequence[str]) -> list[str]:
    """Those that have more letters than digits, and do not say that all was well."""
    found = []
    for cell in dict.fromkeys(cells):
        has_words = sum(map(str.isalpha, cell)) > max(1, sum(map(str.isdigit, cell)))
        if has_words and not _is_a_mark(cell) and not says_no_fault(cell):
            found.append(cell)
    return found


def looks_like_words(cell: str) -> bool:
    """Rather than like an id."""
    return " " in cell or (cell.isalpha() and len(cell) > 3)


def mostly_words(cells: Sequence[str]) -> bool:
    """Whether a column of faults holds their descriptions, and not their ids."""
    faults = [cell for cell in cells if not says_no_fault(cell)]
    return sum(map(looks_like_words, faults)) > len(faults) / 2


def could_be_faults(cells: Sequence[str]) -> bool:
    """Whether a whole column has prose, or words on some rows and nothing to tell on others."""
    words = wordy(cells)
    if any(map(_is_prose, words)):
        return True
    has_quiet_rows = any(says_no_fault(cell) or may_say_no_fault(cell) for cell in set(cells))
    return has_quiet_rows and not all(map(_INITIALS_OR_FIGURES.fullmatch, words))


def _is_prose(cell: str) -> bool:
    """Names have a capital to each word. Some scripts have neither capitals nor spaces."""
    _, *later_words = cell.split()
    if any(word.islower() for word in later_words) or (later_words and cell.isupper()):
        return True
    return cell.lower() == cell.upper()


def could_be_endings(cells: Sequence[str], eventful: Sequence[bool]) -> bool:
    """Whether a whole column has a few values, and mostly one.

    `eventful` marks the rows on which a vehicle could have been lost.
    """
    counts = Counter("" if is_placeholder(cell) else cell for cell in cells)
    if not 1 < len(counts) <= _MOST_ENDINGS:
        return False
    if are_marks(cells) and len(counts.keys() - {""}) <= 2:
        return True
    usual, usual_count = counts.most_common(1)[0]
    if usual_count <= len(cells) / 2:
        return False
    for value in counts.keys() - {usual, ""}:
        is_plain = outcome_in(value) or len(value.split()) > _MOST_WORDS_OF_AN_ENDING
        is_a_code = _INITIALS_OR_FIGURES.fullmatch(value) and not outcome_in(usual)
        own = [mark for cell, mark in zip(cells, eventful, strict=True) if cell == value]
        if all(own) and not is_plain and not is_a_code:
            return True
    return False
