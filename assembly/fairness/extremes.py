"""The least and the greatest that any form of a pool has."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine import on_threads
from assembly.engine.compute.form_sums import FormSums
from assembly.engine.problem import Floats, Forms


def extremes(weights: NDArray[Any], forms: Forms, threads: int) -> Floats:
    """For each row of weights, the least sum that a form has, and then the greatest."""
    sums = FormSums(weights, forms.size)

    def of_block(first: int) -> tuple[Floats, Floats]:
        found = sums.of(forms[first : first + sums.forms_at_once])
        return found.min(axis=0), found.max(axis=0)

    least, most = zip(*on_threads(of_block, range(0, len(forms), sums.forms_at_once), threads), strict=True)
    return np.array([np.min(least, axis=0), np.max(most, axis=0)])


def sums_of(weights: NDArray[Any], forms: Forms) -> NDArray[Any]:
    """A line for each form of a small pool, and a column for each row of weights."""
    return np.pad(weights.T, [(0, 1), (0, 0)])[forms].sum(axis=1)
