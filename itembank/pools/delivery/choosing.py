"""Which form each candidate gets. The pool is locked, and nothing is written."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from itembank.models import Pool
from itembank.pools.delivery.refusals import PoolSpent
from itembank.pools.delivery.resits import MOST_MEMBERSHIPS, Repeats, best_forms, items_by_form
from itembank.pools.delivery.sweeping import sweep_step
from itembank.pools.forms import as_lists, packed_items_sql, unpack
from itembank.pools.withdrawn import withdrawn_item_ids
from itembank.storage.sql import key_list, select

# Without "+ 0", SQLite would take the index of numbers and sort the whole pool.
LEAST_USED = """
    SELECT times_used, id, number, {packed_items}, length FROM (
        SELECT id, number, times_used, length FROM itembank_form
        WHERE pool_id = %s AND NOT withdrawn AND reservation_id IS NULL AND number + 0 <= %s AND {condition}
        ORDER BY times_used, number LIMIT {limit:d}
    ) form ORDER BY times_used, number
"""
# Further forms of an unswept pool that are looked into while others wait for the lock.
LOOKED_INTO = 200
# Memberships that all the resits of a roster may look through: about a second's worth.
ROSTER_MEMBERSHIPS = 200_000_000


class Sitting(NamedTuple):
    candidate: str
    attempt: int = 1


@dataclass
class FreeForm:
    pk: int
    number: int
    times_used: int
    length: int | None
    # Primary keys, in order of presentation.
    item_ids: list[int]


# The forms of the bank that each candidate has had, by their primary keys.
Seen = Mapping[str, list[int]]
Chosen = dict[Sitting, FreeForm]


class NotYet(Exception):
    """Something must be done first, and with the lock let go."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work


def for_newcomers(pool: Pool, sittings: Sequence[Sitting], seen: Seen) -> Chosen:
    """Unused forms, as far as they go, for those who have had none."""
    newcomers = {sitting.candidate: sitting for sitting in sittings if not seen.get(sitting.candidate)}
    unused = (form for form in _least_used(pool, len(newcomers)) if not form.times_used)
    return dict(zip(newcomers.values(), unused, strict=False))


def for_one(preferred: list[int], pool: Pool, sittings: Sequence[Sitting], seen: Seen) -> Chosen:
    """A resit's search is made with the lock let go, and leaves its best forms in `preferred`."""
    (sitting,) = sittings
    had = seen.get(sitting.candidate, [])
    form = _allowed(pool, next(iter(_least_used(pool, 1, f"id NOT IN {key_list(had)}")), None))
    if not had:
        return {sitting: form}
    still_free = f"id IN {key_list(set(preferred) - set(had))} AND times_used + 0 = {form.times_used:d}"
    for best in _least_used(pool, 1, still_free) if preferred else ():
        return {sitting: best}

    def search() -> None:
        preferred[:] = best_forms(pool, had, form.times_used)

    raise NotYet(search)


def for_roster(pool: Pool, sittings: Sequence[Sitting], seen: Seen) -> Chosen:
    """Resits choose first, since any form suits the others."""
    had = {sitting.candidate: list(seen.get(sitting.candidate, ())) for sitting in sittings}
    resits = sum(map(bool, had.values())) + len(sittings) - len(had)
    spare = MOST_MEMBERSHIPS // pool.length + max(map(len, had.values())) if resits else 0
    forms = _least_used(pool, len(sittings) + spare)
    unused = sum(not form.times_used for form in forms)
    if unused < len(sittings) and not pool.reuse_forms and pool.unswept_from is None:
        message = _(
            'The roster needs %(needed)d forms, and the pool "%(pool)s" has %(left)d unused. '
            "Nobody was given one. Extend the pool, or let it reuse its forms."
        )
        raise PoolSpent(message % {"needed": len(sittings), "pool": pool.name, "left": unused})
    # Places in `forms`, by the times that they will have been used.
    levels = defaultdict(list)
    for place, form in enumerate(forms):
        levels[form.times_used].append(place)
    items = items_by_form({pk for own in had.values() for pk in own}) | {form.pk: form.item_ids for form in forms}
    repeats = Repeats(pool) if resits else None
    table = repeats.table([form.item_ids for form in forms]) if repeats else np.empty(0, dtype=np.int64)
    most = max(1, min(MOST_MEMBERSHIPS, ROSTER_MEMBERSHIPS // max(1, resits)) // pool.length)
    chosen = {}
    for sitting in sorted(sittings, key=lambda sitting: not had[sitting.candidate]):
        own = had[sitting.candidate]
        open_levels = (times for times in sorted(levels) if any(forms[at].pk not in own for at in levels[times]))
        if (times := next(open_levels, None)) != 0:
            _check_reuse(pool, has_form=times is not None)
        level = levels[times or 0]
        places = islice((place for place in level if forms[place].pk not in own), most)
        place = (
            repeats.best([item for pk in own for item in items[pk]], table, places) if repeats and own else next(places)
        )
        level.remove(place)
        insort(levels[(times or 0) + 1], place)
        if not level:
            del levels[times or 0]
        own.append(forms[place].pk)
        chosen[sitting] = forms[place]
    return chosen


def _least_used(pool: Pool, count: int, condition: str = "TRUE") -> list[FreeForm]:
    """Of those, the lowest numbers, since the first forms of a pool are evenly exposed."""
    withdrawn = set() if pool.unswept_from is None else set(withdrawn_item_ids(pool))
    limit = 2 * count + LOOKED_INTO if withdrawn else count
    sql = LEAST_USED.format(packed_items=packed_items_sql("form.id"), condition=condition, limit=limit)
    rows = select(sql, pool.pk, pool.form_count)
    item_ids = as_lists(unpack([row[2:] for row in rows], pool.length)[1])
    return [
        FreeForm(pk, number, times, length, items)
        for (times, pk, number, _packed, length), items in zip(rows, item_ids, strict=True)
        if withdrawn.isdisjoint(items)
    ][:count]


def _allowed(pool: Pool, form: FreeForm | None) -> FreeForm:
    if form is None or form.times_used:
        _check_reuse(pool, has_form=form is not None)
    assert form is not None
    return form


def _check_reuse(pool: Pool, *, has_form: bool) -> None:
    """Where no unused form was found."""
    if pool.unswept_from is not None:
        # An unused form may lie further on, or be about to be restored.
        raise NotYet(partial(sweep_step, pool))
    if not has_form:
        message = _('Every form of the pool "%s" is withdrawn or reserved, or this candidate has had it. Extend it.')
        raise PoolSpent(message % pool.name)
    if not pool.reuse_forms:
        raise PoolSpent(_('The pool "%s" has no unused form left. Extend it, or let it reuse its forms.') % pool.name)
