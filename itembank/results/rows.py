"""Reads and writes responses and results in bulk. A writer holds the lock on the pool's results."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
import orjson

from itembank.models import Pool, ResponseRecord
from itembank.models import Result as ResultRow
from itembank.models.results import CURRENT
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.scoring import Result
from itembank.responses.sheets import ENTRIES_AT_ONCE, Cells, Numbers, Sheets
from itembank.storage.databases import database
from itembank.storage.sql import key_list, select, write

RECORDS, RESULTS = ResponseRecord._meta.db_table, ResultRow._meta.db_table
RECORD_COLUMNS = ("assignment_id", "form_number", "revision", "item_ids", "cells")
# Those of a `Result`, in order.
FIGURES = ("raw", "theta", "se", "scaled", "passed", "flag", "raw_cut", "is_final", "sections")


class Records(NamedTuple):
    """With an entry for each sheet."""

    assignments: Numbers
    forms: Numbers
    sheets: Sheets

    def only(self, kept: Numbers) -> "Records":
        return Records(self.assignments[kept], self.forms[kept], self.sheets.only(kept))


def read_records(scorer: PoolScorer, assignments: Iterable[int], values: Cells) -> Records:
    """Those of the assignments that have one, by rising key."""
    rows = select(f"SELECT {', '.join(RECORD_COLUMNS)} FROM {RECORDS} WHERE assignment_id IN {key_list(assignments)}")
    return _as_records(scorer, sorted(rows), values)


def all_records(scorer: PoolScorer) -> Iterator[Records]:
    """By rising key, a block at a time."""
    keys = ResponseRecord.objects.filter(pool=scorer.pool).values_list("pk", flat=True)
    assignments, size = sorted(keys), max(1, ENTRIES_AT_ONCE // scorer.pool.length)
    for first in range(0, len(assignments), size):
        yield read_records(scorer, assignments[first : first + size], Cells())


def _as_records(scorer: PoolScorer, rows: list[Any], values: Cells) -> Records:
    assignments, forms, revisions = (np.array([row[column] for row in rows], dtype=np.int64) for column in range(3))
    item_ids = np.fromstring(",".join([row[3][1:-1] for row in rows]), dtype=np.int64, sep=",")
    cells = [orjson.loads(row[4]) for row in rows]
    lengths = np.array(list(map(len, cells)), dtype=np.int64)
    numbers = np.fromiter(map(values.__getitem__, chain.from_iterable(cells)), np.int32, len(item_ids))
    items = np.searchsorted(scorer.item_ids, item_ids).astype(np.int32)
    return Records(assignments, forms, Sheets(values, lengths, revisions, items, numbers))


def cell_texts(sheets: Sheets) -> list[str]:
    """Each sheet's cells, as a record stores them."""
    return _as_json(np.array(sheets.values.known, dtype=object)[sheets.cells].tolist(), sheets)


def _as_json(entries: Any, sheets: Sheets) -> list[str]:
    spans = pairwise(sheets.starts.tolist())
    return [orjson.dumps(entries[first:end], option=orjson.OPT_SERIALIZE_NUMPY).decode() for first, end in spans]


def write_records(scorer: PoolScorer, records: Records, replaced: Iterable[int]) -> None:
    """`replaced` are those of the assignments that have a record already."""
    assignments, forms, sheets = records
    write(f"DELETE FROM {RECORDS} WHERE assignment_id IN {key_list(replaced)}")
    columns = (
        *(numbers.tolist() for numbers in (assignments, forms, sheets.revisions)),
        _as_json(np.array(scorer.item_ids, dtype=np.int64)[sheets.items], sheets),
        cell_texts(sheets),
        [scorer.pool.pk] * len(sheets),
    )
    database().insert_rows(RECORDS, (*RECORD_COLUMNS, "pool_id"), zip(*columns, strict=True))


def read_results(pool: Pool, assignments: Iterable[int], release: int = CURRENT) -> dict[int, Result]:
    sql = f"SELECT assignment_id, {', '.join(FIGURES)} FROM {RESULTS} WHERE {_among(pool, assignments, release)}"
    return {row[0]: as_result(*row[1:]) for row in select(sql)}


def as_result(*figures: Any) -> Result:
    """From the `FIGURES`."""
    raw, theta, se, scaled, passed, flag, raw_cut, is_final, sections = figures
    passed = None if passed is None else bool(passed)
    return Result(raw, theta, se, scaled, passed, tuple(flag.split()), raw_cut, bool(is_final), sections)


def write_results(
    pool: Pool, assignments: Sequence[int], forms: Sequence[int], results: Sequence[Result], replaced: Iterable[int]
) -> None:
    write(f"DELETE FROM {RESULTS} WHERE {_among(pool, replaced, CURRENT)}")
    rows = (
        (pool.pk, CURRENT, assignment, form, *result[:5], " ".join(result.flags), *result[6:])
        for assignment, form, result in zip(assignments, forms, results, strict=True)
    )
    database().insert_rows(RESULTS, ("pool_id", "release_number", "assignment_id", "form_number", *FIGURES), rows)


def _among(pool: Pool, assignments: Iterable[int], release: int) -> str:
    """The range keeps a planner with old statistics from reading all the pool's results."""
    keys = list(assignments) or [0]
    return (
        f"pool_id = {pool.pk:d} AND release_number = {release:d} "
        f"AND assignment_id BETWEEN {min(keys):d} AND {max(keys):d} AND assignment_id IN {key_list(keys)}"
    )
