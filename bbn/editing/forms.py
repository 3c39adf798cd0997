from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms

from bbn.editing.pasting import cell_value, cells_of, read_table
from bbn.inputs import BEST_FIRST, LEVELS, WORST_FIRST, Influence, Network, Node, Recipe, Rows
from bbn.methods.recipes import STRENGTHS, generate, starting_templates
from bbn.rules import recipe_faults
from bbn.wording import state_name
from riskweb import limits
from riskweb.forms import (
    CodeField,
    Form,
    LineField,
    NumberField,
    TextField,
    UploadField,
    VersionedForm,
)
from riskweb.numbers import typed
from riskweb.problems import InputError

# A larger table is edited as text.
GRID_CELLS = 1500


def _nodes(nodes: list[Node]) -> list[tuple[str, str]]:
    return [(node.name, node.title) for node in nodes]


class NameForm(Form):
    name = LineField(limits.ID_LENGTH, label="Name of a new network")


class ImportForm(Form):
    file = UploadField(
        label="A network's file",
        help_text="Riskweb's .toml, .bif, Hugin's .net or GeNIe's .xdsl.",
        error_messages={"required": "Choose a file."},
    )


class DetailsForm(VersionedForm):
    source = TextField(
        rows=4, label="Source note", help_text="Where the tables come from. Reports print it."
    )
    target = forms.ChoiceField(
        required=False,
        label="Outcome",
        help_text="The node that scenarios report on. Its last state is the good one.",
    )

    def __init__(self, network: Network, data: Any) -> None:
        initial = {"source": network.source, "target": network.target}
        super().__init__((initial, network.reference), data, initial=initial)
        self.fields["target"].choices = [("", "None"), *_nodes(list(network.nodes))]  # type: ignore[attr-defined]
        self._conditions = network.conditions if network.can_revise else []
        for place, node in enumerate(self._conditions):
            self.fields[f"reference{place}"] = forms.ChoiceField(
                choices=[
                    ("", "Not given"),
                    *((state, state_name(node, state)) for state in node.states),
                ],
                required=False,
                initial=dict(network.reference).get(node.name),
                label=f"Reference condition: {node.title}",
                help_text="What the experts had in mind, under which the network should change nothing."
                * (not place),
            )

    def applied(self, network: Network) -> Network:
        given = self.cleaned_data
        reference = [
            (node.name, given[f"reference{place}"]) for place, node in enumerate(self._conditions)
        ]
        if len({bool(state) for _, state in reference}) > 1:
            raise InputError("Give all the reference conditions, or none.")
        return replace(
            network,
            source=given["source"],
            target=given["target"],
            reference=tuple(r for r in reference if r[1]),
        )


class NodeForm(VersionedForm):
    name = LineField(limits.ID_LENGTH, help_text="As files and result tables have it.")
    label = LineField(required=False, help_text="As pages and reports show it, if that differs.")
    description = TextField(rows=2, help_text="A sentence for whoever fills in a scenario.")
    states = TextField(rows=4, required=True, help_text="One on each line.")
    order = forms.ChoiceField(
        choices=[
            ("", "They have no order"),
            (WORST_FIRST, "From worst to best"),
            (BEST_FIRST, "From best to worst"),
        ],
        required=False,
        label="Order of the states",
        help_text="The network check looks at ordered states alone.",
    )
    parents = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The nodes with an arc to this one.",
    )

    def __init__(self, network: Network, node: Node | None, data: Any) -> None:
        initial = vars(node) | {"states": "\n".join(node.states)} if node else None
        super().__init__(node, data, initial=initial)
        self._parents = node.parents if node else ()
        if others := [each for each in network.nodes if each is not node]:
            self.fields["parents"].choices = _nodes(others)  # type: ignore[attr-defined]
        else:
            del self.fields["parents"]

    def clean_states(self) -> tuple[str, ...]:
        return tuple(
            " ".join(line.split())
            for line in self.cleaned_data["states"].split("\n")
            if line.strip()
        )

    def node(self) -> Node:
        ticked = self.cleaned_data.get("parents", ())
        parents = tuple(
            dict.fromkeys([*(each for each in self._parents if each in ticked), *ticked])
        )
        self.cleaned_data["parents"] = parents
        return Node(**self.cleaned_data, table=Rows([]))


class _CellField(NumberField):
    def parse(self, text: str) -> float:
        return cell_value(text)


class _TableForm(VersionedForm):
    normalise = forms.BooleanField(
        required=False, label="Scale any row that does not sum to 1, and list it in the check"
    )

    def __init__(self, network: Network, node: Node, data: Any, **options: Any) -> None:
        super().__init__((node, list(network.combinations(node))[:GRID_CELLS]), data, **options)
        self.network, self.node = network, node
        self.fields["normalise"].initial = node.normalise

    def _saved(self, table: Rows) -> Node:
        recipe = self.node.recipe if table == self.node.table else None
        return replace(
            self.node,
            table=table,
            normalise=self.cleaned_data["normalise"],
            recipe=recipe,
            placeholder=False,
        )


