"""The way to the register of fixes, which is kept by an app that this one may not import."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from riskweb.models import Study


class Keeper(NamedTuple):
    """Both deal in what was done about each fault, by the fault's id."""

    load: Callable[[Study], Mapping[str, str]]
    store: Callable[[Study, Mapping[str, str]], None]


_keepers: list[Keeper] = []


def register(keeper: Keeper) -> None:
    _keepers.append(keeper)


def keeper() -> Keeper:
    return _keepers[-1]
