"""What every survival curve can do."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats


class Curve(ABC):
    """Survival against distance, for one set of observations or for many draws of it."""

    @abstractmethod
    def hazard(self, distances: ArrayLike) -> Floats:
        """The cumulative hazard -ln S at `distances` (r,). Shape (..., r); NaN where undefined."""

    def survival(self, distances: ArrayLike) -> Floats:
        """The chance S of surviving `distances` (r,). Shape (..., r); NaN where undefined."""
        return np.exp(-self.hazard(distances))
