"""Runs the commands of docs/operations.md as they stand there."""

import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.processes import postgres_database
from tests.serving import MANAGE, ROOT, site_environment

pytestmark = pytest.mark.process

FILL = """
from itembank.models import Image
from tests.factories import make_bank, make_pool
bank = make_bank(items=9)
make_pool(bank, [[0, 1, 2], [3, 4, 5], [6, 7, 8]])
Image.objects.create(bank=bank, name="bytes.png", data=bytes(range(256)))
"""
READ = """
from django.core.management import call_command
from itembank.models import Bank, Image
call_command("export_pool", "pool", format="wide")
print(bytes(Image.objects.get().data) == bytes(range(256)), Bank.objects.create(name="next").pk)
"""
RESTORED = ["form,item_1,item_2,item_3", "1,I001,I002,I003", "2,I004,I005,I006", "3,I007,I008,I009", "True 2"]


def python(code, variables):
    result = subprocess.run([*MANAGE, "shell", "-v0", "-c", code], env=variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def fill(variables):
    python(f"from django.core.management import call_command; call_command('migrate'){FILL}", variables)


def follow_the_guide(heading, tool, variables, folder):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not on the PATH")
    script = re.search(rf"```sh\n(# {heading}.*?)```", (ROOT / "docs/operations.md").read_text(), re.DOTALL)[1]
    subprocess.run(["bash", "-euc", script], env=variables, cwd=folder, check=True)


def test_a_backup_of_sqlite_in_use_restores(tmp_path):
    variables = site_environment(tmp_path / "home")
    file = Path(variables["ITEMBANK_HOME"], "itembank.sqlite3")
    file.parent.mkdir()
    # An open connection, as a running site has, keeps recent writes in the log and out of the file.
    with closing(sqlite3.connect(file)) as running:
        running.executescript("PRAGMA journal_mode=WAL; SELECT * FROM sqlite_master")
        fill(variables)
        assert Path(f"{file}-wal").stat().st_size
        follow_the_guide("Back up SQLite", "sqlite3", variables, tmp_path)
    file.write_text("damaged")
    follow_the_guide("Restore SQLite", "install", variables, tmp_path)
    assert python(READ, variables) == RESTORED


def test_a_backup_of_postgresql_restores(tmp_path):
    with postgres_database() as old_url, postgres_database() as new_url:
        old, new = (site_environment(tmp_path, DATABASE_URL=url) for url in (old_url, new_url))
        fill(old)
        follow_the_guide("Back up PostgreSQL", "pg_dump", old, tmp_path)
        follow_the_guide("Restore PostgreSQL", "pg_restore", new, tmp_path)
        assert python(READ, new) == RESTORED
