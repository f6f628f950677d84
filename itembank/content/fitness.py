"""Whether an item is fit to be active. The editor, review, imports and linked tables all ask here."""

from collections.abc import Container, Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from itembank.content.checking import description_faults, item_faults, stimulus_faults, stored_images
from itembank.kinds import kind_named
from itembank.models import Item
from itembank.storage.sql import in_order


def unfitness_of(item: Item, images: Container[str]) -> list[tuple[str, str]]:
    """(field, message) for each thing that keeps an item a draft. Statistics alone make an item, known by its id."""
    if not item.stem.strip():
        has_statistics = item.model or (item.attributes and not item.kind)
        known_elsewhere = item.content_reference or (has_statistics and not item.options)
        return [] if known_elsewhere else [("stem", _("Write the question, or say where its content is held."))]
    faults = item_faults(item, images)
    guide = kind_named(item.kind).guide(item.key)
    for field, texts in (("stem", [item.stem]), ("options", item.options), ("guide", guide)):
        faults += [(field, fault) for fault in description_faults(*texts)]
    # A stimulus without text is held elsewhere, which only QTI minds.
    if item.stimulus and item.stimulus.text.strip():
        faults += [
            ("stimulus", fault)
            for fault in stimulus_faults(item.stimulus, images) + description_faults(item.stimulus.text)
        ]
    return faults


def keeps_keys(bank_id: int) -> bool:
    return Item.objects.filter(bank=bank_id).exclude(key=[]).exists()


def keeps_text(bank_id: int) -> bool:
    return Item.objects.filter(bank=bank_id).exclude(stem="").exists()


def unfit_items(items: QuerySet[Item]) -> Iterator[tuple[Item, str]]:
    """Each with its first fault. Content or keys that another system holds are for that system to check."""
    for bank_id in items.order_by().values_list("bank", flat=True).distinct():
        if keeps_text(bank_id) and keeps_keys(bank_id):
            images = stored_images(bank_id)
            for item in in_order(items.filter(bank=bank_id, content_reference="").select_related("stimulus")):
                yield from ((item, message) for _field, message in unfitness_of(item, images)[:1])
