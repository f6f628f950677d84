"""The least and the greatest that any form of a pool has."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine import on_threads
from assembly.engine.problem import Forms

# Few enough for the running sums to stay in the processor's cache.
BYTES_AT_ONCE = 250_000


def extremes(weights: NDArray[Any], forms: Forms, threads: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each row of weights, the least and the greatest sum that a form has."""
    # The last line is for the -1 of an empty place.
    by_item = np.ascontiguousarray(np.pad(weights.T, [(0, 1), (0, 0)]))
    step = max(1, BYTES_AT_ONCE // by_item[0].nbytes)

    def of_block(first: int) -> tuple[NDArray[Any], NDArray[Any]]:
        places = iter(forms[first : first + step].T)
        sums = by_item.take(next(places), axis=0)
        for items in places:
            sums += by_item.take(items, axis=0)
        return sums.min(axis=0), sums.max(axis=0)

    least, most = zip(*on_threads(of_block, range(0, len(forms), step), threads), strict=True)
    return np.min(least, axis=0), np.max(most, axis=0)


def sums_of(weights: NDArray[Any], forms: Forms) -> NDArray[Any]:
    """A line for each form of a small pool, and a column for each row of weights."""
    return np.pad(weights.T, [(0, 1), (0, 0)])[forms].sum(axis=1)
