"""Recovers from a lost database connection, and uses several connections at once."""

import logging
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from django.db import DatabaseError, InterfaceError, connection

from itembank.conf import setting
from itembank.storage.databases import database

logger = logging.getLogger("itembank")
Answer = TypeVar("Answer")

DATABASE_ERRORS = (DatabaseError, InterfaceError)
MOST_CONNECTIONS = 4
PROGRESS_SECONDS = 0.2


def reconnecting(action: Callable[[], Answer]) -> Answer:
    """Tries again on a new connection, until DEAD_AFTER_SECONDS have passed. `action` must be repeatable."""
    deadline = None
    while True:
        used = connection.connection
        try:
            return action()
        except DATABASE_ERRORS as error:
            # Django may already have replaced a connection that broke inside a transaction.
            lost = drop_broken_connection() or (used is not None and connection.connection is not used)
            deadline = deadline or time.monotonic() + setting("DEAD_AFTER_SECONDS")
            is_transient = lost or database().is_transient(error)
            if not is_transient or connection.in_atomic_block or time.monotonic() > deadline:
                raise
            logger.warning("The database connection was lost (%s). Trying again.", first_line(error))
            time.sleep(0.5)


def drop_broken_connection() -> bool:
    """Returns whether there is now no connection."""
    if connection.connection is not None and not connection.in_atomic_block and not connection.is_usable():
        connection.close()
    return connection.connection is None


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def connections_for(batches: int, threads: int) -> int:
    """How many to work on at once; 0 where only the caller's own connection can be used."""
    count = min(threads, MOST_CONNECTIONS, batches)
    return count if database().writes_in_parallel and count > 1 and not connection.in_atomic_block else 0


def on_connections(actions: Sequence[Callable[[], object]], count: int, on_progress: Callable[[float], None]) -> None:
    """Runs the actions in order, on `count` new connections. If one or `on_progress` raises, no more are started."""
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


def read_in_parallel(queries: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """For reading in which the database does the work. Inside a transaction, only its own connection can be used."""
    if len(queries) < 3 or connection.in_atomic_block:
        return [query() for query in queries]
    answers: dict[int, Answer] = {}
    actions = [partial(lambda place: answers.update({place: queries[place]()}), place) for place in range(len(queries))]
    on_connections(actions, min(MOST_CONNECTIONS, max(2, os.cpu_count() or 1)), lambda share: None)
    return [answers[place] for place in range(len(queries))]
