"""Takes the long work of the bank, which knows no queue of its own."""

from typing import Any

from django.db import transaction

from assembly.models.run import Job, State
from assembly.workers.processes import worker_alive
from assembly.workers.queue import enqueue
from itembank.admin.site import admin_url
from itembank.tasks import Task


class BankQueue:
    """What `itembank.tasks` asks for."""

    def has_worker(self) -> bool:
        return worker_alive()

    @transaction.atomic
    def add(self, name: str, stored: dict[str, Any], task: Task) -> str:
        kind = name if name in Job.Kind.values else Job.Kind.BANK_TASK
        # Work on a pool that is still waiting will see this change too.
        if not (job := task.pool and task.pool.jobs.filter(kind=kind, state=State.QUEUED).first()):
            job = Job.objects.create(
                kind=kind, arguments={"task": name, **stored}, pool=task.pool, created_by=task.user
            )
            enqueue(job)
        return admin_url("assembly_job_change", job.pk) if task.user else ""
