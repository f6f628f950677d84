"""Hands candidates their forms. Holding the pool's lock makes assignments take turns, across threads and machines."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import NamedTuple

from django.db import connection
from django.utils import timezone

from itembank.models import Assignment, Form, Item, Pool
from itembank.pools.delivery.choosing import Chosen, FreeForm, NotYet, Seen, Sitting, for_newcomers, for_one, for_roster
from itembank.pools.delivery.combining import Combiner
from itembank.pools.delivery.freezing import freeze_content
from itembank.pools.delivery.refusals import refusal_to_assign
from itembank.pools.delivery.sweeping import mark_unswept, sweep_step
from itembank.pools.delivery.withdrawal import withdraw_from_pool
from itembank.pools.forms import items_of, refuse_damage
from itembank.pools.withdrawn import is_withdrawn
from itembank.storage.databases import database
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import BATCH, batches, by_amount, key_list, select, write

STATE = ("status", "form_count", "reuse_forms", "revision", "unswept_from")
EARLIER = """
    SELECT pool_id, candidate, attempt, form_id, revision FROM itembank_assignment
    WHERE pool_id IN (SELECT id FROM itembank_pool WHERE bank_id = %s) AND candidate IN ({candidates})
"""
RETIRED = "SELECT id FROM itembank_item WHERE id IN {items} AND status = %s"
COUNT = "UPDATE itembank_pool SET used_count = used_count + %s, left_count = left_count - %s WHERE id = %s"
USE = "UPDATE itembank_form SET times_used = times_used + %s WHERE id IN {forms}"
RECORD = "INSERT INTO itembank_assignment (pool_id, form_id, candidate, attempt, offline, revision, created_at) VALUES "

Choose = Callable[[Pool, Sequence[Sitting], Seen], Chosen]


@dataclass(frozen=True)
class Assigned:
    # A new one comes without its primary key.
    assignment: Assignment
    # Primary keys, in order of presentation.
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


class _Outcome(NamedTuple):
    chosen: Chosen
    # For those who had their form already: its primary key, and the revision shown.
    on_record: dict[Sitting, tuple[int, int]]
    time: datetime


_combiner: Combiner[Sitting, Assigned] = Combiner()


def assign_form(*, pool: Pool, candidate: str, attempt: int = 1) -> Assigned:
    """The form that the candidate has for this attempt, even if since withdrawn; or else the next form of the pool.

    A candidate who has had any form of the bank gets one that repeats as little as can quickly be found.
    """
    sitting = Sitting(candidate, attempt)
    # A caller's own transaction may yet be rolled back, so it can serve nobody else.
    if connection.get_autocommit() and (
        given := _combiner.ask(pool.identity, sitting, partial(_assign_together, pool))
    ):
        pool.revision = given.assignment.revision
        return given
    outcome = _assign(pool, [sitting], partial(for_one, []))
    if outcome.chosen:
        return _as_assigned(pool, sitting, outcome)
    earlier = Assignment.objects.select_related("form").filter(pool=pool, candidate=candidate, attempt=attempt).first()
    if earlier is None:
        # It has just been voided.
        return assign_form(pool=pool, candidate=candidate, attempt=attempt)
    return Assigned(earlier, items_of(earlier.form, pool.length), is_new=False)


def assign_roster(*, pool: Pool, sittings: Iterable[Sitting]) -> list[RosterLine]:
    """As `assign_form` for each, in one transaction: all get a form, or none does. A line for each, in order."""
    sittings = list(sittings)
    chosen, on_record, _time = _assign(pool, list(dict.fromkeys(sittings)), for_roster)
    forms = Form.objects.annotate(out=is_withdrawn(pool)).values_list("pk", "number", "out")
    old = {
        row[0]: row[1:] for batch in batches(pk for pk, _ in on_record.values()) for row in forms.filter(pk__in=batch)
    }
    lines, unlisted = [], set(chosen)
    for sitting in sittings:
        if sitting in chosen:
            lines.append(RosterLine(*sitting, chosen[sitting].number, pool.revision, False, sitting in unlisted))
            unlisted.discard(sitting)
        else:
            pk, revision = on_record[sitting]
            lines.append(RosterLine(*sitting, old[pk][0], revision, bool(old[pk][1]), False))
    return lines


def _assign_together(pool: Pool, sittings: list[Sitting]) -> dict[Sitting, Assigned]:
    """Serves the plain cases. Whoever is left out asks alone, and so gets a refusal of their own."""
    outcome = _assign(pool, sittings, for_newcomers, refuses=False)
    return {sitting: _as_assigned(pool, sitting, outcome) for sitting in outcome.chosen}


def _as_assigned(pool: Pool, sitting: Sitting, outcome: _Outcome) -> Assigned:
    free = outcome.chosen[sitting]
    form = Form(pk=free.pk, pool_id=pool.pk, number=free.number, times_used=free.times_used + 1, length=free.length)
    assignment = Assignment(pool=pool, form=form, revision=pool.revision, created_at=outcome.time, **sitting._asdict())
    return Assigned(assignment, free.item_ids, is_new=True)


def _assign(pool: Pool, sittings: list[Sitting], choose: Choose, *, refuses: bool = True) -> _Outcome:
    while True:
        try:
            with locking():
                _lock_and_read(pool)
                seen, on_record = _earlier(pool, sittings)
                new = [sitting for sitting in sittings if sitting not in on_record]
                if not new or not (refuses or pool.status == Pool.Status.PUBLISHED):
                    return _Outcome({}, on_record, timezone.now())
                _check_open(pool)
                outcome = _Outcome(choose(pool, new, seen), on_record, timezone.now())
                if outcome.chosen:
                    _take(pool, list(outcome.chosen.values()))
                    _record(pool, outcome)
                return outcome
        except NotYet as not_yet:
            not_yet.work()


def _lock_and_read(pool: Pool) -> None:
    rows = database().lock_and_read_pool(pool.pk, STATE)
    for name, value in zip(STATE, rows[0] if rows else [Pool.Status.DELETING], strict=False):
        setattr(pool, name, value)


def _earlier(pool: Pool, sittings: list[Sitting]) -> tuple[Seen, dict[Sitting, tuple[int, int]]]:
    seen, on_record, asked = defaultdict(list), {}, set(sittings)
    for batch in batches(sitting.candidate for sitting in sittings):
        rows = select(EARLIER.format(candidates=", ".join(["%s"] * len(batch))), pool.bank_id, *batch)
        for pool_id, candidate, attempt, form_id, revision in rows:
            seen[candidate].append(form_id)
            if pool_id == pool.pk and (sitting := Sitting(candidate, attempt)) in asked:
                on_record[sitting] = form_id, revision
    return seen, on_record


def _check_open(pool: Pool) -> None:
    if pool.status != Pool.Status.PUBLISHED:
        raise refusal_to_assign(pool)
    if not pool.revision:
        # It was published by a plain write.
        raise NotYet(partial(freeze_content, pool=pool))


def _take(pool: Pool, forms: list[FreeForm]) -> None:
    """Whoever retires an item holds the pool's lock until that is committed, so this sees it or comes before it."""
    exposure: Counter[int] = Counter()
    for form in forms:
        if len(set(form.item_ids)) < len(form.item_ids):
            refuse_damage(form.number, f"Form {form.number} holds an item twice.")
        exposure.update(form.item_ids)
    for (item_id,) in select(RETIRED.format(items=key_list(exposure)), Item.Status.RETIRED.value):
        raise NotYet(partial(_catch_up, pool, min(form.number for form in forms if item_id in form.item_ids), item_id))
    add_exposure(exposure)
    if unused := len({form.pk for form in forms if not form.times_used}):
        write(COUNT, unused, unused, pool.pk)
    for times, form_ids in by_amount(Counter(form.pk for form in forms)).items():
        for batch in batches(form_ids):
            write(USE.format(forms=key_list(batch)), times)


def _record(pool: Pool, outcome: _Outcome) -> None:
    time, lines, step = connection.ops.adapt_datetimefield_value(outcome.time), list(outcome.chosen.items()), BATCH // 2
    for some in (lines[first : first + step] for first in range(0, len(lines), step)):
        rows = (f"({pool.pk:d}, {form.pk:d}, %s, {who.attempt:d}, FALSE, {pool.revision:d}, %s)" for who, form in some)
        write(RECORD + ", ".join(rows), *(value for who, _form in some for value in (who.candidate, time)))


def _catch_up(pool: Pool, number: int, item_id: int) -> None:
    """Where an item was retired by a plain write, which withdraws nothing."""
    if not pool.items.filter(item=item_id).exists():
        refuse_damage(number, f"Form {number} holds an item that is not in its pool.")
    with locking():
        lock_pool(pool.pk)
        withdraw_from_pool(pool, None)
        mark_unswept(pool, number)
    sweep_step(pool)
