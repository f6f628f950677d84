"""Stored forms as the engine's arrays."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Forms
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.forms import NO_ITEM, OnDamage, form_blocks, refuse_damage

# Not -1, which is only the end of a short form.
UNKNOWN = -2


def refresh_finished(pool: Pool, action: str) -> None:
    """Reads the pool again, and refuses one that cannot be "verified", "extended" or whatever `action` says."""
    try:
        pool.refresh_from_db()
    except Pool.DoesNotExist:
        raise UserError(f'The pool "{pool.name}" has been deleted.') from None
    if pool.status not in Pool.FINISHED:
        raise UserError(f'The pool "{pool.name}" cannot be {action}: its status is "{pool.get_status_display()}".')


def blocks_of_places(
    pool: Pool, snapshot: Snapshot, *, include_withdrawn: bool = True, on_damage: OnDamage = refuse_damage
) -> Iterator[tuple[NDArray[np.int64], Forms]]:
    """Forms' numbers, and their items as places in the snapshot, with UNKNOWN for an item that it lacks.

    The pool's pretest items come after the snapshot's items, even where another pool's snapshot has them as scored.
    """
    place_of = {item.item_id: place for place, item in enumerate(snapshot.items)}
    unscored = pool.items.filter(field_test=True).order_by("item_id") if pool.field_test_count else pool.items.none()
    place_of |= {pk: place for place, pk in enumerate(unscored.values_list("item_id", flat=True), len(snapshot))}
    # The sentinel gives a place to keys past the last.
    known, places = np.array(sorted([(NO_ITEM, -1), *place_of.items(), (np.iinfo(np.int64).max, UNKNOWN)])).T.copy()
    for numbers, items in form_blocks(pool, None, include_withdrawn, on_damage=on_damage):
        nearest = np.searchsorted(known, items)
        yield numbers, np.where(known[nearest] == items, places[nearest], UNKNOWN).astype(np.int32)


def read_in_full(pool: Pool, snapshot: Snapshot, on_damage: OnDamage = refuse_damage) -> Forms:
    """Row n holds form n + 1 as presented, withdrawn or not. The row of a damaged form is all UNKNOWN."""
    forms = np.full((pool.form_count, pool.length), UNKNOWN, dtype=np.int32)
    for numbers, places in blocks_of_places(pool, snapshot, on_damage=on_damage):
        forms[numbers - 1] = places
    return forms


def read_forms(pool: Pool, snapshot: Snapshot) -> Forms:
    """As `read_in_full`, without the pretest items."""
    return scored_part(read_in_full(pool, snapshot), snapshot, pool.scored_length)


def scored_part(forms: Forms, snapshot: Snapshot, length: int) -> Forms:
    """Forms in full, cut to the `length` of their scored part. One with too many or too few others is all UNKNOWN."""
    if forms.shape[1] == length:
        return forms
    is_scored = forms < len(snapshot)
    if (is_valid := np.count_nonzero(is_scored, axis=1) == length).all():
        return forms[is_scored].reshape(-1, length)
    scored = np.full((len(forms), length), UNKNOWN, dtype=np.int32)
    scored[is_valid] = scored_part(forms[is_valid], snapshot, length)
    return scored
