"""The ways in which an expert's name may have been typed into a study's text."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from elicitation.models import Expert, GroupMember
from riskweb.studies.prose import Rewrite, all_prose

SHORTEST = 2
_TITLES = {"dr", "prof", "professor", "mr", "mrs", "ms", "miss", "sir", "capt", "captain", "jr"}
_LETTERS = re.compile(r"[^\s.,;()\"“”-]+")
# A letter or digit that would make a match part of a longer word. Thai, Chinese and Japanese put no
# space between words, and Korean joins its particles to a name.
_JOINS = r"[^\W_\u0e00-\u0eff\u3000-\ud7af]"


class Spellings(NamedTuple):
    """A `doubtful` one is in the study's text, but may mean someone or something else."""

    sure: list[str]
    doubtful: list[str]


def is_numbered(code: str) -> bool:
    """An imported code may instead be initials, or a surname."""
    return bool(re.fullmatch(r"E\d+", code))


def _is_one_word(spelling: str) -> bool:
    return " " not in spelling and "@" not in spelling


def _pattern(spelling: str) -> str:
    """One word must keep its capital, or Frost would take the frost with them."""
    if _is_one_word(spelling):
        return f"{re.escape(spelling)}|{re.escape(spelling.upper())}"
    words = r"\s+".join(re.escape(word) for word in spelling.split())
    return f"(?i:{words})"


def _whole_words(pattern: str) -> re.Pattern[str]:
    return re.compile(f"(?<!{_JOINS})(?:{pattern})(?!{_JOINS})")


def replacing(spellings: Iterable[str], code: str) -> Rewrite:
    """A function that puts `code` in place of each spelling, or of several in a row."""
    longest_first = sorted(spellings, key=len, reverse=True)
    if not longest_first:
        return str
    any_spelling = "|".join(_pattern(spelling) for spelling in longest_first)
    mention = _whole_words(f"(?:{any_spelling})(?:[ -](?:{any_spelling}))*")
    return lambda text: mention.sub(lambda _: code, text)


def spellings_of(expert: Expert) -> Spellings:
    """Their name, their address, and each word of their name or code that the study uses."""
    in_full = [text for text in (expert.name, expert.email) if not _is_one_word(text)]
    without_them = replacing(in_full, "")
    prose = without_them("\n".join(all_prose(expert.study)))
    other_names = without_them("\n".join(_other_names(expert)))
    found = Spellings(sure=in_full, doubtful=[])
    for word in _words_for(expert):
        as_a_name = _whole_words(_pattern(word))
        is_ordinary = word != word.lower() and _whole_words(re.escape(word.lower())).search(prose)
        if not is_ordinary and not as_a_name.search(other_names):
            found.sure.append(word)
        elif as_a_name.search(prose):
            found.doubtful.append(word)
    return found


def _words_for(expert: Expert) -> list[str]:
    words = []
    for word in _LETTERS.findall(expert.name):
        # Such as "van" or "de".
        is_particle = word.islower() and not expert.name.islower()
        if not is_particle and word.lower() not in _TITLES:
            words.append(word)
    if not is_numbered(expert.code):
        words.append(expert.code)
    return [word for word in dict.fromkeys(words) if len(word) >= SHORTEST]


def _other_names(expert: Expert) -> Iterator[str]:
    """Text that names other people, and the study's places, things and sources."""
    study = expert.study
    yield from (study.title, study.vehicle, study.source, study.purpose)
    for rows in (
        study.experts.exclude(pk=expert.pk).values_list("code", "name"),
        study.memberships.values_list("user__name"),
        study.environments.values_list("code", "name", "brief"),
        study.missions.values_list("code", "vehicle", "note"),
        study.faults.values_list("code", "subsystem", "description"),
        GroupMember.objects.filter(expert__study=study).values_list("group"),
    ):
        for row in rows:
            yield from row
