"""Spreads the independent parts of one step over other clusters.

The owner works on the parts too, and every part is safe to do twice. So nothing depends on a helper: what one takes
and never answers, the owner does again.
"""

import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any

from django.db import connection
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from assembly.models.run import Job, Run, State
from assembly.models.work import Part, SharedStep
from assembly.workers.claims import Claim, ClaimLost
from assembly.workers.processes import live_workers, seconds_ago, this_cluster, this_process
from assembly.workers.queue import send
from itembank.conf import setting
from itembank.storage.connections import reconnecting
from itembank.storage.databases import database
from itembank.storage.transactions import short_transaction

logger = logging.getLogger("assembly")

# Each takes what the parts have in common, and returns a function from a question to its answer.
PERFORMERS = {
    SharedStep.Kind.ENGINE: "assembly.engine.comparer_for",
    SharedStep.Kind.STORING: "assembly.runs.storing.storer_for",
}
OWNED = Q(run__state=State.RUNNING, run__attempt=F("attempt")) | Q(job__state=State.RUNNING, job__attempt=F("attempt"))
POLL_SECONDS = 0.05
# Storing follows verifying, so a helper waits for the next.
LINGER_SECONDS = 1.0
# PostgreSQL takes no value of a gigabyte, which its text form would pass.
MOST_COMMON_BYTES = 400 * 2**20


# The parts that this process's threads are working on.
_in_hand: set[int] = set()


class Sharer:
    """Called as the engine's `share`. `helped` counts the parts that other processes did."""

    def __init__(self, claim: Claim[Any], threads: int) -> None:
        self.claim = claim
        self.threads = threads
        self.helped = 0

    def __call__(
        self,
        common: bytes,
        questions: Sequence[bytes],
        kind: SharedStep.Kind = SharedStep.Kind.ENGINE,
        on_progress: Callable[[float], None] = lambda share: None,
        threads: int | None = None,
    ) -> list[bytes]:
        perform, threads = import_string(PERFORMERS[kind])(common), threads or self.threads
        if len(common) > MOST_COMMON_BYTES:
            with ThreadPoolExecutor(threads) as executor:
                return list(executor.map(perform, questions))
        step = reconnecting(lambda: self._post(kind, common, questions))
        parts, ended = Part.objects.filter(step=step), Event()

        def work() -> None:
            try:
                while not ended.is_set() and (unanswered := reconnecting(parts.filter(answer=None).count)):
                    self.claim.check()
                    on_progress(1 - unanswered / len(questions))
                    if not _do_one(parts, perform):
                        time.sleep(POLL_SECONDS)
            finally:
                ended.set()
                connection.close()

        try:
            for _ in range(min(len(questions), reconnecting(other_workers().filter(busy=False).count))):
                _call_for_help()
            with ThreadPoolExecutor(threads) as executor:
                for thread in [executor.submit(work) for _ in range(threads)]:
                    thread.result()
            answers = reconnecting(lambda: list(parts.order_by("pk").values_list("answer", "process")))
        finally:
            reconnecting(lambda: SharedStep.objects.filter(pk=step).only("pk").delete())
        if len(answers) < len(questions):
            raise ClaimLost
        self.helped += sum(process != this_process() for _, process in answers)
        return [bytes(answer or b"") for answer, _ in answers]

    @short_transaction()
    def _post(self, kind: str, common: bytes, questions: Sequence[bytes]) -> int:
        self.claim.write()
        owner = self.claim.row
        step = owner.shared_steps.create(kind=kind, attempt=owner.attempt, cluster=this_cluster(), common=common)
        Part.objects.bulk_create(Part(step=step, question=question) for question in questions)
        return step.pk


def other_workers() -> QuerySet[Any]:
    return live_workers().exclude(cluster=this_cluster())


def sharer_for(claim: Claim[Any], threads: int) -> Sharer | None:
    """None where sharing would only cost time: no other cluster, or SQLite, which means one machine."""
    if database().has_one_writer or connection.in_atomic_block or not reconnecting(other_workers().exists):
        return None
    return Sharer(claim, threads)


def _call_for_help() -> None:
    try:
        send("do_parts")
    except Exception as error:
        # Each broker has errors of its own, and the owner can do without help.
        logger.warning("Could not ask other workers for help: %s", error)


def drop_abandoned_steps() -> None:
    steps = SharedStep.objects.only("pk")
    if abandoned := list(steps.exclude(pk__in=steps.filter(OWNED).values("pk")).values_list("pk", flat=True)):
        steps.filter(pk__in=abandoned).delete()


def help_wanted() -> bool:
    return _open_steps().exists()


def help_others() -> None:
    """Does parts until none is left, or until a whole run or job waits for a worker."""
    performers: dict[int, Callable[[bytes], bytes]] = {}
    deadline = time.monotonic() + LINGER_SECONDS
    while time.monotonic() < deadline and not _whole_work_waits():
        if found := _open_steps().values_list("pk", "kind").first():
            if _help_with(*found, performers):
                deadline = time.monotonic() + LINGER_SECONDS
        else:
            time.sleep(POLL_SECONDS)


def _help_with(step: int, kind: str, performers: dict[int, Callable[[bytes], bytes]]) -> bool:
    if step not in performers:
        performers.clear()
        if (common := SharedStep.objects.filter(pk=step).values_list("common", flat=True).first()) is None:
            return False
        performers[step] = import_string(PERFORMERS[SharedStep.Kind(kind)])(bytes(common))
    return _do_one(Part.objects.filter(step=step, taken_at=None), performers[step])


def _open_steps() -> QuerySet[SharedStep]:
    untaken = Part.objects.filter(taken_at=None).values("step")
    return SharedStep.objects.filter(OWNED, pk__in=untaken).exclude(cluster=this_cluster())


def _whole_work_waits() -> bool:
    return any(model.objects.filter(state=State.QUEUED).exists() for model in (Run, Job))


def _do_one(parts: QuerySet[Part], perform: Callable[[bytes], bytes]) -> bool:
    """Takes a part that is free, or else one that another process has held too long. Returns whether there was one."""
    overdue = Q(taken_at__lt=seconds_ago(2 * setting("HEARTBEAT_SECONDS"))) & ~Q(pk__in=_in_hand.copy())

    @short_transaction()
    def take() -> Part | None:
        free = parts.filter(answer=None).select_for_update(skip_locked=True)
        if part := free.filter(taken_at=None).first() or free.filter(overdue).first():
            Part.objects.filter(pk=part.pk).update(process=this_process(), taken_at=Now())
        return part

    if (part := reconnecting(take)) is None:
        return False
    _in_hand.add(part.pk)
    try:
        answer = perform(bytes(part.question))
        reconnecting(lambda: Part.objects.filter(pk=part.pk, answer=None).update(answer=answer, process=this_process()))
    finally:
        _in_hand.discard(part.pk)
    return True
