"""The rows that a random form is least likely to meet."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Floats, Ints, Problem

# The time to anneal a code grows as the cube of the rows.
MOST_ROWS = 16
# A sum is taken to stay within this many standard deviations, which stands in for a missing bound.
REACH = 3
# A row whose bounds are this many standard deviations apart hardly binds.
LOOSEST = 5.5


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
    lower = np.maximum(rows.lower - fixed - half, places * mean - REACH * spread)
    upper = np.minimum(rows.upper - fixed + half, places * mean + REACH * spread)
    width = np.maximum(upper - lower, 1e-3 * spread + 1e-12)
    deviations = (rows.weights - mean[:, None]) * np.sqrt(places * mix) / width[:, None]
    deviations[[] if met is None else met] = 0
    binding = _most_binding(deviations)
    scale = 2 / width[binding]
    weights = np.ascontiguousarray(rows.weights[binding].T * scale)
    return BindingRows(binding.astype(np.int32), weights, (lower + upper)[binding] / 2 * scale)


def screening_rows(problem: Problem, binding_rows: Ints, count: int) -> tuple[Floats, Floats]:
    """The weights and the bounds of so many rows, the binding ones first, for a quick test in float32."""
    rows = np.append(binding_rows, np.setdiff1d(np.arange(len(problem.rows)), binding_rows))[:count]
    weights = problem.rows.weights[rows]
    slack = screening_slack(weights, problem.length)
    return weights, np.clip([problem.rows.lower[rows] - slack, problem.rows.upper[rows] + slack], -1e30, 1e30)


def screening_slack(weights: Floats, length: int) -> Floats:
    """More than float32's rounding can move the sum of each row."""
    return 1e-5 * np.abs(weights).max(axis=1, initial=0) * length


def _most_binding(deviations: Floats) -> NDArray[np.intp]:
    """Each next row is the one that varies most, against its width, among forms that meet those before it.

    Bounds at neighbouring abilities nearly repeat each other, so the narrowest rows alone would say too little.
    """
    chosen: list[int] = []
    while len(chosen) < min(MOST_ROWS, len(deviations)):
        variances = (deviations**2).sum(axis=1)
        variances[chosen] = 0
        row = int(variances.argmax())
        if variances[row] * LOOSEST**2 <= 1:
            break
        chosen.append(row)
        along = deviations[row] / math.sqrt(variances[row])
        deviations = deviations - np.outer(deviations @ along, along)
    return np.array(chosen, dtype=np.intp)
