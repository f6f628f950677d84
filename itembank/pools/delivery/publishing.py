"""A pool's statuses after assembly: ready, published, closed, retired."""

from itertools import islice

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from itembank import audit
from itembank.audit import Action, Actor
from itembank.content.fitness import unfit_items
from itembank.errors import UserError
from itembank.models import Item, Pool
from itembank.pools.delivery.edits import edit_counts
from itembank.pools.delivery.freezing import freeze_unless_split
from itembank.pools.delivery.grouping import verification_caveats
from itembank.pools.delivery.standards import standard_warnings
from itembank.pools.delivery.sweeping import sweep
from itembank.pools.delivery.withdrawal import withdraw_from_pool
from itembank.pools.signalling import send_on_commit
from itembank.pools.standing import Standing
from itembank.pools.versions import unpinned
from itembank.signals import pool_published
from itembank.storage.locks import lock_bank, lock_pool, locked, locking


def publish_pool(*, pool: Pool, actor: Actor | None = None) -> None:
    """Opens a pool to its delivery tokens, and freezes its content the first time. Publishing twice changes nothing."""
    if Pool.objects.filter(pk=pool.pk, status=Pool.Status.PUBLISHED, revision__gt=0).exists():
        pool.refresh_from_db()
        return
    apply_retirements(pool, actor)
    with locking():
        if not pool.revision:
            lock_bank(pool.bank_id)
        _lock_finished(pool)
        freeze_unless_split(pool=pool)
        if pool.status == Pool.Status.PUBLISHED:
            return
        refuse_unverified(pool)
        if pool.withdrawn_count >= pool.form_count:
            raise UserError(_('Every form of the pool "%s" is withdrawn. Extend it, then publish it.') % pool.name)
        pool.items.filter(published_form_count=None).update(published_form_count=F("form_count"))
        is_reopened = pool.published_at is not None
        send_on_commit(pool_published, pool, [{"reopened": is_reopened}])
        pool.status = Pool.Status.PUBLISHED
        pool.published_at = timezone.now()
        if pool.min_length and not pool.published_count:
            pool.published_count = pool.form_count
        pool.save(update_fields=["status", "published_at", "published_count"])
        action = Action.REOPEN if is_reopened else Action.PUBLISH
        audit.record(actor, action, pool, f"Forms: {pool.form_count:,}. Revision {pool.revision}.")


def apply_retirements(pool: Pool, actor: Actor | None) -> None:
    """Withdraws the forms of items that were retired by a direct write, and brings the counts up to date."""
    with locking():
        _lock_finished(pool)
        withdraw_from_pool(pool, actor)
    sweep(pool)


def refuse_unverified(pool: Pool) -> None:
    if pool.verification.get("ok") is False:
        message = _(
            'The pool "%s" failed its last verification, so it cannot be published or reserved. Generate another.'
        )
        raise UserError(message % pool.name)


def publishing_warnings(pool: Pool) -> list[str]:
    """What whoever publishes the pool should know of its fairness and its content."""
    unknown = _("It is not known whether raw scores are comparable across these forms. Verify the pool to find out.")
    warnings = list(fairness["warnings"]) if (fairness := pool.summary.get("fairness")) else [unknown]
    warnings += Standing(pool).warnings + standard_warnings(pool)
    if edits := edit_counts(Pool.objects.filter(pk=pool.pk))[pool.pk]:
        message = ngettext(
            "%d edit in the bank has not been accepted, so the pool shows the earlier content.",
            "%d edits in the bank have not been accepted, so the pool shows the earlier content.",
            edits,
        )
        warnings.append(message % edits)
    in_forms = pool.items.filter(form_count__gt=0, withdrawn=False)
    if not pool.revision and (
        count := in_forms.filter(item__status__in=(Item.Status.DRAFT, Item.Status.REVIEW)).count()
    ):
        message = ngettext(
            "%d item in its forms has gone back to draft or review, so its text may not be approved.",
            "%d items in its forms have gone back to draft or review, so their text may not be approved.",
            count,
        )
        warnings.append(message % count)
    if pool.shuffles_options and (loose := list(islice(unpinned(Item.objects.filter(pool_items__in=in_forms)), 10))):
        message = _("Versions shuffle the options, but these items have one that refers to others. Pin it first: %s.")
        warnings.append(message % ", ".join(loose))
    if not pool.revision and (unfit := list(islice(unfit_items(Item.objects.filter(pool_items__in=in_forms)), 10))):
        message = _("These items in its forms have faults. Fix or block them first: %s.")
        warnings.append(message % ", ".join(item.code for item, _fault in unfit))
    return warnings + verification_caveats(pool)


def close_pool(*, pool: Pool, actor: Actor | None = None) -> None:
    """No more forms are assigned, but its tokens can still read, report and score. Publishing reopens it."""
    with locking():
        _lock_finished(pool)
        if pool.status not in Pool.DELIVERED:
            raise UserError(_('The pool "%s" is not published, so there is nothing to close.') % pool.name)
        _set_status(pool, Pool.Status.CLOSED, Action.CLOSE, actor)


def retire_pool(*, pool: Pool, actor: Actor | None = None) -> None:
    """Hides a pool from delivery. Its forms and assignments stay on record."""
    with locking():
        _lock_finished(pool)
        _set_status(pool, Pool.Status.RETIRED, Action.RETIRE, actor)


def _set_status(pool: Pool, status: str, action: str, actor: Actor | None) -> None:
    if pool.status != status:
        pool.status = status
        pool.save(update_fields=["status"])
        audit.record(actor, action, pool)


def set_reuse(*, pool: Pool, reuse_forms: bool, actor: Actor | None = None) -> None:
    """Sets whether a pool with no unused form assigns its least-used forms again."""
    with locking():
        lock_pool(pool.pk)
        if Pool.objects.filter(pk=pool.pk, reuse_forms=not reuse_forms).update(reuse_forms=reuse_forms):
            audit.record(actor, Action.REUSE, pool, f"Forms are {'' if reuse_forms else 'not '}reused.")
    pool.reuse_forms = reuse_forms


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
