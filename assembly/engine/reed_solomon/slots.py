"""Deals items into slots so that as many words as possible land within the bounds.

A word's sums are close to normal: their mean is the sum of the points' means, their covariance the sum of the
points' covariances. Annealing raises that normal's estimate of the share that lands.
"""

import math
from typing import NamedTuple

import numpy as np

from assembly.engine.compute.compiling import Dice, below, helper, kernel, new_dice, uniform
from assembly.engine.problem import Floats, Ints, Problem
from assembly.engine.reed_solomon.code import Code, Shape

# The time for a move grows as the cube of this. Other rows are left to the filter.
MOST_ROWS = 16


class Aim(NamedTuple):
    """The tightest rows, tightest first, scaled so that each band is a normal kernel of variance 1."""

    rows: Ints
    weights: Floats
    centre: Floats


def aim_of(problem: Problem, shares: Floats) -> Aim:
    rows, places = problem.rows, problem.length - len(problem.anchors)
    mix = shares[: problem.items] * ~problem.is_anchor + 1e-9
    mix /= mix.sum()
    fixed, mean = rows.weights[:, problem.is_anchor].sum(axis=1), rows.weights @ mix
    spread = np.sqrt(places * ((rows.weights - mean[:, None]) ** 2 @ mix))
    # A whole-number sum fills its band to half a unit past either bound.
    half = 0.5 * (rows.weights == np.round(rows.weights)).all(axis=1)
    lower = np.maximum(rows.lower - fixed - half, places * mean - 3 * spread)
    upper = np.minimum(rows.upper - fixed + half, places * mean + 3 * spread)
    width = np.maximum(upper - lower, 1e-3 * spread + 1e-12)
    looseness = width / np.maximum(spread, 1e-100)
    tight = np.argsort(looseness, kind="stable")[: min(MOST_ROWS, int((looseness < 5.5).sum()))]
    scale = math.sqrt(2 * math.pi) / width[tight]
    weights = np.ascontiguousarray(rows.weights[tight].T * scale)
    return Aim(tight.astype(np.int32), weights, (lower + upper)[tight] / 2 * scale)


class Sums(NamedTuple):
    # For each point and symbol, the weights of the items that it names.
    cells: Floats
    point_means: Floats
    # A word's mean less the centre of the bands, and its covariance plus the bands' own.
    offset: Floats
    covariance: Floats
    factor: Floats
    change: Floats


class Deal:
    """The first slots × depth of `items` are dealt, slot by slot; the rest are left out."""

    def __init__(self, problem: Problem, aim: Aim, shape: Shape, shares: Floats, rng: np.random.Generator) -> None:
        self.aim, self.shape, self._dice = aim, shape, new_dice(rng)
        free = rng.permutation(np.flatnonzero(problem.usable & ~problem.is_anchor))
        free = free[np.argsort(-shares[free], kind="stable")]
        dealt = free[: len(shape.points) * shape.depth]
        # Items of one category side by side: a slot drawn from one category meets its count by construction.
        counts = problem.rows.weights[np.isin(problem.rows.weights, (0, 1)).all(axis=1)]
        dealt[:] = dealt[np.lexsort([rng.random(len(dealt)), *counts[::-1, dealt]])]
        self.items = free.astype(np.int32)

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        shape, rows = self.shape, len(self.aim.centre)
        dealt = self.items[: len(shape.points) * shape.depth].reshape(-1, shape.depth)
        cells = np.zeros((shape.points.max() + 1, shape.depth, rows))
        np.add.at(cells, shape.points, self.aim.weights[dealt])
        means = cells.mean(axis=1)
        centred = cells - means[:, None]
        covariance = np.einsum("psi,psj->ij", centred, centred) / shape.depth + np.eye(rows)
        sums = Sums(
            cells, means, means.sum(axis=0) - self.aim.centre, covariance, np.zeros((rows + 1, rows)), np.zeros(rows)
        )
        moves = moves * 250 // (200 + rows**3 // 3 + 4 * rows**2) if rows else 0
        heat = (hot / dealt.size, cold / dealt.size)
        _anneal(self.aim.weights, shape.points, self.items, sums, moves, *heat, self._dice)

    def code(self) -> Code:
        shape = self.shape
        slots = np.full((len(shape.points), shape.order), -1, dtype=np.int32)
        slots[:, : shape.depth] = self.items[: len(slots) * shape.depth].reshape(-1, shape.depth)
        return Code(shape.degree, shape.points, slots)


@kernel(fastmath=True)
def _anneal(
    weights: Floats, points: Ints, items: Ints, sums: Sums, moves: int, hot: float, cold: float, dice: Dice
) -> None:
    dealt = len(points) * sums.cells.shape[1]
    score, heat, cooling = _log_yield(sums), hot, (cold / hot) ** (1 / max(moves, 1))
    for _ in range(moves):
        first, second = below(dice, dealt), below(dice, len(items))
        _exchange(weights, points, items, sums, first, second)
        after = _log_yield(sums)
        if after >= score or (score - after < 15 * heat and uniform(dice) < math.exp((after - score) / heat)):
            score = after
        else:
            _exchange(weights, points, items, sums, first, second)
        heat *= cooling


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
    cell, mean, lever = sums.cells[point, symbol], sums.point_means[point], sums.factor[len(change)]
    for row in range(len(change)):
        lever[row] = share * (cell[row] - mean[row] + 0.5 * (1 - share) * change[row])
        cell[row] += change[row]
        mean[row] += share * change[row]
        sums.offset[row] += share * change[row]
        for column in range(row + 1):
            sums.covariance[row, column] += lever[row] * change[column] + lever[column] * change[row]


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
