"""Which form each candidate gets. The pool is locked, and nothing is written.

An unswept pool may have unused forms beyond those that are read here, or forms that are about to be restored. So it is
never refused as used up, and reuses no form: nothing is chosen, and the caller sweeps it and asks again.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from itembank.models import Pool
from itembank.pools.delivery.refusals import PoolSpent
from itembank.pools.delivery.resits import MOST_MEMBERSHIPS, Repeats, items_by_form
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
# Extra forms that are read from an unswept pool, in case some hold a withdrawn item.
EXTRA_FORMS = 200
# Memberships that all the retakes of a roster may search: about one second of work.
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


def for_newcomers(pool: Pool, sittings: Sequence[Sitting], seen: Seen) -> Chosen:
    """Unused forms for candidates who have had no form of the bank, until those forms run out."""
    newcomers = {sitting.candidate: sitting for sitting in sittings if not seen.get(sitting.candidate)}
    if not newcomers:
        return {}
    unused = (form for form in _least_used(pool, len(newcomers)) if not form.times_used)
    return dict(zip(newcomers.values(), unused, strict=False))


def least_used_form(pool: Pool, had: list[int]) -> FreeForm | None:
    """The next form that is not among those the candidate `had`. None if the pool must be swept first."""
    form = next(iter(_least_used(pool, 1, f"id NOT IN {key_list(had)}")), None)
    if form is None or form.times_used:
        if pool.unswept_from is not None:
            return None
        _check_reuse(pool, has_form=form is not None)
    return form


def from_shortlist(pool: Pool, form_ids: Collection[int], times_used: int) -> FreeForm | None:
    """The first of these forms that is still available, and has been used so many times."""
    condition = f"id IN {key_list(form_ids)} AND times_used + 0 = {times_used:d}"
    return next(iter(_least_used(pool, 1, condition)), None) if form_ids else None


def for_roster(pool: Pool, sittings: Sequence[Sitting], seen: Seen) -> Chosen:
    """Empty if the pool must be swept first. Retakes choose first, since any form suits the others."""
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
            if pool.unswept_from is not None:
                return {}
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
    limit = 2 * count + EXTRA_FORMS if withdrawn else count
    sql = LEAST_USED.format(packed_items=packed_items_sql("form.id"), condition=condition, limit=limit)
    rows = select(sql, pool.pk, pool.form_count)
    item_ids = as_lists(unpack([row[2:] for row in rows], pool.length)[1])
    return [
        FreeForm(pk, number, times, length, items)
        for (times, pk, number, _packed, length), items in zip(rows, item_ids, strict=True)
        if withdrawn.isdisjoint(items)
    ][:count]


def _check_reuse(pool: Pool, *, has_form: bool) -> None:
    """Where no unused form was found, refuses unless there is a used one and the pool allows reuse."""
    if not has_form:
        message = _('Every form of the pool "%s" is withdrawn or reserved, or this candidate has had it. Extend it.')
        raise PoolSpent(message % pool.name)
    if not pool.reuse_forms:
        raise PoolSpent(_('The pool "%s" has no unused form left. Extend it, or let it reuse its forms.') % pool.name)
