"""Tables generated from templates and parents' weights (Thieme and Utne 2017)."""

from collections.abc import Mapping

import numpy as np

from bbn.inputs import LEVELS, Recipe, Rows
from riskweb.arrays import Floats

# The paper's templates for three states, and the weights that go with them.
STRENGTHS = {"low": 1.0, "high": 3.0}
_PUBLISHED = {
    "low": [[0.6, 0.3, 0.1], [0.2, 0.6, 0.2], [0.1, 0.3, 0.6]],
    "high": [[0.9, 0.09, 0.01], [0.05, 0.9, 0.05], [0.01, 0.09, 0.9]],
}


def generate(recipe: Recipe, sizes: Mapping[str, int]) -> Floats:
    """A node's table, of shape (combinations of the parents' states, the node's states).

    Each row is the weighted mean of the template rows that its parents' states select (Thieme and
    Utne 2017). `sizes` gives each parent's number of states. The rows go in the order of
    `recipe.parents`, the last changing fastest. The recipe must pass `bbn.rules.recipe_faults`,
    which sees to it that no row's weights sum to 0.
    """
    parents = recipe.parents
    templates = dict(recipe.templates)
    shape = [sizes[parent] for parent in parents]
    _, first_template = recipe.templates[0]
    state_count = first_template.array.shape[1]

    def along(parent: str, values: Floats) -> Floats:
        """Values for each of this parent's states, shaped to broadcast over the other parents."""
        axes = [1] * len(parents)
        axes[parents.index(parent)] = sizes[parent]
        return values.reshape([*axes, -1])

    weighted_sum = np.zeros([*shape, state_count])
    total_weight = np.zeros([*shape, 1])
    for influence in recipe.influences:
        selected = [LEVELS.index(level) for level in influence.levels]
        rows = templates[influence.template].array[selected]
        weight: Floats | float
        if len(influence.weights) > 1:
            weight = along(recipe.weights_by, np.array(influence.weights))
        else:
            weight = influence.weights[0]
        weighted_sum += weight * along(influence.parent, rows)
        total_weight += weight
    return (weighted_sum / total_weight).reshape(-1, state_count)


def starting_templates(states: int) -> tuple[tuple[str, Rows], ...]:
    """The templates of Thieme and Utne (2017), with their thirds shared out over this many states.

    Each comes with its name, has shape (3, states), and is rounded to six places. With three
    states they are the published ones.
    """
    edges = np.linspace(0, 3, states + 1)
    # shares[i, j] is how much of the paper's state i falls within the new state j.
    below_edge = np.clip(edges - np.arange(3)[:, None], 0, 1)
    shares = np.diff(below_edge)
    templates = []
    for name, rows in _PUBLISHED.items():
        shared_out = np.array(rows) @ shares
        templates.append((name, Rows(shared_out.round(6))))
    return tuple(templates)
