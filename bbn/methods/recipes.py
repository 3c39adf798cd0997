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
    """Each row is the weighted mean of the template rows that its parents' states select."""
    parents, templates = recipe.parents, dict(recipe.templates)
    shape = [sizes[parent] for parent in parents]

    def along(parent: str, values: Floats) -> Floats:
        return values.reshape([*(sizes[each] if each == parent else 1 for each in parents), -1])

    total, weight = np.zeros([*shape, recipe.templates[0][1].array.shape[1]]), np.zeros([*shape, 1])
    for each in recipe.influences:
        rows = templates[each.template].array[[LEVELS.index(level) for level in each.levels]]
        own = (
            along(recipe.weights_by, np.array(each.weights))
            if len(each.weights) > 1
            else each.weights[0]
        )
        total += own * along(each.parent, rows)
        weight += own
    return (total / weight).reshape(-1, total.shape[-1])


def starting_templates(states: int) -> tuple[tuple[str, Rows], ...]:
    """The paper's templates, with their thirds shared out over this many states."""
    edges = np.linspace(0, 3, states + 1)
    shares = np.diff(np.clip(edges - np.arange(3)[:, None], 0, 1))
    return tuple(
        (name, Rows((np.array(rows) @ shares).round(6))) for name, rows in _PUBLISHED.items()
    )
