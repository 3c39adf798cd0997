"""The forms for a tree's outline, for importing trees, and for the chain."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms

from availability.files.chain import chance, chance_cell
from availability.inputs import Chain, Path, Transition, Tree
from availability.outline import write_outline
from availability.rules import Fault, chain_faults
from riskweb import limits
from riskweb.forms import (
    CodeField,
    Form,
    LineField,
    NumberField,
    UploadField,
    VersionedForm,
    WholeField,
)
from riskweb.numbers import typed, typed_probability
from riskweb.tables.columns import Spelling
from riskweb.tables.references import Ids, folded

_EXAMPLE_OUTLINE = """\
Probe lost: OR
  Winch jams = 1 in 200
  No power: AND
    Battery A fails
    Battery B fails"""


@dataclass(frozen=True)
class _Grid:
    """One of the chain form's two tables. Its fields have names such as t0-from and p2-states."""

    prefix: str
    noun: str
    columns: tuple[str, ...]
    # A row that has any of these must have them all. Its errors are shown at the last of them.
    required: tuple[str, ...]

    def field_name(self, place: int, column: str) -> str:
        return f"{self.prefix}{place}-{column}"

    def used_rows(self, values: Mapping[str, Any]) -> int:
        """How many rows there are, as far as the last that holds anything."""
        count = 0
        for name, value in values.items():
            match = re.match(rf"{self.prefix}(\d{{1,3}})-", name)
            if match and value:
                count = max(count, int(match[1]) + 1)
        return count


_TRANSITIONS = _Grid(
    prefix="t",
    noun="Transition",
    columns=("from", "to", "chance", "taken", "not_taken", "variance"),
    required=("from", "to", "chance"),
)
_PATHS = _Grid(
    prefix="p", noun="Path", columns=("name", "states", "copies"), required=("name", "states")
)


class TreeForm(VersionedForm):
    name = LineField(
        limits.ID_LENGTH, help_text="A short one, by which the chain and other trees refer to it."
    )
    label = LineField(limits.TEXT_LENGTH, required=False, label="What it is about")
    outline = CodeField(
        rows=18,
        help_text=(
            "Tab indents a line, and Shift with Tab takes that back. "
            "Escape, then Tab, leaves the box."
        ),
    )

    def __init__(self, tree: Tree | None, data: Any) -> None:
        initial = {}
        if tree:
            initial = {"name": tree.id, "label": tree.label, "outline": write_outline(tree)}
        super().__init__(initial, data, initial=initial)
        self.fields["name"].disabled = tree is not None
        self.fields["outline"].widget.attrs |= {"placeholder": _EXAMPLE_OUTLINE, "data-outline": ""}


class _Files(forms.FileInput):
    allow_multiple_selected = True


