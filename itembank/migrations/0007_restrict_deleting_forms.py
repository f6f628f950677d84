"""On PostgreSQL, refuses at once to delete a form that a row refers to, which halves the time to delete a pool.

Django's foreign keys wait for the commit, and so must first look whether each deleted form has been put back.
"""

from django.db import migrations

REFERENCES = """
    SELECT conrelid::regclass::text, quote_ident(conname) FROM pg_constraint
    WHERE confrelid = 'itembank_form'::regclass
    AND conrelid IN ('itembank_membership'::regclass, 'itembank_assignment'::regclass)
"""


def restrict(apps, schema_editor):
    redefine(schema_editor.connection, "RESTRICT")


def defer(apps, schema_editor):
    redefine(schema_editor.connection, "NO ACTION")


def redefine(connection, action):
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(REFERENCES)
        for table, name in cursor.fetchall():
            cursor.execute(
                f"ALTER TABLE {table} DROP CONSTRAINT {name}, ADD CONSTRAINT {name} FOREIGN KEY (form_id) "
                f"REFERENCES itembank_form (id) ON DELETE {action} DEFERRABLE INITIALLY DEFERRED"
            )


class Migration(migrations.Migration):
    dependencies = [("itembank", "0006_compact_memberships")]

    operations = [migrations.RunPython(restrict, defer)]
