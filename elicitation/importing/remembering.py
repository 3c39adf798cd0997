"""What was said of a sheet's columns, kept for the next upload with the same headings."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from elicitation.files.lookouts import tells_of_a_loss
from elicitation.importing.column_choices import SKIP, Said
from elicitation.importing.questions import digest
from riskweb.tables.note_meanings import has_multiplier, may_name_a_unit, of_chances, unit_named
from riskweb.tables.notes import notes_beside
from riskweb.tables.references import folded
from riskweb.tables.units import UNIT_NAMES

if TYPE_CHECKING:
    from elicitation.importing.choices import Part

# Beside units, the words of a title or a sheet's name that say what its figures are.
_TELLING = re.compile(r"%|‰|per ?cent|mille|surviv|succe|recover|safe|reliab|los[st]|cumul")


class Memory:
    """`settled` is what the study's imports have settled, by key.

    Under the key of a header is a JSON object with an entry for each sheet that had it, by the
    sheet's name. An entry has the `table` if the user chose it, and the aspects of its `columns`.
    """

    def __init__(self, settled: Mapping[str, str]) -> None:
        self._settled = settled

    def recall(self, guess: "Part", unit: str) -> tuple[str, Said]:
        """The table's name, or blank, and what was said. `guess` is the sheet as read unaided."""
        entries = json.loads(self._settled.get(header_key(guess, unit), "{}"))
        entry = entries.get(guess.sheet.tab) or _common(list(entries.values()))
        # Riskweb wrote that sheet, and knows what its columns are.
        if not entry or "stamp" in guess.layout.positions:
            return "", {}
        said = {}
        for position, label in enumerate(_labels(guess)):
            aspects = entry["columns"].get(label)
            if aspects and not _would_hide_a_loss(guess, position, aspects):
                said[position] = aspects
        return entry["table"], said


def _common(entries: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Nothing if sheets with the same headings were read in different ways."""
    if entries and all(entry == entries[0] for entry in entries):
        return entries[0]
    return None


def _would_hide_a_loss(guess: "Part", position: int, aspects: Mapping[str, str]) -> bool:
    """A column that was harmless last time may not be so now."""
    is_left_out = aspects.get("means") == SKIP
    return is_left_out and any(map(tells_of_a_loss, set(guess.filled_cells(position))))


def to_remember(parts: Iterable["Part"]) -> dict[str, str]:
    """For `Memory`. A sheet of which nothing was said replaces what was said of it before."""
    by_key: dict[str, dict[str, Any]] = {}
    for part in parts:
        if part.table and part.key:
            labels = _labels(part)
            columns = {labels[position]: aspects for position, aspects in part.said.items()}
            table = part.table.name if part.is_table_chosen else ""
            entries = by_key.setdefault(part.key, {})
            entries[part.sheet.tab] = {"table": table, "columns": columns}
    return {key: json.dumps(entries) for key, entries in by_key.items()}


def header_key(part: "Part", unit: str) -> str:
    """The same for the same headings in any order, unless a note says something else of them."""
    _, headings = part.sheet.rows[part.layout.header]
    around = " ".join([part.sheet.tab, *part.titles]).casefold()
    units = {UNIT_NAMES[word] for word in re.findall(r"[^\W_]+", around) if word in UNIT_NAMES}
    if part.spread.noun:
        around += f" {part.sheet.file.casefold()}"
    telling = sorted(units | set(_TELLING.findall(around)) | _said_in_notes(part, unit))
    named = sorted(folded(heading) for heading in headings if heading)
    return f"columns-{digest(unit, repr(telling), *named)}"


def _said_in_notes(part: "Part", unit: str) -> set[str]:
    """What was answered under one note must not settle a sheet with another."""
    said = set()
    is_a_log = part.table is not None and "distance" in part.table.header
    for note in notes_beside(part.sheet, part.layout):
        if is_a_log:
            could_tell = has_multiplier(note.text) or may_name_a_unit(note.text)
            said.add(note.text if could_tell else UNIT_NAMES.get(unit_named(note.text, unit), ""))
        else:
            said.update(of_chances(note.text).unknown, _TELLING.findall(note.text.casefold()))
    return said - {""}


def _labels(part: "Part") -> list[str]:
    """A name for each column that no other has."""
    seen: Counter[str] = Counter()
    labels = []
    for heading in map(folded, part.headings):
        seen[heading] += 1
        labels.append(f"{seen[heading]} {heading}")
    return labels
