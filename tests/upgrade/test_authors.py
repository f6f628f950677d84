"""The migration that names the authors of the items that a release stored."""

from contextlib import closing

import pytest

from tests.processes import Installation
from tests.upgrade.test_upgrade import RELEASES

pytestmark = pytest.mark.process


def test_an_items_author_is_who_made_it_and_not_who_changed_it(tmp_path):
    with Installation(tmp_path) as site:
        site.home.mkdir()
        with closing(site.connect()) as connection:
            connection.executescript((RELEASES[0] / "sqlite.sql").read_text("utf-8"))
            connection.executescript("""
                UPDATE itembank_historicalitem SET history_user_id = 1 WHERE code IN ('Q10', 'Q11');
                UPDATE itembank_item SET source_key = 'row 11' WHERE code = 'Q11';
            """)
        assert site.value("SELECT COUNT(DISTINCT id) FROM itembank_historicalitem WHERE history_user_id = 1") > 2

        site.manage("migrate")
        assert site.sql("SELECT code, author_id FROM itembank_item WHERE author_id IS NOT NULL") == [("Q10", 1)]
