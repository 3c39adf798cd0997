import re
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms

from availability.files.chain import chance, chance_cell
from availability.inputs import Chain, Path, Transition, Tree
from availability.outline import write_outline
from availability.rules import chain_faults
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

_TRANSITION = ("from", "to", "chance", "taken", "not_taken", "variance")
_PATH = ("name", "states", "copies")


class TreeForm(VersionedForm):
    name = LineField(
        limits.ID_LENGTH, help_text="A short one, by which the chain and other trees refer to it."
    )
    label = LineField(limits.TEXT_LENGTH, required=False, label="What it is about")
    outline = CodeField(
        rows=18,
        help_text="Tab indents a line, and Shift with Tab takes that back. Escape, then Tab, leaves the box.",
    )

    def __init__(self, tree: Tree | None, data: Any) -> None:
        initial = (
            {"name": tree.id, "label": tree.label, "outline": write_outline(tree)} if tree else {}
        )
        super().__init__(initial, data, initial=initial)
        self.fields["name"].disabled = tree is not None
        example = "Probe lost: OR\n  Winch jams = 1 in 200\n  No power: AND\n    Battery A fails\n    Battery B fails"
        self.fields["outline"].widget.attrs |= {"placeholder": example, "data-outline": ""}


class _Files(forms.FileInput):
    allow_multiple_selected = True


class _UploadsField(UploadField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [UploadField.clean(self, each, initial) for each in data or [None]]


class ImportForm(Form):
    trees = _UploadsField(
        widget=_Files,
        label="Open-PSA files",
        help_text=(
            "One .xml file for each tree, which takes the file's name. Choose together any that refer to each other."
        ),
        error_messages={"required": "Choose a file."},
    )


def as_typed(chain: Chain) -> dict[str, str]:
    values = {"start": chain.start, "success": chain.success}
    for place, each in enumerate(chain.transitions):
        cell = chance_cell(each)
        cells = [
            each.source,
            each.target,
            cell if isinstance(cell, str) else typed_probability(cell),
        ]
        cells += [
            str(each.taken or ""),
            str(each.not_taken or ""),
            typed(each.variance) if each.variance else "",
        ]
        values |= {f"t{place}-{name}": text for name, text in zip(_TRANSITION, cells, strict=True)}
    for place, path in enumerate(chain.paths):
        cells = [path.id, " > ".join(path.states), str(path.copies)]
        values |= {f"p{place}-{name}": text for name, text in zip(_PATH, cells, strict=True)}
    return values


class ChainForm(VersionedForm):
    """Its rows follow those in `values`, with empty ones after them. An emptied row is a deleted one."""

    start = LineField(limits.ID_LENGTH, required=False, label="First state")
    success = LineField(limits.ID_LENGTH, required=False, label="The state that means success")

    def __init__(
        self, saved: Chain, trees: list[str], values: Mapping[str, Any], bound: bool, spare: int = 3
    ) -> None:
        super().__init__(saved, values if bound else None, initial=dict(values))
        self._trees = trees
        filled = [re.match(r"([tp])(\d{1,3})-", name) for name, value in values.items() if value]
        last = {
            kind: max((int(m[2]) for m in filled if m and m[1] == kind), default=-1)
            for kind in "tp"
        }
        self._counts = {"t": max(last["t"] + 1 + spare, 6), "p": last["p"] + 1 + spare // 3}
        for place in range(self._counts["t"]):
            self._add(f"t{place}", f"Transition {place + 1}", _TRANSITION)
        for place in range(self._counts["p"]):
            self._add(f"p{place}", f"Path {place + 1}", _PATH)
        for name in ("start", "success"):
            self.fields[name].widget.attrs["list"] = "states"

    def _add(self, row: str, title: str, names: tuple[str, ...]) -> None:
        for name in names:
            field: forms.Field
            if name in ("taken", "not_taken", "copies", "variance"):
                field = (NumberField if name == "variance" else WholeField)(
                    name in ("copies", "variance"), required=False
                )
            else:
                field = LineField(
                    {"states": limits.TEXT_LENGTH, "chance": 120}.get(name, limits.ID_LENGTH),
                    required=False,
                )
            field.label = field.widget.attrs["aria-label"] = f"{title}, {name.replace('_', ' ')}"
            if name in ("from", "to", "chance"):
                field.widget.attrs["list"] = "chances" if name == "chance" else "states"
            self.fields[f"{row}-{name}"] = field

    def _rows(self, kind: str, names: tuple[str, ...]) -> list[list[forms.BoundField]]:
        return [
            [self[f"{kind}{place}-{name}"] for name in names] for place in range(self._counts[kind])
        ]

    def transitions(self) -> list[list[forms.BoundField]]:
        return self._rows("t", _TRANSITION)

    def paths(self) -> list[list[forms.BoundField]]:
        return self._rows("p", _PATH)

    def states(self) -> list[str]:
        return list(
            dict.fromkeys(
                filter(None, (field.value() for row in self.transitions() for field in row[:2]))
            )
        )

    def _filled(
        self, rows: list[list[forms.BoundField]], needed: int
    ) -> Iterator[tuple[str, list[Any]]]:
        for row in rows:
            values = [self.cleaned_data.get(field.name) for field in row]
            if any(values[:needed]) and not any(field.name in self.errors for field in row):
                for field in (
                    field for field, value in zip(row[:needed], values, strict=False) if not value
                ):
                    self.add_error(field.name, "Fill this in, or empty the whole row.")
                if all(values[:needed]):
                    yield row[needed - 1].name, values

    def clean(self) -> dict[str, Any]:
        given, spellings, trees = super().clean(), dict[str, str](), Ids("tree", self._trees)

        def state(name: str) -> str:
            return spellings.setdefault(folded(name), name)

        transitions, paths = {}, {}
        for field, (source, target, cell, taken, not_taken, variance) in self._filled(
            self.transitions(), 3
        ):
            try:
                number, tree = chance(cell, Spelling())
            except ValueError as error:
                if not trees.find(cell):
                    self.add_error(field, str(error))
                    continue
                number, tree = None, cell
            counts = taken or 0, not_taken or 0
            transitions[field] = Transition(
                state(source), state(target), number, trees.find(tree) or tree, *counts, variance
            )
        for field, (name, states, copies) in self._filled(self.paths(), 2):
            names = re.split(r" > " if " > " in states else r"-?>|→|,", states)
            paths[field] = Path(
                name, tuple(state(each.strip()) for each in names if each.strip()), copies or 1
            )
        if self.errors:
            return given
        self.chain = Chain(
            tuple(transitions.values()),
            state(given["start"]),
            state(given["success"]),
            tuple(paths.values()),
        )
        if transitions and not (given["start"] or paths):
            self.add_error("start", "Say where the deployment starts, or name a path.")
        for message, part, place in chain_faults(self.chain, self._trees):
            rows = {"transition": list(transitions), "path": list(paths)}
            self.add_error(
                part if part not in rows else None if place is None else rows[part][place], message
            )
        return given
