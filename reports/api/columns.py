"""Saying through the API what an upload's columns are, and hearing what they were taken for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rest_framework import serializers

from elicitation.importing.choices import Part
from elicitation.importing.column_choices import (
    SHARED,
    SKIP,
    YES,
    Aspects,
    Meaning,
    as_fields,
    aspects_of,
)
from elicitation.importing.column_questions import ColumnQuestion
from elicitation.importing.log_rows import FAULTY
from elicitation.importing.say_back import ColumnLine, SheetLines
from elicitation.importing.wide_headings import COMPANIONS, FIGURE
from riskweb.api.bodies import Body, Number
from riskweb.problems import InputError, Problem, quoted, suggestion
from riskweb.tables.columns import CHANCE, LENGTH, RATING, Column
from riskweb.tables.readings import AS_WRITTEN
from riskweb.tables.references import folded
from riskweb.tables.remarks import Account, account_for
from riskweb.wording import listed

# What can be said of the figures of each kind of column.
_APPLY_TO = {
    LENGTH: {"unit", "scale", "cumulative", "clock"},
    CHANCE: {"scale", "opposite"},
    RATING: {"opposite"},
}
_OF_FIGURES = {"unit", "scale", "cumulative", "clock", "opposite", "as_written"}


class ColumnChoice(Body):
    sheet = serializers.CharField(required=False, help_text="Its name. Without it, every sheet.")
    heading = serializers.CharField(required=False)
    number = serializers.IntegerField(
        required=False, min_value=1, help_text="Its place from 1, in place of `heading`."
    )
    means = serializers.CharField(
        required=False,
        help_text="A column's name, `skip`, or in a wide sheet as `probability:environment:ice`.",
    )
    unit = serializers.CharField(required=False)
    scale = Number(required=False)
    opposite = serializers.BooleanField(required=False)
    cumulative = serializers.BooleanField(required=False)
    clock = serializers.BooleanField(required=False)
    as_written = serializers.BooleanField(
        required=False, help_text="Take no unit, scale or direction from the heading."
    )

    def validate(self, choice: dict[str, Any]) -> dict[str, Any]:
        if ("heading" in choice) == ("number" in choice):
            raise serializers.ValidationError("Give the column's heading or its number.")
        if not choice.get("as_written", True):
            del choice["as_written"]
        return choice


class ColumnSerializer(Body):
    sheet = serializers.CharField(allow_blank=True)
    number = serializers.IntegerField()
    heading = serializers.CharField()
    means = serializers.CharField()
    read = serializers.CharField(allow_blank=True, help_text="How its figures were read.")
    values = serializers.CharField(allow_blank=True)
    recalled = serializers.BooleanField(help_text="Whether an earlier import's choice was used.")


def meanings_as_fields(choices: Sequence[Mapping[str, Any]], parts: list[Part]) -> dict[str, str]:
    """The preview's fields for what each column means. Raises InputError."""
    fields: dict[str, str] = {}
    given = set()
    for index, choice in enumerate(choices):
        if "means" not in choice:
            continue
        for part, position in _places(choice, index, parts):
            means = choice["means"]
            _check_meaning(means, index, part)
            if means not in SHARED and (part.number, means) in given:
                raise _refusal(index, f"Two columns are taken for {quoted(means)}. Choose one.")
            given.add((part.number, means))
            fields |= as_fields(part.number, {position: {"means": means}})
    return fields


def readings_as_fields(
    choices: Sequence[Mapping[str, Any]], parts: list[Part], unit: str
) -> dict[str, str]:
    """As `meanings_as_fields`, for how figures are read. `parts` have the meanings already."""
    fields: dict[str, str] = {}
    for index, choice in enumerate(choices):
        said = choice.keys() & _OF_FIGURES
        for part, position in _places(choice, index, parts):
            column = _column_at(part, position)
            if "means" in choice and choice["means"] != SKIP and not column:
                raise _refusal(index, f"This sheet has no place for {quoted(choice['means'])}.")
            if not said:
                continue
            if not column:
                raise _refusal(index, "This column is not read. Say what it `means`.")
            misfits = said - _APPLY_TO.get(column.kind, set()) - {"as_written"}
            if misfits:
                names = listed(sorted(misfits), "or")
                raise _refusal(index, f"The column {quoted(column.name)} takes no {names}.")
            account = _account(part, position, column, unit)
            if account.unknown and not said & {"unit", "scale", "as_written"}:
                raise _refusal(index, "Give its `unit` or `scale` too, or `as_written`.")
            fields |= as_fields(part.number, {position: _aspects(choice, column, account)})
    return fields


