"""A pool's frozen items as plain data: what scoring needs, in the shape that `jsonl` and the API share."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from itembank.models import Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.storage.sql import key_list, select

KEYS = ("id", "code", *PARAMETER_FIELDS, "stimulus")
COLUMNS = ", ".join(f"frozen.{name}" for name in ("item_id", "code", *PARAMETER_FIELDS, "stimulus_code"))
FROZEN = f"SELECT {COLUMNS} FROM itembank_poolitem frozen WHERE pool_id = %s {{chosen}} ORDER BY item_id"


def frozen_items(pool: Pool, item_ids: Collection[int] | None = None) -> dict[int, dict[str, Any]]:
    """By the item's primary key, in rising order."""
    chosen = "" if item_ids is None else f"AND item_id IN {key_list(item_ids)}"
    return {row[0]: frozen_item(row) for row in select(FROZEN.format(chosen=chosen), pool.pk)}


def frozen_item(row: Sequence[Any]) -> dict[str, Any]:
    """From a row that begins with `COLUMNS`."""
    item = dict(zip(KEYS, row, strict=False))
    item["steps"] = [] if item["steps"] == "[]" else json.loads(item["steps"])
    return item
