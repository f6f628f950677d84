"""Real commands and clusters on a database of their own, which a test watches and breaks through plain SQL."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.serving import MANAGE, PATIENCE_SECONDS, ROOT, site_environment, wait_until

# A process that was killed is missed at once. One that is only slow must never be taken for dead.
VARIABLES = {"HEARTBEAT_SECONDS": 0.3, "DEAD_AFTER_SECONDS": PATIENCE_SECONDS, "CHECKPOINT_SECONDS": 0.2, "THREADS": 1}
MAIN = "from itembank.site.cli import main; main()"


def service(name):
    return os.environ.get(name) or pytest.skip(f"{name} does not name a server to test with")


@contextmanager
def postgres_database(template=None):
    """The URL of a new database, which is a copy of the one at `template` if that is given."""
    server, name = service("ITEMBANK_TEST_POSTGRES"), f"itembank_runs_{uuid.uuid4().hex}"
    copy = f" TEMPLATE {urlsplit(template).path[1:]}" if template else ""
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}{copy}")
        try:
            parts = urlsplit(server)
            yield f"{parts.scheme}://{parts.netloc}/{name}{'?' * bool(parts.query)}{parts.query}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    """On SQLite in `folder`, unless `url` names a PostgreSQL database."""

    def __init__(self, folder, url=None):
        self.folder, self.url = folder, url
        self.home = folder / "home"
        self.variables = {"SECRET_KEY": uuid.uuid4().hex * 2, "QUEUE": f"runs-{uuid.uuid4().hex}", **VARIABLES}
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            self.kill(process)
            print(process.args[2:], process.log.read_text(), sep="\n")

    def copy_of(self, other):
        shutil.copytree(other.home, self.home)
        return self

    def environment(self, home=None, **variables):
        """Each of `variables` is set with ITEMBANK_ before its name."""
        settings = {f"ITEMBANK_{name}": str(value) for name, value in (self.variables | variables).items()}
        return site_environment(home or self.home, **settings, **({"DATABASE_URL": self.url} if self.url else {}))

    def start(self, *arguments, home=None, prelude="", **variables):
        """A command, in a process group of its own. `prelude` is Python that its process runs first."""
        program = (sys.executable, "-c", f"{prelude}\n{MAIN}") if prelude else MANAGE
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*program, *map(str, arguments)],
                cwd=ROOT,
                env=self.environment(home, **variables),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        return process

    def finish(self, process, status=0):
        """Its output."""
        assert process.wait(timeout=PATIENCE_SECONDS) == status, process.log.read_text()
        assert "Traceback" not in process.log.read_text()
        return process.log.read_text()

    def manage(self, *arguments, status=0, **variables):
        return self.finish(self.start(*arguments, **variables), status)

    def python(self, code):
        return self.manage("shell", "--command", code)

    def cluster(self, workers=1, **variables):
        """A qcluster, once its workers have reported. On PostgreSQL it shares no folder with any other process."""
        home = self.folder / f"machine-{len(self.processes)}" if self.url else None
        process = self.start("qcluster", home=home, WORKERS=workers, **variables)
        wait_until(lambda: len(self.workers_of(process)) == workers)
        return process

    def workers_of(self, cluster):
        """Their names, each of which ends in its process id."""

        def belongs(name):
            with suppress(ProcessLookupError):
                return os.getpgid(int(name.split()[-1])) == cluster.pid

        return [name for (name,) in self.sql("SELECT process FROM assembly_worker") if belongs(name)]

    def kill(self, process):
        """With all its children, as the loss of a machine would."""
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def connect(self):
        if self.url:
            return psycopg.connect(self.url, autocommit=True)
        return sqlite3.connect(self.home / "itembank.sqlite3", timeout=PATIENCE_SECONDS, isolation_level=None)

    def sql(self, statement):
        with closing(self.connect()) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def value(self, statement):
        rows = self.sql(statement)
        return rows[0][0] if rows else None

    def wait_for(self, statement):
        """Until the query gives a true value."""
        wait_until(lambda: self.value(statement))
