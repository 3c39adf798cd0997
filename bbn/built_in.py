"""The two published networks that every study may use."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from bbn.files import read_network
from bbn.inputs import Network, Scenario

NAMES = SEA_ICE, HUMAN_AUTONOMY = "sea_ice", "human_autonomy"


@cache
def network(name: str) -> Network:
    return read_network((files("bbn") / "networks" / f"{name}.toml").read_bytes(), f"{name}.toml")


def is_built_in(candidate: Network) -> bool:
    return candidate.name in NAMES and candidate == network(candidate.name)


def with_used(own: Iterable[Network], scenarios: Iterable[Scenario]) -> tuple[Network, ...]:
    """A study holds a copy of each built-in network that it uses, so that an upgrade cannot change its reports."""
    networks = {each.name: each for each in own}
    networks |= {
        s.network: network(s.network)
        for s in scenarios
        if s.network in NAMES and s.network not in networks
    }
    return tuple(networks[name] for name in sorted(networks))
