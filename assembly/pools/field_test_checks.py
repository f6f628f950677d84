"""The check of forms' field-test items. `checking` sees to their scored part."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.field_test import field_test_enemies
from assembly.engine import Breach, Verification, on_threads
from assembly.engine.problem import Forms
from assembly.figures import counted
from assembly.pools.checking import CELLS_AT_ONCE, Numbers
from assembly.pools.terms import Terms
from itembank.conditions.table import Mask

# A prime.
REMAINDERS = 262_139


def check_field_test(
    terms: Terms, forms: Forms, found: Verification, *, numbers: Numbers | None = None, threads: int = 1
) -> Mask:
    """Adds its breaches to `found`, and says which forms have any. The forms are in full; else as `check_forms`."""
    broken = np.zeros(len(forms), dtype=bool)
    if not terms.spec.field_test_count:
        return broken
    own = np.arange(1, len(forms) + 1) if numbers is None else numbers
    check, step = _Check(terms), max(1, CELLS_AT_ONCE // forms.shape[1])
    firsts = range(0, len(forms), step)
    parts = on_threads(lambda at: list(check.faults(forms[at : at + step], own[at : at + step])), firsts, threads)
    for first, part in zip(firsts, parts, strict=True):
        for words, rows in part:
            broken[first + rows] = True
            at_fault = own[first + rows].tolist()
            found.add(len(rows), (Breach("field_test", number - 1, f"Form {number} {words}.") for number in at_fault))
    return broken


class _Check:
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

    def faults(self, forms: Forms, numbers: Numbers) -> Iterator[tuple[str, NDArray[np.intp]]]:
        """Words, and the rows that they hold for."""
        is_unscored, rows = forms >= self.first, np.arange(len(forms))
        different = f"does not have {counted(self.count, 'different field-test item')}"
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
            yield "holds an enemy of one of its field-test items", rows[self._with_enemies(forms, unscored)]
        for first, end, is_excluded in self.excluded:
            is_due = (numbers >= first) & (numbers < end)
            yield "holds a field-test item that was left out", rows[is_due & is_excluded[unscored].any(axis=1)]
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
