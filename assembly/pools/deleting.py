"""Deleting a pool: hidden at once, then removed a batch at a time without loading a row."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assembly.models.run import ACTIVE, Job, State
from assembly.models.work import Checkpoint
from assembly.pools.rows import delete_loose_forms
from assembly.workers.claims import is_dead
from assembly.workers.queue import enqueue
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.locks import lock_bank, locked


def deletion_refusal(pool: Pool) -> str | None:
    """Why the pool cannot be deleted, if it cannot."""
    if pool.used_count or pool.assignments.exists():
        return _('Forms of the pool "%s" have been assigned, so it must stay on record. Retire it instead.') % pool.name
    if not all(map(is_dead, pool.runs.filter(state=State.RUNNING))):
        return _('A run is working on the pool "%s". Cancel the run first.') % pool.name
    return None


def request_deletion(*, pool: Pool) -> Job:
    """Hides the pool now, and leaves its rows to a worker."""
    with transaction.atomic():
        hide_pool(pool)
        if not (job := pool.jobs.filter(kind=Job.Kind.DELETE_POOL, state__in=ACTIVE).first()):
            job = Job.objects.create(kind=Job.Kind.DELETE_POOL, pool=pool)
            enqueue(job)
    return job


def delete_pool(*, pool: Pool) -> None:
    """Deletes a pool and its forms in this process. If that is cut short, calling it again finishes the work.

    Args:
        pool: One that has had a form assigned, or that a run is working on, raises `UserError`.
    """
    hide_pool(pool)
    row = locked(Pool.objects.filter(pk=pool.pk))
    delete_loose_forms(pool.pk, hold=row.exists)
    Pool.objects.filter(pk=pool.pk).delete()


@transaction.atomic
def hide_pool(pool: Pool) -> None:
    # Runs before pools, as a run that is finishing locks them.
    list(locked(pool.runs.filter(state__in=ACTIVE)).values_list("pk"))
    lock_bank(pool.bank_id)
    if not (current := locked(Pool.objects.filter(pk=pool.pk)).first()):
        raise UserError(_('The pool "%s" has been deleted.') % pool.name)
    if refusal := deletion_refusal(current):
        raise UserError(refusal)
    pool.runs.filter(state__in=ACTIVE).update(state=State.CANCELLED, finished_at=timezone.now())
    Checkpoint.objects.filter(run__pool=pool).delete()
    # With no forms counted, every row is loose.
    hidden = {"status": Pool.Status.DELETING, "form_count": 0, "left_count": 0, "withdrawn_count": 0}
    Pool.objects.filter(pk=pool.pk).update(needs_recheck=False, **hidden)
    pool.refresh_from_db()
