"""Copies content from the bank into a pool. The caller holds the bank's lock, so that the copy is consistent."""

import hashlib
from collections.abc import Collection, Iterable

from django.db import connection

from itembank.content.images import images_of
from itembank.models import FrozenContent, FrozenImage, FrozenStimulus, Image, ImageFile, Pool
from itembank.pools.content import shown_images, shown_items
from itembank.pools.delivery.grouping import refuse_split
from itembank.storage.databases import database
from itembank.storage.locks import lock_bank, lock_pool, locking
from itembank.storage.sql import batches, in_order, key_list, write

COPY_ITEMS = """
    INSERT INTO itembank_frozencontent
        (pool_id, revision, item_id, version, kind, stem, options, {key}, content_reference, stimulus_key, pinned)
    SELECT %s, %s, id, version, kind, stem, options, item.key, content_reference, stimulus_id, pinned
    FROM itembank_item item WHERE id IN {keys}
"""
COPY_STIMULI = """
    INSERT INTO itembank_frozenstimulus (pool_id, revision, stimulus_key, code, title, text)
    SELECT %s, %s, id, code, title, text FROM itembank_stimulus WHERE id IN {keys}
"""


def freeze_content(*, pool: Pool) -> None:
    """Makes revision 1, unless the pool has it. Items in no form are frozen too, since an extension may use them."""
    if Pool.objects.filter(pk=pool.pk, revision=0).exists():
        with locking():
            lock_bank(pool.bank_id)
            if Pool.objects.filter(pk=pool.pk, revision=0).exists():
                add_revision(pool, 1, item_ids=list(pool.items.values_list("item_id", flat=True)))
    pool.revision = Pool.objects.filter(pk=pool.pk).values_list("revision", flat=True).first() or 0


@locking()
def freeze_unless_split(*, pool: Pool) -> None:
    """For forms that have yet to go out."""
    if Pool.objects.filter(pk=pool.pk, revision=0).exists():
        lock_bank(pool.bank_id)
        pool.refresh_from_db(fields=["revision"])
        refuse_split(pool)
    freeze_content(pool=pool)


def add_revision(
    pool: Pool,
    revision: int,
    *,
    item_ids: Collection[int],
    stimulus_keys: Collection[int] = (),
    image_names: Collection[str] = (),
    affected_ids: Collection[int] = (),
) -> None:
    """Takes these from the bank, with any stimulus or image that they need and the pool lacks.

    `affected_ids` are the items that show one of those stimuli or images.
    """
    database().prepare_to_lock_pool(pool.pk)
    contents = FrozenContent.objects.filter(pool=pool, until=None)
    stimuli = FrozenStimulus.objects.filter(pool=pool, until=None)
    for batch in batches(item_ids):
        contents.filter(item__in=batch).update(until=revision)
        write(COPY_ITEMS.format(key=connection.ops.quote_name("key"), keys=key_list(batch)), pool.pk, revision)
    _start_anew(pool, revision, set(affected_ids) - set(item_ids))
    for batch in batches(stimulus_keys):
        stimuli.filter(stimulus_key__in=batch).update(until=revision)
    needed = set(contents.exclude(stimulus_key=None).values_list("stimulus_key", flat=True))
    lacking = {key for key in needed - set(stimuli.values_list("stimulus_key", flat=True)) if key}
    write(COPY_STIMULI.format(keys=key_list(lacking)), pool.pk, revision)

    on_new_stimuli = [pk for pk, key in contents.values_list("item_id", "stimulus_key") if key in lacking]
    shown = {
        name
        for batch in batches([*item_ids, *on_new_stimuli])
        for name in images_of(shown_items(pool, revision, batch).values())
    }
    _copy_images(pool, revision, {*image_names, *(shown - shown_images(pool, revision).keys())})
    lock_pool(pool.pk)
    Pool.objects.filter(pk=pool.pk).update(revision=revision)
    pool.revision = revision


def _start_anew(pool: Pool, revision: int, item_ids: Collection[int]) -> None:
    """With another stimulus or image an item is another question, so its key can be corrected for each by itself."""
    for batch in batches(item_ids):
        current = FrozenContent.objects.filter(pool=pool, until=None, item__in=batch)
        copies = list(current)
        current.update(until=revision)
        for row in copies:
            row.pk, row.revision = None, revision
        FrozenContent.objects.bulk_create(copies, batch_size=50)


def _copy_images(pool: Pool, revision: int, names: Iterable[str]) -> None:
    for batch in batches(names):
        FrozenImage.objects.filter(pool=pool, until=None, name__in=batch).update(until=revision)
        for image in in_order(Image.objects.filter(bank=pool.bank_id, name__in=batch), at_a_time=10):
            file, _is_new = ImageFile.objects.defer("data").get_or_create(
                bank_id=pool.bank_id, digest=hashlib.sha256(image.data).hexdigest(), defaults={"data": image.data}
            )
            FrozenImage.objects.create(
                pool=pool,
                revision=revision,
                image_key=image.pk,
                name=image.name,
                content_type=image.content_type,
                file=file,
            )


def delete_unused_files(*, bank_id: int) -> None:
    with locking():
        lock_bank(bank_id)
        ImageFile.objects.filter(bank=bank_id, uses=None).only("pk").delete()
