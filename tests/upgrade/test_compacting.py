"""The migration that rebuilds SQLite's table of memberships, on the last release's database."""

import signal
from contextlib import closing

import pytest

from tests.processes import Installation
from tests.upgrade.test_upgrade import RELEASES

pytestmark = pytest.mark.process

ROWS = "SELECT form_id, position, item_id FROM hosts_view ORDER BY 1, 2"
DEFINITION = "SELECT sql FROM sqlite_master WHERE name = 'itembank_membership'"
HOSTS_OWN = """
    CREATE VIEW hosts_view AS SELECT * FROM itembank_membership;
    CREATE INDEX hosts_index ON itembank_membership (item_id);
    CREATE TRIGGER hosts_trigger BEFORE DELETE ON itembank_membership BEGIN SELECT RAISE(ABORT, 'Not these.'); END;
"""
IN_SMALL_STEPS = """
import importlib, os, signal
migration = importlib.import_module("itembank.migrations.0006_compact_memberships")
migration.ROWS_AT_ONCE, migration.REPORT_SECONDS = 50, 0
"""
KILLED_HALF_WAY = """
def report(text, **options):
    if int(text.split()[-1].rstrip("%")) > 40:
        os.kill(os.getpid(), signal.SIGKILL)
migration.print = report
"""


def test_it_shows_its_progress_survives_being_killed_and_keeps_what_a_host_added(tmp_path):
    with Installation(tmp_path) as site:
        site.home.mkdir()
        with closing(site.connect()) as connection:
            connection.executescript((RELEASES[0] / "sqlite.sql").read_text("utf-8"))
        site.manage("migrate", "itembank", "0005")
        with closing(site.connect()) as connection:
            connection.executescript(HOSTS_OWN)
        before = site.sql(ROWS)

        site.manage("migrate", prelude=IN_SMALL_STEPS + KILLED_HALF_WAY, status=-signal.SIGKILL)
        assert site.sql(ROWS) == before and "WITHOUT ROWID" not in site.value(DEFINITION)

        output = site.manage("migrate", prelude=IN_SMALL_STEPS)
        assert output.count("Compacting") > 4 and "100%" in output
        assert site.sql(ROWS) == before and site.value(DEFINITION).endswith("WITHOUT ROWID")
        assert site.value("SELECT COUNT(*) FROM sqlite_master WHERE name LIKE 'hosts_%'") == 3
        assert len(site.sql("PRAGMA foreign_key_list(itembank_membership)")) == 2
