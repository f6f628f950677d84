"""Outliving a lost database connection."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from django.db import DatabaseError, InterfaceError, connection

from itembank.conf import setting

logger = logging.getLogger("assembly")
Answer = TypeVar("Answer")

DATABASE_ERRORS = (DatabaseError, InterfaceError)


def reconnecting(action: Callable[[], Answer]) -> Answer:
    """Tries again on a new connection, until the others would take this process for dead. `action` must be repeatable."""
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
    """PostgreSQL's classes of error for a broken connection and for a shutdown."""
    return (getattr(error.__cause__, "sqlstate", None) or "").startswith(("08", "57P"))


def drop_broken_connection() -> bool:
    """Returns whether there is now no connection."""
    if connection.connection is not None and not connection.in_atomic_block and not connection.is_usable():
        connection.close()
    return connection.connection is None


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")
