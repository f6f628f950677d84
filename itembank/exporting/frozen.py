"""A pool's frozen items as plain data: what scoring needs, in the shape that `jsonl` and the API share."""

from collections.abc import Collection
from typing import Any

from itembank.models import Pool, PoolItem
from itembank.models.calibration import PARAMETER_FIELDS

KEYS = ("id", "code", *PARAMETER_FIELDS, "stimulus")
COLUMNS = ("item_id", "code", *PARAMETER_FIELDS, "stimulus_code")


def frozen_items(pool: Pool, item_ids: Collection[int] | None = None) -> dict[int, dict[str, Any]]:
    """By the item's primary key, in rising order."""
    items = PoolItem.objects.filter(pool=pool).order_by("item_id")
    if item_ids is not None:
        items = items.filter(item_id__in=item_ids)
    return {row[0]: dict(zip(KEYS, row, strict=True)) for row in items.values_list(*COLUMNS)}
