"""Reads what a pool shows at one of its revisions. Revision 0, before anything is frozen, reads the bank."""

import json
from collections.abc import Collection
from typing import NamedTuple

from itembank.content.images import images_of
from itembank.models import Form, Image, ImageFile, Item, Pool, Stimulus
from itembank.storage.sql import key_list, select

IN_FORCE = "pool_id = %s AND revision <= %s AND (until IS NULL OR until > %s)"
LIVE_ITEMS = """
    SELECT id, stimulus_id, version, kind, stem, options, item.key, content_reference, NULL, pinned
    FROM itembank_item item WHERE id IN {keys}
"""
FROZEN_ITEMS = f"""
    SELECT item_id, stimulus_key, version, kind, stem, options, item.key, content_reference, corrected_key, pinned
    FROM itembank_frozencontent item WHERE {IN_FORCE} AND item_id IN {{keys}}
"""
LIVE_STIMULI = "SELECT id, code, title, text FROM itembank_stimulus WHERE id IN {keys}"
FROZEN_STIMULI = f"""
    SELECT stimulus_key, code, title, text FROM itembank_frozenstimulus WHERE {IN_FORCE} AND stimulus_key IN {{keys}}
"""
LIVE_IMAGES = "SELECT name, id, content_type, 0, NULL FROM itembank_image WHERE bank_id = %s"
FROZEN_IMAGES = f"SELECT name, image_key, content_type, revision, file_id FROM itembank_frozenimage WHERE {IN_FORCE}"


class StoredContent(NamedTuple):
    """An item's content, with the options, the keys and the pins still in JSON."""

    version: int
    kind: str
    stem: str
    options: str
    key: str
    content_reference: str
    corrected_key: str | None
    pinned: str


class StoredStimulus(NamedTuple):
    pk: int
    code: str
    title: str
    text: str


class StoredImage(NamedTuple):
    name: str
    pk: int
    content_type: str
    # The revision at which it was frozen.
    revision: int
    file_id: int | None

    def read(self) -> Image:
        """Unsaved."""
        row = ImageFile.objects.get(pk=self.file_id) if self.file_id else Image.objects.get(pk=self.pk)
        return Image(name=self.name, content_type=self.content_type, data=row.data)


def stored_content(
    pool: Pool, revision: int, item_ids: Collection[int]
) -> dict[int, tuple[StoredContent, StoredStimulus | None]]:
    """By the item's primary key."""
    items, stimuli = (FROZEN_ITEMS, FROZEN_STIMULI) if revision else (LIVE_ITEMS, LIVE_STIMULI)
    parameters = (pool.pk, revision, revision) if revision else ()
    rows = select(items.format(keys=key_list(item_ids)), *parameters)
    keys = {row[1] for row in rows} - {None}
    found = select(stimuli.format(keys=key_list(keys)), *parameters) if keys else []
    by_key = {row[0]: StoredStimulus(*row) for row in found}
    return {row[0]: (StoredContent(*row[2:]), by_key.get(row[1])) for row in rows}


def shown_items(pool: Pool, revision: int, item_ids: Collection[int]) -> dict[int, Item]:
    """Items that hold nothing but their content, with any corrected key in place. Never save them."""
    items = {}
    for pk, (content, stimulus) in stored_content(pool, revision, item_ids).items():
        values = content._asdict() | {"options": json.loads(content.options), "pinned": json.loads(content.pinned)}
        values["key"] = json.loads(values.pop("corrected_key") or content.key)
        items[pk] = Item(pk=pk, stimulus=Stimulus(**stimulus._asdict()) if stimulus else None, **values)
    return items


def shown_images(pool: Pool, revision: int, names: Collection[str] | None = None) -> dict[str, StoredImage]:
    """By name: all, or those of a form's `names` that exist."""
    if names is not None and not names:
        return {}
    sql, parameters = (FROZEN_IMAGES, (pool.pk, revision, revision)) if revision else (LIVE_IMAGES, (pool.bank_id,))
    if names:
        sql += f" AND name IN ({', '.join(['%s'] * len(names))})"
    return {row[0]: StoredImage(*row) for row in select(sql, *parameters, *(names or ()))}


def shown_item(pool: Pool, revision: int, item_id: int) -> Item:
    """Until the pool is frozen, its revision 1 is the bank's content."""
    return shown_items(pool, min(revision, pool.revision), [item_id])[item_id]


def question_at(pool: Pool, revision: int, item: Item) -> tuple[object, ...]:
    """For the item as that revision shows it. Equal whatever its key and the order of its options."""
    images = shown_images(pool, min(revision, pool.revision), images_of([item], keys=False)).values()
    texts = (item.stem, item.content_reference, item.stimulus.text if item.stimulus else "", *sorted(item.options))
    return (item.kind, *texts, *sorted((image.name, image.revision) for image in images))


def revision_of(pool: Pool, form: Form) -> int:
    """The revision at which the form was last assigned or reserved, even if released since; or else the latest."""
    if form.times_used and (given := form.assignments.order_by("pk").values_list("revision", flat=True).last()):
        return min(given, pool.revision)
    if form.reservation:
        return form.reservation.revision
    released = form.releases.order_by("reservation").values_list("reservation__revision", flat=True)
    return (pool.revision > 1 and released.last()) or pool.revision


def has_left(form: Form) -> bool:
    """Whether it has been assigned or reserved, so that somebody may need its key."""
    return bool(form.times_used or form.reservation_id or form.releases.exists())
