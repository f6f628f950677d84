"""A pool's frozen parameters as scoring takes them, and the conversion tables of its forms."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypedDict

import numpy as np

from itembank import irt
from itembank.models import Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.scoring.tables import DECIMALS, Converter, Table
from itembank.storage.forms import Integers, numbered_forms, places_among


class TableRow(TypedDict):
    raw: int
    theta: float
    se: float
    equated: float


class TableData(TypedDict):
    pass_mark: float | None
    # None without a pass mark. It is above the top score where no score passes.
    raw_pass_mark: int | None
    rows: list[TableRow]


class PoolParameters:
    """An item's number is its place in `item_ids`, which rise."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        fields = ("item_id", "code", "form_count", "published_form_count", *PARAMETER_FIELDS)
        rows = list(pool.items.order_by("item_id").values_list(*fields))
        self.item_ids: list[int] = [row[0] for row in rows]
        self.codes: list[str] = [row[1] for row in rows]
        self.items = [irt.Parameters(*row[4:]) for row in rows]
        self._uses = np.array([now if published is None else published for _, _, now, published, *_ in rows])

    @cached_property
    def converter(self) -> Converter:
        shares = self._uses * self.pool.length / self._uses.sum()
        return Converter(self.items, shares, self.pool.length, self.pool.scale)

    def forms(self, numbers: Iterable[int]) -> Integers:
        """A row of item numbers for each form asked for, as presented."""
        distinct, rows = np.unique(np.fromiter(numbers, np.int64), return_inverse=True)
        blocks = [places_among(self.item_ids, block) for block in numbered_forms(self.pool, distinct.tolist())]
        return np.vstack([np.empty((0, self.pool.length), np.int64), *blocks])[rows]


def table_of(pool: Pool, number: int) -> TableData:
    parameters = PoolParameters(pool)
    (table,) = parameters.converter.tables(parameters.forms([number]))
    return {
        "pass_mark": pool.pass_mark,
        "raw_pass_mark": None if pool.pass_mark is None else table.raw_mark(pool.pass_mark),
        "rows": [TableRow(raw=raw, theta=t, se=se, equated=e) for raw, (t, se, e) in enumerate(rounded_rows(table))],
    }


def rounded_rows(table: Table) -> list[list[float]]:
    # Adding 0.0 turns -0.0 into 0.0.
    return (np.transpose(table).round(DECIMALS) + 0.0).tolist()
