"""Conversion tables: what each raw score on a form says of ability, and what it is worth on the pool's mean form."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from itembank import irt
from itembank.irt import Floats, Parameters
from itembank.scoring import grids
from itembank.scoring.curves import SMALLEST, Chances, Integers, chances_of, sum_of_rows
from itembank.scoring.estimates import LEAST_INFORMATION, moments
from itembank.scoring.raw_scores import ExpectedScores

# Few enough for a block's distributions to stay in the processor's cache.
CELLS_AT_ONCE = 60_000
# Abilities are given to this many decimals, and passing is decided on the figure that is given.
DECIMALS = 4
STANDARD_NORMAL = grids.Prior()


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
    """Makes the tables of forms of `length` of the `items`. The mean form holds each item in its share of `shares`.

    With a prior, a raw score's ability is the posterior mean. Without one, it is where the form expects that score.
    A `target` takes the place of the mean form: abilities, its expected scores there, and its top score.
    """

    def __init__(
        self,
        items: Sequence[Parameters],
        shares: ArrayLike,
        length: int,
        scale: float,
        prior: grids.Prior | None = STANDARD_NORMAL,
        target: tuple[ArrayLike, ArrayLike, float] | None = None,
    ) -> None:
        shares, expected = np.asarray(shares, dtype=np.float64), ExpectedScores(items, scale)
        self._expected = expected.table
        if prior:
            self._thetas = grids.posterior_grid(items, length, scale, prior)
            self._prior: Floats | None = np.exp(prior.log_density(self._thetas))
            self._chances = chances_of(items, self._thetas, scale)
        else:
            self._thetas, self._prior = expected.thetas, None
            self._information = np.ascontiguousarray(irt.information(items, self._thetas, scale=scale).T)
        self._tops = np.array([item.max_score for item in items])
        self._mean_scores = np.concatenate([[0], shares @ self._expected, [shares @ self._tops]])
        if target:
            self._mean_scores = np.concatenate([[0], np.interp(expected.thetas, *target[:2]), [target[2]]])  # type: ignore[arg-type]

    def tables(self, forms: Integers) -> list[Table]:
        """`forms` has a row of item numbers for each, in which -1 fills up a short one."""
        lengths, tables = (forms >= 0).sum(axis=1), dict[int, Table]()
        for length in np.unique(lengths).tolist():
            rows = np.flatnonzero(lengths == length)
            tables.update(zip(rows.tolist(), self._of_one_length(forms[rows, :length]), strict=True))
        return [tables[row] for row in range(len(forms))]

    def _of_one_length(self, forms: Integers) -> list[Table]:
        if self._prior is None:
            return [self._without_prior(form) for form in forms]
        tables, size = [], max(1, CELLS_AT_ONCE // (len(self._thetas) * forms.shape[1]))
        for first in range(0, len(forms), size):
            block = forms[first : first + size]
            theta, se = moments(np.maximum(raw_chances(self._chances, block) * self._prior, SMALLEST), self._thetas)
            tops = self._tops[block].sum(axis=1).tolist()
            for form, (top, scores) in enumerate(zip(tops, sum_of_rows(self._expected, block), strict=True)):
                tables.append(Table(theta[: top + 1, form], se[: top + 1, form], self._equated(scores, top)))
        return tables

    def _without_prior(self, form: Integers) -> Table:
        expected, top = self._expected[form].sum(axis=0), int(self._tops[form].sum())
        theta = np.interp(np.arange(top + 1), expected, self._thetas)
        information = np.interp(theta, self._thetas, self._information[form].sum(axis=0))
        return Table(theta, np.maximum(information, LEAST_INFORMATION) ** -0.5, self._equated(expected, top))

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
    items: Sequence[Parameters], forms: Integers, raw_marks: ArrayLike, theta: ArrayLike, scale: float
) -> Floats:
    """For each form, that a candidate of this ability scores at least its raw cut score, or the one given for all.

    Given several abilities, it has a column for each.
    """
    of_items, lengths = chances_of(items, np.ravel(theta).astype(np.float64), scale), (forms >= 0).sum(axis=1)
    marks, reaching = np.broadcast_to(raw_marks, len(forms)), np.zeros((len(forms), np.size(theta)))
    for length in np.unique(lengths).tolist():
        rows = lengths == length
        chances = raw_chances(of_items, forms[rows, :length])
        reaching[rows] = (chances * (np.arange(len(chances))[:, None] >= marks[rows])[..., None]).sum(axis=0)
    return reaching.reshape(len(forms), *np.shape(theta))
