"""Checked access to the keys of a TOML table."""

import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from riskweb import limits
from riskweb.numbers import PROBABILITY_HELP, parse_probability, sized
from riskweb.problems import Findings, InputError, Problem, suggestion
from riskweb.tables.references import Ids, folded
from riskweb.wording import listed

FILE = "study.toml"
REQUIRED: Any = object()
# Returns a key's value as Riskweb keeps it, or raises ValueError with the remedy.
Check = Callable[[Any], Any]


@dataclass
class Section:
    """`place` names the table for people, such as "campaign 2, mission 1"."""

    values: dict[str, Any]
    findings: Findings
    place: str = ""
    file: str = FILE

    def refuse(self, key: str, message: str) -> None:
        found = str(self.values.get(key, ""))[:200]
        problem = Problem(message, self.file, column=self._inside(key), found=found)
        self.findings.problems.append(problem)

    def get(self, key: str, check: Check, default: Any = REQUIRED) -> Any:
        """The checked value, or else the default, or None where the key is required.

        A wrong value is noted as a problem, and so is a required key that is missing.
        """
        fallback = None if default is REQUIRED else default
        if key not in self.values:
            if default is REQUIRED:
                self.refuse(key, f"This key is missing. Add a line: {key} = …")
            return fallback
        try:
            return check(self.values[key])
        except ValueError as error:
            self.refuse(key, str(error))
            return fallback

    def table(self, key: str) -> "Section":
        values = self.values.get(key, {})
        if not isinstance(values, dict):
            self.refuse(key, f"Write this as one table, headed [{key}].")
            values = {}
        return replace(self, values=values, place=self._inside(key))

    def tables(self, key: str, noun: str, required: bool = False) -> list["Section"]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or not all(isinstance(table, dict) for table in values):
            form = "as [{ … }, { … }]" if self.place else f"each headed [[{key}]]"
            self.refuse(key, f"Write this as a list of tables, {form}.")
            return []
        if required and not values:
            self.refuse(key, f"Give at least one {noun}.")
        sections = []
        for number, table in enumerate(values, 1):
            place = self._inside(f"{noun} {number}")
            sections.append(replace(self, values=table, place=place))
        return sections

    def allow(self, *keys: str) -> None:
        """Give notice of every other key.

        A near miss is refused, since ignoring `monitorring` would change a verdict.
        """
        for key in self.values:
            if key in keys:
                continue
            place = self._inside(key)
            hint = suggestion(key.lower(), keys, cutoff=0.8)
            if hint:
                message = f"There is no such key.{hint}"
                self.findings.problems.append(Problem(message, self.file, column=place))
            else:
                message = "This key is unknown and was ignored."
                self.findings.notices.append(Problem(message, self.file, column=place))

    def id_and_name(self) -> tuple[str, str]:
        return self.get("id", identifier) or "", self.get("name", name) or ""

    def resolve(self, key: str, given: str | None, ids: Ids) -> str:
        """The known id that `given` stands for, or else a problem at `key`."""
        if not given:
            return ""
        known = ids.find(given)
        if not known:
            self.refuse(key, ids.remedy(given))
            return given
        return known

    def _inside(self, key: str) -> str:
        return f"{self.place}, {key}" if self.place else key


def parse_toml(source: str, findings: Findings, file: str = FILE) -> Section:
    """The file's top table. Text that is not TOML raises InputError."""
    try:
        values = tomllib.loads(re.sub(r"\r\n?", "\n", source))
    except (ValueError, RecursionError) as error:
        row = None
        found = ""
        line = re.search(r"line (\d+)", str(error))
        if line:
            row = int(line[1])
            # A slice, since the error may lie past the last line.
            found = "".join(source.splitlines()[row - 1 : row])
        message = f'This is not valid TOML: {error}. Write each line as key = "text" or key = 1.5.'
        raise InputError([Problem(message, file, row=row, found=found)]) from None
    return Section(values, findings, file=file)


def refuse_repeats(sections: list[Section], noun: str) -> None:
    """Refuse each section whose id, in any letter case, is that of an earlier one."""
    first_with_id: dict[str, Section] = {}
    for section in sections:
        own_id = str(section.values.get("id", section.place))
        first = first_with_id.setdefault(folded(own_id), section)
        if first is not section:
            message = f"{first.place.capitalize()} has the same id. Give each {noun} its own."
            section.refuse("id", message)


def given(values: dict[str, Any]) -> dict[str, Any]:
    """The keys worth writing."""
    return {key: value for key, value in values.items() if value not in (None, "", (), [], {})}


def text(longest: int = limits.TEXT_LENGTH, blank: bool = True) -> Check:
    def check(value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError('Write this as text in quotes, "like this".')
        if not (blank or value.strip()):
            raise ValueError("This is empty. Fill it in.")
        if len(value) > longest or "\0" in value:
            raise ValueError(f"Write plain text of at most {longest:,} characters.")
        return value.strip()

    return check


def identifier(value: Any) -> str:
    check = text(limits.ID_LENGTH, blank=False)
    return " ".join(check(value).split())


def label(value: Any) -> str:
    """An id that people may leave unquoted where it is a whole number, such as a concentration."""
    if isinstance(value, int) and not isinstance(value, bool):
        value = str(value)
    return identifier(value)


def name(value: Any) -> str:
    check = text(limits.NAME_LENGTH, blank=False)
    return check(value)


def choice(choices: Sequence[str]) -> Check:
    def check(value: Any) -> str:
        if value in choices:
            return value
        for option in choices:
            if option.lower() == str(value).lower():
                return option
        raise ValueError(f"Write {listed(choices, 'or')}.")

    return check


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("Write true or false, without quotes.")
    return value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def whole(least: int, most: int) -> Check:
    def check(value: Any) -> int:
        if not (_is_number(value) and value == int(value) and least <= value <= most):
            raise ValueError(f"Write a whole number from {least} to {most:,}, without quotes.")
        return int(value)

    return check


def distance(value: Any) -> float:
    if not (_is_number(value) and value >= 0):
        raise ValueError("Write a number that is 0 or more, without quotes.")
    return sized(float(value))


def length(value: Any) -> float:
    if not (_is_number(value) and value > 0):
        raise ValueError("Write a number above 0, without quotes.")
    return sized(float(value))


def probability(value: Any) -> float:
    if not (isinstance(value, str) or _is_number(value)):
        raise ValueError(PROBABILITY_HELP)
    try:
        return parse_probability(str(value))
    except ValueError:
        raise ValueError('Write a probability from 0 to 1, such as 0.1 or "10%".') from None


def several(check: Check) -> Check:
    def check_each(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise ValueError("Write a list in square brackets, with commas between its items.")
        return tuple(map(check, value))

    return check_each
