"""Rows that sum up the missions, and would each pass for one more that had no fault.

The arithmetic decides. A label only says how sure that makes it.
"""

import re
import statistics
from collections import Counter
from collections.abc import Callable
from math import isclose

from elicitation.inputs import LOST
from riskweb.problems import Problem
from riskweb.tables.cells import Unreadable
from riskweb.tables.reader import Row

_WHAT_OF = (
    r"grand|sub|running|overall|season|cruise|year|annual|fleet|campaign|log|all|missions?|dives?"
    r"|distance|length|duration|time|km|nmi?|miles|hours|hrs|h|days|faults|loss"
)
_ONLY_A_LABEL = re.compile(
    rf"(({_WHAT_OF}) )?(sub-?)?totals?( ({_WHAT_OF}))?:?|(sum|average|mean):?"
)
_SAYS_SUM = re.compile(r"\b((sub-?)?total[set]?|tot|sum|summe|somme|suma|gesamt|totaal|σ)\b|∑")  # noqa: RUF001
_STATISTICS: dict[str, Callable[[list[float]], float]] = {
    "mean|average|avg": statistics.fmean,
    "median": statistics.median,
    "max|maximum|longest": max,
    "min|minimum|shortest": min,
    "count": len,
}
_STATISTIC = re.compile(rf"\b({'|'.join(_STATISTICS)})\b")
# A total is often rounded, or added up from unrounded figures.
_ROUNDING = 0.005
# One that has not been brought up to date is further out.
_STALE = 0.25
# With fewer than this, a mission often equals the sum of the others by chance.
_FEWEST_SUMMED = 3
_FIRST_HEADER = {"mission", "distance", "date", "note"}


def is_total(mission: str) -> bool:
    """Whether what stands for a mission's id is no more than a label such as "Grand total"."""
    return bool(_ONLY_A_LABEL.fullmatch(mission.lower()))


def without_totals(rows: list[Row]) -> list[Row]:
    """The rows less those that surely sum up others. Those that may do so are refused."""
    for row in rows:
        if _is_an_uncalculated_total(row):
            _leave_out_unread(row)
    rows = [row for row in rows if not row.is_summary]
    sums = _Sums(rows)
    for place, row in enumerate(rows):
        label = _label(row)
        if _sounds_like_a_summary(label):
            _judge_labelled(row, label, sums, place)
        elif row["distance"]:
            _judge_unlabelled(row, sums, place)
    return [row for row in rows if not row.is_summary]


def _is_an_uncalculated_total(row: Row) -> bool:
    """Its formula says what the arithmetic would have."""
    cell = row.cells.get("distance", "")
    is_a_sum = isinstance(cell, Unreadable) and cell.upper().startswith(("=SUM(", "=SUBTOTAL("))
    return is_a_sum and is_total(_label(row)) and not _has_its_own_story(row)


def _leave_out_unread(row: Row) -> None:
    """What could not be read in it no longer matters."""
    problems = row.findings.problems
    problems[:] = [each for each in problems if (each.file, each.row) != (row.file, row.number)]
    _leave_out(row)


def _label(row: Row) -> str:
    """In a log of faults it may stand in another column, beside an empty mission cell."""
    label = row.text("mission") or row.text("fault") or row.text("description")
    if row["mission"] or is_total(label):
        return label.lower().replace("_", " ")
    return ""


class _Block:
    """Neighbouring missions. A log of faults repeats a mission's length, so it has two sums."""

    def __init__(self) -> None:
        self.lengths: dict[str, float] = {}
        self.by_mission = 0.0
        self.by_row = 0.0

    def add(self, row: Row) -> None:
        self.by_row += row["distance"]
        if row["mission"] not in self.lengths:
            self.lengths[row["mission"]] = row["distance"]
            self.by_mission += row["distance"]

    def sums(self) -> list[tuple[float, int]]:
        """Each with the number of missions in it."""
        return [(self.by_mission, len(self.lengths)), (self.by_row, len(self.lengths))]


class _Sums:
    """What a row could be the sum of: the missions just above it, those just below, or all."""

    def __init__(self, rows: list[Row]) -> None:
        self.whole = _Block()
        self._beside: list[list[tuple[float, int]]] = [[] for _ in rows]
        places = range(len(rows))
        self._sweep(rows, places)
        self._sweep(rows, places[::-1])
        for row in rows:
            if _is_plainly_a_mission(row):
                self.whole.add(row)
        self._shapes = Counter(map(_shape, self.whole.lengths))
        self.lack_a_length = any(not row.ok and row["distance"] is None for row in rows)
        self.have_a_pattern = any(map(self.is_named_like_the_rest, self.whole.lengths))
        # The first release wrote no outcomes, and its exports and reports must go on opening.
        has_its_header = bool(rows) and set(rows[0].headings.values()) == _FIRST_HEADER
        self.may_be_an_export = has_its_header and not any(row["date"] for row in rows)

    def _sweep(self, rows: list[Row], places: range) -> None:
        block = _Block()
        since_the_end = _Block()
        for place in places:
            row = rows[place]
            self._beside[place] += block.sums() + since_the_end.sums()
            if _is_plainly_a_mission(row):
                block.add(row)
                since_the_end.add(row)
            elif row["distance"]:
                block = _Block()

    def summed(self, row: Row, place: int, tolerance: float = _ROUNDING) -> int:
        """The most missions whose lengths add up to this row's, or 0."""
        length = row["distance"]
        candidates = self._beside[place] + self.whole.sums()
        if _is_plainly_a_mission(row):
            others = [(total - length, count - 1) for total, count in self.whole.sums()]
            candidates = self._beside[place] + others
        counts = [count for total, count in candidates if _agree(length, total, tolerance)]
        return max(counts, default=0)

    def is_named_like_the_rest(self, mission: str) -> bool:
        return self._shapes[_shape(mission)] > len(self.whole.lengths) / 2


