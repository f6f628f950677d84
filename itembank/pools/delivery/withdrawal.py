"""What a change to an item does to the pools that hold it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from simple_history.utils import bulk_update_with_history

from itembank import audit
from itembank.audit import Action, Actor
from itembank.formatting import number
from itembank.models import Item, Pool, PoolItem, Reservation
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.pulling import describe_pull, forms_to_pull
from itembank.pools.delivery.sweeping import is_quick_to_sweep, mark_unswept, sweep, sweep_soon
from itembank.pools.withdrawn import holds, withdrawn_item_ids
from itembank.storage.locks import lock_bank, lock_pool, locked, locking
from itembank.storage.sql import batches

Cause = PoolItem.Cause
# Stored in the history, where it keeps an item retired though its linked row returns: never reword it.
RETIRED_AGAIN = "Retired, whether or not its row returns"


@dataclass(frozen=True)
class Impact:
    """Forms newly withdrawn, candidates who have had a form with one of the items, and the pools of both."""

    forms: int = 0
    candidates: int = 0
    pools: tuple[Pool, ...] = ()
    # Forms restored, and pools whose forms a worker has not counted yet.
    restored: int = 0
    unswept: tuple[Pool, ...] = ()
    # For each pool, the numbers of its reserved forms that hold one of the items, by reservation.
    to_pull: dict[Pool, dict[int, list[int]]] = field(default_factory=dict)
    # Pools that still deliver an item which was blocked in one.
    other_pools: tuple[Pool, ...] = ()
    # A run is adding new forms already.
    is_refilled: bool = False

    def __bool__(self) -> bool:
        return bool(self.pools or self.restored or self.unswept or self.to_pull or self.other_pools)

    def __str__(self) -> str:
        if not self:
            return _("No form was withdrawn, and no candidate is affected.")
        sentences = []
        if self.forms or (self.pools and not self.unswept):
            sentences.append(
                ngettext("%s form was withdrawn.", "%s forms were withdrawn.", self.forms) % number(self.forms)
            )
        if self.restored:
            sentences.append(
                ngettext("%d form was restored.", "%d forms were restored.", self.restored) % self.restored
            )
        if self.unswept:
            sentences.append(_("This applies at once in %s, whose forms a worker is counting.") % _names(self.unswept))
        if self.pools:
            candidates = ngettext("%s candidate is affected.", "%s candidates are affected.", self.candidates)
            remedy = ngettext(
                "Extend this pool to add new forms: %s.",
                "Extend these pools to add new forms: %s.",
                len(self.pools),
            )
            sentences += [candidates % number(self.candidates), *[remedy % _names(self.pools)] * (not self.is_refilled)]
        sentences += [describe_pull(pool, numbers) for pool, numbers in self.to_pull.items()]
        if self.other_pools:
            sentences.append(_("These other pools still deliver the item: %s.") % _names(self.other_pools))
        return " ".join(sentences)


def _names(pools: Iterable[Pool]) -> str:
    return ", ".join(pool.name for pool in pools)


@dataclass
class Marked:
    """Pools that a transaction has left unswept, each with the primary keys of the items newly withdrawn from it."""

    pools: dict[Pool, list[int]] = field(default_factory=dict)

    def sweep(self, *, wait: bool = True) -> Impact:
        """Call it after that transaction. Unless told to `wait`, it leaves large pools to a worker."""
        forms, restored, candidates, pools, unswept = 0, 0, set(), [], []
        to_pull = {}
        for pool, item_ids in self.pools.items():
            change = sweep(pool) if wait else sweep_soon(pool)
            candidates |= (own := _candidates_who_saw(pool, item_ids))
            if item_ids and (numbers := forms_to_pull(pool, holds(item_ids))):
                to_pull[pool] = numbers
            if change is None:
                unswept.append(pool)
            else:
                forms, restored = forms + max(change, 0), restored + max(-change, 0)
            if own or (bool(item_ids) if change is None else change > 0):
                pools.append(pool)
        return Impact(forms, len(candidates), tuple(pools), restored, tuple(unswept), to_pull)


def _candidates_who_saw(pool: Pool, item_ids: list[int]) -> set[str]:
    sittings: list[QuerySet[Any]] = [pool.assignments.all(), pool.voided_assignments.filter(was_seen=True)]
    found = (rows.filter(holds(item_ids, "form_id")).values_list("candidate", flat=True) for rows in sittings)
    return set[str]().union(*found) if item_ids else set()


def pools_delivering(item_ids: Collection[int]) -> list[PoolItem]:
    """The items' rows in pools that are published, or that have forms on paper."""
    rows = list(PoolItem.objects.filter(item__in=item_ids, form_count__gt=0, withdrawn=False).only("pool", "code"))
    pools = Pool.objects.only("name", "status").in_bulk({row.pool_id for row in rows})
    ready = [pk for pk, pool in pools.items() if pool.status == Pool.Status.READY]
    on_paper = set(Reservation.objects.filter(pool__in=ready, released_at=None).values_list("pool", flat=True))
    for row in rows:
        row.pool = pools[row.pool_id]
    live = (row for row in rows if row.pool.status == Pool.Status.PUBLISHED or row.pool_id in on_paper)
    return sorted(live, key=lambda row: (row.pool.name, row.code))


