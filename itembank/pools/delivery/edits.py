"""How the bank's content differs from what a pool shows, and accepting those edits into the pool."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.content.checking import item_faults, stimulus_faults
from itembank.content.images import images_of
from itembank.errors import UserError
from itembank.kinds import letter
from itembank.models import FrozenContent, FrozenImage, FrozenStimulus, Image, Item, Pool, PoolItem, Stimulus
from itembank.pools.content import StoredImage, shown_images, shown_items
from itembank.pools.delivery.freezing import add_revision
from itembank.pools.delivery.grouping import shown_stimuli, split_form
from itembank.storage.locks import lock_bank, locking
from itembank.storage.sql import batches

ITEM, STIMULUS, IMAGE = "item", "stimulus", "image"
COMPARED = ("kind", "stem", "options", "key", "pinned", "content_reference")


class Difference(NamedTuple):
    label: str
    before: str
    after: str


@dataclass
class Edit:
    """Of one item, stimulus or image."""

    kind: str
    pk: int
    name: str
    differences: list[Difference]
    # The pool's items that show it.
    item_ids: list[int]
    # The faults that it would introduce. An edit with any cannot be accepted.
    faults: list[str] = field(default_factory=list)
    # An item, or an image, before and after. The pool may lack the image.
    items: tuple[Item, Item] | None = None
    images: tuple[StoredImage | None, StoredImage] | None = None

    @property
    def stamp(self) -> str:
        """Equal only for the same edit, so that nothing is accepted unseen."""
        parts = side_by_side(*self.items) if self.items else self.differences
        texts = [(before, after) for _label, before, after in parts]
        return f"{self.kind}-{self.pk}-{hashlib.sha256(repr(texts).encode()).hexdigest()[:20]}"

    def __str__(self) -> str:
        changes = "".join(f"\n{label}: {before!r} → {after!r}" for label, before, after in self.differences)
        return f"{self.kind.capitalize()} {self.name}.{changes}"


def edited_items() -> QuerySet[FrozenContent]:
    same = Q(**{name: F(f"item__{name}") for name in COMPARED}, own_stimulus=Coalesce("item__stimulus", 0))
    return FrozenContent.objects.filter(until=None).alias(own_stimulus=Coalesce("stimulus_key", 0)).exclude(same)


def edited_stimuli() -> QuerySet[FrozenStimulus]:
    own = Stimulus.objects.filter(pk=OuterRef("stimulus_key"))
    same = Q(title=OuterRef("title"), text=OuterRef("text"))
    shown = FrozenContent.objects.filter(pool=OuterRef("pool"), until=None, stimulus_key=OuterRef("stimulus_key"))
    return FrozenStimulus.objects.filter(Exists(own.exclude(same)), Exists(shown), until=None)


def edit_counts(pools: QuerySet[Pool]) -> Counter[int]:
    """By the pool's primary key: edits to stimuli, and to items that are in its forms. Quick enough for any page."""
    return _by_pool(_edited_in_forms(), pools) + _by_pool(edited_stimuli(), pools)


def key_edit_counts(pools: QuerySet[Pool]) -> Counter[int]:
    return _by_pool(_edited_in_forms().exclude(key=F("item__key")), pools)


def _edited_in_forms() -> QuerySet[FrozenContent]:
    in_forms = PoolItem.objects.filter(pool=OuterRef("pool"), item=OuterRef("item"), form_count__gt=0)
    return edited_items().filter(Exists(in_forms))


def _by_pool(rows: QuerySet[Any], pools: QuerySet[Pool]) -> Counter[int]:
    return Counter(dict(rows.filter(pool__in=pools.values("pk")).values_list("pool").annotate(Count("pk"))))


def pending_edits(pool: Pool) -> list[Edit]:
    if not pool.revision:
        return []
    frozen_images, images = shown_images(pool, pool.revision), shown_images(pool, 0)
    names = (frozen_images.keys(), frozen_images.keys() | images.keys())
    return [*_of_items(pool, *names), *_of_stimuli(pool, *names), *_of_images(pool, frozen_images, images)]


def _of_items(pool: Pool, images_before: Collection[str], images_after: Collection[str]) -> Iterator[Edit]:
    for batch in batches(edited_items().filter(pool=pool).values_list("item_id", flat=True)):
        shown, current = shown_items(pool, pool.revision, batch), shown_items(pool, 0, batch)
        for pk, code in pool.items.filter(item__in=batch).order_by("item_id").values_list("item_id", "code"):
            old, new = shown[pk], current[pk]
            if differences := _differing(side_by_side(old, new)):
                known = _faults(old, images_before) if old.stem.strip() else []
                faults = [fault for fault in _faults(new, images_after) if fault not in known]
                if old.stem.strip() and not (new.stem.strip() or new.content_reference):
                    faults.append(_("It has no text."))
                yield Edit(ITEM, pk, code, differences, [pk], faults, items=(old, new))


def _faults(item: Item, images: Collection[str]) -> list[str]:
    return [message for _field, message in item_faults(item, images)] if item.stem.strip() else []


