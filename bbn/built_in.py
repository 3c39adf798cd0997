"""The two published networks that every study may use."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from bbn.files import read_network
from bbn.inputs import Network, Scenario

SEA_ICE = "sea_ice"
HUMAN_AUTONOMY = "human_autonomy"
NAMES = (SEA_ICE, HUMAN_AUTONOMY)


@cache
def network(name: str) -> Network:
    file = f"{name}.toml"
    path = files("bbn") / "networks" / file
    return read_network(path.read_bytes(), file)


def is_built_in(candidate: Network) -> bool:
    """Whether it has a built-in network's contents, as well as its name."""
    return candidate.name in NAMES and candidate == network(candidate.name)


def with_used(own: Iterable[Network], scenarios: Iterable[Scenario]) -> tuple[Network, ...]:
    """A study's own networks and the built-in ones that it uses, in the order of their names.

    The study holds a copy of those, so that an upgrade cannot change its reports.
    """
    networks = {own_network.name: own_network for own_network in own}
    for scenario in scenarios:
        if scenario.network in NAMES and scenario.network not in networks:
            networks[scenario.network] = network(scenario.network)
    return tuple(networks[name] for name in sorted(networks))
