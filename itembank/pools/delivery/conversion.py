"""A pool's frozen parameters as scoring takes them, and the conversion tables of its forms."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any, TypedDict

import numpy as np
from django.db import connection
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from itembank import irt
from itembank.errors import UserError
from itembank.models import Item, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.forms import Integers, numbered_forms, places_among
from itembank.scoring.tables import DECIMALS, Converter, Table

# More than one request can ask for, so that the web server opens no further connections.
MANY_FORMS = 20_000
LARGEST_SCORE = 10_000


class TableRow(TypedDict):
    raw: int
    theta: float
    se: float
    equated: float


class TableData(TypedDict):
    pass_mark: float | None
    # None without a cut score. It is above the top score where no score passes.
    raw_pass_mark: int | None
    rows: list[TableRow]


class NotCalibrated(UserError):
    def __init__(self, pool: Pool) -> None:
        message = _(
            'The pool "%s" was built from items without parameters, so it has no conversion tables, abilities or '
            "cut scores. Once they are calibrated, score the responses against the bank."
        )
        super().__init__(message % pool.name)


def _top_score(kind: str) -> int:
    """Only parameters say how many points an item has, unless it is simply right or wrong."""
    return 1 if kind in (Item.Kind.SINGLE, Item.Kind.SHORT) else LARGEST_SCORE


class PoolParameters:
    """An item's number is its place in `item_ids`, which rise."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        fields = ("item_id", "code", "form_count", "published_form_count", "kind", "field_test", *PARAMETER_FIELDS)
        rows = list(pool.items.order_by("item_id").values_list(*fields))
        self.item_ids: list[int] = [row[0] for row in rows]
        self.codes: list[str] = [row[1] for row in rows]
        # The last place is for the end of a short form.
        self.is_scored = np.array([*(not row[5] for row in rows), False])
        # Of the items that have them, which are all that a calibrated pool scores.
        self.items = [irt.Parameters(*row[6:]) for row in rows if row[6]]
        self.is_calibrated = len(self.items) == self.is_scored.sum() and pool.scale is not None
        known = iter(self.items)
        self.tops = [next(known).max_score if row[6] else _top_score(row[4]) for row in rows]
        counts = (row[2:4] for row in rows if not row[5])
        self._uses = np.array([now if published is None else published for now, published in counts])

    @cached_property
    def _converter(self) -> Converter:
        pool, length = self.pool, self.pool.scored_length
        if not self.is_calibrated:
            raise NotCalibrated(pool)
        # The mean form was fixed on publishing, with the forms that there were then.
        forms = self._uses.sum() / length if pool.min_length is None else pool.published_count or pool.form_count
        return Converter(self.items, self._uses / forms, length, pool.scale or 0)

    def among_scored(self, items: NDArray[Any]) -> NDArray[Any]:
        """Each item's number among the scored ones, or -1."""
        return np.where(self.is_scored, np.cumsum(self.is_scored) - 1, -1).astype(items.dtype)[items]

    def tables(self, forms: Integers) -> Iterable[Table]:
        if self.pool.field_test_count:
            scored = self.among_scored(forms)
            forms = np.take_along_axis(scored, np.argsort(scored < 0, kind="stable"), 1)[:, : self.pool.scored_length]
        return self._converter.tables(forms)

    def forms(self, numbers: Iterable[int]) -> Integers:
        """A row of item numbers for each form asked for, as presented. A short form is padded with -1."""
        distinct, rows = np.unique(np.fromiter(numbers, np.int64), return_inverse=True)
        if len(distinct) < MANY_FORMS or connection.in_atomic_block:
            return self._read(distinct)[rows]
        # The database does most of the work, so a second connection nearly halves the time.
        first, second = np.array_split(distinct, 2)
        with ThreadPoolExecutor(1) as executor:
            other = executor.submit(self._read_and_close, second)
            return np.vstack([self._read(first), other.result()])[rows]

    def _read(self, numbers: Integers) -> Integers:
        item_ids = np.array(self.item_ids)
        blocks = [places_among(item_ids, block) for block in numbered_forms(self.pool, numbers.tolist())]
        return np.vstack([np.empty((0, self.pool.length), np.int64), *blocks])

    def _read_and_close(self, numbers: Integers) -> Integers:
        try:
            return self._read(numbers)
        finally:
            connection.close()


def table_of(pool: Pool, number: int) -> TableData:
    return tables_of(pool, [number])[0]


def tables_of(pool: Pool, numbers: list[int]) -> list[TableData]:
    parameters, mark = PoolParameters(pool), pool.pass_mark
    return [
        {
            "pass_mark": mark,
            "raw_pass_mark": None if mark is None else table.raw_mark(mark),
            "rows": [
                TableRow(raw=raw, theta=t, se=se, equated=e) for raw, (t, se, e) in enumerate(rounded_rows(table))
            ],
        }
        for table in parameters.tables(parameters.forms(numbers))
    ]


def rounded_rows(table: Table) -> list[list[float]]:
    # Adding 0.0 turns -0.0 into 0.0.
    return (np.transpose(table).round(DECIMALS) + 0.0).tolist()
