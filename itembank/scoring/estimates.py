"""A candidate's ability from the score on each item: EAP, MAP, ML, and Warm's (1989) weighted likelihood."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray

from itembank.errors import UserError
from itembank.irt import Floats, Parameters
from itembank.scoring import grids
from itembank.scoring.curves import SMALLEST, Integers, chances_of, derivatives_of, sum_of_rows
from itembank.scoring.grids import Prior

METHODS = ("eap", "map", "ml", "wle")
PERFECT, ZERO, LIMIT = "perfect", "zero", "limit"
# Few enough for a block's sums to stay in the processor's cache.
CELLS_AT_ONCE = 40_000
# A root is found on the polynomial through so many points of the grid, by halving one step so many times.
NEIGHBOURS, HALVINGS = 6, 24
# A peak is in doubt if its ability may be off by the first of these, or another is within the second of its height.
DOUBTFUL_ABILITY, DOUBTFUL_HEIGHT = 0.0004, 0.03
# It is then sought again on a grid that is this many times as fine, whose curves are made for so many cells at a time.
FINER, FINE_CELLS_AT_ONCE = 8, 1_000_000
# Keeps a standard error finite where the items give no information.
LEAST_INFORMATION = 1e-6

Mask = NDArray[np.bool_]


class Responses(NamedTuple):
    """One entry for each item that a candidate was presented. Candidates and items are numbered from 0."""

    candidates: Integers
    items: Integers
    scores: Integers


class Estimates(NamedTuple):
    """One entry for each candidate.

    Attributes:
        raw: The sum of the item scores.
        theta: The ability.
        se: Its standard error.
        flag: "perfect" or "zero" for such a raw score, "limit" for another estimate that is held at the end of its
            range, and otherwise empty.
    """

    raw: Integers
    theta: Floats
    se: Floats
    flag: NDArray[np.str_]


def estimate_abilities(
    items: Sequence[Parameters],
    scores: ArrayLike,
    *,
    scale: float,
    method: str = "eap",
    prior: tuple[float, float] = (0.0, 1.0),
) -> Estimates:
    """Estimates each candidate's ability. Raises `UserError` for a score that its item cannot have.

    Args:
        items: The items, of any mix of models.
        scores: A row for each candidate and a column for each item. NaN or None is an item that was not presented.
        scale: The constant D that the slopes were calibrated on: 1, 1.7 or 1.702.
        method: "eap", "map", "ml" or "wle".
        prior: The mean and standard deviation of the normal prior of EAP and MAP.
    """
    table = np.array(scores, dtype=np.float64, ndmin=2)
    if table.ndim != 2 or table.shape[1] != len(items):
        raise UserError(f"Give a row for each candidate, with a score for each of the {len(items):,} items.")
    presented = ~np.isnan(table)
    wrong = presented & ((table < 0) | (table > [item.max_score for item in items]) | (table != np.round(table)))
    for row, column in np.argwhere(wrong)[:1].tolist():
        raise UserError(f"scores[{row}, {column}] must be a whole number from 0 to {items[column].max_score}.")
    for row in np.flatnonzero(~presented.any(axis=1))[:1].tolist():
        raise UserError(f"scores[{row}] holds no score.")
    responses = Responses(*np.nonzero(presented), table[presented].astype(np.intp))  # type: ignore[call-arg]
    return estimate(items, responses, scale=scale, method=method, prior=Prior(*prior))


def estimate(
    items: Sequence[Parameters], responses: Responses, *, scale: float, method: str, prior: Prior, length: int = 0
) -> Estimates:
    """Every candidate must have a response, and every score be one that its item can have.

    Given the `length` of the longest form, no estimate depends on who else is scored with it.
    """
    if method not in METHODS:
        raise UserError(f'"{method}" is not a method; use one of {", ".join(METHODS)}.')
    counts = np.bincount(responses.candidates)
    raw = np.bincount(responses.candidates, responses.scores).astype(np.intp)
    most = np.bincount(responses.candidates, np.array([item.max_score for item in items])[responses.items])
    theta, se, at_limit = np.empty(len(counts)), np.empty(len(counts)), np.zeros(len(counts), dtype=bool)
    in_doubt = np.zeros(len(counts), dtype=bool)

    def estimate_on(thetas: Floats, some: Responses) -> None:
        # A bank may be far larger than the part of it that was given.
        is_used = np.bincount(some.items, minlength=len(items)) > 0
        used, places = [items[item] for item in np.flatnonzero(is_used).tolist()], np.cumsum(is_used) - 1
        estimator = (
            _means(used, thetas, scale, prior) if method == "eap" else _modes(used, thetas, scale, method, prior)
        )
        for who, entries in _blocks(some.candidates, max(1, CELLS_AT_ONCE // len(thetas))):
            found = estimator(places[some.items[entries]], some.scores[entries])
            theta[who], se[who], at_limit[who], in_doubt[who] = found

    if len(counts):
        thetas = _grid_for(method, items, max(length, int(counts.max())), scale, prior)
        estimate_on(thetas, responses)
        if in_doubt.any():
            finer = np.linspace(thetas[0], thetas[-1], 1 + FINER * (len(thetas) - 1))
            for part in _parts(_only(responses, in_doubt[responses.candidates]), FINE_CELLS_AT_ONCE // len(finer)):
                estimate_on(finer, part)
    return Estimates(raw, theta, se, np.select([raw == most, raw == 0, at_limit], [PERFECT, ZERO, LIMIT], ""))


def _only(responses: Responses, kept: Mask) -> Responses:
    return Responses(*(column[kept] for column in responses))


def _parts(responses: Responses, most_items: int) -> Iterator[Responses]:
    """Groups of candidates who were presented at most so many items between them, or else single candidates."""
    first, last = responses.candidates.min(), responses.candidates.max()
    if first == last or np.count_nonzero(np.bincount(responses.items)) <= most_items:
        yield responses
        return
    is_early = responses.candidates <= (first + last) // 2
    for half in (is_early, ~is_early):
        yield from _parts(_only(responses, half), most_items)


def _grid_for(method: str, items: Sequence[Parameters], length: int, scale: float, prior: Prior) -> Floats:
    if method == "eap":
        return grids.posterior_grid(items, length, scale, prior)
    if method == "map":
        # The posterior's own grid refuses a prior so wide that no grid could be fine enough.
        return grids.mode_grid(items, scale, *grids.posterior_grid(items, length, scale, prior)[[0, -1]])
    return grids.mode_grid(items, scale, *grids.likelihood_limits(items))


def _blocks(candidates: Integers, size: int) -> Iterator[tuple[Integers, Integers]]:
    """Candidates with equally many responses, and a row for each with the places of theirs."""
    counts = np.bincount(candidates)
    order, firsts = np.argsort(candidates, kind="stable"), np.cumsum(counts) - counts
    for count in np.unique(counts[counts > 0]):
        alike = np.flatnonzero(counts == count)
        for first in range(0, len(alike), size):
            who = alike[first : first + size]
            yield who, order[firsts[who, None] + np.arange(count)]


class Found(NamedTuple):
    theta: Floats
    se: Floats
    at_limit: Mask
    in_doubt: Mask


# It takes a row of items and a row of scores for each candidate.
Estimator = Callable[[Integers, Integers], Found]


def _means(items: Sequence[Parameters], thetas: Floats, scale: float, prior: Prior) -> Estimator:
    chances = chances_of(items, thetas, scale)
    logs = chances.logs

    def estimator(held: Integers, scores: Integers) -> Found:
        posterior = sum_of_rows(logs, chances.first_rows[held] + scores) + prior.log_density(thetas)
        never = np.zeros(len(held), dtype=bool)
        return Found(*moments(np.exp(posterior - posterior.max(axis=1, keepdims=True)), thetas), never, never)

    return estimator


def moments(weights: Floats, thetas: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of ability, under the weights along the last axis."""
    centre = thetas.mean()
    total, first, second = np.moveaxis(weights @ (thetas - centre)[:, None] ** np.arange(3), -1, 0)
    mean = first / total
    return centre + mean, np.sqrt(np.maximum(second / total - mean**2, 0))


