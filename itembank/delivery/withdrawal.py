"""What a change to an item does to the pools that hold it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from simple_history.utils import bulk_update_with_history

from itembank.models import Assignment, Form, Item, Membership, Pool, PoolItem
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.storage.locks import locked
from itembank.storage.sql import batches


@dataclass(frozen=True)
class Impact:
    """Forms newly withdrawn, candidates who have had a form with one of the items, and the pools of both."""

    forms: int = 0
    candidates: int = 0
    pools: tuple[Pool, ...] = ()

    def __str__(self) -> str:
        if not self.pools:
            return _("No form was withdrawn, and no candidate is affected.")
        forms = ngettext("%d form was withdrawn.", "%d forms were withdrawn.", self.forms)
        candidates = ngettext("%d candidate is affected.", "%d candidates are affected.", self.candidates)
        remedy = ngettext(
            "Extend this pool to top it up: %s.", "Extend these pools to top them up: %s.", len(self.pools)
        )
        names = ", ".join(pool.name for pool in self.pools)
        return " ".join([forms % self.forms, candidates % self.candidates, remedy % names])


def retire_items(*, items: Iterable[Item], user: Any = None) -> Impact:
    """Retires the items and withdraws every form that holds one, in one transaction."""
    item_ids = [item.pk for item in items]
    with transaction.atomic():
        for batch in batches(item_ids):
            rows = list(locked(Item.objects.filter(pk__in=batch).exclude(status=Item.Status.RETIRED)))
            for row in rows:
                row.status = Item.Status.RETIRED
                row.version += 1
            bulk_update_with_history(rows, Item, ["status", "version"], default_user=user)
        return withdraw_retired(item_ids=item_ids)


def withdraw_retired(*, item_ids: Iterable[int]) -> Impact:
    """Withdraws the forms of items that the caller has retired. Call it in the same transaction."""
    forms, candidates, pools = 0, set(), []
    with transaction.atomic():
        bank_ids: set[int] = set()
        for batch in batches(item_ids):
            bank_ids.update(Item.objects.filter(pk__in=batch).values_list("bank_id", flat=True))
        # Pools being built are locked too: either they turn ready first, or `settle_pool` sees these items retired.
        for pool in locked(Pool.objects.filter(bank__in=bank_ids).exclude(status=Pool.Status.DELETING)):
            if not (retired := _newly_retired(pool)).exists():
                continue
            affected = Assignment.objects.filter(_holds(retired, "form_id"), pool=pool)
            pool_candidates = set(affected.values_list("candidate", flat=True))
            pool_forms = withdraw_from_pool(pool)
            if pool_forms or pool_candidates:
                forms += pool_forms
                candidates |= pool_candidates
                pool.refresh_from_db()
                pools.append(pool)
    return Impact(forms, len(candidates), tuple(pools))


def mark_recalibrated(*, item_ids: Iterable[int]) -> None:
    """Marks for re-checking each pool with a form that holds one of the items."""
    pool_ids: set[int] = set()
    with transaction.atomic():
        for batch in batches(item_ids):
            pool_ids.update(PoolItem.objects.filter(item__in=batch, form_count__gt=0).values_list("pool_id", flat=True))
        pools = locked(Pool.objects.filter(pk__in=pool_ids))
        Pool.objects.filter(pk__in=list(pools.values_list("pk", flat=True))).update(needs_recheck=True)


def settle_pool(*, pool: Pool, earlier_forms: int = 0) -> int:
    """Catches up with items retired or recalibrated during a run. Returns the number of forms withdrawn.

    Call it last in the transaction that makes a pool ready or adds to its `earlier_forms`, with the counts saved.
    """
    with transaction.atomic():
        current = locked(Pool.objects.all()).get(pk=pool.pk)
        withdrawn = withdraw_from_pool(current, unchecked_after=earlier_forms)
        if _is_recalibrated(current):
            Pool.objects.filter(pk=pool.pk).update(needs_recheck=True)
    pool.refresh_from_db(fields=["left_count", "withdrawn_count", "needs_recheck"])
    return withdrawn


def withdraw_from_pool(pool: Pool, unchecked_after: int | None = None) -> int:
    """Withdraws the forms with a newly retired item from a locked pool, and returns how many.

    Forms numbered past `unchecked_after` are new, so items withdrawn earlier count against them too.
    """
    withdrawn_items = PoolItem.objects.filter(pool=pool, withdrawn=True)
    if _newly_retired(pool).update(withdrawn=True):
        unchecked_after = 0
    elif unchecked_after is None or not withdrawn_items.exists():
        return 0
    # Memberships have no index on item, so this reads them all: do it once, and then work by key.
    forms = pool.forms.filter(_holds(withdrawn_items, "pk"), number__gt=unchecked_after, withdrawn=False)
    times_used = dict(forms.values_list("pk", "times_used"))
    for batch in batches(times_used):
        Form.objects.filter(pk__in=batch).update(withdrawn=True)
    Pool.objects.filter(pk=pool.pk).update(
        withdrawn_count=F("withdrawn_count") + len(times_used),
        left_count=F("left_count") - sum(times == 0 for times in times_used.values()),
    )
    return len(times_used)


def _newly_retired(pool: Pool) -> QuerySet[PoolItem]:
    return PoolItem.objects.filter(pool=pool, withdrawn=False, item__status=Item.Status.RETIRED)


def _holds(items: QuerySet[PoolItem], form_key: str) -> Exists:
    return Exists(Membership.objects.filter(form=OuterRef(form_key), item__in=items.values("item_id")))


def _is_recalibrated(pool: Pool) -> bool:
    if pool.bank.scale != pool.scale:
        return True
    used = PoolItem.objects.filter(pool=pool, form_count__gt=0, withdrawn=False)
    count = len(PARAMETER_FIELDS)
    rows = used.values_list(*PARAMETER_FIELDS, *(f"item__{field}" for field in PARAMETER_FIELDS))
    return any(row[:count] != row[count:] for row in rows)
