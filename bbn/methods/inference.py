"""Exact inference, by pyAgrum's lazy propagation (docs/methods.md, "Networks")."""

import math
import warnings
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from bbn.inputs import Network
from riskweb import limits
from riskweb.arrays import Floats


class ImpossibleError(ValueError):
    """The evidence has no chance under the inputs."""


class TooLargeError(ValueError):
    """Exact inference would need more cells than the limit."""


@cache
def _pyagrum() -> Any:
    """Imported late because it adds a quarter of a second to every start."""
    with warnings.catch_warnings():
        # Its bindings warn as they load, and crash the process if warnings are errors.
        warnings.simplefilter("ignore", DeprecationWarning)
        import pyagrum
    return pyagrum


class Engine:
    """A network that is ready for questions.

    In each question, `priors` replace the tables of roots, each with an array of shape (states,).
    `observed` is hard evidence: a state for each node that it names. A question changes the
    engine's tables, so an engine answers one at a time.
    """

    def __init__(self, network: Network) -> None:
        """Copy the network into pyAgrum, with each row scaled to sum to 1."""
        self.network = network
        self._gum = _pyagrum()
        self._net = self._gum.BayesNet()

        # pyAgrum refuses many names, so it is given numbers alone.
        self._ids: dict[str, int] = {}
        for number, node in enumerate(network.nodes):
            variable = self._gum.RangeVariable(f"n{number}", "", 0, len(node.states) - 1)
            self._ids[node.name] = self._net.add(variable)

        self._net.beginTopologyTransformation()
        for node in network.nodes:
            # pyAgrum's first parent changes fastest.
            for parent in reversed(node.parents):
                self._net.addArc(self._ids[parent], self._ids[node.name])
        self._net.endTopologyTransformation()

        for node in network.nodes:
            self._fill(node.name, node.probabilities)
        self._replaced: set[str] = set()

    def _fill(self, name: str, table: Floats) -> None:
        """Set a node's table, of shape (rows, states), or (states,) for a root."""
        self._net.cpt(self._ids[name]).fillWith(table.ravel().tolist())

    def _begin(self, priors: Mapping[str, Floats], observed: Mapping[str, str]) -> Any:
        """A new inference. Priors that the last question replaced are put back first."""
        for name in self._replaced | priors.keys():
            self._fill(name, priors.get(name, self.network[name].probabilities))
        self._replaced = set(priors)
        inference = self._gum.LazyPropagation(self._net)
        inference.setNumberOfThreads(1)
        for name, state in observed.items():
            inference.addEvidence(self._ids[name], self.network[name].states.index(state))
        return inference

    def _refuse_large(self, junction_tree: Any) -> None:
        """Raise TooLargeError if the cliques' tables together have more cells than the limit."""
        sizes = {self._ids[node.name]: len(node.states) for node in self.network.nodes}
        cells = 0
        for clique_id in junction_tree.nodes():
            clique = junction_tree.clique(clique_id)
            cells += math.prod(sizes[member] for member in clique)
        if cells > limits.NETWORK_CELLS:
            raise TooLargeError

    def check_size(self) -> None:
        """Raise TooLargeError if inference would need too many cells. It makes no table."""
        self._refuse_large(self._gum.JunctionTreeGenerator().junctionTree(self._net))

    def _check_possible(self, priors: Mapping[str, Floats], observed: Mapping[str, str]) -> None:
        """Raise ImpossibleError if the evidence has no chance.

        This is asked apart, because pyAgrum still gives a posterior when the impossible part has
        no bearing on its node.
        """
        if not observed:
            return
        try:
            possible = self._begin(priors, observed).evidenceProbability() > 0
        except self._gum.GumException:
            possible = False
        if not possible:
            raise ImpossibleError

    def beliefs(
        self,
        priors: Mapping[str, Floats],
        observed: Mapping[str, str],
        of: Sequence[str] | None = None,
    ) -> dict[str, Floats]:
        """The posterior of every node, or of those in `of`, by name. Each has shape (states,).

        Raises ImpossibleError if the evidence has no chance, even when `of` is empty.
        """
        self._check_possible(priors, observed)
        inference = self._begin(priors, observed)
        if of is None:
            of = list(self._ids)
        else:
            for name in of:
                inference.addTarget(self._ids[name])
        beliefs = {}
        for name in of:
            posterior = inference.posterior(self._ids[name])
            beliefs[name] = _steady(np.array(posterior.tolist()))
        return beliefs

    def conditional(
        self,
        of: str,
        given: Sequence[str],
        priors: Mapping[str, Floats],
        observed: Mapping[str, str],
    ) -> Floats:
        """P(`of` | `given`), with an axis for each of `given` and then one for `of`.

        None of them may be observed. A root in `given` gets an even prior, so that its own rules
        out no state. The result is NaN where a combination of `given` still cannot happen.
        Raises ImpossibleError or TooLargeError.
        """
        priors = dict(priors)
        for name in given:
            node = self.network[name]
            if not node.parents:
                priors[name] = np.full(len(node.states), 1 / len(node.states))
        self._check_possible(priors, observed)

        inference = self._begin(priors, observed)
        ids = [self._ids[name] for name in (*given, of)]
        inference.addJointTarget(set(ids))
        self._refuse_large(inference.junctionTree())

        # pyAgrum's first variable becomes the array's last axis.
        order = [self._net.variable(node_id).name() for node_id in reversed(ids)]
        posterior = inference.jointPosterior(set(ids)).reorganize(order)
        joint = np.array(posterior.toarray(), dtype=float)
        with np.errstate(invalid="ignore"):
            return _steady(joint / joint.sum(axis=-1, keepdims=True))


def _steady(chances: Floats) -> Floats:
    """The chances rounded to 40 bits, which is about 12 figures. Any shape.

    pyAgrum's order of summing differs from run to run, and a report must repeat.
    """
    fraction, power = np.frexp(chances)
    return np.ldexp(np.round(fraction * 2.0**40), power - 40)
