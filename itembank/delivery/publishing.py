"""A pool's life after assembly: ready, published, retired."""

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from itembank.delivery.withdrawal import withdraw_from_pool
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.locks import locked


def publish_pool(*, pool: Pool) -> None:
    """Opens a ready or retired pool to its delivery tokens. Publishing twice changes nothing."""
    with transaction.atomic():
        _lock_finished(pool)
        if pool.status == Pool.Status.PUBLISHED:
            return
        if pool.verification.get("ok") is False:
            raise UserError(
                _('The pool "%s" failed its last verification, so it cannot be published. Generate a new pool.')
                % pool.name
            )
        withdraw_from_pool(pool)
        pool.refresh_from_db()
        if pool.withdrawn_count >= pool.form_count:
            raise UserError(_('Every form of the pool "%s" is withdrawn. Extend it, then publish it.') % pool.name)
        pool.items.filter(published_form_count=None).update(published_form_count=F("form_count"))
        pool.status = Pool.Status.PUBLISHED
        pool.published_at = timezone.now()
        pool.save(update_fields=["status", "published_at"])


def publishing_warnings(pool: Pool) -> list[str]:
    """What whoever publishes the pool should know of its fairness."""
    if fairness := pool.summary.get("fairness"):
        return fairness["warnings"]
    return [_("It is not known whether raw scores are comparable across these forms. Verify the pool to find out.")]


def retire_pool(*, pool: Pool) -> None:
    """Hides a pool from delivery. Its forms and assignments stay on record."""
    with transaction.atomic():
        _lock_finished(pool)
        pool.status = Pool.Status.RETIRED
        pool.save(update_fields=["status"])


def set_reuse(*, pool: Pool, reuse_forms: bool) -> None:
    """Sets whether a spent pool hands out its least-used forms again."""
    pool.reuse_forms = reuse_forms
    pool.save(update_fields=["reuse_forms"])


def _lock_finished(pool: Pool) -> None:
    try:
        pool.refresh_from_db(from_queryset=locked(Pool.objects.all()))
    except Pool.DoesNotExist:
        raise UserError(_('The pool "%s" has been deleted.') % pool.name) from None
    if pool.status not in Pool.FINISHED:
        raise UserError(
            _('The pool "%(pool)s" can be neither published nor retired: its status is "%(status)s".')
            % {"pool": pool.name, "status": pool.get_status_display()}
        )
