"""The way to the register of fixes, which is kept by an app that this one may not import."""

import datetime
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from riskweb.models import Study

Dates = Mapping[str, datetime.date | None]


class Dating(NamedTuple):
    """When a fix was fitted, and how many trials were typed rather than counted from the log.

    `rated` says that it has a chance or trials, or is put to the panel, which no import can give.
    """

    since: datetime.date | None = None
    typed_trials: int = 0
    rated: bool = False


class Keeper(NamedTuple):
    """The calls that read and write the register. All their mappings go by the fault's id.

    `load` and `store` deal in what was done about the fault.
    """

    load: Callable[[Study], Mapping[str, str]]
    store: Callable[[Study, Mapping[str, str]], None]
    load_dating: Callable[[Study], Mapping[str, Dating]] = lambda study: {}
    store_dates: Callable[[Study, Dates], None] = lambda study, dates: None
    delete: Callable[[Study, Collection[str]], None] = lambda study, faults: None


_keepers: list[Keeper] = []


def register(keeper: Keeper) -> None:
    """Called at start-up, by the app that keeps the register."""
    _keepers.append(keeper)


def keeper() -> Keeper:
    """The one that was registered last."""
    return _keepers[-1]
