"""Each form's sum of many rows of weights, in float64."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Fewer additions than this take less time than loading the compiler.
FEWEST_COMPILED = 200_000_000
# The sums of one call should stay in the processor's cache.
SUMS_AT_ONCE = 60_000
# The numbers in one vector of `bit_vectors`.
CHUNK = 8


class FormSums:
    """`weights` has a column for each item, and `places` is how many places of forms will be summed in all."""

    def __init__(self, weights: NDArray[Any], places: int) -> None:
        self.rows, self.forms_at_once = len(weights), max(1, SUMS_AT_ONCE // max(1, len(weights)))
        # The first line is for the -1 of an empty place.
        self._by_item = np.pad(weights.T.astype(np.float64), [(1, 0), (0, -self.rows % CHUNK)])
        self._by_item = np.ascontiguousarray(self._by_item)
        self._chunks = None
        if places * self.rows >= FEWEST_COMPILED:
            from assembly.engine.compute.chunked_sums import Chunks

            self._chunks = Chunks.of(self._by_item.reshape(len(self._by_item), -1, CHUNK))

    def of(self, forms: NDArray[Any]) -> NDArray[np.float64]:
        """A line for each form, and a column for each row."""
        if forms.size and not -1 <= forms.min() <= forms.max() < len(self._by_item) - 1:
            raise IndexError("A form holds an unknown item.")
        if self._chunks is not None:
            return self._chunks.sums(forms, self._by_item.shape[1])[:, : self.rows]
        sums = np.zeros((len(forms), self._by_item.shape[1]))
        for items in forms.T:
            sums += self._by_item.take(items + 1, axis=0)
        return sums[:, : self.rows]
