"""From a run's last checkpoint to a pool's rows.

Rows are written past the pool's `form_count`, where nothing reads them. One last, small transaction moves that count.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np
from django.db import connection
from django.db.models import F, IntegerField
from django.db.models.functions import Greatest
from numpy.typing import NDArray

from assembly.blueprints.presentation import Presentation
from assembly.engine import StoredCode
from assembly.engine.problem import Forms
from assembly.models.run import Run
from assembly.models.work import Checkpoint, Origin, SharedStep
from assembly.runs.checkpoints import unpack
from assembly.runs.plans import Plan
from assembly.runs.reporting import RunClaim
from assembly.workers.sharing import Sharer
from itembank.errors import UserError
from itembank.models import Form, Membership, Pool, PoolItem
from itembank.pools.child_tables import attach_table, table_for
from itembank.pools.delivery.withdrawal import apply_item_changes
from itembank.pools.forms import NO_ITEM
from itembank.pools.policy import RAW
from itembank.pools.rows import delete_forms, delete_orphaned_forms, insert_forms, inserting
from itembank.pools.signalling import send_on_commit
from itembank.signals import pool_ready
from itembank.storage.connections import MOST_CONNECTIONS, connections_for, on_connections, reconnecting
from itembank.storage.databases import database
from itembank.storage.databases.base import MEMBERSHIPS
from itembank.storage.locks import locked
from itembank.storage.transactions import WritePacer

# Of the time to store a table of the run's own, for the progress bar.
SHARE_BEFORE_KEYS = 0.5
# Within every database's limit on a statement's parameters.
ITEMS_IN_A_STATEMENT = 2000


def freeze_pool(run: Run, plan: Plan) -> Pool:
    """The pool as it is while being built: its items and blueprint, and no forms. Call it inside a transaction."""
    if Pool.objects.filter(name=run.pool_name).exists():
        raise UserError(f'There is already a pool "{run.pool_name}". Choose another name.')
    is_stated = bool(plan.reference or plan.spec.has_own_scales)
    pool = Pool.objects.create(
        name=run.pool_name,
        bank_id=run.bank_id,
        scale=plan.snapshot.scale,
        length=plan.spec.full_length,
        field_test_count=plan.spec.field_test_count or 0,
        blueprint=plan.spec.as_dict(),
        scoring=plan.terms.policy.as_dict() if plan.terms.policy and is_stated else {"decide": RAW},
        reference=plan.reference or {},
        versions=plan.spec.versions or 1,
        shuffles_options=plan.spec.shuffle_options,
        order_seed=run.seed,
        sections=[section.as_dict() for section in plan.spec.sections],
    )
    if plan.spec.sections or plan.spec.versions:
        _note_places(plan)
    for item in plan.snapshot.in_full.items:
        item.pk, item.pool = None, pool
    PoolItem.objects.bulk_create(plan.snapshot.in_full.items, ITEMS_IN_A_STATEMENT)
    (stage,) = plan.terms.stages
    Origin.objects.create(pool=pool, earlier_pools=stage["earlier_pools"], exclusions=stage["exclusions"])
    return pool


def _note_places(plan: Plan) -> None:
    """What delivering and scoring need to know of each item, so that they read no condition."""
    presentation, items = Presentation(plan.spec, plan.snapshot.in_full), plan.snapshot.in_full.items
    columns = presentation.section.tolist(), presentation.inseparable().tolist(), presentation.ties(len(plan.snapshot))
    for item, *values in zip(items, presentation.positions.is_fixed.tolist(), *columns, strict=False):
        vars(item).update(zip(("is_fixed", "section", "block", "tie"), values, strict=True))


def store_checkpoint(
    claim: RunClaim, plan: Plan, forms: Forms, threads: int, sharer: Sharer | None, on_progress: Callable[[float], None]
) -> None:
    """The checkpoint holds the new ones of `forms`. Batches that an earlier attempt stored are skipped.

    `on_progress` may raise to stop it.
    """
    run, held = claim.row, len(plan.stored)
    keys = reconnecting(lambda: list(run.checkpoint.order_by("offset").values_list("pk", flat=True)))
    pool_id = cast(int, run.pool_id)
    clear = partial(delete_orphaned_forms, pool_id, claim.write)
    table = reconnecting(lambda: table_for(pool_id, held + 1, len(keys), claim.write, clear))
    item_ids = [item.item_id for item in plan.snapshot.in_full.items]
    shape = {"held": held, "lengths_differ": plan.spec.min_length is not None, "table": table}
    common = json.dumps({"pool": pool_id, "item_ids": item_ids, **shape}).encode()
    part = 1 if table == MEMBERSHIPS else SHARE_BEFORE_KEYS
    _store_batches(common, [str(key).encode() for key in keys], threads, sharer, lambda done: on_progress(part * done))
    if table != MEMBERSHIPS:
        rows = int(np.count_nonzero(forms[held:] >= 0))
        reconnecting(lambda: attach_table(table, rows, lambda done: on_progress(part + (1 - part) * done)))
    if len(keys) > 1:
        reconnecting(database().update_statistics)


def _store_batches(
    common: bytes, batches: list[bytes], threads: int, sharer: Sharer | None, on_progress: Callable[[float], None]
) -> None:
    threads = min(threads, MOST_CONNECTIONS, len(batches))
    if sharer is not None and len(batches) > threads:
        sharer(common, batches, SharedStep.Kind.STORING, on_progress, threads)
    elif connections := connections_for(len(batches), threads):
        on_connections([partial(store_part, common, batch) for batch in batches], connections, on_progress)
    else:
        pacer = WritePacer()
        for done, batch in enumerate(batches, 1):
            store_part(common, batch)
            on_progress(done / len(batches))
            pacer.pause_if_due()


def storer_for(common: bytes) -> Callable[[bytes], bytes]:
    return partial(store_part, common)


def store_part(common: bytes, batch: bytes) -> bytes:
    """Stores one batch, on any machine, any number of times."""
    reconnecting(lambda: _store_batch(int(batch), **json.loads(common)))
    return b""


@inserting()
def _store_batch(
    key: int, pool: int, held: int, item_ids: list[int], lengths_differ: bool = False, table: str = MEMBERSHIPS
) -> None:
    # The lock keeps two processes off one batch, and a run that ends deletes its batches first.
    if not (batch := Checkpoint.objects.select_for_update().filter(pk=key).first()):
        return
    first, last = held + batch.offset + 1, held + batch.offset + batch.count
    forms = Form.objects.filter(pool=pool, number__range=(first, last))
    present = forms.count()
    # Clearing up may have been cut short after a table of memberships was dropped.
    if present == batch.count and (table != MEMBERSHIPS or Membership.objects.filter(form=forms.first()).exists()):
        return
    if present:
        delete_forms(pool, first, last)
    items = np.array([*item_ids, NO_ITEM], dtype=np.int64)[unpack(batch.forms)]
    insert_forms(pool, first, items, lengths_differ=lengths_differ, table=table)


def complete_pool(
    pool: Pool,
    plan: Plan,
    added: int,
    asked: int,
    uses: NDArray[np.int64],
    stored_code: StoredCode | None,
    **fields: Any,
) -> int:
    """Makes the stored rows part of the pool. Call it in the transaction that ends the run.

    Returns how many forms were withdrawn at once, for items retired during the run.
    """
    held = len(plan.stored)
    status = locked(Pool.objects.filter(pk=pool.pk)).values_list("status", flat=True).get()
    Pool.objects.filter(pk=pool.pk).update(
        status=Pool.Status.READY if status == Pool.Status.BUILDING else status,
        form_count=held + added,
        left_count=F("left_count") + added,
        wanted_count=Greatest("wanted_count", held + asked - F("withdrawn_count"), output_field=IntegerField()),
        **fields,
    )
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {PoolItem._meta.db_table} SET form_count = %s WHERE pool_id = %s AND item_id = %s",
            [
                (n, pool.pk, item.item_id)
                for item, n in zip(plan.snapshot.in_full.items, uses.tolist(), strict=True)
                if n
            ],
        )
    origin: dict[str, Any] = {"code": stored_code, "extensions": plan.terms.stages[1:]}
    if plan.stated is not None:
        origin["stated"] = plan.stated.as_dict()
        Pool.objects.filter(pk=pool.pk).update(blueprint=plan.spec.as_dict())
    Origin.objects.update_or_create(pool=pool, defaults=origin)
    pool.refresh_from_db()
    withdrawn = apply_item_changes(pool=pool, earlier_forms=held)
    send_on_commit(pool_ready, pool)
    return withdrawn
