"""On SQLite, keeps memberships in their primary key alone, which takes less than half the space.

It is one transaction, so an interruption leaves the old table as it was.
"""

import sys
import time

from django.db import migrations

TABLE, OLD_TABLE = "itembank_membership", "itembank_membership_old"
SUFFIX = " WITHOUT ROWID"
ROWS_AT_ONCE, REPORT_SECONDS = 500_000, 2


def compact(apps, schema_editor):
    rebuild(schema_editor.connection, SUFFIX)


def expand(apps, schema_editor):
    rebuild(schema_editor.connection, "")


def rebuild(connection, suffix):
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT type, sql FROM sqlite_master WHERE tbl_name = %s AND sql IS NOT NULL", [TABLE])
        parts = cursor.fetchall()
        (definition,) = (sql for kind, sql in parts if kind == "table")
        # So that a host's views and references go on naming the table, and do not follow the old one.
        cursor.execute("PRAGMA legacy_alter_table = ON")
        try:
            cursor.execute(f"ALTER TABLE {TABLE} RENAME TO {OLD_TABLE}")
        finally:
            cursor.execute("PRAGMA legacy_alter_table = OFF")
        cursor.execute(definition.removesuffix(SUFFIX) + suffix)
        copy_rows(cursor)
        cursor.execute(f"DROP TABLE {OLD_TABLE}")
        # A host's own indexes and triggers.
        for sql in (sql for kind, sql in parts if kind != "table"):
            cursor.execute(sql)


def copy_rows(cursor):
    cursor.execute(f"SELECT COUNT(*), MIN(form_id) FROM {OLD_TABLE}")
    (total, first), done, reported = cursor.fetchone(), 0, float("-inf")
    while done < total:
        if total > ROWS_AT_ONCE and time.monotonic() - reported >= REPORT_SECONDS:
            print(f"\n  Compacting {total:,} memberships: {done / total:.0%}", end="", file=sys.stderr, flush=True)
            reported = time.monotonic()
        rest = f"FROM {OLD_TABLE} WHERE form_id >= {first:d}"
        cursor.execute(f"SELECT form_id {rest} ORDER BY form_id LIMIT 1 OFFSET {ROWS_AT_ONCE:d}")
        last = next((row[0] for row in cursor.fetchall()), 2**63 - 2)
        cursor.execute(f"INSERT INTO {TABLE} SELECT * {rest} AND form_id <= {last:d} ORDER BY form_id, position")
        done, first = done + cursor.rowcount, last + 1
    if total > ROWS_AT_ONCE:
        print(f"\n  Compacting {total:,} memberships: 100%", file=sys.stderr, flush=True)


class Migration(migrations.Migration):
    dependencies = [("itembank", "0005_few_forms")]

    operations = [migrations.RunPython(compact, expand)]