class _UploadsField(UploadField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        # With no file, cleaning None gives the error that one is required.
        files = data or [None]
        return [UploadField.clean(self, file, initial) for file in files]


class ImportForm(Form):
    trees = _UploadsField(
        widget=_Files,
        label="Open-PSA files",
        help_text=(
            "One .xml file for each tree, which takes the file's name. "
            "Choose together any that refer to each other."
        ),
        error_messages={"required": "Choose a file."},
    )


def as_typed(chain: Chain) -> dict[str, str]:
    """The chain as the text of its form's fields, by their names."""
    values = {"start": chain.start, "success": chain.success}
    for place, transition in enumerate(chain.transitions):
        cell = chance_cell(transition)
        cells = {
            "from": transition.source,
            "to": transition.target,
            "chance": cell if isinstance(cell, str) else typed_probability(cell),
            "taken": str(transition.taken or ""),
            "not_taken": str(transition.not_taken or ""),
            "variance": typed(transition.variance) if transition.variance else "",
        }
        for column, text in cells.items():
            values[_TRANSITIONS.field_name(place, column)] = text
    for place, path in enumerate(chain.paths):
        cells = {"name": path.id, "states": " > ".join(path.states), "copies": str(path.copies)}
        for column, text in cells.items():
            values[_PATHS.field_name(place, column)] = text
    return values


def _cell_field(column: str) -> forms.Field:
    if column in ("taken", "not_taken"):
        return WholeField(required=False)
    if column == "copies":
        return WholeField(positive=True, required=False)
    if column == "variance":
        return NumberField(positive=True, required=False)
    if column == "states":
        return LineField(limits.TEXT_LENGTH, required=False)
    if column == "chance":
        return LineField(120, required=False)
    return LineField(limits.ID_LENGTH, required=False)


class ChainForm(VersionedForm):
    """Its rows follow those in `values`, with empty ones after them. Emptying a row deletes it.

    Once it is valid, `chain` is the result.
    """

    start = LineField(limits.ID_LENGTH, required=False, label="First state")
    success = LineField(limits.ID_LENGTH, required=False, label="The state that means success")

    def __init__(
        self, saved: Chain, trees: list[str], values: Mapping[str, Any], bound: bool, spare: int = 3
    ) -> None:
        super().__init__(saved, values if bound else None, initial=dict(values))
        self._trees = trees
        self._spellings: dict[str, str] = {}
        self._row_counts = {
            _TRANSITIONS: max(_TRANSITIONS.used_rows(values) + spare, 6),
            _PATHS: _PATHS.used_rows(values) + spare // 3,
        }
        for grid, row_count in self._row_counts.items():
            for place in range(row_count):
                self._add_row(grid, place)
        for name in ("start", "success"):
            self.fields[name].widget.attrs["list"] = "states"

    def _add_row(self, grid: _Grid, place: int) -> None:
        for column in grid.columns:
            field = _cell_field(column)
            field.label = f"{grid.noun} {place + 1}, {column.replace('_', ' ')}"
            field.widget.attrs["aria-label"] = field.label
            if column in ("from", "to"):
                field.widget.attrs["list"] = "states"
            elif column == "chance":
                field.widget.attrs["list"] = "chances"
            self.fields[grid.field_name(place, column)] = field

    def _rows(self, grid: _Grid) -> list[list[forms.BoundField]]:
        rows = []
        for place in range(self._row_counts[grid]):
            rows.append([self[grid.field_name(place, column)] for column in grid.columns])
        return rows

    def transitions(self) -> list[list[forms.BoundField]]:
        return self._rows(_TRANSITIONS)

    def paths(self) -> list[list[forms.BoundField]]:
        return self._rows(_PATHS)

    def states(self) -> list[str]:
        """Those that have been typed so far, for the fields to suggest."""
        names = []
        for place in range(self._row_counts[_TRANSITIONS]):
            for column in ("from", "to"):
                names.append(self[_TRANSITIONS.field_name(place, column)].value())
        return [name for name in dict.fromkeys(names) if name]

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        transitions = self._read_transitions()
        paths = self._read_paths()
        if self.errors:
            return given
        self.chain = Chain(
            transitions=tuple(transitions.values()),
            start=self._state(given["start"]),
            success=self._state(given["success"]),
            paths=tuple(paths.values()),
        )
        if transitions and not (given["start"] or paths):
            self.add_error("start", "Say where the deployment starts, or name a path.")
        row_fields = {"transition": list(transitions), "path": list(paths)}
        for fault in chain_faults(self.chain, self._trees):
            self.add_error(_field_at_fault(fault, row_fields), fault.message)
        return given

    def _state(self, name: str) -> str:
        """The state as it was first spelt, so that a slip of capitals makes no new one."""
        return self._spellings.setdefault(folded(name), name)

    def _filled_rows(self, grid: _Grid) -> Iterator[tuple[str, dict[str, Any]]]:
        """For each complete row, the field that shows its errors, and its values by column.

        A row that is only partly filled in gets errors instead.
        """
        for place in range(self._row_counts[grid]):
            names = {column: grid.field_name(place, column) for column in grid.columns}
            if any(name in self.errors for name in names.values()):
                continue
            cells = {column: self.cleaned_data.get(name) for column, name in names.items()}
            missing = [column for column in grid.required if not cells[column]]
            if not missing:
                # Errors about the whole row go beside its chance, or beside a path's states.
                error_field = names[grid.required[-1]]
                yield error_field, cells
            elif len(missing) < len(grid.required):
                for column in missing:
                    self.add_error(names[column], "Fill this in, or empty the whole row.")

    def _read_transitions(self) -> dict[str, Transition]:
        """By the field that shows each one's errors."""
        trees = Ids("tree", self._trees)
        transitions = {}
        for field, cells in self._filled_rows(_TRANSITIONS):
            try:
                probability, tree = chance(cells["chance"], Spelling())
            except ValueError as error:
                # A tree's name will do without "tree:" before it.
                probability = None
                tree = cells["chance"]
                if not trees.find(tree):
                    self.add_error(field, str(error))
                    continue
            transitions[field] = Transition(
                source=self._state(cells["from"]),
                target=self._state(cells["to"]),
                probability=probability,
                tree=trees.find(tree) or tree,
                taken=cells["taken"] or 0,
                not_taken=cells["not_taken"] or 0,
                variance=cells["variance"],
            )
        return transitions

    def _read_paths(self) -> dict[str, Path]:
        """By the field that shows each one's errors."""
        paths = {}
        for field, cells in self._filled_rows(_PATHS):
            text = cells["states"]
            # With the usual separator, a state's name may hold any of the others.
            separator = " > " if " > " in text else r"-?>|→|,"
            names = [name.strip() for name in re.split(separator, text)]
            states = tuple(self._state(name) for name in names if name)
            paths[field] = Path(id=cells["name"], states=states, copies=cells["copies"] or 1)
        return paths


def _field_at_fault(fault: Fault, row_fields: dict[str, list[str]]) -> str | None:
    """None if the fault is the whole form's."""
    if fault.part in ("start", "success"):
        return fault.part
    if fault.place is None:
        return None
    return row_fields[fault.part][fault.place]
