"""Applies a key that a pool has accepted to the candidates who had their forms before that."""

import hashlib
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from django.db.models import F, Q, QuerySet

from itembank import audit
from itembank.audit import Action, Actor
from itembank.content import image_names
from itembank.content.checking import CHOICE_KINDS, letter
from itembank.models import Assignment, FrozenContent, Item, Pool
from itembank.pools.withdrawn import holds
from itembank.storage.locks import lock_bank, locking


@dataclass(frozen=True)
class Correction:
    """For those who were shown `row`."""

    row: FrozenContent
    code: str
    key: list[str]

    @property
    def stamp(self) -> str:
        return f"key-{self.row.pk}-{hashlib.sha256(repr(self.key).encode()).hexdigest()[:20]}"

    @property
    def key_in_force(self) -> list[str]:
        return self.row.key if self.row.corrected_key is None else self.row.corrected_key

    def assignments(self) -> QuerySet[Assignment]:
        shown = Q(pool=self.row.pool_id, revision__gte=self.row.revision, revision__lt=self.row.until)
        return Assignment.objects.filter(shown, holds([self.row.item_id], "form_id"))


def key_as_shown(old: Item | FrozenContent, new: Item | FrozenContent) -> list[str] | None:
    """The new key in the letters of the old options. None if those who saw them could not have given it."""
    # The earlier revision would lack an image that a scoring guide has gained.
    if old.kind != new.kind or image_names(*new.key) - image_names(*old.key):
        return None
    if (new.kind and new.kind not in CHOICE_KINDS) or old.options == new.options:
        return list(new.key)
    places = {letter(place): place for place in range(len(new.options))}
    found = []
    for right in new.key:
        if right not in places or old.options.count(text := new.options[places[right]]) != 1:
            return None
        found.append(old.options.index(text))
    return [letter(place) for place in sorted(found)]


def open_corrections(pool: Pool) -> list[Correction]:
    """Earlier versions of items whose key differs from the pool's current key."""
    earlier = defaultdict(list)
    for row in FrozenContent.objects.filter(pool=pool, until__isnull=False).order_by("item_id", "revision"):
        earlier[row.item_id].append(row)
    current = FrozenContent.objects.filter(pool=pool, until=None, revision__gt=1, item__pool_items__pool=pool)
    found = [
        Correction(old, new.code, key)
        for new in current.annotate(code=F("item__pool_items__code")).order_by("item_id")
        for old in earlier[new.item_id]
        if (key := key_as_shown(old, new))
    ]
    return [correction for correction in found if sorted(correction.key) != sorted(correction.key_in_force)]


def correct_keys(*, pool: Pool, item_ids: Collection[int], actor: Actor | None = None) -> int:
    """Their forms give the corrected key from now on, beside the text that they saw. Returns how many sittings."""
    sittings: set[int] = set()
    with locking():
        lock_bank(pool.bank_id)
        for correction in open_corrections(pool):
            if (row := correction.row).item_id in item_ids:
                own = set(correction.assignments().values_list("pk", flat=True))
                sittings |= own
                detail = (
                    f"Item {correction.code}, version {row.version}: {correction.key_in_force} → {correction.key}. "
                    f"Attempts affected: {len(own):,}."
                )
                audit.record(actor, Action.CORRECT_KEY, pool, detail)
                row.corrected_key = None if correction.key == row.key else correction.key
                row.save(update_fields=["corrected_key"])
    return len(sittings)
