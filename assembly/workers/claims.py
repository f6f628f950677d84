"""One process at a time holds a run or job. It is taken by compare-and-set, and kept by a heartbeat."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from assembly.models.run import Job, Run, State
from assembly.workers.processes import is_gone, seconds_ago, this_process
from itembank.conf import setting
from itembank.storage.connections import DATABASE_ERRORS, drop_broken_connection, first_line, reconnecting

logger = logging.getLogger("assembly")
Row = TypeVar("Row", Run, Job)


class ClaimLost(Exception):
    """This process was taken for dead, or its work was deleted. It must write nothing more."""


class Claim(Generic[Row]):
    def __init__(self, row: Row) -> None:
        self.row: Row = row
        self.lost = False

    @property
    def held(self) -> QuerySet[Row]:
        return type(self.row).objects.filter(pk=self.row.pk, attempt=self.row.attempt, state=State.RUNNING)

    def write(self, **fields: Any) -> None:
        """Inside a transaction this also locks the row, so that nobody can take over until it commits."""
        if not reconnecting(lambda: self.held.update(heartbeat_at=Now(), **fields)):
            self.lost = True
            raise ClaimLost

    def end(self, state: State, **fields: Any) -> None:
        self.write(state=state, finished_at=timezone.now(), **fields)

    def beat(self) -> None:
        self.write()

    def check(self) -> None:
        """Raises if the work should go no further."""
        if self.lost:
            raise ClaimLost

    @contextmanager
    def beating(self, seconds: float) -> Iterator[None]:
        # Another connection could not see a row that the caller has yet to commit.
        if connection.in_atomic_block:
            yield
            return
        ended = threading.Event()
        thread = threading.Thread(target=self._beat_until, args=(ended, seconds), name="heartbeat", daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def _beat_until(self, ended: threading.Event, seconds: float) -> None:
        try:
            while not self.lost and not ended.wait(seconds):
                try:
                    self.beat()
                except DATABASE_ERRORS as error:
                    logger.warning("%s missed a heartbeat: %s.", self.row, first_line(error))
                    drop_broken_connection()
        except ClaimLost:
            pass
        finally:
            connection.close()


def take(row: Row) -> bool:
    """Claims the row unless it has changed hands since it was read."""
    as_read = type(row).objects.filter(pk=row.pk, attempt=row.attempt, state=row.state)
    if not as_read.update(
        state=State.RUNNING,
        attempt=row.attempt + 1,
        process=this_process(),
        heartbeat_at=Now(),
        error="",
        finished_at=None,
    ):
        return False
    row.refresh_from_db()
    return True


def is_dead(row: Run | Job) -> bool:
    if row.state != State.RUNNING:
        return False
    silent = type(row).objects.filter(pk=row.pk, heartbeat_at__lt=seconds_ago(setting("DEAD_AFTER_SECONDS")))
    return is_gone(row.process) or silent.exists()
