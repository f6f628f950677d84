"""Gives candidates their forms. The pool's lock makes assignments take turns, across threads and machines.

The steps are the same for one candidate and for a roster: lock the pool and read the candidates' history, choose forms,
check them, and record them. Others wait for the lock, so no slow work is done under it. Where such work is needed,
the transaction is rolled back, the work is done, and the steps are repeated.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import chain
from typing import NamedTuple

from django.db import connection, transaction
from django.utils import timezone

from itembank.models import Assignment, Form, Item, Pool
from itembank.pools.delivery.choosing import (
    Chosen,
    FreeForm,
    Seen,
    Sitting,
    for_newcomers,
    for_roster,
    from_shortlist,
    least_used_form,
)
from itembank.pools.delivery.combining import Combiner
from itembank.pools.delivery.counts import USE
from itembank.pools.delivery.freezing import freeze_content
from itembank.pools.delivery.refusals import refusal_to_assign
from itembank.pools.delivery.resits import best_forms
from itembank.pools.delivery.sweeping import mark_unswept, sweep_step
from itembank.pools.delivery.withdrawal import withdraw_from_pool
from itembank.pools.forms import items_of, refuse_damage
from itembank.pools.signalling import send_assigned
from itembank.pools.withdrawn import is_withdrawn
from itembank.storage.databases import database
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import BATCH, batches, by_amount, key_list, select, write

STATE = ("status", "form_count", "reuse_forms", "revision", "unswept_from")
# A voided form that was seen counts too. See `items_by_form` for one whose pool has been deleted.
HISTORY = """
    SELECT pool_id, candidate, attempt, form_id, revision, version FROM itembank_assignment
    WHERE pool_id IN (SELECT id FROM itembank_pool WHERE bank_id = %s) AND candidate IN ({candidates})
    UNION ALL
    SELECT 0, candidate, 0, CASE WHEN pool_id IS NULL THEN -id ELSE form_id END, 0, 0 FROM itembank_voidedassignment
    WHERE bank_id = %s AND candidate IN ({candidates}) AND was_seen
"""
RETIRED = "SELECT id FROM itembank_item WHERE id IN {items} AND status = %s"
COUNT = "UPDATE itembank_pool SET used_count = used_count + %s, left_count = left_count - %s WHERE id = %s"
RECORD = """
    INSERT INTO itembank_assignment (pool_id, form_id, candidate, attempt, offline, revision, version, created_at)
    VALUES