def _sounds_like_a_summary(label: str) -> bool:
    return bool(_SAYS_SUM.search(label) or _is_name_of_a_statistic(label))


def _is_name_of_a_statistic(label: str) -> bool:
    # "Max depth trial" may well be the longest mission.
    return bool(_STATISTIC.search(label)) and _says_no_more_than(_STATISTIC, label)


def _says_no_more_than(words: re.Pattern[str], label: str) -> bool:
    """Apart from what is summed up, as in "Total (6 dives)"."""
    return not re.sub(rf"{words.pattern}|\b({_WHAT_OF}|of|for|per|\d+)\b|\W", "", label)


def _is_plainly_a_mission(row: Row) -> bool:
    return bool(row["mission"] and row["distance"]) and not _sounds_like_a_summary(_label(row))


def _shape(mission: str) -> str:
    """The same for M9 and M10, and different for 2024 or "All dives"."""
    without_years = re.sub(r"\d{4,}", "Y", mission.lower())
    return re.sub(r"\d+", "0", without_years)


def _agree(shown: float, exact: float, tolerance: float = _ROUNDING) -> bool:
    return isclose(shown, exact, rel_tol=tolerance) or shown in (round(exact), round(exact, 1))


def _has_its_own_story(row: Row) -> bool:
    """Totals have no date and no outcome. Every mission that Riskweb writes has an outcome."""
    return bool(row["date"] or row["outcome"])


def _judge_labelled(row: Row, label: str, sums: _Sums, place: int) -> None:
    is_bare = is_total(label)
    if row["distance"] is None:
        # One that could not be read has been refused already.
        if is_bare and not row.cells.get("distance"):
            _leave_out(row)
        return
    says_sum = bool(_SAYS_SUM.search(label))
    may_be_a_summary = is_bare or not _has_its_own_story(row)
    is_a_sum = says_sum and sums.summed(row, place) >= (1 if is_bare else 2)
    if is_a_sum or (may_be_a_summary and _is_a_statistic(row, label, sums)):
        _leave_out(row)
    elif sums.lack_a_length:
        # The file is refused already, and may add up once that cell is mended.
        return
    elif is_bare or (says_sum and may_be_a_summary and _is_a_stale_sum(row, sums, place)):
        row.refuse(
            "mission",
            "This looks like a row of totals, but the missions do not add up to it. "
            "Delete the row. Or is it a mission? Give it another id.",
        )


def _is_a_statistic(row: Row, label: str, sums: _Sums) -> bool:
    lengths = list(sums.whole.lengths.values())
    if len(lengths) < 2 or not _is_name_of_a_statistic(label):
        return False
    for pattern, statistic in _STATISTICS.items():
        if re.search(rf"\b({pattern})\b", label) and _agree(row["distance"], statistic(lengths)):
            return True
    return False


def _is_a_stale_sum(row: Row, sums: _Sums, place: int) -> bool:
    """Whether it is longer than any mission, and near a sum or else only says what is summed."""
    if row["distance"] <= max(sums.whole.lengths.values(), default=0):
        return False
    is_near = sums.summed(row, place, tolerance=_STALE) >= _FEWEST_SUMMED
    return is_near or _says_no_more_than(_SAYS_SUM, _label(row))


def _judge_unlabelled(row: Row, sums: _Sums, place: int) -> None:
    count = sums.summed(row, place)
    if count < 2:
        return
    if not row["mission"]:
        if row.ok and not (row["fault"] or row["description"] or _has_its_own_story(row)):
            _leave_out(row)
        return
    is_odd = not sums.is_named_like_the_rest(row["mission"])
    is_sum_of_all = count == len(sums.whole.lengths) - 1
    finding = f"Its length is the sum of {count:,} other missions'"
    # Among missions that all have names of their own, a sum of only some is likely to be chance.
    stands_out = is_odd and count >= _FEWEST_SUMMED and (is_sum_of_all or sums.have_a_pattern)
    if stands_out and not _has_its_own_story(row) and not sums.may_be_an_export:
        row.refuse(
            "mission",
            f"{finding}. If it is a row of totals, delete it. "
            'If it is a mission, write how it ended in a column "outcome".',
        )
    elif is_sum_of_all and (is_odd or count > _FEWEST_SUMMED):
        message = f"{finding}. It was read as a mission. Delete it if it is a row of totals."
        row.findings.notices.append(Problem(message, row.file, row.number, found=row["mission"]))


def _leave_out(row: Row) -> None:
    if row["outcome"] == LOST:
        message = "This would be left out as a row of totals, loss and all. Give it another id."
        row.refuse("mission", message)
        return
    row.is_summary = True
    may_be_real = _has_its_own_story(row) and not is_total(_label(row))
    notice = Problem(
        "This is a total, not a mission, and was left out.",
        file=row.file,
        row=row.number,
        found=row.text("mission"),
        left_out=may_be_real,
    )
    row.findings.notices.append(notice)
