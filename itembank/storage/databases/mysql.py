"""MariaDB and MySQL: InnoDB's locks, and the collations and indexes that Django's migrations do not give."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from django.apps import AppConfig
from django.db.models import CharField, Field, TextField
from django.db.models.lookups import IContains
from numpy.typing import NDArray

from itembank.storage.databases.base import FORMS, Database, form_ids
from itembank.storage.sql import key_list, select, write

DEADLOCK = 1213
COLUMNS = """
    SELECT table_name, column_name, column_type, is_nullable, collation_name FROM information_schema.columns
    WHERE table_schema = DATABASE() AND collation_name IS NOT NULL
"""


class MySQL(Database):
    has_isolation_levels = True
    # InnoDB locks the pool's row for each foreign key to it, so assignments wait while a batch is stored.
    most_batch_memberships = 10_000

    def is_transient(self, error: Exception) -> bool:
        return error.args[:1] == (DEADLOCK,)

    def prepare_to_lock_pool(self, pool_id: int) -> None:
        """InnoDB takes a shared lock for a foreign key, and upgrading it later would deadlock with a waiting writer."""
        self.lock_pool(pool_id)

    def insert_forms(self, pool_id: int, first: int, items: NDArray[np.int64], table: str) -> None:
        # Items are locked before the pool, so that assignments can go on while this waits for an import.
        select(f"SELECT id FROM itembank_item WHERE id IN {key_list(np.unique(items).tolist())} LOCK IN SHARE MODE")
        forms = ",".join(f"({pool_id:d},{first + row:d},0,0)" for row in range(len(items)))
        write(f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) VALUES {forms}")
        rows = zip(form_ids(pool_id, first, len(items)), items.tolist(), strict=True)
        values = ",".join(f"({form:d},{at:d},{item:d})" for form, row in rows for at, item in enumerate(row, 1))
        write(f"INSERT INTO {table} (form_id, position, item_id) VALUES {values}")

    def inexact_columns(self, app_config: AppConfig, connection: Any) -> dict[str, list[str]]:
        with connection.cursor() as cursor:
            cursor.execute(COLUMNS)
            columns = {(table.lower(), column): rest for table, column, *rest in cursor.fetchall()}
        clauses: dict[str, list[str]] = {}
        for field in _text_fields(app_config):
            table = field.model._meta.db_table
            if found := columns.get((table, field.column)):
                kind, nullable, collation = found
                wanted = _exact_collation(connection) if isinstance(field, CharField) else "utf8mb4_general_ci"
                if collation != wanted and (isinstance(field, CharField) or not collation.startswith("utf8mb4")):
                    name, null = connection.ops.quote_name(field.column), "NULL" if nullable == "YES" else "NOT NULL"
                    clauses.setdefault(table, []).append(f"MODIFY {name} {kind} COLLATE {wanted} {null}")
        return clauses

    def emulate_partial_unique(
        self, connection: Any, table: str, *, name: str, column: str, value: str, prepare: Callable[[], None]
    ) -> None:
        if table not in connection.introspection.table_names():
            return
        with connection.cursor() as cursor:
            if any(found.name == column for found in connection.introspection.get_table_description(cursor, table)):
                return
            prepare()
            cursor.execute(
                f"ALTER TABLE {table} ADD COLUMN {column} varchar(100) COLLATE {_exact_collation(connection)} "
                f"AS ({value}) STORED, ADD UNIQUE {name} ({column})"
            )


def _exact_collation(connection: Any) -> str:
    """The default collations treat ab1 and AB1, Jose and José, and "x " and "x" as equal."""
    return "utf8mb4_nopad_bin" if connection.mysql_is_mariadb else "utf8mb4_0900_bin"


def _text_fields(app_config: AppConfig) -> Iterator["Field[Any, Any]"]:
    fields = (field for model in app_config.get_models() for field in model._meta.local_fields)
    return (field for field in fields if isinstance(field, CharField | TextField))


class _ContainsInAnyCase(IContains):
    def as_mysql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        column, own = self.process_lhs(compiler, connection)
        pattern, given = self.process_rhs(compiler, connection)
        return f"{column} COLLATE utf8mb4_general_ci {self.get_rhs_op(connection, pattern)}", (*own, *given)


def search_in_any_case(app_config: AppConfig) -> None:
    """Keeps `icontains` case-insensitive. Django leaves that to the column's collation, and ours is exact."""
    for field in _text_fields(app_config):
        if isinstance(field, CharField):
            field.register_lookup(_ContainsInAnyCase)
