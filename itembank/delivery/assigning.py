"""Hands a candidate a form. Holding the pool's lock makes assignments take turns, across threads and machines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from itembank.delivery.freezing import freeze_content
from itembank.delivery.refusals import PoolSpent, refusal_to_assign
from itembank.delivery.resits import best_forms
from itembank.delivery.sweeping import mark_unswept, sweep_step
from itembank.delivery.withdrawal import withdraw_from_pool
from itembank.models import Assignment, Form, Item, Pool
from itembank.storage.exposure import add_exposure
from itembank.storage.forms import items_of, refuse_damage
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import key_list, select, write
from itembank.storage.withdrawn import HOLDS, withdrawn_item_ids

STATE = ("status", "form_count", "reuse_forms", "revision", "unswept_from")
READ_STATE = f"SELECT {', '.join(STATE)} FROM itembank_pool WHERE id = %s"
EARLIER = """
    SELECT pool_id, attempt, form_id FROM itembank_assignment
    WHERE pool_id IN (SELECT id FROM itembank_pool WHERE bank_id = %s) AND candidate = %s
"""
# Without "+ 0", SQLite would take the index of numbers and sort the whole pool.
LEAST_USED = """
    SELECT id, number, times_used, length FROM itembank_form
    WHERE pool_id = %s AND NOT withdrawn AND reservation_id IS NULL AND number + 0 <= %s AND {condition}
    ORDER BY times_used, number LIMIT {limit}
"""
LEAST_USED_OF_UNSWEPT = f"SELECT * FROM ({LEAST_USED}) form WHERE NOT ({{holds}}) ORDER BY times_used, number LIMIT 1"
# Forms of an unswept pool that are looked into while others wait for the lock.
LOOKED_INTO = 200
RETIRED = "SELECT id FROM itembank_item WHERE id IN {items} AND status = %s"
COUNT = "UPDATE itembank_pool SET used_count = used_count + 1, left_count = left_count - 1 WHERE id = %s"
USE = "UPDATE itembank_form SET times_used = times_used + 1 WHERE id = %s"
RECORD = """
    INSERT INTO itembank_assignment (pool_id, form_id, candidate, attempt, offline, revision, created_at)
    VALUES (%s, %s, %s, %s, FALSE, %s, %s)
"""


@dataclass(frozen=True)
class Assigned:
    # A new one comes without its primary key.
    assignment: Assignment
    # Primary keys, in order of presentation.
    item_ids: list[int]
    is_new: bool


class _NotYet(Exception):
    """Something must be done first, and with the lock let go."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work


def assign_form(*, pool: Pool, candidate: str, attempt: int = 1) -> Assigned:
    """The form that the candidate has for this attempt, even if since withdrawn; or else the next form of the pool.

    A candidate who has had any form of the bank gets one that repeats as little as can quickly be found.
    """
    preferred: list[int] = []
    while True:
        try:
            with locking():
                assigned = _assign_new(pool, candidate, attempt, preferred)
            break
        except _NotYet as not_yet:
            not_yet.work()
    if assigned:
        return assigned
    earlier = Assignment.objects.select_related("form").filter(pool=pool, candidate=candidate, attempt=attempt).first()
    if earlier is None:
        # It has just been voided.
        return assign_form(pool=pool, candidate=candidate, attempt=attempt)
    return Assigned(earlier, items_of(earlier.form, pool.length), is_new=False)


