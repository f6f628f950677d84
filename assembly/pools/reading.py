"""Stored forms as the engine's arrays."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.snapshot import Snapshot
from assembly.engine.problem import Forms, no_forms
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.forms import OnDamage, form_blocks, refuse_damage

# An earlier pool's "id", "name" and number of "forms".
EarlierPool = dict[str, Any]


def refresh_whole(pool: Pool, deed: str) -> None:
    try:
        pool.refresh_from_db()
    except Pool.DoesNotExist:
        raise UserError(f'The pool "{pool.name}" has been deleted.') from None
    if pool.status not in Pool.FINISHED:
        raise UserError(f'The pool "{pool.name}" cannot be {deed}: its status is "{pool.get_status_display()}".')


def blocks_of_places(
    pool: Pool, snapshot: Snapshot, *, include_withdrawn: bool = True, on_damage: OnDamage = refuse_damage
) -> Iterator[tuple[NDArray[np.int64], Forms]]:
    """Forms' numbers, and their items as places in the snapshot, with -1 for an item that it lacks."""
    # The sentinel gives a place to keys past the last.
    known = np.array([*(item.item_id for item in snapshot.items), np.iinfo(np.int64).max])
    for numbers, items in form_blocks(pool, None, include_withdrawn, on_damage=on_damage):
        places = np.searchsorted(known, items)
        yield numbers, np.where(known[places] == items, places, -1).astype(np.int32)


def read_forms(pool: Pool, snapshot: Snapshot, on_damage: OnDamage = refuse_damage) -> Forms:
    """Row n holds form n + 1 as presented, withdrawn or not. The row of a damaged form is all -1."""
    forms = np.full((pool.form_count, pool.length), -1, dtype=np.int32)
    for numbers, places in blocks_of_places(pool, snapshot, on_damage=on_damage):
        forms[numbers - 1] = places
    return forms


def read_earlier(records: Sequence[EarlierPool], snapshot: Snapshot) -> tuple[Forms, list[str]]:
    """The forms that the pools held when they were recorded, and a note on each pool that has since been deleted."""
    tables, notes = [], []
    for record in records:
        if pool := Pool.objects.filter(pk=record["id"], status__in=Pool.FINISHED).first():
            pool.form_count = record["forms"]
            tables.append(read_forms(pool, snapshot))
        else:
            notes.append(f'The earlier pool "{record["name"]}" has been deleted, so overlap with it is not checked.')
    if not tables:
        return no_forms(1), notes
    width = max(table.shape[1] for table in tables)
    return np.vstack([np.pad(t, [(0, 0), (0, width - t.shape[1])], constant_values=-1) for t in tables]), notes


def record_of(pool: Pool) -> EarlierPool:
    return {"id": pool.pk, "name": pool.name, "forms": pool.form_count}
