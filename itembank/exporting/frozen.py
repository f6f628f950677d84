"""A pool's frozen items as plain data: what scoring needs, in the shape that `jsonl` and the API share."""

import json
from collections.abc import Collection, Sequence
from typing import Any, TypedDict

from itembank.models import Pool
from itembank.storage.sql import key_list, select


class FrozenItem(TypedDict):
    # The item's primary key; `code` is the id that people know it by.
    id: int
    code: str
    model: str
    a: float | None
    b: float | None
    c: float | None
    u: float | None
    steps: list[float]
    # The id of its stimulus, or empty.
    stimulus: str
    field_test: bool


FROZEN = """
    SELECT item_id, code, model, a, b, c, u, steps, stimulus_code, field_test FROM itembank_poolitem
    WHERE pool_id = %s {chosen} ORDER BY item_id
"""


def frozen_items(pool: Pool, item_ids: Collection[int] | None = None) -> dict[int, FrozenItem]:
    """By the item's primary key, in rising order."""
    chosen = "" if item_ids is None else f"AND item_id IN {key_list(item_ids)}"
    return {row[0]: _frozen_item(row) for row in select(FROZEN.format(chosen=chosen), pool.pk)}


def _frozen_item(row: Sequence[Any]) -> FrozenItem:
    pk, item_code, model, a, b, c, u, steps, stimulus, unscored = row
    steps = [] if steps == "[]" else json.loads(steps)
    return FrozenItem(
        id=pk,
        code=item_code,
        model=model,
        a=a,
        b=b,
        c=c,
        u=u,
        steps=steps,
        stimulus=stimulus,
        field_test=bool(unscored),
    )
