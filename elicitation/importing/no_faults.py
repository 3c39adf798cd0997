"""What people write where a fault would go, when there was none."""

import re

_TROUBLE = (
    r"(faults?|issues?|problems?|incidents?|anomal(y|ies)|errors?|failures?|defects?|snags?"
    r"|troubles?|remarks?|comments?|concerns?|dramas?)"
)
_TROUBLES = rf"{_TROUBLE}(( or| nor| and)? {_TROUBLE})*"
_SEEN = (
    r"( (was|were))?( (found|seen|noted|observed|reported|recorded|logged|detected|encountered"
    r"|occurred|raised|happened|to report|to note|of note|at all|whatsoever))*"
)
_RUN = r"(mission|dive|run|deployment|trip|survey|sortie|flight|trial|operations?)"
_WHEN = rf"( ((on|during|in|for) )?(this |the )?{_RUN}| today| this time)?"
_WELL = r"(ok|okay|good|fine|well|clean|clear|normal|nominal|uneventful|routine|success(ful)?)"
# What stands in a cell that has no value, such as R's NA.
_PLACEHOLDER = re.compile(r"[-–—_./\s]*|#?n[./]? ?a\.?|nan|null|<na>|not applicable|\(?blank\)?")
# Each must fit a whole clause, so "No GPS fix" and "No issues until the leak" fit none.
_ALL_WELL = re.compile(
    rf"((there (was|were) )?(no|nil|zero|0|without)( new| known)? {_TROUBLES}"
    rf"|none|nil|nothing (wrong|unusual|abnormal|went wrong)){_SEEN}{_WHEN}"
    # Not "nothing recorded", which may be said of a sensor.
    rf"|nothing( to report| to note| of note| noted| reported)?{_WHEN}"
    rf"|((all( systems)?|everything|{_RUN}|vehicle)( was| were| went)? )?{_WELL}( {_RUN})?"
    rf"|({_RUN} )?(completed?( successfully| normally)?|((completed|went) )?as planned)"
    rf"( (with no|without) {_TROUBLES})?"
    rf"|{_TROUBLE} free( {_RUN})?|ntr|n a"
)
_PERHAPS = re.compile(
    rf"\b(no|nil|zero|without)(?! further| more)( \w+)? {_TROUBLE}\b(?! code| message| flag)"
    rf"|^(nothing|none|nil)\b|\bnothing (to report|of note)|^all {_WELL}\b"
    r"|^(no|n|0|false|nff|nf|nr|tb[acd]|unknown|not recorded|no data|see (above|below|notes?)"
    r"|ditto|same|as above|keine?|aucune?|ras|nada|ninguno|ingen|geen)$"
)
_LONGEST_WORD = 14
_LONGEST_UNSPACED = 5
# How "no faults" begins in other languages.
_DENIAL = re.compile(
    r"(kein\w*|ohne|nichts|alles|aucune?|rien|sans|pas de|sin|ning[uú]n\w*|nada|todo|sem|nenhum\w*"
    r"|nessun\w*|niente|nulla|tutto|geen|ingen|inga|intet|ei|brak|bez|нет|без)( \w+){0,2}"
)
# A word that names a harm or a part tells of a fault, however short it is.
_HARM = re.compile(
    r"leak|flood|fail|fault|stall|stuck|jam|crash|abort|error|dead|lost|broke|fire|short|drop"
    r"|reset|reboot|time|foul|colli|ground|over|drift|corro"
    r"|pump|thrust|motor|prop|rudder|batter|compass|sonar|sensor|modem|gps|dvl|ctd|comms|power"
)
_BETWEEN_CLAUSES = re.compile(r"[,;:.!()]| [-–—] ")


def is_placeholder(text: str) -> bool:
    """Whether it only marks an empty cell."""
    return bool(_PLACEHOLDER.fullmatch(text.casefold()))


def says_no_fault(text: str) -> bool:
    """Whether it is empty, or every word of it says that nothing went wrong."""
    if is_placeholder(text):
        return True
    clauses = _clauses(text)
    return bool(clauses) and all(_ALL_WELL.fullmatch(clause) for clause in clauses)


def may_say_no_fault(text: str) -> bool:
    """Whether it could be read either way, as "No major issues" or "?" can."""
    if not any(char.isalnum() for char in text):
        return True
    clauses = _clauses(text)
    if _ALL_WELL.fullmatch(clauses[0]) or _PERHAPS.search(" ".join(clauses)):
        return True
    bare = unpunctuated(text)
    return bool(_ALL_WELL.fullmatch(bare) or _PERHAPS.fullmatch(bare) or _DENIAL.fullmatch(bare))


def is_terse(text: str) -> bool:
    """Whether it is one word that names no harm, as "none" is in any language."""
    bare = unpunctuated(text)
    is_unspaced_script = bare == bare.upper()
    longest = _LONGEST_UNSPACED if is_unspaced_script else _LONGEST_WORD
    return 0 < len(bare) <= longest and " " not in bare and not _HARM.search(bare)


def unpunctuated(text: str) -> str:
    """The same for "R.A.S." and "ras". Text that is all punctuation keeps it."""
    words = re.sub(r"[^\w\s]", "", text.casefold()).split()
    return " ".join(words) or text.strip()


def _clauses(text: str) -> list[str]:
    clauses = []
    for part in _BETWEEN_CLAUSES.split(text.casefold()):
        words = re.sub(r"[-–—_/]", " ", part).split()
        if words:
            clauses.append(" ".join(words))
    return clauses
