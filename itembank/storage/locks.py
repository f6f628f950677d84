"""Row locks, always taken in this order so that no two writers deadlock: bank, items, pools, forms.

A writer may skip a level. Rows of one level are locked by rising primary key. A writer that holds the bank meets no
assignment, so it may write items in any order.
"""

from typing import Any, TypeVar

from django.db import connection
from django.db.models import QuerySet

from itembank.storage.sql import write

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])


def lock_bank(bank_id: int) -> None:
    """Waits for the bank's assignment in progress, and holds off the next until this transaction ends."""
    # A write and not SELECT FOR UPDATE, because it takes SQLite's write lock too.
    write("UPDATE itembank_bank SET scale = scale WHERE id = %s", bank_id)


def locked(rows: Rows) -> Rows:
    # NO KEY lets a run go on storing rows that refer to these.
    return rows.select_for_update(no_key=connection.features.has_select_for_no_key_update).order_by("pk")
