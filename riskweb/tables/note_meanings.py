"""What a note beside a table may say of its figures.

A note is harmless to chances only if all its words are known to be. So a gap in the words below
costs a question, never a wrong figure.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from riskweb.tables.names import plain_heading
from riskweb.tables.readings import PERCENT
from riskweb.tables.units import UNIT_NAMES, dimension

_LONGEST = 2000
_OF_SURVIVAL = re.compile(
    r"\b(surviv|succe|recover|safe\b|safely|reliab"
    r"|(com(e|es|ing)|gets?|getting|makes?)( \w+){0,2} (back|home)"
    r"|(no|not|never|without)( be| being)? (los[est]|losing)|returns\b|returning|(of|will) return)"
)
_OF_FIGURES = re.compile(r"\b(probabilit|chance|likel|figures|numbers|values|p\()")
_OF_LOSS = re.compile(r"\b(loss|lost|losing)\b")
# A sign after a number, as in "90% ice cover", is no scale, unless that ends the range 0-100.
_IN_PERCENT = re.compile(
    r"(?<!\d)(?<!\d )(%|p(e|o|ou)r ?ci?ent(?!il)|pro[cz]ent)"
    r"|\bpct\b|\b0 ?(-|to) ?100\b|out of 100\b"
)
_IN_THOUSANDTHS = re.compile(r"‰|p(er|ro) ?mille|(per|out of) (1,?000|thousand)")
_MULTIPLIER = re.compile(
    r"\b(hundreds|thousands|tens) of\b|\bin (hundreds|thousands)\b|(?<!\w)[x×] ?10|'000|\b10\^"
)
_OF_LENGTHS = re.compile(r"\b(distances?|lengths?|durations?|units?|figures|values|numbers)\b")
_BEFORE_A_UNIT = re.compile(r"(?:\b(?:in|en|em|i)\s+|\b(?:units?|einheit|unité|unidad)\W+)(\w+)")

# A label with a name, such as "Expert: Ann Lee".
_SIGNATURE = re.compile(
    r"\b(?i:expert\w*|assessor|name|author|respondent|facilitator|by|from|vehicle|project|study)"
    r"\b ?:? ?(?P<name>(?:[^\W\d_][\w.'-]* ?){1,4})(?=$|[,;(])"
)
_HARMLESS_PHRASES = re.compile(
    r"\breturn( this| it)?( form| sheet)? (by|to)\b|\d+ ?% (sea )?ice( cover)?"
    r"|\b0 ?(-|to|and) ?1\b(?![.,]\d)|\b1 ?(-|to) ?5\b|\b(19|20)\d\d\b"
    r"|\b\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\b\d\d?:\d\d\b"
    r"|\b(round|version|page|sheet|table|part|rev) \d+\b|\b\d\d?(st|nd|rd|th)\b"
    r"|\b\d\d? (?=jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"|\b(?!x\d)[a-z]+-?\d+\b|\S+@\S+",
    re.IGNORECASE,
)
_HARMLESS_WORD = re.compile(
    r"an?|the|of|in|on|for|by|to|from|at|and|or|is|are|be|it|its|this|that|these|each|all|if|as"
    r"|my|our|your|s|please|thanks?|you|fill(ed)?|give[ns]?|enter(ed)?|complete[d]?|send|below"
    r"|notes?|title|date[d]?|name|id|code|draft|final|copy|version|updated|exported|created"
    r"|experts?|assessors?|panel|workshop|meeting|study|project|survey|questionnaire|form|sheet"
    r"|table|round|elicit(ation|ed)|judge?ments?|assessments?|estimates?|answers?|responses?"
    r"|results?|data|risks?|faults?|failures?|incidents?|log|missions?|campaign|cruise|trials?"
    r"|environments?|vehicle|auv|uuv|glider|robot|description|confidence|reasons?|comments?"
    r"|p|probabilit(y|ies)|chances?|likelihood|figures|numbers|values|loss|lost|losing"
    r"|any|other|leads?|causes?|will|would|invented|example|confidential|internal"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?|spring|summer|autumn|winter"
)


@dataclass(frozen=True)
class OfChances:
    """What a note suggests. `is_plain` says that it hardly leaves a doubt of survival."""

    scale: float = 1
    survival: bool = False
    is_plain: bool = False
    unknown: tuple[str, ...] = ()


def words_in(names: Iterable[str]) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", " ".join(names).casefold()))


def of_chances(note: str, known: Collection[str] = ()) -> OfChances:
    """`known` are the words in the names of the study's own things."""
    text = note[:_LONGEST].casefold()
    survival = bool(_OF_SURVIVAL.search(text))
    speaks_of_loss = _OF_LOSS.search(_OF_SURVIVAL.sub(" ", text))
    is_plain = survival and bool(_OF_FIGURES.search(text)) and not speaks_of_loss

    rest = _SIGNATURE.sub(_without_name, _HARMLESS_PHRASES.sub(" ", note[:_LONGEST])).casefold()
    unknown = ["…"] if len(note) > _LONGEST else []
    for word in re.findall(r"[^\W_]+", rest):
        is_a_name = word in known and not word.isdigit()
        if not (is_a_name or _HARMLESS_WORD.fullmatch(word)):
            unknown.append(word)
    return OfChances(scale_named(note), survival, is_plain, tuple(unknown))


def scale_named(note: str) -> float:
    """What the note suggests that bare chances be multiplied by."""
    text = plain_heading(note) if "⁻" in note else note[:_LONGEST].casefold()
    power = re.search(r"(?:10\^|\b1e)\(?-([1-9])\b", text)
    if power and re.search(r"[x×*]|units? of|\btimes\b", text[: power.start()][-9:]):
        return float(f"1e-{power[1]}")
    if _IN_THOUSANDTHS.search(text):
        return 0.001
    return PERCENT if _IN_PERCENT.search(text) else 1


def signed_by(note: str) -> str:
    """The name in a note such as "Expert: Ann Lee", or blank."""
    found = _SIGNATURE.search(note[:_LONGEST])
    return found["name"].strip() if found and found["name"].istitle() else ""


def _without_name(signature: re.Match[str]) -> str:
    return " " if signature["name"].istitle() else signature[0]


def unit_named(note: str, study_unit: str) -> str:
    """A unit like the study's that the note gives to figures. In "lost at 30 m" it gives none."""
    text = note[:_LONGEST].casefold()
    names = sorted(UNIT_NAMES, key=len, reverse=True)
    for found in re.finditer(rf"(?<![\w'’/])({'|'.join(names)})(?![\w/])", text):
        before = text[: found.start()].rstrip()
        is_given = _OF_LENGTHS.search(before) or re.search(r"(\bin|\ben|[(\[:=])$", before)
        is_a_measure = before[-1:].isdigit()
        is_alike = dimension(found[0]) == dimension(study_unit)
        if is_alike and not is_a_measure and (is_given or not before):
            return found[0]
    return ""


def has_multiplier(note: str) -> bool:
    return bool(_MULTIPLIER.search(note[:_LONGEST].casefold()))


def speaks_of_lengths(note: str) -> bool:
    return bool(_OF_LENGTHS.search(note[:_LONGEST].casefold()))


def may_name_a_unit(note: str) -> bool:
    """Whether an unknown word stands where a unit would, or the note is in another script."""
    text = note[:_LONGEST].casefold()
    if any(letter.isalpha() and letter > "\u024f" for letter in text):
        return True
    words = _BEFORE_A_UNIT.findall(text) + re.findall(r"[(\[]([^\W\d]+)[)\]]", text)
    return any(word not in UNIT_NAMES and of_chances(word).unknown for word in words)