"""

# For each sitting that has its form already: the form's primary key, and the revision and version shown.
OnRecord = dict[Sitting, tuple[int, int, int]]


@dataclass(frozen=True)
class Assigned:
    # A new one has no primary key.
    assignment: Assignment
    # Primary keys, in the order of version 1.
    item_ids: list[int]
    is_new: bool


class RosterLine(NamedTuple):
    candidate: str
    attempt: int
    # Its number.
    form: int
    revision: int
    withdrawn: bool
    is_new: bool
    version: int


_combiner: Combiner[Sitting, Assigned] = Combiner()


def assign_form(*, pool: Pool, candidate: str, attempt: int = 1) -> Assigned:
    """The form that the candidate has for this attempt, even if since withdrawn; or else the next form of the pool.

    A candidate who has had any form of the bank gets one that repeats as little as can quickly be found.
    """
    sitting = Sitting(candidate, attempt)
    # A caller's own transaction may yet be rolled back, so other threads cannot share it.
    if connection.get_autocommit() and (given := _combiner.ask(pool.identity, sitting, partial(_assign_shared, pool))):
        pool.revision = given.assignment.revision
        # Sent by each thread for itself, so that no request waits for another's receivers.
        send_assigned(pool, [(*sitting, given.assignment.form.number)])
        return given
    if given := _assign_alone(pool, sitting):
        return given
    earlier = Assignment.objects.select_related("form").filter(pool=pool, candidate=candidate, attempt=attempt).first()
    if earlier is None:
        # It has just been voided.
        return assign_form(pool=pool, candidate=candidate, attempt=attempt)
    return Assigned(earlier, items_of(earlier.form, pool.length), is_new=False)


def assign_roster(*, pool: Pool, sittings: Iterable[Sitting]) -> list[RosterLine]:
    """As `assign_form` for each, in one transaction: all get a form, or none does. A line for each, in order."""
    sittings = list(sittings)
    chosen, on_record = _assign_all(pool, list(dict.fromkeys(sittings)))
    forms = Form.objects.annotate(out=is_withdrawn(pool)).values_list("pk", "number", "out")
    old = {
        row[0]: row[1:] for batch in batches(pk for pk, *_ in on_record.values()) for row in forms.filter(pk__in=batch)
    }
    lines, unlisted, versions = [], set(chosen), _versions(pool, chosen)
    for sitting in sittings:
        if sitting in chosen:
            lines.append(
                RosterLine(
                    *sitting, chosen[sitting].number, pool.revision, False, sitting in unlisted, versions[sitting]
                )
            )
            unlisted.discard(sitting)
        else:
            pk, revision, version = on_record[sitting]
            lines.append(RosterLine(*sitting, old[pk][0], revision, bool(old[pk][1]), False, version))
    return lines


def _assign_shared(pool: Pool, sittings: list[Sitting]) -> dict[Sitting, Assigned]:
    """The usual case, for several threads at once: unused forms for new candidates. The rest go on alone."""
    with locking():
        _lock_and_read(pool)
        seen, _on_record = _history(pool, sittings)
        if pool.status != Pool.Status.PUBLISHED:
            return {}
        chosen = for_newcomers(pool, sittings, seen)
        if not _can_deliver(pool, chosen.values()):
            return {}
        time = _record(pool, chosen)
    return _as_assigned(pool, chosen, time)


def _assign_alone(pool: Pool, sitting: Sitting) -> Assigned | None:
    """None if the sitting has its form already."""
    shortlist: list[int] = []
    while True:
        with locking():
            _lock_and_read(pool)
            seen, on_record = _history(pool, [sitting])
            if on_record:
                return None
            if pool.status != Pool.Status.PUBLISHED:
                raise refusal_to_assign(pool)
            had = seen.get(sitting.candidate, [])
            form = least_used = least_used_form(pool, had)
            if had and least_used:
                form = from_shortlist(pool, set(shortlist) - set(had), least_used.times_used)
            if form and _can_deliver(pool, [form]):
                time = _record(pool, {sitting: form})
                send_assigned(pool, [(*sitting, form.number)])
                return _as_assigned(pool, {sitting: form}, time)[sitting]
            transaction.set_rollback(True)
        if least_used and not form:
            # A retake that has no shortlist yet, or whose shortlist others have taken.
            shortlist = best_forms(pool, had, least_used.times_used)
        else:
            _update_pool(pool, [form] if form else [])


def _assign_all(pool: Pool, sittings: list[Sitting]) -> tuple[Chosen, OnRecord]:
    while True:
        with locking():
            _lock_and_read(pool)
            seen, on_record = _history(pool, sittings)
            if not (new := [sitting for sitting in sittings if sitting not in on_record]):
                return {}, on_record
            if pool.status != Pool.Status.PUBLISHED:
                raise refusal_to_assign(pool)
            chosen = for_roster(pool, new, seen)
            if _can_deliver(pool, chosen.values()):
                _record(pool, chosen)
                send_assigned(pool, ((*sitting, form.number) for sitting, form in chosen.items()))
                return chosen, on_record
            transaction.set_rollback(True)
        _update_pool(pool, chosen.values())


def _lock_and_read(pool: Pool) -> None:
    rows = database().lock_and_read_pool(pool.pk, STATE)
    for name, value in zip(STATE, rows[0] if rows else [Pool.Status.DELETING], strict=False):
        setattr(pool, name, value)


def _history(pool: Pool, sittings: list[Sitting]) -> tuple[Seen, OnRecord]:
    seen, on_record, asked = defaultdict(list), {}, set(sittings)
    for batch in batches(sitting.candidate for sitting in sittings):
        rows = select(HISTORY.format(candidates=", ".join(["%s"] * len(batch))), *[pool.bank_id, *batch] * 2)
        for pool_id, candidate, attempt, form_id, revision, version in rows:
            seen[candidate].append(form_id)
            if pool_id == pool.pk and (sitting := Sitting(candidate, attempt)) in asked:
                on_record[sitting] = form_id, revision, version
    return seen, on_record


def _can_deliver(pool: Pool, forms: Collection[FreeForm]) -> bool:
    """Whether there are forms, the pool's content is frozen, and no item of theirs is retired.

    Whoever retires an item holds the pool's lock until that is committed, so this sees it or comes before it.
    """
    for form in forms:
        if len(set(form.item_ids)) < len(form.item_ids):
            refuse_damage(form.number, f"Form {form.number} holds an item twice.")
    return bool(forms) and pool.revision > 0 and not _retired_items(forms)


def _retired_items(forms: Collection[FreeForm]) -> list[int]:
    item_ids = set[int]().union(*(form.item_ids for form in forms))
    return [pk for (pk,) in select(RETIRED.format(items=key_list(item_ids)), Item.Status.RETIRED.value)]


def _record(pool: Pool, chosen: Chosen) -> datetime:
    """Counts the exposure and the uses, and stores the assignments. Returns their time."""
    forms, time = chosen.values(), timezone.now()
    add_exposure(Counter(chain.from_iterable(form.item_ids for form in forms)))
    if unused := len({form.pk for form in forms if not form.times_used}):
        write(COUNT, unused, unused, pool.pk)
    for times, form_ids in by_amount(Counter(form.pk for form in forms)).items():
        for batch in batches(form_ids):
            write(USE.format(forms=key_list(batch)), times)
    stored_time, lines, step = connection.ops.adapt_datetimefield_value(time), list(chosen.items()), BATCH // 2
    versions, row = _versions(pool, chosen), f"({pool.pk:d}, {{:d}}, %s, {{:d}}, FALSE, {pool.revision:d}, {{:d}}, %s)"
    for some in (lines[first : first + step] for first in range(0, len(lines), step)):
        rows = (row.format(form.pk, who.attempt, versions[who]) for who, form in some)
        write(RECORD + ", ".join(rows), *(value for who, _form in some for value in (who.candidate, stored_time)))
    return time


def _versions(pool: Pool, chosen: Chosen) -> dict[Sitting, int]:
    """Each form's versions are given in turn, and the next form begins with the next version."""
    turns, versions = dict[int, int](), {}
    for sitting, form in chosen.items():
        turns[form.pk] = turns.get(form.pk, form.number + form.times_used - 2) + 1
        versions[sitting] = turns[form.pk] % pool.versions + 1
    return versions


