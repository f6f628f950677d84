"""The sweep: updates each form's `withdrawn` from the state of its items.

Memberships have no index on item, so finding an item's forms means reading them all. Blocking or restoring an item
therefore only marks the pool as unswept, and applies at once: assignment and export check the items of an
unswept pool's forms themselves. The sweep follows, reading with no lock and writing a batch at a time.
"""

from collections.abc import Callable
from typing import cast

from django.db.models import F, Q

from itembank import tasks
from itembank.models import Pool
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.signalling import send_withdrawn
from itembank.pools.withdrawn import holds, withdrawn_item_ids
from itembank.storage.locks import lock_pool, locking
from itembank.storage.sql import batches
from itembank.storage.transactions import let_others_write

# Read in a fifth of a second. A pool no larger is swept by the request that marks it.
STEP_MEMBERSHIPS = 250_000


def mark_unswept(pool: Pool, first: int = 1) -> None:
    """For a locked pool."""
    row = Pool.objects.filter(pk=pool.pk)
    first = min(first, row.values_list("unswept_from", flat=True).get() or first)
    row.update(unswept_from=first, sweep_serial=F("sweep_serial") + 1)


def is_quick_to_sweep(pool: Pool) -> bool:
    pool.refresh_from_db(fields=["form_count", "unswept_from"])
    return pool.unswept_from is None or (pool.form_count - pool.unswept_from) * pool.length < STEP_MEMBERSHIPS


def sweep_soon(pool: Pool) -> int | None:
    """As `sweep`, but a long one is left to a worker if there is one, and the answer is then None."""
    if is_quick_to_sweep(pool):
        return sweep(pool)
    started = tasks.start("sweep_pool", tasks.Task(pool=pool))
    return None if isinstance(started, str) else started["withdrawn"]


def sweep_pool(task: tasks.Task) -> dict[str, int]:
    return {"withdrawn": sweep(cast(Pool, task.pool), lambda share: task.report("", share))}


def sweep(pool: Pool, on_progress: Callable[[float], None] = lambda share: None) -> int:
    """Returns how many more forms are withdrawn than before. Any number of processes may do it at once."""
    counts = ["withdrawn_count", "reserved_count", "left_count"]
    pool.refresh_from_db(fields=counts)
    before = pool.withdrawn_count
    while (share := sweep_step(pool)) < 1:
        on_progress(share)
        let_others_write()
    pool.refresh_from_db(fields=[*counts, "unswept_from"])
    return pool.withdrawn_count - before


def sweep_step(pool: Pool) -> float:
    """Returns the share of the pool that is swept."""
    row = Pool.objects.filter(pk=pool.pk, unswept_from__isnull=False)
    if not (state := row.values("unswept_from", "sweep_serial", "form_count").first()):
        return 1
    first, form_count = state["unswept_from"] or 1, state["form_count"]
    last = min(first + STEP_MEMBERSHIPS // pool.length, form_count)
    forms = pool.stored_forms.filter(number__range=(first, last))
    due = holds(withdrawn_item_ids(pool))
    to_withdraw, to_restore = (
        list(forms.filter(condition).values_list("pk", flat=True))
        for condition in (Q(withdrawn=False) & due, Q(withdrawn=True, withdrawn_alone=False) & ~due)
    )
    with locking():
        lock_pool(pool.pk)
        if not row.filter(**state).update(unswept_from=last + 1 if last < form_count else None):
            # Another process has done this step, or the work has started again.
            return (first - 1) / (form_count + 1)
        send_withdrawn(pool, to_withdraw)
        for form_ids, withdrawn in ((to_withdraw, True), (to_restore, F("withdrawn_alone"))):
            for batch in batches(form_ids):
                with changing_forms(pool, batch) as changing:
                    changing.update(withdrawn=withdrawn)
    return last / form_count if form_count else 1
