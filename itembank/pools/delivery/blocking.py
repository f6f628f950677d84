"""A coordinator takes a form or an item out of one pool, or puts it back. None of it touches the bank."""

from collections.abc import Collection
from dataclasses import replace

from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Form, Item, Pool, PoolItem
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.delivery.grouping import refuse_split
from itembank.pools.delivery.sweeping import mark_unswept
from itembank.pools.delivery.withdrawal import Cause, Impact, Marked, pools_delivering
from itembank.pools.forms import items_of
from itembank.pools.signalling import send_withdrawn
from itembank.pools.withdrawn import withdrawn_for
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import batches


def block_item(*, pool: Pool, item: PoolItem, reason: str = "", actor: Actor | None = None) -> Impact:
    """No form that holds the item is assigned, reserved or exported after this returns."""
    with locking():
        mark_blocked(pool=pool, item_ids=[item.item_id], reason=reason, actor=actor)
        item.refresh_from_db()
    return finish_blocking(pool, [item.item_id])


def mark_blocked(*, pool: Pool, item_ids: Collection[int], reason: str, actor: Actor | None) -> None:
    """Call it inside `locking`, and `finish_blocking` after that."""
    lock_pool(pool.pk)
    for batch in batches(item_ids):
        rows = PoolItem.objects.filter(pool=pool, item__in=batch).exclude(cause=Cause.BLOCKED)
        if was_withdrawn := dict(rows.order_by("code").values_list("code", "withdrawn")):
            rows.update(withdrawn=True, cause=Cause.BLOCKED)
            audit.record(
                actor, Action.WITHDRAW, pool, f"Forms with {', '.join(was_withdrawn)}. Blocked. {reason}".strip()
            )
        if not all(was_withdrawn.values()):
            mark_unswept(pool)


def finish_blocking(pool: Pool, item_ids: list[int]) -> Impact:
    others = tuple(dict.fromkeys(row.pool for batch in batches(item_ids) for row in pools_delivering(batch)))
    return replace(Marked({pool: item_ids}).sweep(wait=False), other_pools=others)


def restore_item(*, pool: Pool, item: PoolItem, reason: str = "", actor: Actor | None = None) -> Impact:
    """Its forms are restored, except those that are also withdrawn for another reason."""
    pool.refresh_from_db(fields=["revision"])
    refuse_split(pool, restoring=item.item_id)
    with locking():
        lock_pool(pool.pk)
        if Item.objects.filter(pk=item.item_id, status=Item.Status.RETIRED).exists():
            raise UserError(_("Item %s is retired in the bank. Make it active there, then restore it here.") % item)
        if PoolItem.objects.filter(pk=item.pk, withdrawn=True).update(withdrawn=False, cause=""):
            audit.record(actor, Action.RESTORE, pool, f"Forms with {item.code}. {reason}".strip())
            mark_unswept(pool)
    item.withdrawn, item.cause = False, ""
    return Marked({pool: []}).sweep(wait=False)


def withdraw_form(*, pool: Pool, form: Form, reason: str = "", actor: Actor | None = None) -> None:
    with locking():
        lock_pool(pool.pk)
        send_withdrawn(pool, [form.pk])
        with changing_forms(pool, [form.pk]) as row:
            if row.filter(withdrawn_alone=False).update(withdrawn=True, withdrawn_alone=True):
                audit.record(actor, Action.WITHDRAW, pool, f"{form}. {reason}".strip())
    form.refresh_from_db()


def restore_form(*, pool: Pool, form: Form, reason: str = "", actor: Actor | None = None) -> None:
    """Refused while the form holds a withdrawn item."""
    with locking():
        lock_pool(pool.pk)
        if causes := withdrawn_for(pool, form, items_of(form, pool.length)):
            raise UserError(f"{why_withdrawn(form, causes)} {_('Restore its items first.')}")
        with changing_forms(pool, [form.pk]) as row:
            if row.filter(withdrawn=True).update(withdrawn=False, withdrawn_alone=False):
                audit.record(actor, Action.RESTORE, pool, f"{form}. {reason}".strip())
    form.refresh_from_db()


def why_withdrawn(form: Form, causes: list[PoolItem]) -> str:
    """`causes` come from `withdrawn_for`."""
    if causes:
        items = ", ".join(f"{item.code} ({item.get_cause_display().lower()})" for item in causes)
        return _("Form %(number)d is withdrawn because it holds %(items)s.") % {"number": form.number, "items": items}
    if form.withdrawn_alone:
        return _("Form %d was withdrawn by a coordinator.") % form.number
    return _("Form %d is withdrawn, and is about to be restored.") % form.number