def retire_items(*, items: Iterable[Item], user: Any = None, actor: Actor | None = None, wait: bool = True) -> Impact:
    """Retires the items and, in the same transaction, takes every form that holds one out of delivery."""
    banks_of = {item.pk: item.bank_id for item in items}
    item_ids, bank_ids = list(banks_of), sorted(set(banks_of.values()))
    gone_ids: list[int] = []
    with locking():
        # One item can be retired without waiting for an import of others.
        for bank_id in bank_ids if len(item_ids) > 1 else ():
            lock_bank(bank_id)
        for batch in batches(item_ids):
            rows = list(locked(Item.objects.filter(pk__in=batch)))
            gone = [row for row in rows if row.status == Item.Status.RETIRED and row.source_key]
            gone_ids += [row.pk for row in gone]
            Item.history.bulk_history_create(gone, update=True, default_user=user, default_change_reason=RETIRED_AGAIN)
            rows = [row for row in rows if row.status != Item.Status.RETIRED]
            for row in rows:
                row.status = Item.Status.RETIRED
                row.version += 1
            bulk_update_with_history(rows, Item, ["status", "version"], default_user=user)
        marked = withdraw_retired(bank_ids=bank_ids, actor=actor)
        for batch in batches(gone_ids):
            PoolItem.objects.filter(item__in=batch, cause=Cause.VANISHED).update(cause=Cause.RETIRED)
    return marked.sweep(wait=wait)


def withdraw_retired(
    *, bank_ids: Collection[int], actor: Actor | None, absent: Collection[int] | None = None
) -> Marked:
    """Takes the items that the caller has retired out of their pools. Call it last in the same transaction.

    Args:
        bank_ids: The items' banks.
        actor: For the log.
        absent: After a refresh, the items whose linked rows are gone. Those whose rows have returned are restored.
    """
    marked = Marked()
    due = Q(withdrawn=False, item__status=Item.Status.RETIRED) | Q(withdrawn=True, cause=Cause.VANISHED)
    pool_ids = set(PoolItem.objects.filter(due, pool__bank__in=bank_ids).values_list("pool", flat=True).distinct())
    # Pools being built are locked too: either they become ready first, or `apply_item_changes` sees the change.
    pools = Pool.objects.filter(pk__in=pool_ids).exclude(status=Pool.Status.DELETING).only("name", "length")
    for pool in list(locked(pools)):
        item_ids = withdraw_from_pool(pool, actor, absent or ())
        if (absent is not None and _restore_returned(pool, absent, actor)) or item_ids:
            marked.pools[pool] = item_ids
    return marked


def withdraw_from_pool(pool: Pool, actor: Actor | None, absent: Collection[int] = ()) -> list[int]:
    """Marks the newly retired items of a locked pool, and returns their primary keys."""
    retired = PoolItem.objects.filter(pool=pool, withdrawn=False, item__status=Item.Status.RETIRED)
    codes = dict(retired.values_list("item_id", "code"))
    for cause in (Cause.RETIRED, Cause.VANISHED):
        if own := {pk: code for pk, code in codes.items() if (pk in absent) == (cause == Cause.VANISHED)}:
            for batch in batches(own):
                PoolItem.objects.filter(pool=pool, item__in=batch).update(withdrawn=True, cause=cause)
            audit.record(actor, Action.WITHDRAW, pool, f"Forms with {', '.join(own.values())}. {cause.label}.")
    if codes:
        mark_unswept(pool)
    return list(codes)


