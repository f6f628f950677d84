"""Allocates items to slots so that as many codewords as possible land within the bounds.

A codeword's sums are close to normal: their mean is the sum of the points' means, their covariance the sum of the
points' covariances. Annealing raises that normal's estimate of the share that lands.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream, uniform
from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.reed_solomon.code import ReedSolomon, Shape
from assembly.engine.reed_solomon.tuning import ALLOCATION


class BindingRows(NamedTuple):
    """The rows that bind most, in that order, scaled so that each pair of bounds is a normal kernel of variance 1."""

    rows: Ints
    weights: Floats
    centre: Floats


def binding_rows_of(problem: Problem, shares: Floats) -> BindingRows:
    rows, places = problem.rows, problem.length - len(problem.anchors)
    mix = shares[: problem.items] * ~problem.is_anchor + 1e-9
    mix /= mix.sum()
    fixed, mean = rows.weights[:, problem.is_anchor].sum(axis=1), rows.weights @ mix
    spread = np.sqrt(places * ((rows.weights - mean[:, None]) ** 2 @ mix))
    # A whole-number sum counts as reaching half a unit past either bound.
    half = 0.5 * (rows.weights == np.round(rows.weights)).all(axis=1)
    lower = np.maximum(rows.lower - fixed - half, places * mean - ALLOCATION.reach * spread)
    upper = np.minimum(rows.upper - fixed + half, places * mean + ALLOCATION.reach * spread)
    width = np.maximum(upper - lower, ALLOCATION.narrowest * spread + 1e-12)
    deviations = (rows.weights - mean[:, None]) * np.sqrt(places * mix) / width[:, None]
    binding = _most_binding(deviations)
    scale = math.sqrt(2 * math.pi) / width[binding]
    weights = np.ascontiguousarray(rows.weights[binding].T * scale)
    return BindingRows(binding.astype(np.int32), weights, (lower + upper)[binding] / 2 * scale)


def _most_binding(deviations: Floats) -> NDArray[np.intp]:
    """Each next row is the one that varies most, against its width, among forms that meet those before it.

    Bounds at neighbouring abilities nearly repeat each other, so the narrowest rows alone would say too little.
    """
    chosen: list[int] = []
    while len(chosen) < min(ALLOCATION.most_rows, len(deviations)):
        variances = (deviations**2).sum(axis=1)
        variances[chosen] = 0
        row = int(variances.argmax())
        if variances[row] * ALLOCATION.loosest**2 <= 1:
            break
        chosen.append(row)
        along = deviations[row] / math.sqrt(variances[row])
        deviations = deviations - np.outer(deviations @ along, along)
    return np.array(chosen, dtype=np.intp)


class Sums(NamedTuple):
    # For each point and symbol, the weights of the items that it names.
    cells: Floats
    point_means: Floats
    # A codeword's mean less the centre of the bounds, and its covariance plus the kernels' own.
    offset: Floats
    covariance: Floats
    factor: Floats
    change: Floats


class SlotAllocation:
    """The first slots × depth of `items` fill the slots, one after another; the rest are left out."""

    def __init__(
        self, problem: Problem, binding: BindingRows, shape: Shape, shares: Floats, rng: np.random.Generator
    ) -> None:
        self.binding, self.shape, self._stream = binding, shape, new_stream(rng)
        free = rng.permutation(np.flatnonzero(problem.usable & ~problem.is_anchor))
        free = free[np.argsort(-shares[free], kind="stable")]
        slotted = free[: len(shape.points) * shape.depth]
        # Items of one category side by side: a slot drawn from one category meets its count by construction.
        counts = problem.rows.weights[np.isin(problem.rows.weights, (0, 1)).all(axis=1)]
        slotted[:] = slotted[np.lexsort([rng.random(len(slotted)), *counts[::-1, slotted]])]
        self.items = free.astype(np.int32)

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        """Cool from `hot` to `cold`, in the time that so many moves take with a few rows."""
        shape, rows = self.shape, len(self.binding.centre)
        slotted = self.items[: len(shape.points) * shape.depth].reshape(-1, shape.depth)
        cells = np.zeros((shape.points.max() + 1, shape.depth, rows))
        np.add.at(cells, shape.points, self.binding.weights[slotted])
        means = cells.mean(axis=1)
        centred = cells - means[:, None]
        covariance = np.einsum("psi,psj->ij", centred, centred) / shape.depth + np.eye(rows)
        sums = Sums(
            cells,
            means,
            means.sum(axis=0) - self.binding.centre,
            covariance,
            np.zeros((rows + 1, rows)),
            np.zeros(rows),
        )
        moves = moves * 250 // (200 + rows**3 // 3 + 4 * rows**2) if rows else 0
        temperatures = (hot / slotted.size, cold / slotted.size)
        _anneal(self.binding.weights, shape.points, self.items, sums, moves, *temperatures, self._stream)

    def reed_solomon(self) -> ReedSolomon:
        shape = self.shape
        slots = np.full((len(shape.points), shape.order), -1, dtype=np.int32)
        slots[:, : shape.depth] = self.items[: len(slots) * shape.depth].reshape(-1, shape.depth)
        return ReedSolomon(shape.degree, shape.points, slots)


@kernel(fastmath=True)
def _anneal(
    weights: Floats, points: Ints, items: Ints, sums: Sums, moves: int, hot: float, cold: float, stream: RandomStream
) -> None:
    slotted = len(points) * sums.cells.shape[1]
    score, temperature, cooling = _log_yield(sums), hot, (cold / hot) ** (1 / max(moves, 1))
    for _ in range(moves):
        first, second = below(stream, slotted), below(stream, len(items))
        _exchange(weights, points, items, sums, first, second)
        after = _log_yield(sums)
        if after >= score or (
            score - after < ALLOCATION.hopeless_move * temperature
            and uniform(stream) < math.exp((after - score) / temperature)
        ):
            score = after
        else:
            _exchange(weights, points, items, sums, first, second)
        temperature *= cooling


@helper(fastmath=True, forceinline=True)
def _exchange(weights: Floats, points: Ints, items: Ints, sums: Sums, first: int, second: int) -> None:
    depth = sums.cells.shape[1]
    for place, entrant in ((first, items[second]), (second, items[first])):
        if place < len(points) * depth:
            for row in range(len(sums.change)):
                sums.change[row] = weights[entrant, row] - weights[items[place], row]
            _shift_cell(sums, points[place // depth], place % depth)
        items[place] = entrant


@helper(fastmath=True, forceinline=True)
def _shift_cell(sums: Sums, point: int, symbol: int) -> None:
    """Add `sums.change` to one cell. Only the covariance's lower triangle is kept."""
    share, change = 1 / sums.cells.shape[1], sums.change
    cell, mean, deviation = sums.cells[point, symbol], sums.point_means[point], sums.factor[len(change)]
    for row in range(len(change)):
        deviation[row] = share * (cell[row] - mean[row] + 0.5 * (1 - share) * change[row])
        cell[row] += change[row]
        mean[row] += share * change[row]
        sums.offset[row] += share * change[row]
        for column in range(row + 1):
            sums.covariance[row, column] += deviation[row] * change[column] + deviation[column] * change[row]


@helper(fastmath=True, forceinline=True)
def _log_yield(sums: Sums) -> float:
    """-(ln det C + offset' C⁻¹ offset) / 2, by Cholesky's method with the offset as a last row."""
    rows, factor = len(sums.offset), sums.factor
    determinant, distance = 1.0, 0.0
    for column in range(rows):
        inverse = 0.0
        for row in range(column, rows + 1):
            value = sums.covariance[row, column] if row < rows else sums.offset[column]
            for earlier in range(column):
                value -= factor[row, earlier] * factor[column, earlier]
            if row == column:
                value = max(value, 1.0)
                determinant *= value
                inverse = 1 / math.sqrt(value)
            factor[row, column] = value * inverse
        distance += factor[rows, column] ** 2
    return -0.5 * (math.log(determinant) + distance)
