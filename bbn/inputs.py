"""Networks and scenarios as immutable values. Names are the users' own text."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats
from riskweb.wording import spoken

NOMINAL, REVISED = "nominal_loss", "revised_loss"
# The roots that make a network one about ice, with a risk map.
SHIP = "vessel_class"
THICKNESS = "ice_thickness"
CONCENTRATION = "ice_concentration"
ICE = (SHIP, THICKNESS, CONCENTRATION)
WORST_FIRST = "worst_first"
BEST_FIRST = "best_first"
ORDERS = (WORST_FIRST, BEST_FIRST)
# The rows of a template.
LEVELS = ("worst", "intermediate", "best")
# In the table `sensitivity`, the node that stands for every input at once.
ALL_INPUTS = "all_inputs"
_LOSS_CLASSES = 16


class Rows:
    """A table that cannot be changed. It may hold millions of cells, too many for tuples."""

    def __init__(self, rows: ArrayLike) -> None:
        # Adding 0 turns -0.0 into 0.0, so that equal tables have equal hashes.
        self.array: Floats = np.array(rows, dtype=float, ndmin=2) + 0.0
        self.array.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and np.array_equal(self.array, other.array)

    def __hash__(self) -> int:
        return hash(self.array.tobytes())

    def __repr__(self) -> str:
        return f"Rows({self.array.tolist()})"


class Influence(NamedTuple):
    """One parent's part in a generated table.

    `levels` names the template's row for each of the parent's states. `weights` is one number, or
    one for each state of the recipe's `weights_by`.
    """

    parent: str
    template: str
    levels: tuple[str, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class Recipe:
    """How a table was generated. Each template has a name, and a row for each of LEVELS."""

    templates: tuple[tuple[str, Rows], ...]
    influences: tuple[Influence, ...]
    weights_by: str = ""

    @property
    def parents(self) -> tuple[str, ...]:
        """Those with an influence, and then the one that sets the weights, each once."""
        names = [influence.parent for influence in self.influences]
        names.append(self.weights_by)
        return tuple(name for name in dict.fromkeys(names) if name)


@dataclass(frozen=True)
class Node:
    """`table` has a row for each combination of the parents' states, the last changing fastest.

    It is kept as it was given. Only with `normalise` may a row be far from summing to 1. A
    `placeholder` table is one that the editor filled in when the network's shape changed, and that
    nobody has saved since.
    """

    name: str
    states: tuple[str, ...]
    parents: tuple[str, ...]
    table: Rows
    label: str = ""
    description: str = ""
    order: str = ""
    normalise: bool = False
    recipe: Recipe | None = None
    placeholder: bool = False

    @property
    def title(self) -> str:
        return self.label or spoken(self.name)

    @property
    def probabilities(self) -> Floats:
        """The table, with each row scaled to sum to 1."""
        return self.table.array / self.table.array.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Network:
    """`target` is the node whose last state is the good outcome.

    `reference` holds the inputs under which a revising network should change nothing.
    """

    name: str
    nodes: tuple[Node, ...]
    target: str = ""
    reference: tuple[tuple[str, str], ...] = ()
    source: str = ""

    @cached_property
    def by_name(self) -> dict[str, Node]:
        return {node.name: node for node in self.nodes}

    def __getitem__(self, name: str) -> Node:
        return self.by_name[name]

    @property
    def can_revise(self) -> bool:
        """Whether it has both nodes of loss, each with a state for every class."""
        return all(
            name in self.by_name and len(self[name].states) == _LOSS_CLASSES
            for name in (NOMINAL, REVISED)
        )

    @property
    def roots(self) -> list[Node]:
        return [node for node in self.nodes if not node.parents]

    @property
    def conditions(self) -> list[Node]:
        """The inputs that a scenario must give in order to revise an environment."""
        return [node for node in self.roots if node.name not in (NOMINAL, REVISED)]

    @property
    def about_ice(self) -> bool:
        return self.can_revise and set(ICE) <= {node.name for node in self.roots}

    def ancestors(self, name: str) -> set[str]:
        found: set[str] = set()
        waiting = [name]
        while waiting:
            node = self[waiting.pop()]
            new = set(node.parents) - found
            found |= new
            waiting += new
        return found

    def combinations(self, node: Node) -> Iterator[tuple[str, ...]]:
        """The parents' states for each row of a node's table."""
        return product(*(self[parent].states for parent in node.parents))

    def with_node(self, node: Node) -> "Network":
        """With this node in the place of the one of its name, or else at the end."""
        nodes = self.by_name | {node.name: node}
        return replace(self, nodes=tuple(nodes.values()))


# Each state's share, for those that have one.
Mix = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Scenario:
    """`inputs` replace roots' priors, and `observed` is evidence.

    One that `revises` is itself an environment. `premise_confirmed` is the facilitator's word that
    the experts judged the environment that it revises for the network's reference conditions.
    """

    id: str
    name: str
    network: str
    inputs: tuple[tuple[str, Mix], ...] = ()
    observed: tuple[tuple[str, str], ...] = ()
    target: str = ""
    revises: str = ""
    premise_confirmed: bool = False

    def priors(self, network: Network) -> dict[str, Floats]:
        """For each input, a probability for every one of its node's states."""
        priors = {}
        for name, mix in self.inputs:
            share_of = dict(mix)
            shares = np.array([share_of.get(state, 0.0) for state in network[name].states])
            priors[name] = shares / shares.sum()
        return priors

    def target_in(self, network: Network) -> str:
        """The node that it reports on. Blank if there is none, as when it revises."""
        if self.revises:
            return ""
        return self.target or network.target
