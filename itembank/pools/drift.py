"""How the bank now differs from the values that a pool froze.

It is read from the rows when it is needed, so it holds however the bank was changed.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q

from itembank.kinds import key_letters
from itembank.models import Bank, Item, Pool, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.content import shown_items
from itembank.storage.sql import batches


@dataclass(frozen=True)
class Drift:
    # The bank's D, if it is no longer the pool's.
    scale: float | None
    # By each item's primary key, the present values of those fields of its `PoolItem` that differ.
    values: dict[int, dict[str, Any]]

    def __bool__(self) -> bool:
        return self.scale is not None or bool(self.values)

    def items_with(self, *fields: str) -> set[int]:
        return {pk for pk, changed in self.values.items() if not changed.keys().isdisjoint(fields)}


def drift_of(pool: Pool, *, every_item: bool = False) -> Drift:
    """Of the items in its forms that are not withdrawn, unless `every_item` that it could draw on is asked for.

    An item that has lost its parameters counts with its frozen ones, and a pretest item's parameters never count.
    """
    rows = pool.items.all() if every_item else pool.items.filter(form_count__gt=0, withdrawn=False)
    values: dict[int, dict[str, Any]] = defaultdict(dict)
    present, count = [f"item__{name}" for name in PARAMETER_FIELDS], len(PARAMETER_FIELDS)
    recalibrated = rows.filter(_any_differs(*PARAMETER_FIELDS), field_test=False).exclude(item__model="")
    for pk, *both in recalibrated.values_list("item", *PARAMETER_FIELDS, *present):
        if both[:count] != both[count:]:
            values[pk].update(zip(PARAMETER_FIELDS, both[count:], strict=True))
    if _reads_attributes(pool.blueprint):
        stimuli = dict(Stimulus.objects.filter(bank=pool.bank_id).values_list("code", "attributes"))
        columns = ("item", "attributes", "item__attributes", "stimulus_code", "stimulus_attributes")
        suspects = rows.filter(_any_differs("attributes") | ~Q(stimulus_code=""))
        for pk, frozen, attributes, stimulus, of_stimulus in suspects.values_list(*columns):
            if attributes != frozen:
                values[pk]["attributes"] = attributes
            if stimuli.get(stimulus, of_stimulus) != of_stimulus:
                values[pk]["stimulus_attributes"] = stimuli[stimulus]
    if _reads_keys(pool.blueprint):
        built = {row[0]: row[1:] for row in rows.values_list("item", "kind", "key_letters")}
        for batch in batches(built):
            # What the pool delivers counts here, and not an edit that it has yet to accept.
            for pk, item in shown_items(pool, pool.revision, batch).items():
                if (letters := key_letters(item.kind, item.key), item.kind) != built[pk][::-1]:
                    values[pk].update(kind=item.kind, key_letters=letters)
    links = Item.enemies.through.objects.filter(from_item__bank=pool.bank_id)
    if pairs := list(links.values_list("from_item", "to_item")):
        known = {pk: set(enemies) for pk, enemies in rows.values_list("item", "enemy_ids")}
        new = defaultdict(set)
        for one, other in pairs:
            if one in known and other in known and other not in known[one]:
                new[one].add(other)
        for pk, enemies in new.items():
            values[pk]["enemy_ids"] = sorted(known[pk] | enemies)
    scale = Bank.objects.values_list("scale", flat=True).get(pk=pool.bank_id)
    return Drift(None if pool.scale in (None, scale) else scale, dict(values))


def _any_differs(*names: str) -> Q:
    """Spares reading the many rows that are plainly unchanged. JSON that is only written differently still passes."""
    differs = Q()
    for name in names:
        is_null, is_null_now = Q((f"{name}__isnull", True)), Q((f"item__{name}__isnull", True))
        differs |= (is_null ^ is_null_now) | (~is_null & ~is_null_now & ~Q((name, F(f"item__{name}"))))
    return differs


def _reads_keys(blueprint: dict[str, Any]) -> bool:
    parts = [*blueprint.get("rules", ()), *blueprint.get("information", ()), *blueprint.get("expected_score", ())]
    texts = (str(value) for part in parts for name, value in part.items() if name != "name")
    return any(re.search(r"\b(key|kind)\b", text, re.IGNORECASE) for text in texts)


def _reads_attributes(blueprint: dict[str, Any]) -> bool:
    """Any rule may, since a host project can add kinds of its own."""
    bounds = [*blueprint.get("information", ()), *blueprint.get("expected_score", ())]
    return bool(blueprint.get("rules")) or any(bound.get("where") for bound in bounds)
