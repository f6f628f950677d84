"""Every operation that differs between databases, with the behaviour that most of them share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from django.apps import AppConfig
from django.db import NotSupportedError, connection
from django.db.models import Q
from numpy.typing import NDArray

from itembank.models import Form, Membership
from itembank.storage.sql import batches, by_amount, key_list, select, write

FORMS, MEMBERSHIPS = Form._meta.db_table, Membership._meta.db_table
ADD_EXPOSURE = "UPDATE itembank_item SET exposure_count = exposure_count + {count} WHERE id IN {items}"


class Space(NamedTuple):
    """In bytes. What a database cannot report keeps its default."""

    used: int = 0
    # Free space inside the database's own files.
    reusable: int = 0
    # Where those files are, if they are on this machine.
    folder: Path | None = None


class Database:
    """It has no state. A method that takes no connection works on the default one."""

    # Such a database is on one machine, and a long series of writes must pause for other writers.
    has_one_writer = False
    # Whether a transaction can choose READ COMMITTED for itself.
    has_isolation_levels = False
    # Whether to use `itembank.pools.child_tables`.
    has_table_inheritance = False
    # Whether several connections store or delete forms faster than one.
    writes_in_parallel = False
    # A limit on the setting BATCH_MEMBERSHIPS.
    most_batch_memberships: int | None = None
    # Disk space for each row, with its indexes and the run's checkpoint.
    form_bytes, membership_bytes = 160, 96
    # The strength of a row lock, as in SELECT ... FOR UPDATE.
    row_lock = "UPDATE"

    # Transactions

    def limit_idle_time(self, seconds: float) -> None:
        """Has the server end this transaction if the client sends nothing for so long."""

    def check_foreign_keys_now(self) -> None:
        """Runs the checks that would otherwise make the commit slow."""

    def is_transient(self, error: Exception) -> bool:
        """Whether the server ended the transaction for a reason that a retry may not meet."""
        return False

    # Locks

    def lock_pool(self, pool_id: int) -> None:
        # A write and not SELECT FOR UPDATE, because it takes SQLite's write lock too.
        write("UPDATE itembank_pool SET scale = scale WHERE id = %s", pool_id)

    def lock_and_read_pool(self, pool_id: int, columns: Iterable[str]) -> list[Any]:
        """Returns the pool's row in a list, which is empty if the pool has been deleted."""
        self.lock_pool(pool_id)
        return select(f"SELECT {', '.join(columns)} FROM itembank_pool WHERE id = %s", pool_id)

    def prepare_to_lock_pool(self, pool_id: int) -> None:
        """Call it before writing rows that refer to a pool which the same transaction will lock."""

    def free_items_sql(self, item_ids: Iterable[int]) -> str:
        """The query that locks and returns those of the items that no other transaction has locked."""
        return f"SELECT id FROM itembank_item WHERE id IN {key_list(item_ids)} FOR {self.row_lock} SKIP LOCKED"

    def add_exposure_to_free(self, additions: Mapping[int, int]) -> set[int]:
        """Adds to the exposure of the items that no other transaction has locked, and returns those."""
        free = {pk for (pk,) in select(self.free_items_sql(additions))}
        write(ADD_EXPOSURE.format(count=amount_sql(additions), items=key_list(free)))
        return free

    # The rows of forms

    def bulk_mode(self) -> AbstractContextManager[object]:
        """Encloses a transaction that calls `insert_forms`, or that only deletes memberships."""
        return nullcontext()

    def insert_forms(self, pool_id: int, first: int, items: NDArray[np.int64], table: str) -> None:
        """Stores forms of one length, numbered from `first`, with their memberships in `table`."""
        raise NotSupportedError(
            f"Forms cannot be stored in {connection.display_name}. Use SQLite, PostgreSQL, MariaDB or MySQL."
        )

    def insert_rows(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """For many rows of plain values, in any table. It is several times as fast as `bulk_create`."""
        with connection.cursor() as cursor:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", list(rows))

    def prefer_indexes(self) -> None:
        """Makes the query planner use indexes for the rest of the transaction, whatever its statistics say."""

    def without_compiling(self) -> AbstractContextManager[None]:
        """For a short query that the planner takes for a long one."""
        return nullcontext()

    def update_statistics(self, *tables: str) -> None:
        """Call it after storing many rows in them. By default they are the tables of forms."""

    def select_for_each(self, query: str, key: int, texts: Iterable[str]) -> list[Any]:
        """The rows for all the texts. The query takes `key`, and then compares an indexed column with `{texts}`."""
        found = []
        for batch in batches(texts):
            found += select(query.format(texts=f"IN ({', '.join(['%s'] * len(batch))})"), key, *batch)
        return found

    def is_among_sql(self, column: str, keys: Sequence[int]) -> str:
        """The condition that a column holds one of some rising keys, where it is tested on millions of rows."""
        return f"{column} IN {key_list(keys)}"

    def joined_sql(self, integer: str) -> str:
        """The aggregate that joins the values of an SQL expression with commas, in any order."""
        return f"GROUP_CONCAT({integer})"

    def space(self, *, with_used: bool) -> Space:
        """Without `with_used`, the space used may be left out where it is slow to measure."""
        return Space()

    # Queries and schema

    def has_attribute(self, name: str, value: str) -> Q:
        """The condition that `attributes` has this value for the name, or any value if `value` is blank."""
        return Q(attributes__contains={name: [value] if value else []})

    def inexact_columns(self, app_config: AppConfig, connection: Any) -> dict[str, list[str]]:
        """By table, the ALTER TABLE clauses that make ids and names compare exactly, and texts hold any character."""
        return {}

    def emulate_partial_unique(
        self, connection: Any, table: str, *, name: str, column: str, value: str, prepare: Callable[[], None]
    ) -> None:
        """Where a unique index can have no condition, adds a generated column with a unique index, unless it is there.

        Args:
            connection: That of the database being migrated.
            table: Nothing is done if it does not exist.
            name: Of the index.
            column: The name of the generated column.
            value: Its SQL expression: a text of up to 100 characters, or NULL for a row that need not be unique.
            prepare: Called first, to remove any duplicates.
        """


def amount_sql(amounts: Mapping[int, int]) -> str:
    """Each row's amount by its key, so that one statement serves all rows."""
    cases = (f"WHEN id IN {key_list(keys)} THEN {amount:d}" for amount, keys in by_amount(amounts).items())
    return f"CASE {' '.join(cases)} END"


def form_ids(pool_id: int, first: int, count: int) -> list[int]:
    forms = Form.objects.filter(pool=pool_id, number__range=(first, first + count - 1))
    return list(forms.order_by("number").values_list("pk", flat=True))