def _assign_new(pool: Pool, candidate: str, attempt: int, preferred: list[int]) -> Assigned | None:
    """None if the candidate has a form for this attempt."""
    _lock_and_read(pool)
    earlier = select(EARLIER, pool.bank_id, candidate)
    if any(row[:2] == (pool.pk, attempt) for row in earlier):
        return None
    if pool.status != Pool.Status.PUBLISHED:
        raise refusal_to_assign(pool)
    if not pool.revision:
        # It was published by a plain write.
        raise _NotYet(partial(freeze_content, pool=pool))
    seen = [form_id for _pool, _attempt, form_id in earlier]
    form = _next_form(pool, seen)
    if seen:
        form = _for_resit(pool, seen, form.times_used, preferred)
    item_ids = items_of(form, pool.length)
    _take(pool, form, item_ids)
    now = timezone.now()
    write(RECORD, pool.pk, form.pk, candidate, attempt, pool.revision, connection.ops.adapt_datetimefield_value(now))
    given = {"candidate": candidate, "attempt": attempt, "revision": pool.revision, "created_at": now}
    return Assigned(Assignment(pool=pool, form=form, **given), item_ids, is_new=True)


def _lock_and_read(pool: Pool) -> None:
    if connection.vendor == "postgresql":
        rows = select(READ_STATE + " FOR NO KEY UPDATE", pool.pk)
    else:
        lock_pool(pool.pk)
        rows = select(READ_STATE, pool.pk)
    for name, value in zip(STATE, rows[0] if rows else [Pool.Status.DELETING], strict=False):
        setattr(pool, name, value)


def _least_used(pool: Pool, condition: str) -> Form | None:
    """Of those, the lowest number, since the first forms of a pool are evenly exposed."""
    if pool.unswept_from is None:
        sql = LEAST_USED.format(condition=condition, limit=1)
    else:
        holds = HOLDS.format(form="form.id", items=key_list(withdrawn_item_ids(pool)))
        sql = LEAST_USED_OF_UNSWEPT.format(condition=condition, limit=LOOKED_INTO, holds=holds)
    for pk, number, times, length in select(sql, pool.pk, pool.form_count):
        return Form(pk=pk, pool_id=pool.pk, number=number, times_used=times, length=length)
    return None


def _next_form(pool: Pool, seen_form_ids: list[int]) -> Form:
    form = _least_used(pool, f"id NOT IN {key_list(seen_form_ids)}")
    if form and not form.times_used:
        return form
    if pool.unswept_from is not None:
        # An unused form may lie further on, or be about to be restored.
        raise _NotYet(partial(sweep_step, pool))
    if not form:
        message = _('Every form of the pool "%s" is withdrawn or reserved, or this candidate has had it. Extend it.')
        raise PoolSpent(message % pool.name)
    if not pool.reuse_forms:
        raise PoolSpent(_('The pool "%s" has no unused form left. Extend it, or let it reuse its forms.') % pool.name)
    return form


def _for_resit(pool: Pool, seen_form_ids: list[int], times_used: int, preferred: list[int]) -> Form:
    still_free = f"id IN {key_list(set(preferred) - set(seen_form_ids))} AND times_used + 0 = {times_used:d}"
    if preferred and (form := _least_used(pool, still_free)):
        return form

    def search() -> None:
        preferred[:] = best_forms(pool, seen_form_ids, times_used)

    raise _NotYet(search)


def _take(pool: Pool, form: Form, item_ids: list[int]) -> None:
    """Whoever retires an item holds the pool's lock until that is committed, so this sees it or comes before it."""
    if len(set(item_ids)) < len(item_ids):
        refuse_damage(form.number, f"Form {form.number} holds an item twice.")
    if retired := select(RETIRED.format(items=key_list(item_ids)), Item.Status.RETIRED.value):
        raise _NotYet(partial(_catch_up, pool, form, retired[0][0]))
    add_exposure(dict.fromkeys(item_ids, 1))
    if not form.times_used:
        write(COUNT, pool.pk)
    write(USE, form.pk)
    form.times_used += 1


def _catch_up(pool: Pool, form: Form, item_id: int) -> None:
    """Where an item was retired by a plain write, which withdraws nothing."""
    if not pool.items.filter(item=item_id).exists():
        refuse_damage(form.number, f"Form {form.number} holds an item that is not in its pool.")
    with locking():
        lock_pool(pool.pk)
        withdraw_from_pool(pool, None)
        mark_unswept(pool, form.number)
    sweep_step(pool)
