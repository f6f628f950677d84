"""The check of forms' pretest items. `checking.check_forms` runs it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.positions import MISPLACED, Positions
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import field_test_enemies
from assembly.engine.problem import Forms, Ints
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
        presentation = Presentation(terms.spec, whole)
        self.order = np.append(presentation.leading_ranks(self.first), -1)
        self.positions = Positions(terms.spec, terms.snapshot)
        self.section = np.append(presentation.section, 0) if terms.spec.sections else None
        self.block = np.append(presentation.inseparable(), -1)
        in_sets = len(set(self.block[: self.first].tolist())) < len(terms.snapshot.stimulus_codes) + int(
            (terms.snapshot.stimulus_of < 0).sum()
        )
        self.has_places = in_sets or bool((self.order[self.first :] >= 0).any())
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
        yield MISPLACED, rows[self.positions.misplaced(forms)]
        for number, span in enumerate(self.positions.spans):
            columns = self.positions.free_columns(span)
            own = forms if len(columns) >= forms.shape[1] else forms[:, columns[columns < forms.shape[1]]]
            is_whole = (own >= self.first).sum(axis=1) == span.field_test
            if self.section is not None:
                is_whole &= (self.section[own] == number).all(axis=1)
                yield "has an item outside its section, or a section with too many pretest items", rows[~is_whole]
            if self.has_places and span.field_test and is_whole.any():
                splits, out_of_order = self._misplaced(own[is_whole], span.field_test)
                yield "has a pretest item between the items of an all-or-none set", rows[is_whole][splits]
                yield "presents a pretest item out of order", rows[is_whole][out_of_order]

    def open_gaps(self, scored: Forms, orders: Ints) -> NDArray[np.bool_]:
        """For each form's scored part, the gaps in which a pretest item of that order rank may stand.

        Gap n lies before item n. Where the form's stimuli leave that rank no gap, any gap between blocks will do.
        """
        ends = np.full((len(scored), 1), -1, dtype=np.int32)
        before, after = np.hstack([ends, scored]), np.hstack([scored, ends])
        is_free = (self.block[before] != self.block[after]) | (not scored.shape[1])
        fits = is_free & self._fits(before, orders[:, None], after)
        return np.where(fits.any(axis=1, keepdims=True), fits, is_free)

    def _fits(self, before: Forms, order: Ints, after: Forms) -> NDArray[np.bool_]:
        return (order < 0) | ((self.order[before] <= order) & ((after < 0) | (order <= self.order[after])))

    def _misplaced(self, forms: Forms, count: int) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """For each form, whether a pretest item splits a set, and whether one is out of order."""
        is_unscored = forms >= self.first
        rows, places = np.arange(len(forms))[:, None], np.nonzero(is_unscored)[1].reshape(-1, count)
        items, gaps = forms[rows, places], places - np.arange(count)
        scored = forms[~is_unscored].reshape(len(forms), -1)
        edged = np.pad(scored, ((0, 0), (1, 1)), constant_values=-1)
        before, after, orders = edged[rows, gaps], edged[rows, gaps + 1], self.order[items]
        # An item goes where its stimulus goes, so only the first of a stimulus that is not scored has its own place.
        leads = np.ones(items.shape, dtype=bool)
        is_inside = (self.block[before] == self.block[after]) & (before >= 0)
        splits = is_inside
        if self.stimulus is not None:
            own, previous = self.stimulus[items], np.where(places > 0, self.stimulus[forms[rows, places - 1]], -1)
            leads = (own < 0) | ((own != previous) & (own != self.stimulus[after]))
            # Splitting a stimulus is a fault of its own.
            splits = is_inside & ((self.stimulus[before] < 0) | (self.stimulus[before] != self.stimulus[after]))
        is_wrong = leads & ~is_inside & ~self._fits(before, orders, after)
        at = np.nonzero(is_wrong)
        is_wrong[at] = ~self.open_gaps(scored[at[0]], orders[at])[np.arange(len(at[0])), gaps[at]]
        # Those that share a gap rise too.
        ranked = leads & (orders >= 0)
        keys = np.where(ranked, gaps * (len(self.order) + 1) + orders, -1)
        is_wrong |= ranked & (keys < np.maximum.accumulate(keys, axis=1))
        return (leads & splits).any(axis=1), is_wrong.any(axis=1)

    def _with_enemies(self, forms: Forms, unscored: Forms) -> NDArray[np.intp]:
        cells = np.flatnonzero(self.is_enemy.take(forms))
        rows = cells // forms.shape[1]
        pairs = unscored.take(rows, axis=0).astype(np.int64) << 32 | forms.take(cells)[:, None]
        # A search for every pair would take most of the time, and few share their remainder with a pair of enemies.
        places = np.flatnonzero(self.is_remainder.take(pairs % REMAINDERS))
        nearest = self.pairs[np.searchsorted(self.pairs[:-1], pairs.take(places))]
        return np.unique(rows[places[nearest == pairs.take(places)] // self.count])
