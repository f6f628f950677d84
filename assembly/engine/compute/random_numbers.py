"""Random numbers inside kernels."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper
from assembly.engine.compute.parts import cache_padded

# Its first place holds the generator's state.
RandomStream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> RandomStream:
    """Each task gets its own, so that results do not depend on how threads are scheduled."""
    return cache_padded(rng.integers(2**63, size=1, dtype=np.uint64))


@helper
def uniform(stream: RandomStream) -> float:
    """A number in [0, 1), by SplitMix64."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@helper
def below(stream: RandomStream, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(stream) * count)


@helper(forceinline=True)
def pick(stream: RandomStream, totals: NDArray[np.float64]) -> int:
    """A place, drawn by the running totals of the chances."""
    return place_of(uniform(stream), totals)


@helper(forceinline=True)
def place_of(share: float, totals: NDArray[np.float64]) -> int:
    """Where running totals pass this share of their sum: a binary search with no branch to mispredict."""
    mark, first, span = share * totals[len(totals) - 1], 0, len(totals)
    while span > 1:
        half = span >> 1
        first += half * (totals[np.uint64(first + half - 1)] <= mark)
        span -= half
    return first
