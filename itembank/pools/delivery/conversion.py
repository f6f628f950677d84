"""A pool's frozen parameters as scoring takes them, and the conversion tables of its forms."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NotRequired, TypedDict, cast

import numpy as np
from django.db import connection

from itembank import irt
from itembank.kinds import kind_named
from itembank.models import Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.scoring import LARGEST_SCORE, FormTable, Scorer, reported
from itembank.pools.forms import Integers, numbered_forms, places_among
from itembank.pools.policy import Policy
from itembank.pools.sections import sections_of

# More than one request can ask for, so that the web server opens no further connections.
MANY_FORMS = 20_000
COLUMNS = ("theta", "se", "equated", "scaled")


class TableRow(TypedDict):
    raw: int
    theta: float
    se: float
    equated: float
    # Only where the raw score settles it.
    scaled: NotRequired[float]


class TableData(TypedDict):
    pass_mark: float | None
    # None unless raw scores pass or fail. It is above the top score where no score passes.
    raw_pass_mark: int | None
    rows: list[TableRow]
    # The name of the pool whose mean form the scores are equated to, if it is another.
    equated_to: NotRequired[str]
    # Where sections have scales of their own, each has a table with its name, and the whole form has no rows.
    section: NotRequired[str]
    sections: NotRequired[list["TableData"]]


def _top_score(kind: str) -> int:
    """Only parameters say how many points an item has, unless it is simply right or wrong."""
    return 1 if kind_named(kind).is_right_or_wrong else LARGEST_SCORE


class PoolScorer(Scorer):
    """With the pool's frozen parameters, and by default its own policy. `item_ids` rise."""

    def __init__(self, pool: Pool, policy: Policy | None = None) -> None:
        self.pool = pool
        fields = ("item_id", "code", "form_count", "published_form_count", "kind", "field_test", *PARAMETER_FIELDS)
        rows, sections = list(pool.items.order_by("item_id").values_list(*fields)), sections_of(pool)
        self.codes: list[str] = [row[1] for row in rows]
        # For every item, pretest items included.
        self.parameters = [irt.Parameters(*row[6:]) if row[6] else None for row in rows]
        items = list(filter(None, self.parameters))
        uses = np.array([row[2] if row[3] is None else row[3] for row in rows if not row[5]])
        # The mean form was fixed on publishing, with the forms that there were then.
        forms = uses.sum() / pool.scored_length if pool.min_length is None else pool.published_count or pool.form_count
        super().__init__(
            pool.name,
            [row[0] for row in rows],
            items,
            pool.scale,
            policy or Policy.of(pool),
            tops=[one.max_score if one else _top_score(row[4]) for one, row in zip(self.parameters, rows, strict=True)],
            is_scored=[not row[5] for row in rows],
            shares=uses / (forms or 1),
            length=pool.scored_length,
            sections=sections,
            section_of=list(pool.items.order_by("item_id").values_list("section", flat=True)) if sections else (),
            equated_to=pool.reference.get("forms"),
        )
        # Without parameters, a multiple-response item is marked all or nothing, for one point.
        self.points[[place for place, row in enumerate(rows) if not row[6] and kind_named(row[4]).takes_several]] = 1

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
    scorer = PoolScorer(pool)
    forms = scorer.forms(numbers)
    if "" in scorer.by_scale:
        return _tables(scorer, forms, {})
    by_scale = (_tables(part, forms, {"section": name}) for name, part in scorer.by_scale.items())
    return [
        TableData(pass_mark=None, raw_pass_mark=None, rows=[], sections=[*own]) for own in zip(*by_scale, strict=True)
    ]


def _tables(scorer: PoolScorer, forms: Integers, names: Any) -> list[TableData]:
    if scorer.pool.reference:
        names = names | {"equated_to": scorer.pool.reference["name"]}
    return [
        names
        | {
            "pass_mark": scorer.policy.pass_mark,
            "raw_pass_mark": table.raw_cut,
            "rows": [
                cast(TableRow, {"raw": raw, **dict(zip(COLUMNS, row, strict=False))})
                for raw, row in enumerate(rounded_rows(table))
            ],
        }
        for table in scorer.tables(forms)
    ]


def rounded_rows(table: FormTable) -> list[list[float]]:
    """With the `COLUMNS` that it has."""
    return reported(np.transpose([*table.table, *([] if table.scaled is None else [table.scaled])])).tolist()
