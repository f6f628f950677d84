"""Writes and removes the rows of forms in bulk. No row ever points at a missing form or item."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

import numpy as np
from django.db import IntegrityError, connection
from django.db.models import Max
from numpy.typing import NDArray

from itembank.conf import setting
from itembank.models import Form, Membership, Pool, PoolItem
from itembank.pools.child_tables import drop_loose_tables
from itembank.pools.forms import NO_ITEM
from itembank.storage.connections import connections_for, on_connections, short_transaction
from itembank.storage.sql import Writing, key_list, select, write

FORMS, MEMBERSHIPS = Form._meta.db_table, Membership._meta.db_table
# InnoDB locks the pool's row for each foreign key to it, so assignments wait while a batch is stored.
MYSQL_BATCH = 10_000

# PostgreSQL's binary COPY: for each row the number of fields, then each field's size and value.
COPY_HEADER, COPY_TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
COPY_ROW = np.dtype(
    [("fields", ">i2"), ("form_size", ">i4"), ("form", ">i8"), ("position_size", ">i4"), ("position", ">i2")]
    + [("item_size", ">i4"), ("item", ">i8")]
)


def forms_in_a_batch(length: int) -> int:
    most = setting("BATCH_MEMBERSHIPS")
    return max(1, (min(most, MYSQL_BATCH) if connection.vendor == "mysql" else most) // length)


@contextmanager
def inserting() -> Iterator[None]:
    """A transaction for `insert_forms`. On SQLite that checks each item once, and not for each row that names it."""
    is_own_check = connection.vendor == "sqlite" and not connection.in_atomic_block
    with connection.constraint_checks_disabled() if is_own_check else nullcontext(), short_transaction():
        yield


def insert_forms(
    pool_id: int, first: int, items: NDArray[np.int64], *, lengths_differ: bool = False, table: str = MEMBERSHIPS
) -> None:
    """Each row of `items` holds a form's primary keys as presented. Call it inside a transaction."""
    ways: dict[str, Callable[..., None]] = {"sqlite": _insert_from_json, "postgresql": partial(_copy, table)}
    insert = ways.get(connection.vendor, _insert_values)
    if not lengths_differ:
        insert(pool_id, first, items)
        return
    lengths = (items != NO_ITEM).sum(axis=1)
    for rows in np.split(np.arange(len(items)), np.flatnonzero(np.diff(lengths)) + 1):
        length, numbers = int(lengths[rows[0]]), (first + int(rows[0]), first + int(rows[-1]))
        insert(pool_id, numbers[0], items[rows, :length])
        Form.objects.filter(pool=pool_id, number__range=numbers).update(length=length)


def _form_ids(pool_id: int, first: int, count: int) -> list[int]:
    forms = Form.objects.filter(pool=pool_id, number__range=(first, first + count - 1))
    return list(forms.order_by("number").values_list("pk", flat=True))


def _insert_from_json(pool_id: int, first: int, items: NDArray[np.int64]) -> None:
    count, length = items.shape
    keys = _distinct(items)
    # The transaction holds SQLite's one write lock, so these cannot go before it ends.
    found = select(f"SELECT COUNT(*) FROM itembank_item WHERE id IN {key_list(keys)}")[0][0]
    if found < len(keys) or not Pool.objects.filter(pk=pool_id).exists():
        raise IntegrityError("The pool, or an item of its forms, no longer exists.")
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) SELECT %s, value, 0, 0 FROM json_each(%s)",
            [pool_id, json.dumps(list(range(first, first + count)))],
        )
        # SQLite has one writer at a time, so one statement's keys are consecutive.
        first_id = cursor.lastrowid - count + 1
        cursor.execute(
            f"INSERT INTO {MEMBERSHIPS} (form_id, position, item_id) "
            "SELECT %s + key / %s, key %% %s + 1, value FROM json_each(%s)",
            [first_id, length, length, _as_json(items.ravel())],
        )


def _distinct(keys: NDArray[np.int64]) -> list[int]:
    """Counting is quicker than sorting, where the keys lie close together."""
    if np.ptp(keys) > keys.size:
        return np.unique(keys).tolist()
    return (np.flatnonzero(np.bincount(keys.ravel() - keys.min())) + keys.min()).tolist()


def _as_json(keys: NDArray[np.int64]) -> str:
    """Digit by digit for all keys at once, which is several times quicker than `json.dumps`. None is below 1."""
    text = np.full((len(keys), len(str(keys.max())) + 1), ord(","), dtype=np.uint8)
    rest = keys.astype(np.min_scalar_type(keys.max()))
    for column in reversed(range(text.shape[1] - 1)):
        text[:, column] = np.where(rest > 0, rest % 10 + ord("0"), ord(" "))
        rest //= 10
    return f"[{text.tobytes()[:-1].decode()}]"


