"""Writes and removes the rows of forms in bulk. No row ever points at a missing form or item."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from django.db.models import Max
from numpy.typing import NDArray

from itembank.conf import setting
from itembank.models import Form, Pool
from itembank.pools.child_tables import drop_orphaned_tables
from itembank.pools.forms import NO_ITEM
from itembank.storage.connections import connections_for, on_connections
from itembank.storage.databases import database
from itembank.storage.databases.base import FORMS, MEMBERSHIPS
from itembank.storage.sql import select, write
from itembank.storage.transactions import WritePacer, short_transaction

NUMBERED = f"{FORMS} WHERE pool_id = %s AND number BETWEEN %s AND %s"


def forms_in_a_batch(length: int) -> int:
    most = setting("BATCH_MEMBERSHIPS")
    return max(1, min(most, database().most_batch_memberships or most) // length)


@contextmanager
def inserting() -> Iterator[None]:
    """A transaction for `insert_forms`."""
    with database().bulk_mode(), short_transaction():
        yield


def insert_forms(
    pool_id: int, first: int, items: NDArray[np.int64], *, lengths_differ: bool = False, table: str = MEMBERSHIPS
) -> None:
    """Each row of `items` holds a form's primary keys as presented. Call it inside a transaction."""
    insert = database().insert_forms
    if not lengths_differ:
        insert(pool_id, first, items, table)
        return
    lengths = (items != NO_ITEM).sum(axis=1)
    for rows in np.split(np.arange(len(items)), np.flatnonzero(np.diff(lengths)) + 1):
        length, numbers = int(lengths[rows[0]]), (first + int(rows[0]), first + int(rows[-1]))
        insert(pool_id, numbers[0], items[rows, :length], table)
        Form.objects.filter(pool=pool_id, number__range=numbers).update(length=length)


def delete_forms(pool_id: int, first: int, last: int) -> None:
    """Call it inside a transaction."""
    _delete_memberships(pool_id, first, last)
    write(f"DELETE FROM {NUMBERED}", pool_id, first, last)


def _delete_memberships(pool_id: int, first: int, last: int) -> None:
    database().prefer_indexes()
    (keys,) = select(f"SELECT MIN(id + 0), MAX(id + 0) FROM {NUMBERED}", pool_id, first, last)
    # There is none once a table of memberships has been dropped, and one query is quicker than one for each form.
    if select(f"SELECT 1 FROM {MEMBERSHIPS} WHERE form_id BETWEEN %s AND %s LIMIT 1", *keys):
        write(f"DELETE FROM {MEMBERSHIPS} WHERE form_id IN (SELECT id FROM {NUMBERED})", pool_id, first, last)


def delete_orphaned_forms(pool_id: int, hold: Callable[[], object]) -> None:
    """Removes the rows past the pool's `form_count`, a batch at a time.

    Each transaction begins with `hold`, which must prevent any run from making those rows part of the pool, or raise.
    """
    drop_orphaned_tables(pool_id, hold)
    pacer = WritePacer()
    while True:
        with short_transaction():
            hold()
            pool = Pool.objects.filter(pk=pool_id).only("form_count", "length").first()
            last = Form.objects.filter(pool=pool_id).aggregate(last=Max("number"))["last"] or 0
            if pool is None or last <= pool.form_count:
                return
            delete_forms(pool_id, max(pool.form_count, last - forms_in_a_batch(pool.length)) + 1, last)
        pacer.pause_if_due()


def delete_hidden_forms(pool: Pool, hold: Callable[[], object], threads: int) -> None:
    """For a pool that is being deleted. No run can add to it, so several batches may be deleted at a time."""
    drop_orphaned_tables(pool.pk, hold)
    last = Form.objects.filter(pool=pool).aggregate(last=Max("number"))["last"] or 0
    firsts = range(1, last + 1, step := forms_in_a_batch(pool.length))
    if connections := connections_for(len(firsts), threads):
        deletions = (partial(short_transaction()(delete_forms), pool.pk, first, first + step - 1) for first in firsts)
        on_connections(list(deletions), connections, lambda share: None)
    elif database().has_one_writer:
        # No row refers to a membership, so those go five times as fast without checks. The forms keep theirs.
        pacer = WritePacer()
        for first in firsts:
            with database().bulk_mode(), short_transaction():
                _delete_memberships(pool.pk, first, first + step - 1)
            pacer.pause_if_due()
    delete_orphaned_forms(pool.pk, hold)
