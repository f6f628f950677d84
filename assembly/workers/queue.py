"""Sending tasks."""

from typing import Any

from django.db import transaction
from django.db.models.functions import Now

from assembly.models.run import Job, Run, State


def enqueue(row: Run | Job) -> None:
    """If the broker is down or loses the task, an idle worker sends it again."""
    type(row).objects.filter(pk=row.pk, state=State.QUEUED).update(heartbeat_at=Now())
    task = "do_run" if isinstance(row, Run) else "do_job"
    transaction.on_commit(lambda: send(task, row.pk), robust=True)


def send(task: str, *arguments: Any) -> None:
    from django_q.tasks import async_task

    # No timeout, since a run may last a day; its heartbeat shows whether it lives.
    async_task(f"assembly.tasks.{task}", *arguments, q_options={"timeout": -1, "ack_failure": True, "save": False})
