"""Counts deliveries of items without ever waiting for an item's lock, which an import may hold for a minute."""

from collections import Counter
from collections.abc import Mapping

from django.db import connection

from itembank.storage.databases import database
from itembank.storage.sql import by_amount, key_list, select, write
from itembank.storage.transactions import read_committed

# Only a count that was lowered by hand could fall below 0.
ADD_SIGNED = """
    UPDATE itembank_item SET exposure_count = CASE WHEN exposure_count + %s > 0 THEN exposure_count + %s ELSE 0 END
    WHERE id IN {items}
"""
INSERT_PENDING = "INSERT INTO itembank_pendingexposure (item_id, count) VALUES "
ANY_PENDING = "SELECT 1 FROM itembank_pendingexposure LIMIT 1"
PENDING_ITEMS = "SELECT DISTINCT item_id FROM itembank_pendingexposure"
PENDING = "SELECT id, item_id, count FROM itembank_pendingexposure WHERE item_id IN {items}"
DELETE_PENDING = "DELETE FROM itembank_pendingexposure WHERE id IN {rows}"


def add_exposure(deliveries: Mapping[int, int]) -> None:
    """By the item's primary key; a negative number subtracts deliveries. Call it inside `locking`."""
    if not connection.features.has_select_for_update_skip_locked:
        _add(deliveries)
        return
    # A subtraction must be combined with any pending additions, so it always goes through the pending table.
    additions = {pk: count for pk, count in deliveries.items() if count > 0}
    added = database().add_exposure_to_free(additions) if additions else set()
    if rest := [f"({pk:d}, {count:d})" for pk, count in deliveries.items() if pk not in added]:
        write(INSERT_PENDING + ", ".join(rest))
    if any(count < 0 for count in deliveries.values()):
        _add_pending()


def add_pending_exposure() -> None:
    """For the items that are not locked. A transaction that locks the others calls this after it ends."""
    while connection.features.has_select_for_update_skip_locked and select(ANY_PENDING):
        with read_committed():
            if not _add_pending():
                return


def _add_pending() -> bool:
    """Only the holder of an item's lock takes its pending rows, so none is counted twice."""
    pending = [pk for (pk,) in select(PENDING_ITEMS)]
    free = [pk for (pk,) in select(database().free_items_sql(pending))]
    rows = select(PENDING.format(items=key_list(free)))
    totals: Counter[int] = Counter()
    for _pk, item_id, count in rows:
        totals[item_id] += count
    write(DELETE_PENDING.format(rows=key_list(row[0] for row in rows)))
    _add(totals)
    return bool(totals)


def _add(deliveries: Mapping[int, int]) -> None:
    for count, item_ids in by_amount(deliveries).items():
        write(ADD_SIGNED.format(items=key_list(item_ids)), count, count)
