"""The rows that a random form is least likely to meet."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.search.tuning import BINDING


class BindingRows(NamedTuple):
    """The rows that bind most, in that order, scaled so that each one's bounds are 1 from its centre."""

    rows: Ints
    weights: Floats
    centre: Floats


def binding_rows_of(problem: Problem, shares: Floats, met: Ints | None = None) -> BindingRows:
    """Leaves out the rows that are `met` by other means."""
    rows, places = problem.rows, problem.length - len(problem.anchors)
    mix = shares[: problem.items] * ~problem.is_anchor + 1e-9
    mix /= mix.sum()
    fixed, mean = rows.weights[:, problem.is_anchor].sum(axis=1), rows.weights @ mix
    spread = np.sqrt(places * ((rows.weights - mean[:, None]) ** 2 @ mix))
    # A whole-number sum counts as reaching half a unit past either bound.
    half = 0.5 * (rows.weights == np.round(rows.weights)).all(axis=1)
    lower = np.maximum(rows.lower - fixed - half, places * mean - BINDING.reach * spread)
    upper = np.minimum(rows.upper - fixed + half, places * mean + BINDING.reach * spread)
    width = np.maximum(upper - lower, BINDING.narrowest * spread + 1e-12)
    deviations = (rows.weights - mean[:, None]) * np.sqrt(places * mix) / width[:, None]
    deviations[[] if met is None else met] = 0
    binding = _most_binding(deviations)
    scale = 2 / width[binding]
    weights = np.ascontiguousarray(rows.weights[binding].T * scale)
    return BindingRows(binding.astype(np.int32), weights, (lower + upper)[binding] / 2 * scale)


def _most_binding(deviations: Floats) -> NDArray[np.intp]:
    """Each next row is the one that varies most, against its width, among forms that meet those before it.

    Bounds at neighbouring abilities nearly repeat each other, so the narrowest rows alone would say too little.
    """
    chosen: list[int] = []
    while len(chosen) < min(BINDING.most_rows, len(deviations)):
        variances = (deviations**2).sum(axis=1)
        variances[chosen] = 0
        row = int(variances.argmax())
        if variances[row] * BINDING.loosest**2 <= 1:
            break
        chosen.append(row)
        along = deviations[row] / math.sqrt(variances[row])
        deviations = deviations - np.outer(deviations @ along, along)
    return np.array(chosen, dtype=np.intp)
