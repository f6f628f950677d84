"""Stored forms as the engine's arrays."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Forms
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.forms import NO_ITEM, OnDamage, form_blocks, refuse_damage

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
    """Forms' numbers, and their items as places in the snapshot, with UNKNOWN for an item that it lacks."""
    # The sentinel gives a place to keys past the last.
    known = np.array([*(item.item_id for item in snapshot.items), np.iinfo(np.int64).max])
    for numbers, items in form_blocks(pool, None, include_withdrawn, on_damage=on_damage):
        places = np.searchsorted(known, items)
        places[known[places] != items] = UNKNOWN
        places[items == NO_ITEM] = -1
        yield numbers, places.astype(np.int32)


def read_forms(pool: Pool, snapshot: Snapshot, on_damage: OnDamage = refuse_damage) -> Forms:
    """Row n holds form n + 1 as presented, withdrawn or not. The row of a damaged form is all UNKNOWN."""
    forms = np.full((pool.form_count, pool.length), UNKNOWN, dtype=np.int32)
    for numbers, places in blocks_of_places(pool, snapshot, on_damage=on_damage):
        forms[numbers - 1] = places
    return forms
