"""Exact inference, by pyAgrum's lazy propagation."""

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
    """A network that is ready for questions. pyAgrum refuses many names, so it is given numbers alone.

    In each question, `priors` replace the tables of roots, and `observed` is hard evidence.
    """

    def __init__(self, network: Network) -> None:
        pyagrum = _pyagrum()
        self.network, self._gum, self._net = network, pyagrum, pyagrum.BayesNet()
        self._ids = {
            node.name: self._net.add(
                pyagrum.RangeVariable(f"n{number}", "", 0, len(node.states) - 1)
            )
            for number, node in enumerate(network.nodes)
        }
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
        self._net.cpt(self._ids[name]).fillWith(table.ravel().tolist())

    def _begin(self, priors: Mapping[str, Floats], observed: Mapping[str, str]) -> Any:
        for name in self._replaced | priors.keys():
            self._fill(name, priors.get(name, self.network[name].probabilities))
        self._replaced = set(priors)
        inference = self._gum.LazyPropagation(self._net)
        inference.setNumberOfThreads(1)
        for name, state in observed.items():
            inference.addEvidence(self._ids[name], self.network[name].states.index(state))
        return inference

    def _refuse_large(self, junction_tree: Any) -> None:
        sizes = {self._ids[node.name]: len(node.states) for node in self.network.nodes}
        cliques = (junction_tree.clique(each) for each in junction_tree.nodes())
        if (
            sum(math.prod(sizes[member] for member in clique) for clique in cliques)
            > limits.NETWORK_CELLS
        ):
            raise TooLargeError

    def check_size(self) -> None:
        """Raises TooLargeError, without making any table."""
        self._refuse_large(self._gum.JunctionTreeGenerator().junctionTree(self._net))

    def _check_possible(self, priors: Mapping[str, Floats], observed: Mapping[str, str]) -> None:
        # Asked apart: a posterior is still given when the impossible part has no bearing on its node.
        try:
            possible = not observed or self._begin(priors, observed).evidenceProbability() > 0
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
        """The probability of each state of every node, or of these. Raises ImpossibleError."""
        self._check_possible(priors, observed)
        inference = self._begin(priors, observed)
        for name in of or ():
            inference.addTarget(self._ids[name])
        names = self._ids if of is None else of
        return {
            name: _steady(np.array(inference.posterior(self._ids[name]).tolist())) for name in names
        }

    def conditional(
        self,
        of: str,
        given: Sequence[str],
        priors: Mapping[str, Floats],
        observed: Mapping[str, str],
    ) -> Floats:
        """P(`of` | `given`), with an axis for each of `given` and then one for `of`. NaN where that cannot happen.

        None of them may be observed. Raises ImpossibleError or TooLargeError.
        """
        network, names = self.network, [*given, of]
        even = {
            n: np.full(len(network[n].states), 1 / len(network[n].states))
            for n in given
            if not network[n].parents
        }
        self._check_possible({**priors, **even}, observed)
        inference, ids = (
            self._begin({**priors, **even}, observed),
            [self._ids[name] for name in names],
        )
        inference.addJointTarget(set(ids))
        self._refuse_large(inference.junctionTree())
        order = [self._net.variable(each).name() for each in reversed(ids)]
        joint = np.array(
            inference.jointPosterior(set(ids)).reorganize(order).toarray(), dtype=float
        )
        with np.errstate(invalid="ignore"):
            return _steady(joint / joint.sum(axis=-1, keepdims=True))


def _steady(chances: Floats) -> Floats:
    """To about 12 figures. pyAgrum's order of summing differs from run to run, and a report must repeat."""
    fraction, power = np.frexp(chances)
    return np.ldexp(np.round(fraction * 2.0**40), power - 40)
