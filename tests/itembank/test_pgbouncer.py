"""Behind a real PgBouncer in transaction mode, which here forgets all after every transaction."""

import os
import shutil
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

from tests.processes import postgres_database
from tests.serving import Console, site_environment, wait_until

pytestmark = pytest.mark.process
LINK = {"model": "itembank.Item", "filter": {"bank__name": "host"}, "scale": 1, "fields": {"id": "code", "b": "b"}}
ITEMS = 2500


@contextmanager
def pooled(url):
    program = (
        shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer") or pytest.skip("pgbouncer is not on the PATH")
    )
    with psycopg.connect(url) as direct:
        info = direct.info
        target = f"host={info.host} port={info.port} dbname={info.dbname} user={info.user}"
        target += f" password={info.password}" * bool(info.password)
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "pgbouncer.ini")).write_text(
            f"[databases]\nbank = {target}\n[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 6432\n"
            "auth_type = any\npool_mode = transaction\nserver_reset_query_always = 1\n"
        )
        # It will not run as root.
        user = "nobody" if os.getuid() == 0 else None
        if user:
            shutil.chown(folder, user)
        with subprocess.Popen([program, "--quiet", config], user=user) as process:
            try:
                wait_until(lambda: Path(folder, ".s.PGSQL.6432").exists() or process.poll() is not None)
                yield f"postgres://{quote(folder, safe='')}:6432/bank"
            finally:
                process.terminate()


def test_a_bank_is_refreshed_and_exported(tmp_path):
    (items := tmp_path / "items.csv").write_text("id,b\n" + "".join(f"Q{n},{n / ITEMS}\n" for n in range(ITEMS)))
    with (
        postgres_database() as direct,
        pooled(direct) as url,
        closing(Console(site_environment(tmp_path / "home", DATABASE_URL=url))) as site,
    ):
        site.manage("migrate")
        site.manage("import_bank", items, "--bank", "host", "--scale", 1)
        site.run("from django.conf import settings; settings.ITEMBANK['SOURCES'] = {'linked': link}", link=LINK)
        assert f"{ITEMS:,} items created" in site.manage("sync_bank", "linked")
        assert len(site.manage("export_bank", "linked").splitlines()) == ITEMS + 1
        with pytest.raises(AssertionError, match="does not exist"):
            site.run("result = len(list(Item.objects.iterator()))")
