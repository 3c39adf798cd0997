"""What to ask about a column whose meaning is in doubt, with the likeliest answers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from riskweb.problems import quoted
from riskweb.tables.candidates import is_foreign
from riskweb.tables.columns import BEST_RATING, CHANCE, LENGTH, RATING, Column, Spelling
from riskweb.tables.headers import unit_in
from riskweb.tables.names import plain_heading
from riskweb.tables.oddities import only_rises
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading
from riskweb.tables.remarks import Account, account_for
from riskweb.tables.units import MILES, convertible, dimension, same_unit, units_for
from riskweb.tables.vocabulary import MAY_ADD_UP
from riskweb.wording import spoken

# Fewer lengths than this rise by chance too often.
_RISING_UNDER_TOTAL = 3


@dataclass(frozen=True)
class Question:
    """`answers` go by their labels, with the likeliest first.

    One that `turns` asks which way the figures run. Any other asks what they are measured in.
    """

    message: str
    answers: dict[str, Reading]
    turns: bool = False


def as_one(asked: Iterable[Question | None]) -> Question | None:
    """The first of each sort, together, since one answer settles all of a column's reading."""
    firsts: dict[bool, Question] = {}
    for question in asked:
        if question:
            firsts.setdefault(question.turns, question)
    if len(firsts) < 2:
        return next(iter(firsts.values()), None)
    turning = firsts[True]
    measuring = firsts[False]
    answers = {}
    for measure_label, measure in measuring.answers.items():
        if measure.opposite:
            continue
        for turn_label, turn in turning.answers.items():
            label = ". ".join(dict.fromkeys([measure_label, turn_label]))
            answers[label] = replace(measure, opposite=turn.opposite, cumulative=turn.cumulative)
    return Question(f"{turning.message} {measuring.message}", answers)


def about_direction(
    heading: str, cells: Sequence[str], column: Column, unit: str
) -> Question | None:
    """None unless the heading's words may make the figures a running total, or an opposite."""
    account = account_for(heading, column, unit)
    reading = account.reading
    if reading.cumulative:
        return _running_total(
            f"{quoted(account.turning[0])} marks a running total", reading, column
        )
    if reading.opposite:
        return _opposite(quoted(", ".join(account.turning)), reading, column)
    if column.kind == LENGTH and account.remarks & MAY_ADD_UP:
        # They rise in any unit, even one that is still in doubt.
        lengths = _lengths(cells, column, reading, reading.unit or unit)
        if only_rises(lengths or _lengths(cells, column, reading, unit), _RISING_UNDER_TOTAL):
            return _running_total("These only rise, and may be a running total", reading, column)
    return None


def about_measure(heading: str, column: Column, unit: str) -> Question | None:
    """None if every word is understood, and any unit can be turned into the study's."""
    account = account_for(heading, column, unit)
    reading = account.reading
    if account.unknown:
        words = quoted(" ".join(account.unknown))
        message = f"Riskweb cannot tell what {words} means for this column. {_remedy(column, unit)}"
        return Question(message, _likeliest_first(reading, column, unit))
    if column.kind != LENGTH:
        return None
    if is_foreign(plain_heading(heading), account, unit):
        return _other_unit(column, unit)
    if reading.unit and not convertible(reading.unit, unit):
        if reading.unit in MILES and convertible("mi", unit):
            return _which_miles(reading, column)
        return _other_unit(column, unit)
    return None


def about_titles(
    titles: Iterable[str], account: Account, column: Column, unit: str
) -> Question | None:
    """A line above the header may say what the heading does not, as "Distances in yards" does."""
    for title in titles:
        text = plain_heading(title)
        if column.kind == LENGTH and not account.reading.unit:
            said = re.search(r"\b(distances?|lengths?|durations?|units?)\b[^.;,]*", text)
            named = unit_in(said[0]) if said else ""
            if named and dimension(named) == dimension(unit) and not same_unit(named, unit):
                message = (
                    f"The heading names no unit, but a line above says {quoted(title)}. "
                    f'Put the unit in the heading, as in "{column.name} ({named})".'
                )
                return Question(message, _usual_answers(column, unit, first=named))
        elif column.kind == CHANCE and column.opposites and not account.remarks:
            of_opposite = (
                rf"\b(probabilit\w+|chances?|likelihood|p)\b[^.;,]*\b({column.opposites})\b"
            )
            of_survival = rf"\b({column.opposites}) (probabilit|chance)"
            if re.search(of_opposite, text) or re.search(of_survival, text):
                question = _opposite(f"The line above, {quoted(title)},", account.reading, column)
                return replace(question, message=f"{question.message} Delete that line too.")
    return None


