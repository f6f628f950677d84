"""How far scores and decisions can be trusted: reliability, conditional SEM, decision consistency and accuracy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from itembank.irt import Floats, Parameters
from itembank.scoring.curves import SMALLEST, Integers, chances_of
from itembank.scoring.estimates import Responses
from itembank.scoring.grids import Prior

# A normal distribution is summed over cells of this width, up to so far from its mean, in standard deviations.
CELL, REACH = 0.1, 4
# The EM algorithm stops at this change in the mean and the standard deviation, or after so many rounds.
SETTLED, MOST_ROUNDS = 1e-4, 200
# Its grid has so many points, which reach so many standard deviations of the prior.
FITTING_POINTS, FITTING_REACH = 97, 6


class Classification(NamedTuple):
    """Shares of the candidates, as in Lee (2010)."""

    pass_rate: float
    # They get the same decision on two forms.
    consistency: float
    # They get the decision that their true ability deserves.
    accuracy: float


def normal_cells(mean: float, sd: float, edge: float | None = None) -> tuple[Floats, Floats]:
    """The middles of cells, and the share of a normal distribution in each. Two cells meet at `edge`."""
    offset = 0 if edge is None else ((edge - mean) / sd) % CELL
    deviations = np.arange(-REACH - CELL / 2, REACH, CELL) + offset
    weights = np.exp(-0.5 * deviations**2)
    return mean + sd * deviations, weights / weights.sum()


def classification(chances: Floats, thetas: Floats, weights: Floats, cut: float) -> Classification:
    """`chances` are those of passing on a random form, at each of the abilities."""
    consistent = chances**2 + (1 - chances) ** 2
    accurate = np.where(thetas >= cut, chances, 1 - chances)
    return Classification(*(float(weights @ shares) for shares in (chances, consistent, accurate)))


def normal_classification(mean: float, sd: float, reliability: float, raw_cut: float) -> Classification:
    """Without item parameters: true scores and errors are taken to be normal, as in Peng and Subkoviak (1980)."""
    edge, error = raw_cut - 0.5, sd * math.sqrt(max(1 - reliability, 1e-9))
    scores, weights = normal_cells(mean, sd * math.sqrt(reliability), edge)
    chances = np.array([math.erfc((edge - score) / error / math.sqrt(2)) / 2 for score in scores])
    return classification(chances, scores, weights, edge)


def alpha(responses: Responses) -> float | None:
    """Coefficient alpha. Each score counts from its item's mean, so the candidates may have had different forms."""
    candidates, items, scores = responses
    lengths = np.bincount(candidates)
    means = np.bincount(items, scores) / np.maximum(np.bincount(items), 1)
    deviations = scores - means[items]
    total, length = (
        (np.bincount(candidates, deviations) ** 2).sum(),
        len(scores) / max(int(np.count_nonzero(lengths)), 1),
    )
    if length <= 1 or total < 1e-9:
        return None
    return float(length / (length - 1) * (1 - (deviations**2).sum() / total))


def model_reliability(expected: Floats, variances: Floats, weights: Floats) -> float:
    """Of the raw score, from its mean and variance at abilities that have these weights."""
    true = weights @ (expected - weights @ expected) ** 2
    return float(true / np.maximum(true + weights @ variances, SMALLEST))


def binomial_sem(scores: Floats, length: float, mean: float, variance: float, reliability: float) -> Floats:
    """Lord's conditional SEM of raw scores, with Keats' (1957) correction, so that it agrees with the reliability."""
    unexplained = (mean * (length - mean) - variance) / (length - 1)
    correction = variance * (1 - reliability) / unexplained if unexplained > 0 else 1
    return np.sqrt(np.maximum(scores * (length - scores) / (length - 1) * correction, 0))


def fitted_normal(items: Sequence[Parameters], responses: Responses, scale: float, start: Prior) -> Prior:
    """The normal distribution of ability under which the responses are most likely, by the EM algorithm."""
    thetas = start.mean + start.sd * np.linspace(-FITTING_REACH, FITTING_REACH, FITTING_POINTS)
    chances = chances_of(items, thetas, scale)
    rows = chances.first_rows[responses.items] + responses.scores
    logs = np.column_stack([np.bincount(responses.candidates, column[rows]) for column in chances.logs.T.copy()])
    likelihoods, found = np.exp(logs - logs.max(axis=1, keepdims=True)), start
    for _ in range(MOST_ROUNDS):
        prior = np.exp(found.log_density(thetas))
        weights = prior * ((1 / np.maximum(likelihoods @ prior, SMALLEST)) @ likelihoods)
        mean = float(weights @ thetas / weights.sum())
        # A distribution that is narrower than the grid could not be told from a point.
        sd = max(math.sqrt(weights @ (thetas - mean) ** 2 / weights.sum()), float(thetas[1] - thetas[0]))
        before, found = found, Prior(mean, sd)
        if max(abs(mean - before.mean), abs(sd - before.sd)) < SETTLED:
            break
    return found


def simulated_scores(
    items: Sequence[Parameters],
    held: Integers,
    points: Integers,
    thetas: Floats,
    scale: float,
    rng: np.random.Generator,
) -> Integers:
    """A random score on each of the `held` items, for a candidate at the matching one of the `points` of `thetas`."""
    first_rows, table = chances_of(items, thetas, scale)
    tops = (np.diff(first_rows) - 1)[held]
    left, scores = rng.random(held.shape), np.zeros(held.shape, dtype=np.int32)
    for score in range(int(tops.max(initial=0))):
        left -= table[first_rows[held] + np.minimum(score, tops), points]
        scores += (left >= 0) & (score < tops)
    return scores
