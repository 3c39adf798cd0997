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
        return np.bincount(bins, weights=values, minlength=size).astype(float)
    # As bytes, since an array cannot be the key of a cache.
    membership = _membership(bins.astype(np.intp).tobytes(), size)
    return (membership @ values.T).T


@lru_cache(maxsize=64)
def _membership(bins: bytes, size: int) -> sparse.csr_array:
    """Shape (size, k), with a 1 at each value's bin. Making it takes longer than using it."""
    rows = np.frombuffer(bins, np.intp)
    columns = np.arange(len(rows))
    ones = np.ones(len(rows))
    return sparse.csr_array((ones, (rows, columns)), shape=(size, len(rows)))
