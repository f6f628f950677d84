"""The check of forms' pretest items. `checking.check_forms` runs it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.requirements import field_test_enemies
from assembly.engine.problem import Forms
from assembly.figures import counted
from assembly.pools.terms import Terms

# A prime.
REMAINDERS = 262_139


class FieldTestCheck:
    def __init__(self, terms: Terms) -> None:
        self.first, self.count = len(terms.snapshot), terms.spec.field_test_count or 0
        whole, enemies = terms.snapshot.in_full, field_test_enemies(terms.spec, terms.snapshot)
        # Each table has a last place for the end of a short form.
        self.stimulus = np.append(whole.stimulus_of, -1) if whole.stimulus_codes else None
        self.is_enemy = np.isin(np.arange(len(whole) + 1), [enemy for own in enemies.values() for enemy in own])
        self.pairs = np.array(sorted(item << 32 | enemy for item, own in enemies.items() for enemy in own))
        self.is_remainder = np.zeros(REMAINDERS, dtype=bool)
        self.is_remainder[self.pairs.astype(np.int64) % REMAINDERS] = True
        item_ids = [item.item_id for item in whole.items]
        self.excluded = [
            (first, end, np.isin(item_ids, [pk for each in stage["exclusions"] for pk in each["item_ids"]]))
            for stage, first, end in terms.spans()
            if stage["exclusions"]
        ]

    def faults(self, forms: Forms, numbers: NDArray[np.int64]) -> Iterator[tuple[str, NDArray[np.intp]]]:
        """Words, and the rows that they hold for."""
        is_unscored, rows = forms >= self.first, np.arange(len(forms))
        different = f"does not have {counted(self.count, 'different pretest item')}"
        is_counted = np.count_nonzero(is_unscored, axis=1) == self.count
        if forms.min() < -1 or not is_counted.all():
            # A form with an unknown item is in breach already.
            is_known = forms.min(axis=1) >= -1
            yield different, rows[is_known & ~is_counted]
            rows = rows[is_known & is_counted]
            forms, is_unscored, numbers = forms[rows], is_unscored[rows], numbers[rows]
        unscored = np.sort(forms.ravel()[np.flatnonzero(is_unscored)].reshape(-1, self.count), axis=1)
        yield different, rows[(unscored[:, 1:] == unscored[:, :-1]).any(axis=1)]
        if len(self.pairs):
            yield "holds an enemy of one of its pretest items", rows[self._with_enemies(forms, unscored)]
        for first, end, is_excluded in self.excluded:
            is_due = (numbers >= first) & (numbers < end)
            yield "holds a pretest item that was left out", rows[is_due & is_excluded[unscored].any(axis=1)]
        if self.stimulus is not None:
            held = self.stimulus[forms]
            together, apart = (
                ((some[:, 1:] == some[:, :-1]) & (some[:, 1:] >= 0)).sum(axis=1) for some in (held, np.sort(held))
            )
            yield "has other items between those of a stimulus", rows[together < apart]

    def _with_enemies(self, forms: Forms, unscored: Forms) -> NDArray[np.intp]:
        cells = np.flatnonzero(self.is_enemy.take(forms))
        rows = cells // forms.shape[1]
        pairs = unscored.take(rows, axis=0).astype(np.int64) << 32 | forms.take(cells)[:, None]
        # A search for every pair would take most of the time, and few share their remainder with a pair of enemies.
        places = np.flatnonzero(self.is_remainder.take(pairs % REMAINDERS))
        nearest = self.pairs[np.searchsorted(self.pairs[:-1], pairs.take(places))]
        return np.unique(rows[places[nearest == pairs.take(places)] // self.count])