def _described(item: Item, with_stimulus: bool) -> dict[str, str]:
    stimulus = item.stimulus if with_stimulus else None
    return {
        _("Stimulus"): f"{stimulus.code}\n{stimulus.title}\n{stimulus.text}" if stimulus else "",
        _("Question"): item.stem,
        _("Kind of answer"): str(item.get_kind_display()),
        **{_("Option %s") % letter(place): text or _("(empty)") for place, text in enumerate(item.options)},
        _("Key"): "\n".join(item.key),
        _("Pinned options"): ", ".join(item.pinned),
        _("Content held elsewhere"): item.content_reference,
    }


def side_by_side(old: Item, new: Item) -> list[Difference]:
    """Every part of two versions of an item, whether or not it differs."""
    before, after = (_described(item, old.stimulus_id != new.stimulus_id) for item in (old, new))
    return [Difference(label, before.get(label, ""), after.get(label, "")) for label in after | before]


def _differing(parts: list[Difference]) -> list[Difference]:
    return [part for part in parts if part.before != part.after]


def _of_stimuli(pool: Pool, images_before: Collection[str], images_after: Collection[str]) -> Iterator[Edit]:
    contents = FrozenContent.objects.filter(pool=pool, until=None)
    for frozen in edited_stimuli().filter(pool=pool).order_by("stimulus_key"):
        old, new = Stimulus(title=frozen.title, text=frozen.text), Stimulus.objects.get(pk=frozen.stimulus_key)
        differences = _differing(
            [Difference(_("Title"), old.title, new.title), Difference(_("Text"), old.text, new.text)]
        )
        item_ids = list(contents.filter(stimulus_key=new.pk).values_list("item_id", flat=True))
        faults = [
            fault for fault in stimulus_faults(new, images_after) if fault not in stimulus_faults(old, images_before)
        ]
        yield Edit(STIMULUS, new.pk, frozen.code, differences, item_ids, faults)


def _of_images(pool: Pool, frozen: dict[str, StoredImage], current: dict[str, StoredImage]) -> Iterator[Edit]:
    """Those replaced in the bank, and those that a text named before they were there."""
    other = Image.objects.filter(bank=pool.bank_id, name=OuterRef("name")).exclude(data=OuterRef("file__data"))
    replaced = FrozenImage.objects.filter(Exists(other), pool=pool, until=None).values_list("name", flat=True)
    if not (names := {*replaced, *(current.keys() - frozen.keys())} & current.keys()):
        return
    shown_by = defaultdict(list)
    for batch in batches(pool.items.values_list("item_id", flat=True)):
        for pk, item in shown_items(pool, pool.revision, batch).items():
            for name in images_of([item]) & names:
                shown_by[name].append(pk)
    for name, item_ids in sorted(shown_by.items()):
        images = frozen.get(name), current[name]
        digests = (hashlib.sha256(image.read().data).hexdigest() if image else "" for image in images)
        yield Edit(IMAGE, current[name].pk, name, [Difference("SHA-256", *digests)], item_ids, images=images)


def form_split_by(pool: Pool, edits: Collection[Edit]) -> int | None:
    """The number of a form in which these edits, taken together, would separate the items of a stimulus."""
    pairs = (edit.items for edit in edits if edit.items)
    moved = {new.pk: new.stimulus_id for old, new in pairs if old.stimulus_id != new.stimulus_id}
    return split_form(pool, {**shown_stimuli(pool), **moved}, moved) if moved else None


def accept_edits(*, pool: Pool, stamps: Collection[str], actor: Actor | None = None) -> list[Edit]:
    """Makes a new revision for later candidates. `stamps` are those of edits from `pending_edits`."""
    with locking():
        lock_bank(pool.bank_id)
        pool.refresh_from_db(fields=["revision"])
        edits = [edit for edit in pending_edits(pool) if edit.stamp in stamps]
        if len(edits) < len(set(stamps)):
            raise UserError(_("The bank or the pool has changed, so nothing was accepted. Review the edits again."))
        if faulty := next((edit for edit in edits if edit.faults), None):
            message = _("Nothing was accepted. Fix %(name)s in the bank first: %(fault)s")
            raise UserError(message % {"name": faulty.name, "fault": faulty.faults[0]})
        if number := form_split_by(pool, edits):
            message = _(
                "Nothing was accepted: form %d would separate the items of a stimulus. Block the moved item instead."
            )
            raise UserError(message % number)
        if edits:
            revision = pool.revision + 1
            audit.record(actor, Action.ACCEPT, pool, *(f"Revision {revision}. {edit}" for edit in edits))
            add_revision(
                pool,
                revision,
                item_ids=[edit.pk for edit in edits if edit.kind == ITEM],
                stimulus_keys=[edit.pk for edit in edits if edit.kind == STIMULUS],
                image_names=[edit.name for edit in edits if edit.kind == IMAGE],
                affected_ids={pk for edit in edits for pk in edit.item_ids},
            )
    return edits


def edits_waiting(item_ids: Collection[int]) -> str:
    """What to tell whoever has changed the items' content. Empty if no pool has frozen them."""
    used = PoolItem.objects.filter(Q(pool__status__in=Pool.DELIVERED) | Q(pool__revision__gt=0), form_count__gt=0)
    names = {
        name for batch in batches(item_ids) for name in used.filter(item__in=batch).values_list("pool__name", flat=True)
    }
    message = _("These pools continue to show the earlier content until a coordinator accepts the change: %s.")
    return message % ", ".join(sorted(names)) if names else ""
