"""Takes the long work of the bank, which knows no queue of its own."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.module_loading import import_string

from assembly.models.run import Job, State
from assembly.workers.processes import worker_alive
from assembly.workers.queue import enqueue
from itembank.conf import setting
from itembank.models import Pool


class BankQueue:
    """What `itembank.background` asks for."""

    def has_worker(self) -> bool:
        return worker_alive()

    @transaction.atomic
    def sweep(self, pool: Pool) -> None:
        if not pool.jobs.filter(kind=Job.Kind.SWEEP_POOL, state=State.QUEUED).exists():
            enqueue(Job.objects.create(kind=Job.Kind.SWEEP_POOL, pool=pool))

    @transaction.atomic
    def start(self, task: str, arguments: dict[str, Any], user: Any) -> str:
        job = Job.objects.create(kind=Job.Kind.BANK_TASK, arguments={"task": task, **arguments}, created_by=user)
        enqueue(job)
        return reverse(
            "admin:assembly_job_change", args=[job.pk], current_app=import_string(setting("ADMIN_SITE")).name
        )
