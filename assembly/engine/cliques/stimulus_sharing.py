"""Holds a growing pool to the limit on the stimuli that two forms share."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Forms, Ints, Stimuli


class StimulusSharing:
    def __init__(self, stimuli: Stimuli, limit: int, forms: Forms) -> None:
        self._of_item, self._limit, self._size = stimuli.of_item, limit, len(forms)
        # For each stimulus, whether each form holds it. The last line stands for "no stimulus", and is never read.
        self._held = np.zeros((len(stimuli) + 1, 2 * len(forms) + 64), dtype=np.uint8)
        self._held[self._of_item[forms], np.arange(len(forms))[:, None]] = 1

    def _stimuli_of(self, form: Ints) -> Ints:
        return np.setdiff1d(self._of_item[form], [-1])

    def fits(self, form: Ints) -> bool:
        return (
            self._held[self._stimuli_of(form), : self._size].sum(axis=0, dtype=np.uint16).max(initial=0) <= self._limit
        )

    def add(self, form: Ints) -> None:
        if self._size == self._held.shape[1]:
            self._held = np.hstack([self._held, np.zeros_like(self._held)])
        self._held[self._stimuli_of(form), self._size] = 1
        self._size += 1

    def spent_items(self) -> NDArray[np.bool_]:
        """Those that no further form can hold."""
        is_taken = (
            self._held[:-1, : self._size].any(axis=1) if self._limit == 0 else np.zeros(len(self._held) - 1, bool)
        )
        return np.append(is_taken, False)[self._of_item]
