"""The array types that the mathematics passes around, and sums by group."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def totals(values: Floats, bins: Indices, size: int) -> Floats:
    """Add up values (..., k) by their bins (k,). Shape (..., size)."""
    if values.ndim == 1:
        return np.bincount(bins, values, size).astype(float)
    return (_membership(bins.astype(np.intp).tobytes(), size) @ values.T).T


@lru_cache(maxsize=64)
def _membership(bins: bytes, size: int) -> sparse.csr_array:
    """Kept, because making it takes longer than using it."""
    rows = np.frombuffer(bins, np.intp)
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(size, len(rows))
    )