def _modes(items: Sequence[Parameters], thetas: Floats, scale: float, method: str, prior: Prior) -> Estimator:
    curves = derivatives_of(items, thetas, scale)
    precision = prior.sd**-2 if method == "map" else 0.0
    step, last = thetas[1] - thetas[0], len(thetas) - 1

    def estimator(held: Integers, scores: Integers) -> Found:
        information = np.maximum(sum_of_rows(curves.information, held), SMALLEST)
        gradient = sum_of_rows(curves.gradient, curves.first_rows[held] + scores) - precision * (thetas - prior.mean)
        if method == "wle":
            gradient += sum_of_rows(curves.bias, held) / (2 * information)
        peak, lead = _highest_peak(gradient)
        root, error = _root(gradient, np.clip(peak - 1, 0, last - 1))
        place, at_limit = np.select([peak == 0, peak > last], [0, last], root), (peak == 0) | (peak > last)
        in_doubt = (lead * step < DOUBTFUL_HEIGHT) | (~at_limit & (error * step > DOUBTFUL_ABILITY))
        there = np.exp(_interpolator(np.log(information), place)(place)) + precision
        theta = np.interp(place, np.arange(len(thetas)), thetas)
        return Found(theta, np.maximum(there, LEAST_INFORMATION) ** -0.5, at_limit, in_doubt)

    return estimator


