"""On PostgreSQL, a large run's memberships go into a table of their own, which inherits from the usual one.

Queries of the usual table include it. It gets its key and its foreign keys once it is full, which is several times
quicker than row by row, and only then inherits. Dropping it deletes its rows at once.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from django.db import DEFAULT_DB_ALIAS, OperationalError, connection

from itembank.models import Form, Item, Membership, Pool
from itembank.storage.databases import database
from itembank.storage.sql import select, write
from itembank.storage.transactions import short_transaction

PARENT = Membership._meta.db_table
REFERENCES = {"form": Form._meta.db_table, "item": Item._meta.db_table}
# Every query of memberships reads each such table, so they are kept for large runs, and few.
LEAST_BATCHES, MOST_TABLES = 20, 16
# Others queue behind a statement that waits for a lock, so it soon gives up, and tries again after a pause.
LOCK_MILLISECONDS, PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 100, 0.2, 1.5
LOCK_NOT_AVAILABLE = "55P03"

TABLES = f"""
    SELECT relname FROM pg_class WHERE relkind = 'r' AND relname ~ '^{PARENT}_[0-9]+_[0-9]+$'
    AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = '{PARENT}'::regclass)
"""
# A child would lack what a host has added to the usual table: triggers, indexes, references, replication.
OWNER_IF_PLAIN = f"""
    SELECT relowner::regrole::text FROM pg_class parent WHERE oid = '{PARENT}'::regclass AND relkind = 'r'
    AND pg_has_role(relowner, 'USAGE') AND has_schema_privilege(relowner, relnamespace, 'CREATE')
    AND relnamespace = current_schema()::regnamespace AND relnatts = 3
    AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = parent.oid AND NOT tgisinternal)
    AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = parent.oid AND NOT indisprimary)
    AND NOT EXISTS (SELECT FROM pg_constraint WHERE confrelid = parent.oid)
    AND NOT EXISTS (SELECT FROM pg_publication_tables WHERE tablename = relname)
"""
CONSTRAINTS = "SELECT conname FROM pg_constraint WHERE conrelid = %s::regclass"
INHERITS = "SELECT 1 FROM pg_inherits WHERE inhrelid = %s::regclass"
IS_OWNED = "SELECT 1 FROM pg_class WHERE oid = to_regclass(%s) AND pg_has_role(relowner, 'USAGE')"
# Queries of the usual table need no grant on a child, but `pg_dump` reads each table by its own name.
MISSING_GRANTS = f"""
    SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END FROM (
        SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl) WHERE oid = '{PARENT}'::regclass
        EXCEPT SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl) WHERE oid = to_regclass(%s)
    ) missing
"""


def _tables() -> list[str]:
    return [name for (name,) in select(TABLES)] if database().has_table_inheritance else []


def _name(pool_id: int, first: int) -> str:
    return f"{PARENT}_{pool_id:d}_{first:d}"


def table_for(pool_id: int, first: int, batches: int, hold: Callable[[], object], clear: Callable[[], None]) -> str:
    """Where the memberships of a run's forms go, from number `first` on. It calls `clear` before it makes a table."""
    name, tables = _name(pool_id, first), _tables()
    if name in tables:
        if select(IS_OWNED, name) or select(INHERITS, name):
            return name
        # Only its owner could complete it, so the forms are stored afresh.
        clear()
        return PARENT
    is_wanted = database().has_table_inheritance and batches >= LEAST_BATCHES and len(tables) < MOST_TABLES
    for (owner,) in select(OWNER_IF_PLAIN) if is_wanted and not connection.in_atomic_block else ():
        clear()
        with short_transaction():
            hold()
            write(f"CREATE TABLE {name} (LIKE {PARENT} INCLUDING CONSTRAINTS) WITH (autovacuum_enabled = false)")
            write(f"ALTER TABLE {name} OWNER TO {owner.replace('%', '%%')}")
            _copy_grants(name)
        return name
    return PARENT


def _copy_grants(name: str) -> None:
    for privilege, role in select(MISSING_GRANTS, name):
        write(f"GRANT {privilege} ON {name} TO {role.replace('%', '%%')}")


def tidy_tables(using: str = DEFAULT_DB_ALIAS, **signal: Any) -> None:
    """Receives `post_migrate`. It passes on later grants, and drops the tables that other roles could only empty."""
    is_ours = using == DEFAULT_DB_ALIAS and database().has_table_inheritance
    for name in _tables() if is_ours and PARENT in connection.introspection.table_names() else ():
        if not select(IS_OWNED, name):
            continue
        if select(f"SELECT 1 FROM {Pool._meta.db_table} WHERE id = %s", int(name.split("_")[-2])):
            _copy_grants(name)
        else:
            _run_when_unlocked(f"DROP TABLE IF EXISTS {name}", list(REFERENCES.values()), lambda: None)


