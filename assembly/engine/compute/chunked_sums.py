"""The compiled part of `form_sums`. It skips zeros, since a bound on one domain gives other items no weight."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import WORDS, Words, add_floats, load, store, zero_words
from assembly.engine.compute.compiling import kernel


class Chunks(NamedTuple):
    """An item's chunks run from starts[item + 1]. Each is one vector of weights, and is added at its `offset`."""

    starts: NDArray[np.int64]
    offsets: NDArray[np.int64]
    weights: Words

    @classmethod
    def of(cls, by_item: NDArray[np.float64]) -> "Chunks":
        lines, chunks = np.nonzero(by_item.any(axis=2))
        weights = zero_words(len(lines), WORDS)
        weights.view(np.float64)[:] = by_item[lines, chunks]
        starts = np.searchsorted(lines, np.arange(len(by_item) + 1))
        return cls(starts.astype(np.int64), chunks.astype(np.int64) * WORDS, weights)

    def sums(self, forms: NDArray[Any], width: int) -> NDArray[np.float64]:
        sums = zero_words(len(forms), width)
        _add_up(*self, np.require(forms, np.int32, ["C", "W"]), sums)
        return sums.view(np.float64)


@kernel
def _add_up(
    starts: NDArray[np.int64], offsets: NDArray[np.int64], weights: Words, forms: NDArray[np.int32], sums: Words
) -> None:
    for form in range(len(forms)):
        for item in forms[form]:
            for chunk in range(starts[np.uint32(item + 1)], starts[np.uint32(item + 2)]):
                at = form * sums.shape[1] + offsets[np.uint64(chunk)]
                store(sums, at, add_floats(load(sums, at), load(weights, chunk * WORDS)))
