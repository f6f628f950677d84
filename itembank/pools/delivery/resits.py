"""Finds the forms that repeat least of what a candidate has seen in a bank. It takes no lock."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from itembank.models import Membership, Pool, VoidedAssignment
from itembank.pools.forms import PACKED, Integers, as_lists, unpack, with_packed_items
from itembank.pools.withdrawn import withdrawn_item_ids
from itembank.storage.sql import batches, select

# The search starts small, since a form with no repeats usually comes early, and ends after about a third of a second.
FIRST_FORMS, GROWTH, MOST_MEMBERSHIPS = 32, 4, 500_000
# Others may take the best before this candidate has the lock.
CHOICES = 20
ITEMS = "SELECT item_id, stimulus_code, form_count FROM itembank_poolitem WHERE pool_id = %s AND NOT field_test"


class Repeats:
    """What a form costs a candidate: first the items seen, and then the items on a stimulus that was seen."""

    def __init__(self, pool: Pool) -> None:
        self._length, rows = pool.length, select(ITEMS, pool.pk)
        # Place 0 is for an item that the pool does not score, and for the end of a short form.
        self._place = {row[0]: place for place, row in enumerate(rows, 1)}
        self._stimulus = {pk: code for pk, code, _forms in rows if code}
        self._anchors = {pk for pk, _code, forms in rows if forms >= pool.form_count}
        self._on_stimulus = defaultdict(list)
        for pk, code in self._stimulus.items():
            self._on_stimulus[code].append(self._place[pk])

    def table(self, forms: Sequence[Sequence[int]]) -> Integers:
        """Forms as indexes into `item_costs`."""
        table = np.zeros((len(forms), self._length), dtype=np.int64)
        for row, items in zip(table, forms, strict=True):
            row[: len(items)] = [self._place.get(pk, 0) for pk in items]
        return table

    def item_costs(self, seen: Collection[int]) -> tuple[Integers, int]:
        """Of each item; and the least that a form can cost, since an anchor is in every one."""
        item_costs = np.zeros(len(self._place) + 1, dtype=np.int64)
        for code in {self._stimulus[pk] for pk in seen if pk in self._stimulus}:
            item_costs[self._on_stimulus[code]] = 1
        item_costs[[self._place[pk] for pk in seen if pk in self._place]] = self._length + 1
        return item_costs, (self._length + 1) * len(self._anchors.intersection(seen))

    def best(self, seen: Collection[int], table: Integers, rows: Iterator[int]) -> int:
        """The first of the cheapest of those rows."""
        item_costs, least = self.item_costs(seen)
        best, best_cost, size = -1, np.inf, FIRST_FORMS
        while best_cost > least and (block := list(islice(rows, size))):
            costs = item_costs[table[block]].sum(axis=1)
            if costs.min() < best_cost:
                best, best_cost = block[costs.argmin()], costs.min()
            size *= GROWTH
        return best


def items_by_form(form_ids: Iterable[int]) -> dict[int, list[int]]:
    """Of forms of any pools, in any order. A negative key is that of a voided assignment, whose form is deleted."""
    items: dict[int, list[int]] = {pk: [] for pk in form_ids}
    for batch in batches(items):
        for form_id, item_id in Membership.objects.filter(form__in=batch).values_list("form_id", "item_id"):
            items[form_id].append(item_id)
    for batch in batches(-pk for pk in items if pk < 0):
        items |= {-pk: own for pk, own in VoidedAssignment.objects.filter(pk__in=batch).values_list("pk", "item_ids")}
    return items


def best_forms(pool: Pool, seen_form_ids: Collection[int], times_used: int) -> list[int]:
    """The primary keys of equally good forms, among those used so many times."""
    repeats = Repeats(pool)
    item_costs, least = repeats.item_costs({pk for items in items_by_form(seen_form_ids).values() for pk in items})
    free = pool.stored_forms.filter(times_used=times_used, withdrawn=False, reservation=None)
    packed = with_packed_items(free.exclude(pk__in=seen_form_ids)).order_by("number")
    withdrawn = withdrawn_item_ids(pool)
    best: list[int] = []
    best_cost, after, size, budget = np.inf, 0, FIRST_FORMS, MOST_MEMBERSHIPS // pool.length
    while best_cost > least and (budget > 0 or not best):
        block = packed.filter(number__gt=after).values_list(*PACKED, "pk")[: min(size, max(budget, 1))]
        if not (forms := [row for row in block if row[0] <= pool.form_count]):
            break
        items = unpack([row[:-1] for row in forms], pool.length)[1]
        costs = np.where(
            np.isin(items, withdrawn).any(axis=1), np.inf, item_costs[repeats.table(as_lists(items))].sum(axis=1)
        )
        if costs.min() < best_cost:
            best_cost = costs.min()
            best = [forms[place][-1] for place in np.flatnonzero(costs == best_cost)[:CHOICES]]
        after, size, budget = forms[-1][0], size * GROWTH, budget - len(forms)
    return best
