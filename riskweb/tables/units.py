"""Units of length and of time, and how one is turned into another."""

from decimal import Decimal
from math import isclose
from typing import NamedTuple

SPACE = "length"
TIME = "time"


class _Unit(NamedTuple):
    """`size` is in metres or seconds. The first spelling is the usual one."""

    dimension: str
    size: str
    spellings: tuple[str, ...]


def _metric(symbol: str, prefix: str) -> tuple[str, ...]:
    endings = ("metre", "metres", "meter", "meters")
    return (symbol, *(prefix + ending for ending in endings))


_UNITS = (
    _Unit(SPACE, "1000", (*_metric("km", "kilo"), "kms")),
    _Unit(SPACE, "1", _metric("m", "")),
    _Unit(SPACE, "0.01", _metric("cm", "centi")),
    _Unit(SPACE, "1852", ("nmi", "nautical mile", "nautical miles", "nm", "nmile", "nmiles")),
    _Unit(SPACE, "1609.344", ("mi", "mile", "miles", "statute mile", "statute miles")),
    _Unit(SPACE, "0.9144", ("yd", "yds", "yard", "yards")),
    _Unit(SPACE, "0.3048", ("ft", "foot", "feet")),
    _Unit(TIME, "3600", ("h", "hr", "hrs", "hour", "hours")),
    _Unit(TIME, "60", ("min", "mins", "minute", "minutes")),
    _Unit(TIME, "86400", ("d", "day", "days")),
    _Unit(TIME, "1", ("s", "sec", "secs", "second", "seconds")),
    _Unit(TIME, "604800", ("wk", "wks", "week", "weeks")),
)
_BY_SPELLING = {spelling: unit for unit in _UNITS for spelling in unit.spellings}
# Each spelling of a unit, with its usual one.
UNIT_NAMES = {spelling: unit.spellings[0] for spelling, unit in _BY_SPELLING.items()}
# At sea a mile is as often the nautical one.
MILES = ("mile", "miles")


def same_unit(first: str, second: str) -> bool:
    first = first.lower()
    second = second.lower()
    return UNIT_NAMES.get(first, first) == UNIT_NAMES.get(second, second)


def dimension(unit: str) -> str:
    """`SPACE`, `TIME`, or blank for a unit that is not known."""
    known = _BY_SPELLING.get(unit.lower())
    return known.dimension if known else ""


def convertible(unit: str, target: str) -> bool:
    if same_unit(unit, target):
        return True
    if unit.lower() in MILES or target.lower() in MILES:
        return False
    return bool(dimension(unit)) and dimension(unit) == dimension(target)


def units_for(target: str) -> list[str]:
    """`target`, and then each other unit that can be turned into it."""
    others = []
    for unit in _UNITS:
        name = unit.spellings[0]
        if convertible(name, target) and not same_unit(name, target):
            others.append(name)
    return [target, *others]


def converted(value: float, unit: str, target: str, scale: float = 1) -> float:
    """`value` times `scale`, from `unit` into `target`. Raises ValueError if it cannot be."""
    if not convertible(unit, target):
        raise ValueError(f"Write a number in the study's unit, {target}.")
    # In decimals, so that 0.012 thousand is the very same number as 12.
    exact = Decimal(repr(value)) * Decimal(repr(scale))
    if not same_unit(unit, target):
        exact *= Decimal(_BY_SPELLING[unit.lower()].size)
        exact /= Decimal(_BY_SPELLING[target.lower()].size)
        return _without_noise(float(exact))
    return float(exact)


def _without_noise(value: float) -> float:
    """45 km that was written out in yards must tie with a leg of 45 km again."""
    short = float(f"{value:.6g}")
    return short if isclose(short, value, rel_tol=1e-9) else value