def _account(part: Part, position: int, column: Column, unit: str) -> Account:
    named = part.spread.across.get(position)
    return account_for(named.words if named else part.headings[position], column, unit)


def _aspects(choice: Mapping[str, Any], column: Column, account: Account) -> Aspects:
    """What the entry does not say is as the heading says."""
    names = choice.keys() & (_OF_FIGURES - {"as_written"})
    reading = AS_WRITTEN if "as_written" in choice else account.reading
    reading = replace(reading, **{name: choice[name] for name in names})
    aspects = aspects_of(reading, column.name)
    if "scale" in choice:
        aspects["scale"] = repr(choice["scale"])
    return aspects


def _refusal(index: int, message: str) -> InputError:
    return InputError([Problem(message, column=f"columns[{index}]")])


def _places(choice: Mapping[str, Any], index: int, parts: list[Part]) -> list[tuple[Part, int]]:
    """The column on each sheet that is read and has it."""
    places = []
    headings = []
    for part in parts:
        if not part.table or choice.get("sheet", part.sheet.tab) != part.sheet.tab:
            continue
        headings += part.headings
        found = []
        for position, heading in enumerate(part.headings):
            has_its_heading = "heading" in choice and folded(heading) == folded(choice["heading"])
            if has_its_heading or position + 1 == choice.get("number"):
                found.append((part, position))
        if len(found) > 1:
            raise _refusal(index, "Two columns have this heading. Give its `number` instead.")
        places += found
    if not places:
        hint = suggestion(choice.get("heading", ""), headings)
        raise _refusal(index, f"No sheet that is read has this column.{hint}")
    return places


def _check_meaning(means: str, index: int, part: Part) -> None:
    assert part.table
    meaning = Meaning.parse(means)
    is_known = meaning.column in part.table.header
    if meaning.noun:
        is_known = is_known and meaning.column in (FIGURE, *COMPANIONS) and bool(meaning.id)
    if means != SKIP and not is_known:
        names = listed([*part.table.header, SKIP], "or")
        raise _refusal(index, f"A column cannot mean {quoted(means)}. Use {names}.")


def _column_at(part: Part, position: int) -> Column | None:
    if position in part.more_faults:
        return part.column("description")
    if position in part.more_marks:
        return part.column(FAULTY)
    if position in part.spread.across:
        return part.column(part.spread.across[position].column)
    for name, place in part.layout.positions.items():
        if place == position:
            return part.column(name)
    return None


def columns_as_json(sheets: list[SheetLines]) -> list[dict[str, Any]]:
    return [_line_as_json(sheet.part, line) for sheet in sheets for line in sheet.lines]


def _line_as_json(part: Part, line: ColumnLine) -> dict[str, Any]:
    return {
        "sheet": part.sheet.tab,
        "number": line.position + 1,
        "heading": line.heading,
        "means": line.means,
        "read": line.how,
        "values": line.values,
        "recalled": line.is_recalled,
    }


def question_as_json(question: ColumnQuestion, parts: list[Part]) -> dict[str, Any]:
    """Each option has the entries of `columns` that choose it."""
    part = next(part for part in parts if part.number == question.sheet)
    options = []
    for option in question.options:
        entries = [_entry(part, position, aspects) for position, aspects in option.says.items()]
        options.append({"label": option.label, "columns": entries})
    return {"about": question.about, "text": question.text, "options": options}


def _entry(part: Part, position: int, aspects: Aspects) -> dict[str, Any]:
    entry: dict[str, Any] = {"number": position + 1}
    if part.sheet.tab:
        entry["sheet"] = part.sheet.tab
    if "means" in aspects:
        return entry | {"means": aspects["means"]}
    reading: dict[str, Any] = {"as_written": True}
    if aspects["unit"]:
        reading["unit"] = aspects["unit"]
    if aspects["scale"]:
        reading["scale"] = float(aspects["scale"])
    if aspects["clock"] == YES:
        reading["clock"] = True
    if aspects["turned"] == YES:
        is_length = part.column(aspects["read"]).kind == LENGTH
        reading["cumulative" if is_length else "opposite"] = True
    return entry | reading