class GridForm(_TableForm):
    def __init__(self, network: Network, node: Node, data: Any) -> None:
        super().__init__(network, node, data)
        for row, (given, values) in enumerate(
            zip(network.combinations(node), node.table.array.tolist(), strict=True)
        ):
            for column, (state, value) in enumerate(zip(node.states, values, strict=True)):
                field = self.fields[f"{row}-{column}"] = _CellField(initial=value)
                field.label = field.widget.attrs["aria-label"] = (
                    f"{state}{' given ' * bool(given)}{', '.join(given)}"
                )
        self.word_errors()

    def rows(self) -> Iterator[tuple[tuple[str, ...], list[forms.BoundField]]]:
        for row, given in enumerate(self.network.combinations(self.node)):
            yield given, [self[f"{row}-{column}"] for column in range(len(self.node.states))]

    def result(self) -> Node:
        return self._saved(
            Rows([[self.cleaned_data[cell.name] for cell in cells] for _, cells in self.rows()])
        )


class PasteForm(_TableForm):
    text = CodeField(
        rows=12,
        label="The table",
        help_text=(
            "A line for each row, as a spreadsheet copies it. The header and the parents' states may be left out."
        ),
    )
    field_order = ["text"]

    def result(self) -> Node:
        return self._saved(read_table(self.cleaned_data["text"], self.network, self.node))


class RecipeForm(VersionedForm):
    """It starts from the node's recipe, or else from the published templates."""

    weights_by = forms.ChoiceField(
        required=False,
        label="Let one parent's state set the weights",
        help_text="Then give each other parent a weight for each of its states, with semicolons between them.",
    )

    def __init__(self, network: Network, node: Node, data: Any) -> None:
        super().__init__(
            node, data, initial={"weights_by": node.recipe.weights_by if node.recipe else ""}
        )
        self.node, self.parents = node, [network[name] for name in node.parents]
        self.fields["weights_by"].choices = [("", "No"), *_nodes(self.parents)]  # type: ignore[attr-defined]
        self._templates = dict(starting_templates(len(node.states))) | dict(
            node.recipe.templates if node.recipe else ()
        )
        for place, (name, rows) in enumerate(self._templates.items()):
            text = "\n".join("  ".join(map(typed, row)) for row in rows.array.tolist())
            self.fields[f"template{place}"] = CodeField(
                rows=3, label=f"Template {name}", initial=text
            )
        known = {each.parent: each for each in node.recipe.influences} if node.recipe else {}
        for place, parent in enumerate(self.parents):
            last = len(parent.states) - 1
            levels = tuple(LEVELS[round(2 * at / last)] for at in range(last + 1))
            start = Influence(
                parent.name,
                "high",
                levels[:: -1 if parent.order == BEST_FIRST else 1],
                (STRENGTHS["high"],),
            )
            own = known.get(parent.name, start._replace(weights=(0.0,)) if node.recipe else start)
            self.fields[f"p{place}-template"] = forms.ChoiceField(
                choices=[(name, name) for name in self._templates],
                initial=own.template,
                label="Template",
            )
            self.fields[f"p{place}-weights"] = LineField(
                2000, label="Weight", initial="; ".join(map(typed, own.weights))
            )
            for at, state in enumerate(parent.states):
                self.fields[f"p{place}-{at}"] = forms.ChoiceField(
                    choices=[(each, each) for each in LEVELS],
                    initial=own.levels[at],
                    label=state_name(parent, state),
                )
        self.word_errors()

    def templates(self) -> list[forms.BoundField]:
        return [self[f"template{place}"] for place in range(len(self._templates))]

    def influences(self) -> Iterator[tuple[Node, list[forms.BoundField], list[forms.BoundField]]]:
        for place, parent in enumerate(self.parents):
            levels = [self[f"p{place}-{at}"] for at in range(len(parent.states))]
            yield parent, [self[f"p{place}-template"], self[f"p{place}-weights"]], levels

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        for name in list(given):
            try:
                if name.endswith("-weights"):
                    given[name] = tuple(
                        NumberField().clean(part) for part in given[name].split(";")
                    )
                elif name.startswith("template"):
                    given[name] = Rows(
                        [list(map(cell_value, cells)) for _, cells in cells_of(given[name])]
                    )
            except forms.ValidationError as error:
                self.add_error(name, error)
            except ValueError:
                self.add_error(
                    name, f"Write three lines, each with {len(self.node.states)} probabilities."
                )
        return given

    def result(self) -> Node:
        given = self.cleaned_data
        influences = tuple(
            Influence(
                parent.name,
                given[template.name],
                tuple(given[each.name] for each in levels),
                given[weights.name],
            )
            for parent, (template, weights), levels in self.influences()
            if parent.name != given["weights_by"] or any(given[weights.name])
        )
        templates = {
            name: given[field.name]
            for name, field in zip(self._templates, self.templates(), strict=True)
        }
        used = sorted({each.template for each in influences})
        recipe = Recipe(
            tuple((name, templates[name]) for name in used), influences, given["weights_by"]
        )
        sizes = {parent.name: len(parent.states) for parent in self.parents}
        if faults := list(recipe_faults(recipe, len(self.node.states), sizes)):
            raise InputError(" ".join(faults))
        table = Rows(generate(recipe, sizes))
        return replace(
            self.node,
            parents=recipe.parents,
            table=table,
            recipe=recipe,
            normalise=False,
            placeholder=False,
        )