def _copy(table: str, pool_id: int, first: int, items: NDArray[np.int64]) -> None:
    count, length = items.shape
    with connection.cursor() as cursor:
        _plan_by_index(cursor)
        cursor.execute(
            f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) "
            "SELECT %s, number, 0, false FROM generate_series(%s::integer, %s::integer) AS number",
            [pool_id, first, first + count - 1],
        )
        rows = np.empty(items.shape, dtype=COPY_ROW)
        rows["fields"], rows["form_size"], rows["position_size"], rows["item_size"] = 3, 8, 2, 8
        rows["form"] = np.array(_form_ids(pool_id, first, count))[:, None]
        rows["position"], rows["item"] = np.arange(1, length + 1), items
        statement = f"COPY {table} (form_id, position, item_id) FROM STDIN (FORMAT binary)"
        with connection.wrap_database_errors, cursor.copy(statement) as copy:
            copy.write(COPY_HEADER + rows.tobytes() + COPY_TRAILER)


def _plan_by_index(cursor: Any) -> None:
    """A table that was small when last analysed would be scanned whole for every foreign key that is checked."""
    cursor.execute("SET LOCAL enable_seqscan = off")
    cursor.execute("DISCARD PLANS")


def _insert_values(pool_id: int, first: int, items: NDArray[np.int64]) -> None:
    # Items before the pool, or this would hold up a sitting while it waits for an import.
    select(f"SELECT id FROM itembank_item WHERE id IN {key_list(np.unique(items).tolist())} LOCK IN SHARE MODE")
    forms = ",".join(f"({pool_id:d},{first + row:d},0,0)" for row in range(len(items)))
    write(f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) VALUES {forms}")
    rows = zip(_form_ids(pool_id, first, len(items)), items.tolist(), strict=True)
    values = ",".join(f"({form:d},{at:d},{item:d})" for form, row in rows for at, item in enumerate(row, 1))
    write(f"INSERT INTO {MEMBERSHIPS} (form_id, position, item_id) VALUES {values}")


def update_statistics() -> None:
    """Until PostgreSQL has sampled the new rows, it plans for forms of thousands of items, and reads each slowly."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {FORMS}, {MEMBERSHIPS}, {PoolItem._meta.db_table}")


def delete_forms(pool_id: int, first: int, last: int) -> None:
    """Call it inside a transaction."""
    forms = f"{FORMS} WHERE pool_id = %s AND number BETWEEN %s AND %s"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            _plan_by_index(cursor)
        cursor.execute(f"SELECT MIN(id + 0), MAX(id + 0) FROM {forms}", [pool_id, first, last])
        # There is none once a table of memberships has been dropped, and one look is quicker than one for each form.
        cursor.execute(f"SELECT 1 FROM {MEMBERSHIPS} WHERE form_id BETWEEN %s AND %s LIMIT 1", cursor.fetchone())
        if cursor.fetchall():
            cursor.execute(
                f"DELETE FROM {MEMBERSHIPS} WHERE form_id IN (SELECT id FROM {forms})", [pool_id, first, last]
            )
        cursor.execute(f"DELETE FROM {forms}", [pool_id, first, last])


def delete_loose_forms(pool_id: int, hold: Callable[[], object]) -> None:
    """Removes the rows past the pool's `form_count`, a batch at a time.

    Each transaction begins with `hold`, which must keep any run from making those rows part of the pool, or raise.
    """
    drop_loose_tables(pool_id, hold)
    writing = Writing()
    while True:
        with short_transaction():
            hold()
            pool = Pool.objects.filter(pk=pool_id).only("form_count", "length").first()
            last = Form.objects.filter(pool=pool_id).aggregate(last=Max("number"))["last"] or 0
            if pool is None or last <= pool.form_count:
                return
            delete_forms(pool_id, max(pool.form_count, last - forms_in_a_batch(pool.length)) + 1, last)
        writing.let_others_in()


def delete_hidden_forms(pool: Pool, hold: Callable[[], object], threads: int) -> None:
    """Of a pool that is being deleted, which no run can add to. So PostgreSQL may take several batches at a time."""
    drop_loose_tables(pool.pk, hold)
    last = Form.objects.filter(pool=pool).aggregate(last=Max("number"))["last"] or 0
    firsts = range(1, last + 1, step := forms_in_a_batch(pool.length))
    if connections := connections_for(len(firsts), threads):
        deletions = (partial(short_transaction()(delete_forms), pool.pk, first, first + step - 1) for first in firsts)
        on_connections(list(deletions), connections, lambda share: None)
    delete_loose_forms(pool.pk, hold)