def _highest_peak(gradient: Floats) -> tuple[Integers, Floats]:
    """For each row, the peak at which the gradient's integral is greatest, and its lead over the next highest.

    Peak k lies between points k - 1 and k, and the first and the last are the ends of the grid. There can be several
    with guessing, or where WLE's weight falls between items that are far apart.
    """
    last = gradient.shape[1] - 1
    rises = gradient > 0
    if not gradient.all():
        # Exactly 0 is a tail that has underflowed, and goes on as it went before.
        seen = np.maximum.accumulate(np.where(gradient != 0, np.arange(last + 1), 0), axis=1)
        rises = np.take_along_axis(rises, seen, axis=1)
    is_peak = np.pad(rises, [(0, 0), (1, 0)], constant_values=True) & ~np.pad(rises, [(0, 0), (0, 1)])
    rows, peaks = np.nonzero(is_peak)
    before = np.maximum(peaks - 1, 0)
    left, right = gradient[rows, before], gradient[rows, np.minimum(peaks, last)]
    # The trapezoid rule up to the point before, the triangle from there to the root, and Euler and Maclaurin's term.
    height = np.cumsum(gradient, axis=1)[rows, before] - left / 2
    height += np.divide(left**2, 2 * (left - right), out=np.zeros(len(rows)), where=left > right) + (left - right) / 12
    heights = np.full(is_peak.shape, -np.inf)
    heights[rows, peaks] = height
    every, highest = np.arange(len(gradient)), heights.argmax(axis=1)
    top, heights[every, highest] = heights[every, highest], -np.inf
    return highest, top - heights.max(axis=1)


def _root(gradient: Floats, before: Integers) -> tuple[Floats, Floats]:
    """For each row, where the gradient falls through 0 in the step after a point, and the possible error in steps."""
    low = before.astype(np.float64)
    gradient_at, rougher_at = _interpolator(gradient, low), _interpolator(gradient, low, NEIGHBOURS - 2)
    for halving in range(1, HALVINGS + 1):
        low += 0.5**halving * (gradient_at(low + 0.5**halving) > 0)
    # A polynomial through fewer points shows how large the error may be. At one place they could agree by chance.
    inside = (before.astype(np.float64) + part for part in (0.25, 0.75))
    miss = np.max([np.abs(gradient_at(places) - rougher_at(places)) for places in inside], axis=0)
    fall = np.abs(gradient_at(low - 0.5**HALVINGS) - gradient_at(low)) * 2**HALVINGS
    return low, np.divide(miss, fall, out=np.ones(len(low)), where=fall > miss)


def _interpolator(values: Floats, near: Floats, points: int = NEIGHBOURS) -> Callable[[Floats], Floats]:
    """For each row, the polynomial through its values around one place."""
    first = np.clip(near.astype(np.intp) + 1 - points // 2, 0, values.shape[1] - points)
    around = np.take_along_axis(values, first[:, None] + np.arange(points), axis=1)
    coefficients = polynomial.polyfit(np.arange(points), around.T, points - 1)
    return lambda places: np.asarray(polynomial.polyval(places - first, coefficients, tensor=False))