def attach_table(name: str, rows: int, on_progress: Callable[[float], None]) -> None:
    """Makes a full table part of the usual one. It resumes where an earlier call ended. `on_progress` may raise."""
    if name == PARENT or select(INHERITS, name):
        return
    present = {constraint for (constraint,) in select(CONSTRAINTS, name)}
    if f"{name}_pkey" not in present:
        _run_long(
            f"ALTER TABLE {name} ADD CONSTRAINT {name}_pkey PRIMARY KEY (form_id, position)", lambda: on_progress(0)
        )
    # Building the key has counted the rows, in a number of limited precision.
    counted = select("SELECT reltuples FROM pg_class WHERE oid = %s::regclass", name)[0][0]
    if abs(counted - rows) > rows / 1e6 and select(f"SELECT COUNT(*) FROM {name}")[0][0] != rows:
        raise RuntimeError(f"The table {name} does not hold the {rows:,} rows that were stored.")
    for done, (column, target) in enumerate(REFERENCES.items(), 2):

        def report(share: float = done / 4) -> None:
            on_progress(share)

        if f"{name}_{column}" not in present:
            reference = f"FOREIGN KEY ({column}_id) REFERENCES {target} (id) DEFERRABLE INITIALLY DEFERRED"
            _run_when_unlocked(
                f"ALTER TABLE {name} ADD CONSTRAINT {name}_{column} {reference} NOT VALID", [target], report
            )
        _run_long(f"ALTER TABLE {name} VALIDATE CONSTRAINT {name}_{column}", report)
    _run_long(f"ANALYZE {name}", lambda: on_progress(1))
    _run_when_unlocked(
        f"ALTER TABLE {name} INHERIT {PARENT}, RESET (autovacuum_enabled)", [PARENT], lambda: on_progress(1)
    )


def drop_orphaned_tables(pool_id: int, hold: Callable[[], object]) -> None:
    """Drops the tables of runs that never became part of the pool. `hold` is as in `delete_orphaned_forms`."""
    prefix = _name(pool_id, 0).removesuffix("0")
    for name in (name for name in _tables() if name.startswith(prefix)):
        is_orphaned = Pool.objects.filter(pk=pool_id, form_count__lt=int(name.removeprefix(prefix))).exists

        def is_due(is_orphaned: Callable[[], bool] = is_orphaned) -> bool:
            hold()
            return is_orphaned()

        if not is_orphaned():
            continue
        if select(IS_OWNED, name):
            _run_when_unlocked(f"DROP TABLE IF EXISTS {name}", list(REFERENCES.values()), lambda: None, is_due)
        # Only its owner can drop it. Once it inherits, its rows are deleted with their forms, through the usual table.
        elif not select(INHERITS, name):
            with short_transaction():
                if is_due():
                    write(f"DELETE FROM {name}")


def _run_when_unlocked(
    statement: str, tables: list[str], on_waiting: Callable[[], None], is_due: Callable[[], bool] = lambda: True
) -> None:
    """For a quick statement that needs an exclusive lock on these tables."""
    pause = PAUSE_SECONDS
    while True:
        try:
            with short_transaction():
                # This lock blocks no reader or writer, and waiting for it cancels autovacuum.
                write("SELECT set_config('lock_timeout', '1500', true)")
                write(f"LOCK TABLE {', '.join(f'ONLY {table}' for table in tables)} IN SHARE UPDATE EXCLUSIVE MODE")
                write("SELECT set_config('lock_timeout', %s, true)", str(LOCK_MILLISECONDS))
                if is_due():
                    write(statement)
            return
        except OperationalError as error:
            if getattr(error.__cause__, "sqlstate", None) != LOCK_NOT_AVAILABLE:
                raise
        on_waiting()
        time.sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE_SECONDS)


def _run_long(statement: str, on_waiting: Callable[[], None]) -> None:
    """On a connection of its own, so that it can be cancelled if `on_waiting` raises."""
    connections = []

    def run() -> None:
        try:
            with short_transaction():
                connections.append(connection.connection)
                write("SET LOCAL statement_timeout = 0")
                write(statement)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as executor:
        future = executor.submit(run)
        try:
            while not wait([future], timeout=PAUSE_SECONDS).done:
                on_waiting()
        finally:
            while not future.done():
                for busy in connections:
                    with suppress(Exception):
                        busy.cancel()
                wait([future], timeout=PAUSE_SECONDS)
        future.result()
