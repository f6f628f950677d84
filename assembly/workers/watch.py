"""A thread in every worker process. It shows that the worker lives, and picks up what the queue has dropped."""

import logging
import multiprocessing
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Now
from django.utils import timezone

from assembly.models.run import ACTIVE, Job, Run, State
from assembly.models.work import Worker
from assembly.workers.bank_queue import BankQueue
from assembly.workers.claims import is_dead
from assembly.workers.processes import is_gone, live_workers, seconds_ago, this_cluster, this_process
from assembly.workers.queue import enqueue, send
from assembly.workers.sharing import drop_abandoned_steps, help_wanted
from itembank.conf import setting
from itembank.models import Pool
from itembank.storage.connections import DATABASE_ERRORS, first_line
from itembank.storage.exposure import add_pending_exposure
from itembank.tasks import Task

logger = logging.getLogger("assembly")
_busy = threading.Event()


def start_watching(**signal: Any) -> None:
    """Receives django-q's `post_spawn`, which is also sent for every task that runs at once in its sender's process."""
    from django_q.conf import Conf

    in_a_cluster = not Conf.SYNC and multiprocessing.parent_process() is not None
    if not in_a_cluster or any(thread.name == "watch" for thread in threading.enumerate()):
        return
    threading.Thread(target=_watch, name="watch", daemon=True).start()


@contextmanager
def busy() -> Iterator[None]:
    _busy.set()
    try:
        yield
    finally:
        _busy.clear()


def _watch() -> None:
    while True:
        try:
            look_around()
        except Exception as error:
            # The database or the broker may be down for a while, and the watch must outlast that.
            logger.warning("The worker's watch failed, and will try again: %s.", first_line(error))
            with suppress(*DATABASE_ERRORS):
                connection.close()
        time.sleep(setting("HEARTBEAT_SECONDS"))


def look_around() -> None:
    presence = {"cluster": this_cluster(), "busy": _busy.is_set(), "heartbeat_at": Now()}
    if not Worker.objects.filter(process=this_process()).update(**presence):
        living = [process for process in live_workers().values_list("process", flat=True) if not is_gone(process)]
        Worker.objects.exclude(process__in=living).delete()
        Worker.objects.create(process=this_process(), **presence)
    for model in (Job, Run):
        for row in model.objects.filter(state=State.RUNNING).only("state", "attempt", "resumes", "process"):
            if is_dead(row):
                _revive(row)
    drop_abandoned_steps()
    _finish_for_others()
    if not _busy.is_set():
        _wake_up()


def _finish_for_others() -> None:
    """A process may have ended between marking a pool and sweeping it, or before it had counted its deliveries."""
    add_pending_exposure()
    sweeps = Job.objects.filter(kind=Job.Kind.SWEEP_POOL, pool=OuterRef("pk"))
    # One that failed is tried again, but not at every look.
    lately = Q(state__in=ACTIVE) | Q(state=State.FAILED, heartbeat_at__gt=seconds_ago(setting("DEAD_AFTER_SECONDS")))
    unswept = Pool.objects.filter(unswept_from__isnull=False, status__in=Pool.FINISHED)
    for pool in unswept.exclude(Exists(sweeps.filter(lately))).only("pk"):
        BankQueue().add("sweep_pool", {}, Task(pool=pool))


def _revive(row: Run | Job) -> None:
    as_read = type(row).objects.filter(pk=row.pk, attempt=row.attempt, state=State.RUNNING)
    with transaction.atomic():
        if row.resumes >= setting("MAX_RESUMES"):
            remedy = "resume the run or start a new one" if isinstance(row, Run) else "try again"
            error = (
                f"The process doing this died, and it has been resumed {row.resumes} times already. "
                f"Check the machine's memory and the worker's log, then {remedy}."
            )
            as_read.update(state=State.FAILED, error=error, finished_at=timezone.now())
        elif as_read.update(state=State.QUEUED, resumes=F("resumes") + 1):
            enqueue(row)


def _wake_up() -> None:
    """What still waits while this worker idles has lost its task, or a busy cluster has fetched it ahead."""
    overdue = {"state": State.QUEUED, "heartbeat_at__lt": seconds_ago(setting("HEARTBEAT_SECONDS"))}
    if row := (Job.objects.filter(**overdue).first() or Run.objects.filter(**overdue).first()):
        enqueue(row)
    elif help_wanted():
        send("do_parts")
