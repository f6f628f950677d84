"""PostgreSQL: binary COPY, row locks that let foreign keys through, and a planner that needs guidance."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from django.db import DatabaseError, connection, transaction
from numpy.typing import NDArray

from itembank.models import PoolItem
from itembank.storage.databases.base import ADD_EXPOSURE, FORMS, MEMBERSHIPS, Database, Space, amount_sql, form_ids
from itembank.storage.sql import select, write

# PostgreSQL's binary COPY: for each row the number of fields, then each field's size and value.
COPY_HEADER, COPY_TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
COPY_ROW = np.dtype(
    [("fields", ">i2"), ("form_size", ">i4"), ("form", ">i8"), ("position_size", ">i4"), ("position", ">i2")]
    + [("item_size", ">i4"), ("item", ">i8")]
)
# The SQLSTATE codes of a broken connection, a shutdown, and a transaction left idle.
TRANSIENT = ("08", "57P", "25P03")
# Only over a Unix socket is the server certain to be on this machine.
LOCAL_FOLDER = "SELECT setting FROM pg_settings WHERE name = 'data_directory' AND inet_server_addr() IS NULL"


class PostgreSQL(Database):
    has_isolation_levels = True
    has_table_inheritance = True
    # It works on one core for each connection.
    writes_in_parallel = True
    # NO KEY lets a run go on storing rows that refer to the locked one.
    row_lock = "NO KEY UPDATE"

    def limit_idle_time(self, seconds: float) -> None:
        write(
            "SELECT set_config('idle_in_transaction_session_timeout', %s, true), "
            "set_config('tcp_keepalives_idle', '10', true), set_config('tcp_keepalives_interval', '5', true)",
            str(int(1000 * seconds)),
        )

    def check_foreign_keys_now(self) -> None:
        connection.check_constraints()

    def is_transient(self, error: Exception) -> bool:
        return (getattr(error.__cause__, "sqlstate", None) or "").startswith(TRANSIENT)

    def lock_pool(self, pool_id: int) -> None:
        self.lock_and_read_pool(pool_id, ["1"])

    def lock_and_read_pool(self, pool_id: int, columns: Iterable[str]) -> list[Any]:
        return select(f"SELECT {', '.join(columns)} FROM itembank_pool WHERE id = %s FOR {self.row_lock}", pool_id)

    def add_exposure_to_free(self, additions: Mapping[int, int]) -> set[int]:
        update = ADD_EXPOSURE.format(count=amount_sql(additions), items=f"({self.free_items_sql(additions)})")
        return {pk for (pk,) in select(f"{update} RETURNING id")}

    def insert_forms(self, pool_id: int, first: int, items: NDArray[np.int64], table: str) -> None:
        count, length = items.shape
        self.prefer_indexes()
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) "
                "SELECT %s, number, 0, false FROM generate_series(%s::integer, %s::integer) AS number",
                [pool_id, first, first + count - 1],
            )
            rows = np.empty(items.shape, dtype=COPY_ROW)
            rows["fields"], rows["form_size"], rows["position_size"], rows["item_size"] = 3, 8, 2, 8
            rows["form"] = np.array(form_ids(pool_id, first, count))[:, None]
            rows["position"], rows["item"] = np.arange(1, length + 1), items
            statement = f"COPY {table} (form_id, position, item_id) FROM STDIN (FORMAT binary)"
            with connection.wrap_database_errors, cursor.copy(statement) as copy:
                copy.write(COPY_HEADER + rows.tobytes() + COPY_TRAILER)

    def insert_rows(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        statement = f"COPY {table} ({', '.join(columns)}) FROM STDIN"
        with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)

    def prefer_indexes(self) -> None:
        """A table that was small when last analysed would be scanned whole for every foreign key that is checked."""
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_seqscan = off")
            cursor.execute("DISCARD PLANS")

    @contextmanager
    def without_compiling(self) -> Iterator[None]:
        """In a large pool, JIT compilation takes five times as long as reading a batch of forms."""
        with transaction.atomic(savepoint=False):
            write("SET LOCAL jit = off")
            yield

    def update_statistics(self, *tables: str) -> None:
        """Until it has sampled the new rows, the planner expects forms of thousands of items, and reads each slowly."""
        write(f"ANALYZE (SKIP_LOCKED) {', '.join(tables or (FORMS, MEMBERSHIPS, PoolItem._meta.db_table))}")

    def select_for_each(self, query: str, key: int, texts: Iterable[str]) -> list[Any]:
        """One look-up for each text. Given a list, the planner reads all the key's rows if it believes they are few."""
        each = query.format(texts="= wanted")
        sql = f"SELECT found.* FROM unnest(%s::text[]) wanted, LATERAL ({each} OFFSET 0) found"
        return select(sql, list(set(texts)), key)

    def joined_sql(self, integer: str) -> str:
        return f"STRING_AGG(({integer})::text, ',')"

    def space(self, *, with_used: bool) -> Space:
        used, folder = select("SELECT pg_database_size(current_database())")[0][0] if with_used else 0, None
        # Not every role may read that setting.
        with suppress(DatabaseError), transaction.atomic():
            folder = next((Path(path) for (path,) in select(LOCAL_FOLDER)), None)
        return Space(used, folder=folder)
