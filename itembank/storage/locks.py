"""Row locks, always taken in this order so that no two writers deadlock: bank, items, results, pools, forms.

A writer may skip a level. Pools are locked by rising primary key, and whoever locks several items holds their bank.
An assignment waits for its pool alone, and skips items that are locked. So work on a bank locks pools last,
and holds those locks briefly.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet

from itembank.models import PoolResults
from itembank.storage.databases import database
from itembank.storage.exposure import add_pending_exposure
from itembank.storage.sql import write
from itembank.storage.transactions import read_committed

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])


@contextmanager
def locking() -> Iterator[None]:
    """A transaction in which to take these locks. After it, deliveries that met a locked item are counted."""
    with read_committed():
        yield
    if not connection.in_atomic_block:
        add_pending_exposure()


def lock_bank(bank_id: int) -> None:
    """Makes those who change or freeze the bank's content take turns."""
    # A write and not SELECT FOR UPDATE, because it takes SQLite's write lock too.
    write("UPDATE itembank_bank SET scale = scale WHERE id = %s", bank_id)


def lock_results(pool_id: int) -> None:
    """Makes those who change a pool's responses, results or scoring policy take turns. No assignment waits for it."""
    sql = "UPDATE itembank_poolresults SET serial = serial WHERE pool_id = %s"
    if not write(sql, pool_id):
        PoolResults.objects.bulk_create([PoolResults(pool_id=pool_id)], ignore_conflicts=True)
        write(sql, pool_id)


def lock_pool(pool_id: int) -> None:
    """Waits for the pool's assignment in progress, and makes the next one wait until this transaction ends."""
    database().lock_pool(pool_id)


def locked(rows: Rows) -> Rows:
    # NO KEY lets a run go on storing rows that refer to these.
    return rows.select_for_update(no_key=connection.features.has_select_for_no_key_update).order_by("pk")
