"""Deleting a pool: hidden at once, then removed a batch at a time without loading a row."""

from django.utils import timezone
from django.utils.translation import gettext as _

from assembly.models import Blueprint
from assembly.models.run import ACTIVE, Job, State
from assembly.models.work import Checkpoint
from assembly.workers.claims import is_dead
from assembly.workers.processes import default_threads
from assembly.workers.queue import enqueue
from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.delivery.freezing import delete_unused_files
from itembank.pools.rows import delete_hidden_forms
from itembank.storage.locks import locked, locking


def deletion_refusal(pool: Pool) -> str | None:
    """Why the pool cannot be deleted, if it cannot."""
    if pool.used_count or pool.assignments.exists():
        return _('Forms of the pool "%s" have been assigned, so it must stay on record. Retire it instead.') % pool.name
    if pool.reservations.filter(released_at=None).exists():
        return (
            _('Forms of the pool "%s" are reserved, and candidates may have taken them. Release them first.')
            % pool.name
        )
    if follower := Blueprint.objects.filter(reference_pool=pool).first():
        message = _(
            'The pool "%(pool)s" is the reference pool of the blueprint "%(blueprint)s", whose next pool would lose '
            "its standard. Choose another reference pool there, or none."
        )
        return message % {"pool": pool.name, "blueprint": follower.name}
    if not all(map(is_dead, pool.runs.filter(state=State.RUNNING))):
        return _('A run is working on the pool "%s". Cancel the run first.') % pool.name
    return None


def request_deletion(*, pool: Pool, actor: Actor | None = None) -> Job:
    """Hides the pool now, and leaves its rows to a worker."""
    with locking():
        hide_pool(pool, actor)
        if not (job := pool.jobs.filter(kind=Job.Kind.DELETE_POOL, state__in=ACTIVE).first()):
            job = Job.objects.create(kind=Job.Kind.DELETE_POOL, pool=pool)
            enqueue(job)
    return job


def delete_pool(*, pool: Pool) -> None:
    """Deletes a pool and its forms in this process. If that is cut short, calling it again finishes the work.

    Args:
        pool: One that has had a form assigned or reserved, that a run is working on, or that is a blueprint's
            reference pool, raises `UserError`.
    """
    hide_pool(pool)
    row = locked(Pool.objects.filter(pk=pool.pk))
    delete_hidden_forms(pool, row.exists, default_threads())
    Pool.objects.filter(pk=pool.pk).delete()
    delete_unused_files(bank_id=pool.bank_id)


@locking()
def hide_pool(pool: Pool, actor: Actor | None = None) -> None:
    # Runs before pools, as a run that is finishing locks them.
    list(locked(pool.runs.filter(state__in=ACTIVE)).values_list("pk"))
    if not (current := locked(Pool.objects.filter(pk=pool.pk)).first()):
        raise UserError(_('The pool "%s" has been deleted.') % pool.name)
    if refusal := deletion_refusal(current):
        raise UserError(refusal)
    if current.status in Pool.FINISHED:
        audit.record(actor, Action.DELETE, pool, f"Forms: {current.form_count:,}.")
    pool.runs.filter(state__in=ACTIVE).update(state=State.CANCELLED, finished_at=timezone.now())
    Checkpoint.objects.filter(run__pool=pool).delete()
    pool.voided_assignments.update(pool=None)
    # With no forms counted, every row is loose.
    hidden = {"status": Pool.Status.DELETING, "form_count": 0, "left_count": 0, "withdrawn_count": 0}
    Pool.objects.filter(pk=pool.pk).update(needs_recheck=False, unswept_from=None, **hidden)
    pool.refresh_from_db()
