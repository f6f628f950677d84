"""Transactions that behave the same on every database, and pauses between them."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from itembank.conf import setting
from itembank.storage.databases import database
from itembank.storage.sql import write

# SQLite's waiting writers try for the lock every tenth of a second.
PAUSE_SECONDS, WRITING_SECONDS = 0.11, 0.5


@contextmanager
def read_committed() -> Iterator[None]:
    """A transaction that, having waited for a lock, sees what its holder wrote, whatever the host's isolation level."""
    is_outermost = connection.get_autocommit()
    with transaction.atomic():
        if is_outermost and database().has_isolation_levels:
            write("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        yield


@contextmanager
def short_transaction() -> Iterator[None]:
    """One that the server may end if this process stops responding. A lost machine would keep its locks for hours."""
    is_outermost = not connection.in_atomic_block
    with read_committed():
        if is_outermost:
            database().limit_idle_time(setting("DEAD_AFTER_SECONDS"))
        yield


def let_others_write() -> None:
    if database().has_one_writer and not connection.in_atomic_block:
        time.sleep(PAUSE_SECONDS)


class WritePacer:
    """Paces a series of transactions, so that other writers never wait long."""

    def __init__(self) -> None:
        self._since = time.monotonic()

    def pause_if_due(self) -> None:
        if time.monotonic() - self._since > WRITING_SECONDS:
            let_others_write()
            self._since = time.monotonic()
