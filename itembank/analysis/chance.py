"""The chance that a form which was not leaked holds so many of a leak's items.

It is taken from the pool's own forms. Each item is in a form as often as it is in those, items that go together
count as one, and a form has the pool's length. So an anchor is no evidence, and a rare item is strong evidence.
"""

import numpy as np

from itembank.analysis.abilities import grouped
from itembank.irt import Floats
from itembank.responses.sheets import Numbers

# With fewer forms, neither their spread nor which items go together can be measured.
FEWEST_TO_MEASURE = 200
# Items that are in exactly the same forms, and in at least so many, are a set.
FEWEST_OF_A_SET = 5
# Up to this share of the forms may be leaked ones, and are left out of the spread if they are this unlikely.
MOST_OUTLIERS, OUTLIER_CHANCE = 0.05, 1e-5


class ChanceOverlap:
    """`forms` has a row of item numbers for each, filled up with -1. `stimuli` has a number, or -1, for each item."""

    def __init__(self, forms: Numbers, stimuli: Numbers) -> None:
        self._forms, (owners, _places) = forms, np.nonzero(forms >= 0)
        items, self._length = forms[forms >= 0], int(np.bincount(owners).max())
        uses = np.bincount(items, minlength=len(stimuli))
        units = np.where(stimuli >= 0, stimuli, self._sets(owners, items, uses, first=int(stimuli.max()) + 1))
        # Half a form is added on each side, since a sample may miss a rare item.
        self._shares = (uses + 0.5) / (len(forms) + 1)
        self._is_alone = (units < 0) | (np.bincount(units + 1)[units + 1] == 1)
        in_unit = np.flatnonzero(~self._is_alone[items])
        self._units = [(owners[in_unit[at]], items[in_unit[at]]) for _unit, at in grouped(units[items[in_unit]])]
        self._is_used = uses > 0

    def _sets(self, owners: Numbers, items: Numbers, uses: Numbers, first: int) -> Numbers:
        marks = np.random.default_rng(0).integers(2**36, size=len(self._forms)).astype(np.float64)
        sets = np.unique(np.bincount(items, marks[owners], len(uses)), return_inverse=True)[1]
        is_measured = (uses >= FEWEST_OF_A_SET) & (len(self._forms) >= FEWEST_TO_MEASURE)
        return np.where(is_measured, first + sets, -1)

    def tail(self, is_leaked: Numbers) -> Floats:
        """For each number from 0, the chance of holding at least so many. `is_leaked` ends with a False for -1."""
        chances = self._chances(is_leaked)
        tail = np.minimum(np.cumsum(chances[::-1])[::-1], 1)
        held, counts = is_leaked[self._forms].sum(axis=1), np.arange(len(chances))
        is_outlier = tail[held] < OUTLIER_CHANCE
        held = held[~is_outlier] if is_outlier.mean() <= MOST_OUTLIERS else held
        # If the pool's forms spread more widely than this, for whatever reason, the evidence is worth that much less.
        variance = chances @ (counts - chances @ counts) ** 2
        excess = held.var() / max(variance, 0.1) if len(held) >= FEWEST_TO_MEASURE else 1
        return np.append(tail ** (1 / max(1, excess)), np.zeros(self._forms.shape[1] - self._length))

    def _chances(self, is_leaked: Numbers) -> Floats:
        size, leaked = self._length + 1, is_leaked[:-1]
        # By the number of leaked items in a form, and the number of others.
        both = np.outer(*(self._count(self._is_alone & part) for part in (leaked, ~leaked & self._is_used)))
        for owners, items in self._units:
            cells = np.bincount(owners, np.where(leaked[items], size, 1), len(self._forms)).astype(np.intp)
            before, both, forms = both, np.zeros_like(both), np.bincount(cells)
            for cell in np.flatnonzero(forms).tolist():
                some, others = divmod(cell, size)
                both[some:, others:] += forms[cell] / len(self._forms) * before[: size - some, : size - others]
        chances = both[:, ::-1].diagonal()
        return chances / chances.sum()

    def _count(self, is_counted: Numbers) -> Floats:
        chances = np.zeros(self._length + 1)
        chances[0] = 1
        for share in self._shares[is_counted].tolist():
            chances[1:] = (1 - share) * chances[1:] + share * chances[:-1]
            chances[0] *= 1 - share
        return chances
