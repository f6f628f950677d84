"""Hands a candidate a form. Holding the bank's lock makes assignments take turns, across threads and machines."""

from dataclasses import dataclass

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from itembank.delivery.refusals import NotPublished, PoolSpent
from itembank.delivery.withdrawal import withdraw_from_pool
from itembank.models import Assignment, Form, Item, Pool
from itembank.storage.forms import items_of, refuse_damage
from itembank.storage.locks import lock_bank, locked
from itembank.storage.sql import key_list, select, write

EARLIER = "SELECT attempt, form_id FROM itembank_assignment WHERE pool_id = %s AND candidate = %s"
# Without "+ 0", SQLite would take the index of numbers and sort the whole pool.
LEAST_USED = """
    SELECT id, number, times_used FROM itembank_form
    WHERE pool_id = %s AND NOT withdrawn AND number + 0 <= %s AND id NOT IN {seen}
    ORDER BY times_used, number LIMIT 1
"""
EXPOSE = "UPDATE itembank_item SET exposure_count = exposure_count + 1 WHERE status <> %s AND id IN {items}"
LOCKED_IN_ORDER = "(SELECT id FROM itembank_item WHERE id IN {items} ORDER BY id FOR NO KEY UPDATE)"
COUNT = """
    UPDATE itembank_pool SET used_count = used_count + %s, left_count = left_count - %s WHERE id = %s AND status = %s
"""
USE = "UPDATE itembank_form SET times_used = times_used + 1 WHERE id = %s AND NOT withdrawn"
RECORD = """
    INSERT INTO itembank_assignment (pool_id, form_id, candidate, attempt, offline, created_at)
    VALUES (%s, %s, %s, %s, FALSE, %s)
"""


@dataclass(frozen=True)
class Assigned:
    # A new one comes without its primary key.
    assignment: Assignment
    # Primary keys, in order of presentation.
    item_ids: list[int]
    is_new: bool


class _ItemRetired(Exception):
    """An item of the chosen form was retired before the form could be taken."""

    def __init__(self, form: Form) -> None:
        self.form = form


def assign_form(*, pool: Pool, candidate: str, attempt: int = 1) -> Assigned:
    """The form that the candidate has for this attempt, even if since withdrawn; or else the next form of the pool."""
    while True:
        try:
            with transaction.atomic():
                assigned = _assign_new(pool, candidate, attempt)
            break
        except _ItemRetired as retired:
            _ensure_withdrawn(pool, retired.form)
    if assigned:
        return assigned
    earlier = Assignment.objects.select_related("form").get(pool=pool, candidate=candidate, attempt=attempt)
    return Assigned(earlier, items_of(earlier.form, pool.length), is_new=False)


def _assign_new(pool: Pool, candidate: str, attempt: int) -> Assigned | None:
    """None if the candidate has a form for this attempt."""
    lock_bank(pool.bank_id)
    form_ids = dict(select(EARLIER, pool.pk, candidate))
    if attempt in form_ids:
        return None
    form = _next_form(pool, list(form_ids.values()))
    item_ids = items_of(form, pool.length)
    _take(pool, form, item_ids)
    now = timezone.now()
    write(RECORD, pool.pk, form.pk, candidate, attempt, connection.ops.adapt_datetimefield_value(now))
    assignment = Assignment(pool=pool, form=form, candidate=candidate, attempt=attempt, created_at=now)
    return Assigned(assignment, item_ids, is_new=True)


def _next_form(pool: Pool, seen_form_ids: list[int]) -> Form:
    """The least used, and of those the lowest number, since the first forms of a pool are evenly exposed."""

    def least_used() -> Form | None:
        for pk, number, times in select(LEAST_USED.format(seen=key_list(seen_form_ids)), pool.pk, pool.form_count):
            return Form(pk=pk, pool_id=pool.pk, number=number, times_used=times)
        return None

    if (form := least_used()) and not form.times_used:
        return form
    # The pool may have been extended, or set to reuse its forms, since the caller read it.
    pool.refresh_from_db(fields=["status", "form_count", "reuse_forms"])
    if pool.status != Pool.Status.PUBLISHED:
        raise NotPublished(pool)
    if not (form := least_used()):
        message = _('Every form of the pool "%s" is withdrawn, or this candidate has had it. Extend the pool.')
        raise PoolSpent(message % pool.name)
    if form.times_used and not pool.reuse_forms:
        raise PoolSpent(_('The pool "%s" has no unused form left. Extend it, or let it reuse its forms.') % pool.name)
    return form


def _take(pool: Pool, form: Form, item_ids: list[int]) -> None:
    """Each write waits for whoever is retiring an item or the pool, and then tests its condition afresh."""
    items = key_list(item_ids)
    if connection.vendor == "postgresql":
        items = LOCKED_IN_ORDER.format(items=items)
    if write(EXPOSE.format(items=items), Item.Status.RETIRED.value) < len(item_ids):
        raise _ItemRetired(form)
    first_use = int(not form.times_used)
    if not write(COUNT, first_use, first_use, pool.pk, Pool.Status.PUBLISHED.value):
        raise NotPublished(pool)
    if not write(USE, form.pk):
        raise _ItemRetired(form)
    form.times_used += 1


@transaction.atomic
def _ensure_withdrawn(pool: Pool, form: Form) -> None:
    """Catches up where an item was retired by a plain write, which withdraws nothing."""
    lock_bank(pool.bank_id)
    current = locked(Pool.objects.all()).get(pk=pool.pk)
    in_force = Form.objects.filter(pk=form.pk, withdrawn=False)
    if in_force.exists():
        withdraw_from_pool(current, unchecked_after=0)
    if in_force.exists():
        refuse_damage(form.number, f"Form {form.number} holds an item twice, or one that is not in its pool.")
