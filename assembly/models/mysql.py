"""One run for each pool on MariaDB and MySQL, where a unique index can have no condition."""

from typing import Any

from django.db import connections

from assembly.models.run import ACTIVE, Run, State
from itembank.storage.mysql import exact_collation

COLUMN = "active_pool_name"
TABLE = Run._meta.db_table


def allow_one_run_for_each_pool(using: str, **signal: Any) -> None:
    """Receives `post_migrate`. The column is NULL once a run has ended, and NULLs never clash."""
    if (connection := connections[using]).vendor != "mysql" or TABLE not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        if any(column.name == COLUMN for column in connection.introspection.get_table_description(cursor, TABLE)):
            return
        active = Run.objects.using(using).filter(state__in=ACTIVE)
        first = dict(active.order_by("-pk").values_list("pool_name", "pk"))
        active.exclude(pk__in=first.values()).update(state=State.FAILED, error="Another run was making the same pool.")
        states = ", ".join(f"'{state}'" for state in ACTIVE)
        cursor.execute(
            f"ALTER TABLE {TABLE} ADD COLUMN {COLUMN} varchar(100) COLLATE {exact_collation(connection)} "
            f"AS (IF(state IN ({states}), pool_name, NULL)) STORED, "
            f"ADD UNIQUE assembly_run_one_for_each_pool ({COLUMN})"
        )