def _as_assigned(pool: Pool, chosen: Chosen, time: datetime) -> dict[Sitting, Assigned]:
    found = {}
    for (sitting, free), version in zip(chosen.items(), _versions(pool, chosen).values(), strict=True):
        form = Form(pk=free.pk, pool_id=pool.pk, number=free.number, times_used=free.times_used + 1, length=free.length)
        given = Assignment(
            pool=pool, form=form, revision=pool.revision, version=version, created_at=time, **sitting._asdict()
        )
        found[sitting] = Assigned(given, free.item_ids, is_new=True)
    return found


def _update_pool(pool: Pool, forms: Collection[FreeForm]) -> None:
    """Deals with whatever made `_can_deliver` refuse these forms. Call it without the pool's lock."""
    if not pool.revision:
        # The pool was published by a direct write to its row, which freezes nothing.
        freeze_content(pool=pool)
    if forms and (retired := _retired_items(forms)):
        # The item was retired by a direct write, which withdraws nothing.
        number = min(form.number for form in forms if retired[0] in form.item_ids)
        if not pool.items.filter(item=retired[0]).exists():
            refuse_damage(number, f"Form {number} holds an item that is not in its pool.")
        with locking():
            lock_pool(pool.pk)
            withdraw_from_pool(pool, None)
            mark_unswept(pool, number)
    sweep_step(pool)
