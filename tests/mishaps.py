"""Mishaps that a command's own process brings on itself at an exact point, so that no test has to race it.

For `Installation.start(prelude=...)`, on SQLite.
"""

import os
import resource
import signal
from pathlib import Path

from django.db.backends.signals import connection_created

# More than it takes to record a failure, and much less than a pool.
BYTES_LEFT = 200_000


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def fill_disk():
    """From now on, no file of the process may grow much past the present size of the database's log."""
    size = Path(os.environ["ITEMBANK_HOME"], "itembank.sqlite3-wal").stat().st_size + BYTES_LEFT
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def once_stored(forms, mishap):
    """Has the mishap before the first transaction that finds more than `forms` forms in the database."""
    pending = [mishap]

    def before_statement(execute, sql, parameters, many, context):
        if pending and sql.startswith("BEGIN"):
            [(stored,)] = context["connection"].connection.execute("SELECT COUNT(*) FROM itembank_form")
            if stored > forms:
                pending.pop()()
        return execute(sql, parameters, many, context)

    def watch(connection, **signal):
        connection.execute_wrappers.append(before_statement)

    connection_created.connect(watch, weak=False)
