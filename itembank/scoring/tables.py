"""Conversion tables: what each raw score on a form says of ability, and what it is worth on the pool's mean form."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from itembank import irt
from itembank.irt import Floats, Parameters
from itembank.scoring import grids
from itembank.scoring.curves import SMALLEST, Chances, Integers, chances_of, sum_of_rows
from itembank.scoring.estimates import moments

# Few enough for a block's distributions to stay in the processor's cache.
CELLS_AT_ONCE = 60_000
# Expected scores are matched by straight lines between abilities that are this far apart, which errs by about 0.001.
EQUATING_STEP = 0.05
# Abilities are given to this many decimals, and passing is decided on the figure that is given.
DECIMALS = 4


class Table(NamedTuple):
    """Each array has an entry for each raw score from 0."""

    theta: Floats
    se: Floats
    equated: Floats

    def raw_mark(self, pass_mark: float) -> int:
        """The least raw score from which all pass. It is one more than the top score where none does."""
        failing = np.flatnonzero(self.theta.round(DECIMALS) < pass_mark)
        return int(failing[-1]) + 1 if len(failing) else 0


class Converter:
    """Makes the tables of forms of `length` of the `items`. The mean form holds each item in its share of `shares`."""

    def __init__(self, items: Sequence[Parameters], shares: ArrayLike, length: int, scale: float) -> None:
        prior, shares = grids.Prior(), np.asarray(shares, dtype=np.float64)
        self._thetas = grids.posterior_grid(items, length, scale, prior)
        self._prior = np.exp(prior.log_density(self._thetas))
        self._chances = chances_of(items, self._thetas, scale)
        low, high = grids.likelihood_limits(items)
        abilities = np.linspace(low, high, 1 + min(grids.MOST_POINTS, round((high - low) / EQUATING_STEP)))
        self._expected = np.ascontiguousarray(irt.expected_score(items, abilities, scale=scale).T)
        self._tops = np.array([item.max_score for item in items])
        self._mean_scores = np.concatenate([[0], shares @ self._expected, [shares @ self._tops]])

    def tables(self, forms: Integers) -> list[Table]:
        """`forms` has a row of item numbers for each, in which -1 fills up a short one."""
        lengths, tables = (forms >= 0).sum(axis=1), dict[int, Table]()
        for length in np.unique(lengths).tolist():
            rows = np.flatnonzero(lengths == length)
            tables.update(zip(rows.tolist(), self._of_one_length(forms[rows, :length]), strict=True))
        return [tables[row] for row in range(len(forms))]

    def _of_one_length(self, forms: Integers) -> list[Table]:
        tables, size = [], max(1, CELLS_AT_ONCE // (len(self._thetas) * forms.shape[1]))
        for first in range(0, len(forms), size):
            block = forms[first : first + size]
            theta, se = moments(np.maximum(raw_chances(self._chances, block) * self._prior, SMALLEST), self._thetas)
            tops = self._tops[block].sum(axis=1).tolist()
            for form, (top, scores) in enumerate(zip(tops, sum_of_rows(self._expected, block), strict=True)):
                tables.append(Table(theta[: top + 1, form], se[: top + 1, form], self._equated(scores, top)))
        return tables

    def _equated(self, expected: Floats, top: int) -> Floats:
        """True-score equating. Where no ability expects a raw score, a straight line joins it to 0 or the top."""
        equated = np.interp(np.arange(top + 1), np.concatenate([[0], expected, [top]]), self._mean_scores)
        equated[[0, -1]] = self._mean_scores[[0, -1]]
        return equated


def raw_chances(chances: Chances, forms: Integers) -> Floats:
    """The chance of each raw score, as (scores, forms, abilities), by Lord and Wingersky's (1984) recursion."""
    tops = np.diff(chances.first_rows) - 1
    # With the items of most points last, the forms of a block have much the same top score at each place.
    forms = np.take_along_axis(forms, np.argsort(tops[forms], axis=1, kind="stable"), axis=1)
    steps = tops[forms].max(axis=0).tolist()
    before, after, term = np.zeros((3, sum(steps) + 1, len(forms), chances.table.shape[1]))
    before[0], reached = 1, 1
    for items, step in zip(forms.T, steps, strict=True):
        rows, top = chances.first_rows[items], tops[items]
        np.multiply(before[:reached], chances.table[rows], out=after[:reached])
        for score in range(1, step + 1):
            chance = chances.table[rows + np.minimum(score, top)] * (score <= top)[:, None]
            after[score : reached + score] += np.multiply(before[:reached], chance, out=term[:reached])
        before, after, reached = after, before, reached + step
    return before


def chances_of_reaching(
    items: Sequence[Parameters], forms: Integers, raw_marks: ArrayLike, theta: float, scale: float
) -> Floats:
    """For each form, that a candidate of this ability scores at least its raw cut score, or the one given for all."""
    of_items, lengths = chances_of(items, np.array([theta]), scale), (forms >= 0).sum(axis=1)
    marks, reaching = np.broadcast_to(raw_marks, len(forms)), np.zeros(len(forms))
    for length in np.unique(lengths).tolist():
        rows = lengths == length
        chances = raw_chances(of_items, forms[rows, :length])[..., 0]
        reaching[rows] = (chances * (np.arange(len(chances))[:, None] >= marks[rows])).sum(axis=0)
    return reaching