def _restore_returned(pool: Pool, absent: Collection[int], actor: Actor | None) -> bool:
    vanished = PoolItem.objects.filter(pool=pool, withdrawn=True, cause=Cause.VANISHED)
    returned = [row for row in vanished.values_list("item_id", "code", "item__status") if row[0] not in absent]
    for batch in batches(pk for pk, _code, _status in returned):
        rows = vanished.filter(item__in=batch)
        rows.filter(item__status=Item.Status.RETIRED).update(cause=Cause.RETIRED)
        rows.update(withdrawn=False, cause="")
    if codes := [code for _pk, code, status in returned if status != Item.Status.RETIRED]:
        audit.record(actor, Action.RESTORE, pool, f"Forms with {', '.join(codes)}. Back in the linked table.")
        mark_unswept(pool)
    return bool(codes)


def still_delivered(item_ids: Iterable[int]) -> str:
    """What to tell whoever has taken the items out of Active without retiring them. Empty if no pool has them."""
    names: set[str] = set()
    for batch in batches(item_ids):
        names.update(row.pool.name for row in pools_delivering(batch))
    message = _(
        "An item that is no longer active is left out of new forms only. These pools still deliver it: %s. "
        "To stop that, retire the item, or have a coordinator block it in the pool."
    )
    return message % ", ".join(sorted(names)) if names else ""


def in_published_forms() -> QuerySet[PoolItem]:
    return PoolItem.objects.filter(pool__status=Pool.Status.PUBLISHED, form_count__gt=0, withdrawn=False)


def pools_holding(item_ids: Iterable[int]) -> set[int]:
    """The primary keys of the pools with a form that scores one of the items."""
    used = PoolItem.objects.filter(form_count__gt=0, field_test=False).values_list("pool_id", flat=True)
    return {pool_id for batch in batches(item_ids) for pool_id in used.filter(item__in=batch).distinct()}


def mark_for_recheck(*, pool_ids: Collection[int]) -> None:
    with locking():
        pools = locked(Pool.objects.filter(pk__in=pool_ids))
        Pool.objects.filter(pk__in=list(pools.values_list("pk", flat=True))).update(needs_recheck=True)


def mark_recalibrated(*, item_ids: Iterable[int]) -> None:
    """Marks for re-checking each pool with a form that scores one of the items."""
    mark_for_recheck(pool_ids=pools_holding(item_ids))


def apply_item_changes(*, pool: Pool, earlier_forms: int = 0) -> int:
    """Applies withdrawals and recalibrations made during a run. Returns the number of forms withdrawn so far.

    Call it last in the transaction that makes a pool ready or adds to its `earlier_forms`, with the counts saved.
    """
    withdrawn = 0
    with locking():
        lock_pool(pool.pk)
        withdraw_from_pool(pool, None)
        if withdrawn_item_ids(pool):
            mark_unswept(pool, earlier_forms + 1)
        if pool.status != Pool.Status.PUBLISHED or is_quick_to_sweep(pool):
            withdrawn = sweep(pool)
        else:
            # Assignments are waiting for the lock.
            transaction.on_commit(lambda: sweep(pool), robust=True)
        if _is_recalibrated(pool):
            Pool.objects.filter(pk=pool.pk).update(needs_recheck=True)
    pool.refresh_from_db(fields=["needs_recheck"])
    return withdrawn


def _is_recalibrated(pool: Pool) -> bool:
    if pool.scale is not None and Pool.objects.filter(pk=pool.pk).exclude(bank__scale=pool.scale).exists():
        return True
    used = pool.scored_items.filter(form_count__gt=0).exclude(item__status=Item.Status.RETIRED)
    count = len(PARAMETER_FIELDS)
    rows = used.values_list(*PARAMETER_FIELDS, *(f"item__{field}" for field in PARAMETER_FIELDS))
    return any(row[:count] != row[count:] for row in rows)
