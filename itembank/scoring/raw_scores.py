"""The test characteristic curve (TCC), read both ways: from an ability to a raw cut score, and back."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from itembank import irt
from itembank.irt import Floats, Parameters
from itembank.scoring import grids
from itembank.scoring.curves import Integers, chances_of

# Expected scores are matched by straight lines between abilities that are this far apart, which errs by about 0.001.
EQUATING_STEP = 0.05
# The order in which a sum is taken must not decide whether it is a whole number.
ROUNDING_ERROR = 1e-9


def totals(groups: Integers, values: Floats | Integers, count: int) -> Floats:
    """The sum of the values in each of `count` groups."""
    return np.asarray(np.bincount(groups, values, count), dtype=np.float64)


def rounded_up(scores: Floats) -> Floats:
    return np.ceil(scores - ROUNDING_ERROR) + 0.0


def score_moments(items: Sequence[Parameters], thetas: Floats, scale: float) -> tuple[Floats, Floats]:
    """The mean and the variance of each item's score, with a row for each item and a column for each ability."""
    first_rows, table = chances_of(items, thetas, scale)
    scores = (np.arange(len(table)) - np.repeat(first_rows[:-1], np.diff(first_rows)))[:, None]
    mean, square = (np.add.reduceat(table * scores**power, first_rows[:-1]) for power in (1, 2))
    return mean, np.maximum(square - mean**2, 0)


class ExpectedScores:
    """Each item's expected score, at the abilities that scoring can report."""

    def __init__(self, items: Sequence[Parameters], scale: float) -> None:
        self._items, self._scale = items, scale
        low, high = grids.likelihood_limits(items)
        self.thetas = np.linspace(low, high, 1 + min(grids.MOST_POINTS, round((high - low) / EQUATING_STEP)))

    @cached_property
    def table(self) -> Floats:
        """A row for each item."""
        return np.ascontiguousarray(irt.expected_score(self._items, self.thetas, scale=self._scale).T)

    def abilities(self, candidates: Integers, items: Integers, raw: Integers) -> Floats:
        """For each candidate, the ability at which their items' TCC equals their raw score, or the nearest end.

        `candidates` and `items` have an entry for each item that a candidate had.
        """
        table, starts = self.table.ravel(), np.asarray(items, dtype=np.intp) * len(self.thetas)

        def expected(points: Integers) -> Floats:
            return totals(candidates, table.take(starts + points[candidates]), len(raw))

        low, high = np.zeros(len(raw), dtype=np.intp), np.full(len(raw), len(self.thetas) - 1)
        while (high - low > 1).any():
            middle = (low + high) // 2
            is_below = (expected(middle) < raw) | (middle == low)
            low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
        below, above = expected(low), expected(high)
        share = np.clip((raw - below) / np.maximum(above - below, ROUNDING_ERROR), 0, 1)
        return self.thetas[low] + share * (self.thetas[high] - self.thetas[low])
