"""A large run's own table of memberships, on PostgreSQL. Small batches make a small run count as large."""

import uuid
from contextlib import closing

import psycopg
import pytest

pytestmark = pytest.mark.process

SMALL = {"BATCH_MEMBERSHIPS": 160, "THREADS": 2}
TABLES = "SELECT relname FROM pg_class WHERE relkind = 'r' AND relname LIKE 'itembank_membership_%' ORDER BY 1"
JOINED = "SELECT COUNT(*) FROM itembank_membership JOIN itembank_form ON id = form_id"
ASSEMBLE = ("assemble", "roomy", "--pool", "p", "--forms", 500)
# In one process, to save time. The count reads the table by its own name, as pg_dump does.
AS_ANOTHER_ROLE = f"""
import os
from django.core.management import call_command
from django.db import connection
from itembank.storage.sql import select

def become(options):
    os.environ["PGOPTIONS"] = options
    connection.close()

call_command(*{ASSEMBLE})
become("-c role={{role}}")
assert select("SELECT COUNT(*) FROM itembank_membership_1_1")[0][0] == 500 * 8
call_command("delete_pool", "p")
assert select("SELECT COUNT(*) FROM itembank_membership_1_1")[0][0] == 0 and not select("SELECT 1 FROM itembank_pool")
become("")
call_command("migrate")
"""


def test_its_rows_are_memberships_like_any_other_and_go_with_their_pool(on_postgres):
    site = on_postgres
    site.sql("CREATE VIEW hosts_view AS SELECT * FROM itembank_membership")
    site.manage(*ASSEMBLE, **SMALL)
    site.manage("assemble", "--extend", "p", "--forms", 10, **SMALL)
    assert site.sql(TABLES) == [("itembank_membership_1_1",)]
    assert site.value(JOINED) == site.value("SELECT COUNT(*) FROM hosts_view") == 510 * 8
    for statement in (
        "DELETE FROM itembank_form WHERE number = 1",
        "UPDATE itembank_membership SET item_id = 0 WHERE form_id = (SELECT id FROM itembank_form WHERE number = 1)",
    ):
        with pytest.raises(psycopg.errors.ForeignKeyViolation):
            site.sql(statement)
    assert "Verified 510 forms" in site.manage("verify_pool", "p")
    site.manage("delete_pool", "p", **SMALL)
    assert (site.sql(TABLES), site.value("SELECT COUNT(*) FROM hosts_view")) == ([], 0)
    assert site.value("SELECT COUNT(*) FROM itembank_form") == 0


def test_roles_that_do_not_own_the_tables_can_back_a_pool_up_and_delete_it(on_postgres):
    site, role = on_postgres, f"itembank_{uuid.uuid4().hex}"
    site.sql(f"CREATE ROLE {role}")
    try:
        site.sql(f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}")
        site.sql(f"GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO {role}")
        site.manage("shell", "--command", AS_ANOTHER_ROLE.format(role=role), **SMALL)
        assert site.sql(TABLES) == []
    finally:
        site.sql(f"DROP OWNED BY {role}; DROP ROLE {role}")


def held_up_at_its_keys(site, holder, *arguments):
    """A run that has stored every batch, and cannot add a foreign key while an import writes to the items."""
    process = site.start(*arguments, **SMALL)
    holder.execute("BEGIN; LOCK TABLE itembank_item IN ROW EXCLUSIVE MODE")
    site.wait_for("SELECT 1 FROM pg_constraint WHERE conname LIKE 'itembank_membership_%_form' AND convalidated")
    return process


def test_a_run_that_is_killed_before_its_table_joins_shows_nothing_and_is_resumed(on_postgres):
    site = on_postgres
    with closing(site.connect()) as holder:
        process = held_up_at_its_keys(site, holder, *ASSEMBLE)
        site.sql("SET lock_timeout = '20s'; UPDATE itembank_item SET exposure_count = 1")
        site.kill(process)
    assert site.value(JOINED) == 0
    assert "ready, with 500 verified forms" in site.manage("assemble", "--resume", "p", **SMALL)
    assert site.value(JOINED) == 500 * 8 and len(site.sql(TABLES)) == 1


def test_forms_whose_table_was_dropped_are_stored_again(on_postgres):
    site = on_postgres
    with closing(site.connect()) as holder:
        site.kill(held_up_at_its_keys(site, holder, *ASSEMBLE))
    site.sql("DROP TABLE itembank_membership_1_1; CREATE INDEX hosts_index ON itembank_membership (item_id)")
    site.manage("assemble", "--resume", "p", **SMALL)
    # The host's index would not cover a table of the run's own.
    assert site.sql(TABLES) == [] and "Verified 500 forms" in site.manage("verify_pool", "p")


def test_a_cancelled_extension_drops_its_own_table_and_no_other(on_postgres):
    site = on_postgres
    site.manage(*ASSEMBLE, **SMALL)
    with closing(site.connect()) as holder:
        process = held_up_at_its_keys(site, holder, "assemble", "--extend", "p", "--forms", 500)
        site.wait_for("SELECT 1 FROM pg_constraint WHERE conname = 'itembank_membership_1_501_form'")
        site.sql("UPDATE assembly_run SET request = 'cancel' WHERE state = 'running'")
        site.wait_for("SELECT 1 FROM assembly_run WHERE phase LIKE 'discarding%' OR state = 'cancelled'")
    assert "cancelled" in site.finish(process, status=1)
    assert site.sql(TABLES) == [("itembank_membership_1_1",)]
    assert site.value(JOINED) == 8 * site.value("SELECT COUNT(*) FROM itembank_form") == 500 * 8
