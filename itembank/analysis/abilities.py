"""What a candidate's other responses say of their ability, and so of their score on an item."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from itembank import irt
from itembank.analysis.sitting import Block, Sitting
from itembank.irt import Floats, Parameters
from itembank.pools.delivery.passing import evenly
from itembank.responses.sheets import Numbers
from itembank.scoring.curves import chances_of, sum_of_rows
from itembank.scoring.estimates import Responses
from itembank.scoring.grids import Prior
from itembank.scoring.raw_scores import score_moments
from itembank.scoring.reliability import fitted_normal

# The normal distribution that the grid is laid over is fitted to about so many responses.
SAMPLED_RESPONSES = 150_000
# The grid reaches so many standard deviations. Its step is at most so many of a typical posterior's.
REACH, STEP_IN_DEVIATIONS, FEWEST_POINTS, MOST_POINTS = 5, 1.0, 31, 121
# Rounds of the EM algorithm that turn that distribution into the whole sitting's, and that one into a period's. More
# would fit noise.
ROUNDS, PERIOD_ROUNDS = 15, 5
SAMPLED_CANDIDATES = 20_000
# No response counts as less likely, so that one can be divided out of a posterior in single precision.
LEAST_CHANCE = 1e-6


class Predictions(NamedTuple):
    """For each response, from the candidate's other responses."""

    score: Floats
    variance: Floats
    ability: Floats


class Abilities:
    """The distribution of ability is estimated from the responses, in any shape, and for each period by itself.

    Args:
        sitting: At least one of its responses is to an item that is trusted.
        items: Each item's parameters, if it has any.
        is_trusted: For each item, whether the responses to it count toward the abilities.
        scale: The constant D.
        start: Where to begin looking for the distribution.
    """

    def __init__(
        self, sitting: Sitting, items: Sequence[Parameters | None], is_trusted: Numbers, scale: float, start: Prior
    ) -> None:
        self.sitting, self._scale = sitting, scale
        self._is_calibrated = np.array([*(item is not None for item in items), False])
        self.is_trusted = is_trusted & self._is_calibrated
        # One more item stands for all that have no parameters.
        self._items = [*filter(None, items), Parameters("1PL", b=0)]
        self._places = np.where(self._is_calibrated, np.cumsum(self._is_calibrated) - 1, len(self._items) - 1)
        normal, self.thetas = self._grid(start)
        self._first_rows, chances = chances_of(self._items, self.thetas, scale)
        self._item_of_row = np.repeat(np.arange(len(self._items)), np.diff(self._first_rows))
        counts = np.append(self.is_trusted[self._is_calibrated], False)[self._item_of_row, None]
        self._chances = np.where(counts, np.maximum(chances, LEAST_CHANCE), 1).astype(np.float32)
        self._logs = np.log(self._chances)
        likelihoods = self._likelihoods(evenly(len(sitting), SAMPLED_CANDIDATES))
        self._weights = _fitted(likelihoods, np.exp(normal.log_density(self.thetas)), ROUNDS)

    def _grid(self, start: Prior) -> tuple[Prior, Floats]:
        sitting = self.sitting
        able = np.flatnonzero(self.is_trusted[sitting.items].any(axis=1))
        rows = able[evenly(len(able), SAMPLED_RESPONSES // sitting.items.shape[1])]
        is_used = self.is_trusted[sitting.items[rows]]
        used, items, counts = np.unique(self._places[sitting.items[rows][is_used]], False, True, True)
        parameters = [self._items[place] for place in used.tolist()]
        responses = Responses(np.nonzero(is_used)[0], items, sitting.scores[rows][is_used])
        normal = fitted_normal(parameters, responses, self._scale, start)
        places = normal.mean + normal.sd * np.linspace(-2, 2, 9)
        information = (irt.information(parameters, places, scale=self._scale) @ counts).max() / len(rows)
        steps = 2 * REACH * normal.sd * math.sqrt(information + normal.sd**-2) / STEP_IN_DEVIATIONS
        points = int(np.clip(steps, FEWEST_POINTS, MOST_POINTS))
        return normal, normal.mean + normal.sd * np.linspace(-REACH, REACH, points)

    @cached_property
    def population(self) -> tuple[float, float]:
        """The mean and the standard deviation of the true abilities."""
        mean = float(self._weights @ self.thetas)
        return mean, math.sqrt(self._weights @ (self.thetas - mean) ** 2)

    def _rows(self, attempts: slice | Numbers) -> Numbers:
        items = self.sitting.items[attempts]
        return self._first_rows[self._places[items]] + self.sitting.scores[attempts] * self._is_calibrated[items]

    def _likelihoods(self, attempts: slice | Numbers) -> Floats:
        logs = sum_of_rows(self._logs, self._rows(attempts))
        return np.exp(logs - logs.max(axis=1, keepdims=True))

    def estimates(self, attempts: Numbers) -> Floats:
        likelihoods = self._likelihoods(attempts)
        return likelihoods @ (self._weights * self.thetas) / (likelihoods @ self._weights)

    def posteriors(self, block: Block) -> Floats:
        """A row for each attempt, which sums to 1."""
        likelihoods = self._likelihoods(block.rows)
        weights = _fitted(likelihoods, self._weights, PERIOD_ROUNDS if self.sitting.periods > 1 else 0)
        likelihoods *= weights
        return likelihoods / likelihoods.sum(axis=1, keepdims=True)

    def predictions(self, block: Block) -> Predictions:
        """In the shape of the block. The score on an item without parameters is NaN."""
        posteriors, rows = self.posteriors(block), self._rows(block.rows)
        sums = np.empty((rows.size, 4), dtype=np.float32)
        for row, entries in grouped(rows.ravel()):
            sums[entries] = posteriors.take(entries // rows.shape[1], axis=0) @ self._without_response[row]
        score, square, ability = (sums[:, 1:] / sums[:, :1]).T.reshape(3, *rows.shape).astype(np.float64)
        score[~self._is_calibrated[self.sitting.items[block.rows]]] = np.nan
        return Predictions(score, np.maximum(square - score**2, LEAST_CHANCE), ability)

    @cached_property
    def _without_response(self) -> Floats:
        """For each item and score: 1, the expected score, its square and the ability, over the score's chance."""
        mean, variance = score_moments(self._items, self.thetas, self._scale)
        figures = np.stack(np.broadcast_arrays(1, mean, variance + mean**2, self.thetas), axis=-1, dtype=np.float32)
        return np.asarray(figures[self._item_of_row] / self._chances[..., None])


def grouped(numbers: Numbers) -> Iterator[tuple[int, Numbers]]:
    """Each different number, with the places that hold it."""
    if len(numbers):
        # Small whole numbers are sorted in linear time.
        order = np.argsort(numbers.astype(np.min_scalar_type(numbers.max())), kind="stable")
        starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
        yield from zip(numbers[order[starts]].tolist(), np.split(order, starts[1:]), strict=True)


def _fitted(likelihoods: Floats, weights: Floats, rounds: int) -> Floats:
    weights = (weights / weights.sum()).astype(np.float32)
    for _ in range(rounds):
        # No ability is ever ruled out, since a later candidate may have it.
        weights = np.maximum(weights * ((1 / (likelihoods @ weights)) @ likelihoods) / len(likelihoods), 1e-12)
    return weights
