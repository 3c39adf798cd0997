"""The editor's forms: a network's details, a node's shape, and three ways to give its table."""

from collections.abc import Iterable, Iterator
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


def _node_choices(nodes: Iterable[Node]) -> list[tuple[str, str]]:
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
        targets = [("", "None"), *_node_choices(network.nodes)]
        self.fields["target"].choices = targets  # type: ignore[attr-defined]

        self._conditions = network.conditions if network.can_revise else []
        reference = dict(network.reference)
        for place, node in enumerate(self._conditions):
            states = [(state, state_name(node, state)) for state in node.states]
            field = forms.ChoiceField(
                choices=[("", "Not given"), *states],
                required=False,
                initial=reference.get(node.name),
                label=f"Reference condition: {node.title}",
            )
            if place == 0:
                field.help_text = (
                    "What the experts had in mind, under which the network should change nothing."
                )
            self.fields[f"reference{place}"] = field

    def applied(self, network: Network) -> Network:
        """The network with these details."""
        given = self.cleaned_data
        reference = []
        for place, node in enumerate(self._conditions):
            state = given[f"reference{place}"]
            if state:
                reference.append((node.name, state))
        if 0 < len(reference) < len(self._conditions):
            raise InputError("Give all the reference conditions, or none.")
        return replace(
            network, source=given["source"], target=given["target"], reference=tuple(reference)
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
        initial = None
        if node:
            initial = vars(node) | {"states": "\n".join(node.states)}
        super().__init__(node, data, initial=initial)
        self._parents = node.parents if node else ()
        others = [other for other in network.nodes if other is not node]
        if others:
            self.fields["parents"].choices = _node_choices(others)  # type: ignore[attr-defined]
        else:
            del self.fields["parents"]

    def clean_states(self) -> tuple[str, ...]:
        lines = self.cleaned_data["states"].split("\n")
        return tuple(" ".join(line.split()) for line in lines if line.strip())

    def node(self) -> Node:
        """With an empty table. Parents that stay keep their order, and new ones follow them."""
        ticked = self.cleaned_data.get("parents", ())
        kept = [parent for parent in self._parents if parent in ticked]
        self.cleaned_data["parents"] = tuple(dict.fromkeys([*kept, *ticked]))
        return Node(**self.cleaned_data, table=Rows([]))


class _CellField(NumberField):
    def parse(self, text: str) -> float:
        return cell_value(text)


class _TableForm(VersionedForm):
    normalise = forms.BooleanField(
        required=False, label="Scale any row that does not sum to 1, and list it in the check"
    )

    def __init__(self, network: Network, node: Node, data: Any, **options: Any) -> None:
        # The rows' labels are part of the version, since a change to a parent's states moves them.
        row_labels = list(network.combinations(node))[:GRID_CELLS]
        super().__init__((node, row_labels), data, **options)
        self.network = network
        self.node = node
        self.fields["normalise"].initial = node.normalise

    def _saved(self, table: Rows) -> Node:
        """The node with this table. Its recipe stays only if the table is unchanged."""
        recipe = self.node.recipe if table == self.node.table else None
        return replace(
            self.node,
            table=table,
            normalise=self.cleaned_data["normalise"],
            recipe=recipe,
            placeholder=False,
        )


class GridForm(_TableForm):
    """A table with a field for each cell."""

    def __init__(self, network: Network, node: Node, data: Any) -> None:
        super().__init__(network, node, data)
        table = node.table.array.tolist()
        for row, given in enumerate(network.combinations(node)):
            condition = f" given {', '.join(given)}" if given else ""
            for column, state in enumerate(node.states):
                label = state + condition
                field = _CellField(initial=table[row][column], label=label)
                field.widget.attrs["aria-label"] = label
                self.fields[f"{row}-{column}"] = field
        self.word_errors()

    def rows(self) -> Iterator[tuple[tuple[str, ...], list[forms.BoundField]]]:
        """For each row, its parents' states and its fields."""
        for row, given in enumerate(self.network.combinations(self.node)):
            yield given, [self[f"{row}-{column}"] for column in range(len(self.node.states))]

    def result(self) -> Node:
        table = []
        for _, cells in self.rows():
            table.append([self.cleaned_data[cell.name] for cell in cells])
        return self._saved(Rows(table))


class PasteForm(_TableForm):
    """A table as text."""

    text = CodeField(
        rows=12,
        label="The table",
        help_text=(
            "A line for each row, as a spreadsheet copies it. "
            "The header and the parents' states may be left out."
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
        help_text=(
            "Then give each other parent a weight for each of its states, "
            "with semicolons between them."
        ),
    )

    def __init__(self, network: Network, node: Node, data: Any) -> None:
        weights_by = node.recipe.weights_by if node.recipe else ""
        super().__init__(node, data, initial={"weights_by": weights_by})
        self.node = node
        self.parents = [network[name] for name in node.parents]
        choices = [("", "No"), *_node_choices(self.parents)]
        self.fields["weights_by"].choices = choices  # type: ignore[attr-defined]

        self._templates = dict(starting_templates(len(node.states)))
        if node.recipe:
            self._templates.update(node.recipe.templates)
        for place, (name, rows) in enumerate(self._templates.items()):
            lines = ["  ".join(map(typed, row)) for row in rows.array.tolist()]
            self.fields[f"template{place}"] = CodeField(
                rows=3, label=f"Template {name}", initial="\n".join(lines)
            )
        for place, parent in enumerate(self.parents):
            self._add_influence_fields(place, parent)
        self.word_errors()

    def _add_influence_fields(self, place: int, parent: Node) -> None:
        influence = _starting_influence(parent, self.node.recipe)
        self.fields[f"p{place}-template"] = forms.ChoiceField(
            choices=[(name, name) for name in self._templates],
            initial=influence.template,
            label="Template",
        )
        self.fields[f"p{place}-weights"] = LineField(
            2000, label="Weight", initial="; ".join(map(typed, influence.weights))
        )
        for index, state in enumerate(parent.states):
            self.fields[f"p{place}-{index}"] = forms.ChoiceField(
                choices=[(level, level) for level in LEVELS],
                initial=influence.levels[index],
                label=state_name(parent, state),
            )

    def templates(self) -> list[forms.BoundField]:
        return [self[f"template{place}"] for place in range(len(self._templates))]

    def influences(self) -> Iterator[tuple[Node, list[forms.BoundField], list[forms.BoundField]]]:
        """Each parent, with the fields of its template and weight, and those of its levels."""
        for place, parent in enumerate(self.parents):
            levels = [self[f"p{place}-{index}"] for index in range(len(parent.states))]
            yield parent, [self[f"p{place}-template"], self[f"p{place}-weights"]], levels

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        for name, text in list(given.items()):
            try:
                if name.endswith("-weights"):
                    given[name] = tuple(NumberField().clean(part) for part in text.split(";"))
                elif name.startswith("template"):
                    given[name] = _read_template(text)
            except forms.ValidationError as error:
                self.add_error(name, error)
            except ValueError:
                message = f"Write three lines, each with {len(self.node.states)} probabilities."
                self.add_error(name, message)
        return given

    def result(self) -> Node:
        """The node with its generated table. Raises InputError if the recipe cannot be used."""
        recipe = self._recipe()
        sizes = {parent.name: len(parent.states) for parent in self.parents}
        faults = list(recipe_faults(recipe, len(self.node.states), sizes))
        if faults:
            raise InputError(" ".join(faults))
        return replace(
            self.node,
            parents=recipe.parents,
            table=Rows(generate(recipe, sizes)),
            recipe=recipe,
            normalise=False,
            placeholder=False,
        )

    def _recipe(self) -> Recipe:
        given = self.cleaned_data
        influences = []
        for parent, (template_field, weights_field), level_fields in self.influences():
            weights = given[weights_field.name]
            only_sets_weights = parent.name == given["weights_by"] and not any(weights)
            if only_sets_weights:
                continue
            influence = Influence(
                parent=parent.name,
                template=given[template_field.name],
                levels=tuple(given[field.name] for field in level_fields),
                weights=weights,
            )
            influences.append(influence)

        fields = dict(zip(self._templates, self.templates(), strict=True))
        used = sorted({influence.template for influence in influences})
        return Recipe(
            templates=tuple((name, given[fields[name].name]) for name in used),
            influences=tuple(influences),
            weights_by=given["weights_by"],
        )


def _starting_influence(parent: Node, recipe: Recipe | None) -> Influence:
    """The parent's influence in the recipe, or else its states spread evenly over the levels."""
    weight = STRENGTHS["high"]
    if recipe:
        known = {influence.parent: influence for influence in recipe.influences}
        if parent.name in known:
            return known[parent.name]
        # A parent with no influence in a recipe only sets the others' weights.
        weight = 0.0
    last = len(parent.states) - 1
    levels = [LEVELS[round(2 * place / last)] for place in range(last + 1)]
    if parent.order == BEST_FIRST:
        levels.reverse()
    return Influence(parent=parent.name, template="high", levels=tuple(levels), weights=(weight,))


def _read_template(text: str) -> Rows:
    """Raises ValueError if a cell is no number, or the lines differ in length."""
    rows = []
    for _, cells in cells_of(text):
        rows.append([cell_value(cell) for cell in cells])
    return Rows(rows)