def about_unit_column(heading: str, column: Column, unit: str) -> Question:
    other = f"The column {quoted(heading)}" if heading else "The next column"
    example = f"12 {unit}" if column.kind == LENGTH else "0.3%"
    message = (
        f"{other} seems to give the unit or scale of these figures. "
        f"Write each figure with its unit, as in {example}, and delete that column. "
        "If it is about something else, name that in its heading."
    )
    return Question(message, _usual_answers(column, unit))


def _lengths(cells: Sequence[str], column: Column, reading: Reading, unit: str) -> list[float]:
    """Those that can be read."""
    spelling = Spelling(unit=unit, reading=reading)
    lengths = []
    for cell in cells:
        try:
            lengths.append(column.read(cell, spelling))
        except ValueError:
            continue
    return lengths


def _running_total(reason: str, reading: Reading, column: Column) -> Question:
    message = (
        f"{reason}. Give each row's own length, and head the column {_plain(column, reading)}."
    )
    answers = {
        "A running total: take each less the one above": replace(reading, cumulative=True),
        "Each row's own length": replace(reading, cumulative=False),
    }
    return Question(message, answers, turns=True)


def _opposite(words: str, reading: Reading, column: Column) -> Question:
    if column.kind == RATING:
        remedy = f"Write 1 for the lowest and {BEST_RATING} for the highest"
        turned = "1 is the highest: turn them round"
    else:
        remedy = "If so, write 100% less each figure"
        turned = "The opposite chance: take each from 100%"
    message = (
        f"{words} suggests that these figures run the opposite way to Riskweb's. "
        f"{remedy}, and head the column {_plain(column, reading)}."
    )
    answers = {
        turned: replace(reading, opposite=True),
        "As written": replace(reading, opposite=False),
    }
    return Question(message, answers, turns=True)


def _which_miles(reading: Reading, column: Column) -> Question:
    message = (
        "Are these nautical or statute miles? "
        f'Head the column "{column.name} (nmi)" or "{column.name} (mi)".'
    )
    answers = {
        "Nautical miles": replace(reading, unit="nmi"),
        "Statute miles": replace(reading, unit="mi"),
    }
    return Question(message, answers)


def _other_unit(column: Column, unit: str) -> Question:
    message = (
        f"The study's unit is {unit}, and this cannot be turned into it. "
        f'Convert the column and head it "{column.name} ({unit})", or change the study\'s unit.'
    )
    return Question(message, _usual_answers(column, unit))


def _plain(column: Column, reading: Reading) -> str:
    """A heading that would be read without a question, in quotes."""
    if reading.scale == PERCENT:
        return quoted(f"{column.name} (%)")
    if reading.unit and reading.scale == 1 and not reading.clock:
        return quoted(f"{column.name} ({reading.unit})")
    return quoted(column.name)


def _remedy(column: Column, unit: str) -> str:
    name = column.name
    if column.kind == LENGTH:
        return f'Convert the column if it is not a length in {unit}, and head it "{name} ({unit})".'
    if column.kind == CHANCE:
        return f'If it changes nothing, head the column "{name}", or "{name} (%)" for percentages.'
    if column.kind == RATING:
        return f'Give ratings from 1, the lowest, to {BEST_RATING}, and head the column "{name}".'
    return f'If it changes nothing, head the column "{name}". Otherwise convert the column first.'


def _likeliest_first(reading: Reading, column: Column, unit: str) -> dict[str, Reading]:
    """The usual answers, after what the words that were understood say."""
    understood = replace(reading, opposite=False, cumulative=False)
    answers = {}
    if understood != AS_WRITTEN and convertible(understood.unit or unit, unit):
        answers[spoken(str(understood))] = understood
    for label, usual in _usual_answers(column, unit).items():
        if usual.opposite:
            answers[label] = replace(understood, opposite=True)
        elif usual not in answers.values():
            answers.setdefault(label, usual)
    return answers


def _usual_answers(column: Column, unit: str, first: str = "") -> dict[str, Reading]:
    if column.kind == LENGTH:
        names = sorted(units_for(unit), key=lambda name: not same_unit(name, first))
        return {f"In {name}": Reading(unit=name) for name in names}
    answers = {"As written": AS_WRITTEN}
    if column.kind == CHANCE:
        answers["In percent"] = Reading(scale=PERCENT)
        answers["The opposite chance: take each from 100%"] = Reading(opposite=True)
    elif column.kind == RATING:
        answers["1 is the highest: turn them round"] = Reading(opposite=True)
    return answers
