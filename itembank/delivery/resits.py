"""Finds the forms that repeat least of what a candidate has seen in a bank. It takes no lock."""

from collections.abc import Collection

import numpy as np

from itembank.models import Membership, Pool
from itembank.storage.forms import PACKED, unpack, with_packed_items
from itembank.storage.sql import batches
from itembank.storage.withdrawn import withdrawn_item_ids

# The search starts small, since a clean form is usually near, and ends after about a third of a second.
FIRST_FORMS, GROWTH, MOST_MEMBERSHIPS = 32, 4, 500_000
# Others may take the best before this candidate has the lock.
CHOICES = 20


def best_forms(pool: Pool, seen_form_ids: Collection[int], times_used: int) -> list[int]:
    """The primary keys of equally good forms, among those used so many times.

    They share the fewest items with the forms seen, and then the fewest items on a stimulus that was seen.
    """
    seen = set(Membership.objects.filter(form__in=seen_form_ids).values_list("item_id", flat=True))
    rows = [
        row
        for batch in batches(seen)
        for row in pool.items.filter(item__in=batch).values_list("stimulus_code", "form_count")
    ]
    stimulus_codes = {code for code, _forms in rows if code}
    related = set(pool.items.filter(stimulus_code__in=stimulus_codes).values_list("item_id", flat=True)) - seen
    # An anchor is in every form, so no form does better than this.
    least = (pool.length + 1) * sum(forms >= pool.form_count for _code, forms in rows)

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
        costs = (pool.length + 1) * np.isin(items, list(seen)).sum(axis=1) + np.isin(items, list(related)).sum(axis=1)
        costs = np.where(np.isin(items, withdrawn).any(axis=1), np.inf, costs)
        if costs.min() < best_cost:
            best_cost = costs.min()
            best = [forms[place][-1] for place in np.flatnonzero(costs == best_cost)[:CHOICES]]
        after, size, budget = forms[-1][0], size * GROWTH, budget - len(forms)
    return best
