"""Counts deliveries of items without ever waiting for an item's lock, which an import may hold for a minute."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from django.db import connection

from itembank.storage.sql import key_list, read_committed, select, write

ADD = "UPDATE itembank_item SET exposure_count = exposure_count + %s WHERE id IN {items}"
# Only a count that was lowered by hand could fall below 0.
ADD_SIGNED = """
    UPDATE itembank_item SET exposure_count = CASE WHEN exposure_count + %s > 0 THEN exposure_count + %s ELSE 0 END
    WHERE id IN {items}
"""
FREE = "(SELECT id FROM itembank_item WHERE id IN {items} FOR NO KEY UPDATE SKIP LOCKED)"
PUT_OFF = "INSERT INTO itembank_pendingexposure (item_id, count) SELECT unnest(%s::bigint[]), %s"
ANY_PENDING = "SELECT 1 FROM itembank_pendingexposure LIMIT 1"
TAKE_PENDING = f"""
    DELETE FROM itembank_pendingexposure
    WHERE item_id IN {FREE.format(items="(SELECT item_id FROM itembank_pendingexposure)")} RETURNING item_id, count
"""


def add_exposure(deliveries: Mapping[int, int]) -> None:
    """By the item's primary key; a negative number takes deliveries back. Call it inside `locking`."""
    if connection.vendor != "postgresql":
        _add(deliveries)
        return
    for count, item_ids in _by_count(deliveries).items():
        # What is taken back must meet what is still pending, so it always goes that way.
        free = FREE.format(items=key_list(item_ids))
        added = {pk for (pk,) in select(ADD.format(items=free) + " RETURNING id", count)} if count > 0 else set()
        if len(added) < len(item_ids):
            write(PUT_OFF, [pk for pk in item_ids if pk not in added], count)
        if count < 0:
            _add_pending()


def add_pending_exposure() -> None:
    """Of the items that are free. Whoever holds the others calls this in turn, once it has let them go."""
    while connection.vendor == "postgresql" and select(ANY_PENDING):
        with read_committed():
            if not _add_pending():
                return


def _add_pending() -> bool:
    totals: Counter[int] = Counter()
    for item_id, count in select(TAKE_PENDING):
        totals[item_id] += count
    _add(totals)
    return bool(totals)


def _add(deliveries: Mapping[int, int]) -> None:
    for count, item_ids in _by_count(deliveries).items():
        write(ADD_SIGNED.format(items=key_list(item_ids)), count, count)


def _by_count(deliveries: Mapping[int, int]) -> dict[int, list[int]]:
    item_ids = defaultdict(list)
    for item_id, count in deliveries.items():
        item_ids[count].append(item_id)
    return item_ids
