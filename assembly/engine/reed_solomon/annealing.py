"""Anneals the items of a code's slots, and the share of the kept codewords that each cell is to be in.

A cell is the items that one symbol names at one point. Under those shares a codeword's sums are close to normal. The
score is the log of the codewords that can be kept: the shares' entropy, plus the log of the chance of meeting the
bounds, less a charge for a point that makes up much of the variance: the bounds would pick among its cells.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import RandomStream, below, uniform
from assembly.engine.compute.references import by_reference
from assembly.engine.problem import Floats, Ints

# The part of the moves that pass some share from one cell to another, and the most passed, in even shares.
SHARE_MOVES, LARGEST_STEP = 0.15, 0.3
# What a point's part in the variance costs, squared. Higher gives more even exposure, and fewer codewords.
DOMINANCE_CHARGE = 0.7
# Nearer a bound than leaves this much room, the mean is charged at this rate, which leads it back inside.
LEAST_ROOM, OUTSIDE_CHARGE = 0.1, 12


@by_reference
class Cells(NamedTuple):
    weights: Floats
    points: Ints
    items: Ints
    # By point and symbol: the weights of its items, and its share, which is `peak` at most.
    values: Floats
    chances: Floats
    peak: float
    # For each row, the distance from its centre to its bounds.
    reach: Floats


class Peers(NamedTuple):
    """A place trades items only with those of its stratum: places[first[place] : end[place]]."""

    places: NDArray[np.intp]
    first: NDArray[np.intp]
    end: NDArray[np.intp]


@by_reference
class Moments(NamedTuple):
    point_means: Floats
    point_covariances: Floats
    # A codeword's mean less the centre of the bounds. Only the lower triangles of covariances are kept up.
    offset: Floats
    covariance: Floats
    # Working space.
    factor: Floats
    lever: Floats
    change: Floats


def moments_of(values: Floats, chances: Floats, centre: Floats) -> Moments:
    means = np.einsum("ps,psi->pi", chances, values)
    centred, rows = values - means[:, None], len(centre)
    covariances = np.ascontiguousarray((centred * chances[..., None]).swapaxes(1, 2) @ centred)
    spaces = np.zeros((rows, rows)), np.zeros(rows + 8)[:rows], np.zeros(rows + 8)[:rows]
    return Moments(means, covariances, means.sum(axis=0) - centre, covariances.sum(axis=0), *spaces)


@kernel(fastmath=True)
def anneal(cells: Cells, peers: Peers, moments: Moments, moves: int, temperature: float, stream: RandomStream) -> None:
    depth = cells.chances.shape[1]
    landing = _log_landing(cells, moments)
    for _ in range(moves):
        first = below(stream, len(cells.points) * depth)
        point, to, away, amount = cells.points[first // depth], first % depth, below(stream, depth), 0.0
        second = peers.places[peers.first[first] + below(stream, peers.end[first] - peers.first[first])]
        if to != away and uniform(stream) < SHARE_MOVES:
            amount = LARGEST_STEP * uniform(stream) / depth
            amount = min(amount, cells.peak - cells.chances[point, to], cells.chances[point, away])
        for is_undoing in range(2):
            if amount > 0:
                gain = _move_share(cells, moments, point, to, away, -amount if is_undoing else amount)
            else:
                gain = _exchange(cells, moments, first, second)
            if not is_undoing:
                after = _log_landing(cells, moments)
                if after + gain - landing > temperature * math.log(uniform(stream) + 1e-300):
                    landing = after
                    break


@helper(fastmath=True, forceinline=True)
def _exchange(cells: Cells, moments: Moments, first: int, second: int) -> float:
    """Returns the gain in score, the chance of landing apart."""
    depth, gain = cells.chances.shape[1], 0.0
    for place, entrant in ((first, cells.items[second]), (second, cells.items[first])):
        if place < len(cells.points) * depth:
            point, symbol = cells.points[place // depth], place % depth
            chance, value = cells.chances[point, symbol], cells.values[point, symbol]
            for row in range(len(value)):
                change = moments.change[row] = cells.weights[entrant, row] - cells.weights[cells.items[place], row]
                moments.lever[row] = value[row] - moments.point_means[point, row] + 0.5 * (1 - chance) * change
                value[row] += change
            gain += _update(moments, point, chance)
        cells.items[place] = entrant
    return gain


@helper(fastmath=True, forceinline=True)
def _move_share(cells: Cells, moments: Moments, point: int, to: int, away: int, amount: float) -> float:
    """As `_exchange`."""
    gain = 0.0
    for symbol, added in ((to, amount), (away, -amount)):
        before, after = max(cells.chances[point, symbol], 1e-12), max(cells.chances[point, symbol] + added, 1e-12)
        gain += before * math.log(before) - after * math.log(after)
        cells.chances[point, symbol] += added
    for row in range(len(moments.change)):
        one, other = cells.values[point, to, row], cells.values[point, away, row]
        moments.change[row] = one - other
        moments.lever[row] = 0.5 * (one + other - amount * (one - other)) - moments.point_means[point, row]
    return gain + _update(moments, point, amount)


@helper(fastmath=True, forceinline=True)
def _update(moments: Moments, point: int, size: float) -> float:
    """The point's mean gains size × change, and its covariance size × (lever change' + change lever')."""
    change, lever, own, squares = moments.change, moments.lever, moments.point_covariances[point], 0.0
    for row in range(len(change)):
        moments.point_means[point, row] += size * change[row]
        moments.offset[row] += size * change[row]
        for column in range(row + 1):
            added = size * (lever[row] * change[column] + lever[column] * change[row])
            squares += added * (2 * own[row, column] + added) * (1 if row == column else 2)
            own[row, column] += added
            moments.covariance[row, column] += added
    return -DOMINANCE_CHARGE * squares


@helper(fastmath=True, forceinline=True)
def _log_landing(cells: Cells, moments: Moments) -> float:
    """-ln det(I + C / K) / 2, by Cholesky's method. K stands for the bounds, and shrinks as the mean nears one."""
    factor, determinant, charge = moments.factor, 1.0, 0.0
    for column in range(len(factor)):
        room = 1 - (moments.offset[column] / cells.reach[column]) ** 2
        charge += OUTSIDE_CHARGE * max(LEAST_ROOM - room, 0.0)
        kernel_variance = 2 / math.pi * (max(room, LEAST_ROOM) * cells.reach[column]) ** 2
        inverse = 0.0
        for row in range(column, len(factor)):
            value = moments.covariance[row, column]
            for earlier in range(column):
                value -= factor[row, earlier] * factor[column, earlier]
            if row == column:
                value = max(value, 0.0) + kernel_variance
                determinant *= value / kernel_variance
                inverse = 1 / math.sqrt(value)
            factor[row, column] = value * inverse
    return -0.5 * math.log(determinant) - charge
