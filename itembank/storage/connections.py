"""Outliving a lost database connection, and using several at once."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from django.db import DatabaseError, InterfaceError, connection

from itembank.conf import setting
from itembank.storage.sql import read_committed

logger = logging.getLogger("itembank")
Answer = TypeVar("Answer")

DATABASE_ERRORS = (DatabaseError, InterfaceError)
# PostgreSQL works on one core for each connection.
MOST_CONNECTIONS = 4
PROGRESS_SECONDS = 0.2


@contextmanager
def short_transaction() -> Iterator[None]:
    """One that PostgreSQL ends if this process falls silent. A machine that vanishes would keep its locks for hours."""
    outermost = not connection.in_atomic_block
    with read_committed():
        if outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(
                    "SELECT set_config('idle_in_transaction_session_timeout', %s, true), "
                    "set_config('tcp_keepalives_idle', '10', true), set_config('tcp_keepalives_interval', '5', true)",
                    [str(int(1000 * setting("DEAD_AFTER_SECONDS")))],
                )
        yield


def reconnecting(action: Callable[[], Answer]) -> Answer:
    """Tries again on a new connection, until this process would be taken for dead. `action` must be repeatable."""
    deadline = None
    while True:
        used = connection.connection
        try:
            return action()
        except DATABASE_ERRORS as error:
            # Django may already have replaced a connection that broke inside a transaction.
            lost = drop_broken_connection() or (used is not None and connection.connection is not used)
            deadline = deadline or time.monotonic() + setting("DEAD_AFTER_SECONDS")
            if not (lost or _ended_by_server(error)) or connection.in_atomic_block or time.monotonic() > deadline:
                raise
            logger.warning("The database connection was lost (%s). Trying again.", first_line(error))
            time.sleep(0.5)


def _ended_by_server(error: Exception) -> bool:
    """PostgreSQL's codes for a broken connection, a shutdown, and a transaction left idle; MySQL's for a deadlock."""
    if connection.vendor == "mysql":
        return error.args[:1] == (1213,)
    return (getattr(error.__cause__, "sqlstate", None) or "").startswith(("08", "57P", "25P03"))


def drop_broken_connection() -> bool:
    """Returns whether there is now no connection."""
    if connection.connection is not None and not connection.in_atomic_block and not connection.is_usable():
        connection.close()
    return connection.connection is None


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def connections_for(batches: int, threads: int) -> int:
    """How many to work on at once; 0 where only the caller's own connection will do."""
    count = min(threads, MOST_CONNECTIONS, batches)
    return count if connection.vendor == "postgresql" and count > 1 and not connection.in_atomic_block else 0


def on_connections(actions: Sequence[Callable[[], object]], count: int, on_progress: Callable[[float], None]) -> None:
    """Does them in order, on so many new connections. If one raises, or `on_progress` does, no more are begun."""
    waiting = deque(actions)

    def work() -> None:
        try:
            while True:
                try:
                    action = waiting.popleft()
                except IndexError:
                    return
                action()
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as executor:
        running = {executor.submit(work) for _ in range(count)}
        try:
            while running:
                done, running = wait(running, PROGRESS_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                on_progress(max(0, 1 - (len(waiting) + len(running)) / len(actions)))
        finally:
            waiting.clear()
