"""SQLite: one file, with one writer at a time."""

import json
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from django.db import IntegrityError, connection
from django.db.models import BooleanField, F, Func, Q, Value
from numpy.typing import NDArray

from itembank.models import Pool
from itembank.storage.databases.base import FORMS, Database, Space
from itembank.storage.sql import key_list, select

LONGEST_KEY_TABLE = 200_000


class SQLite(Database):
    has_one_writer = True
    form_bytes, membership_bytes = 80, 20

    def bulk_mode(self) -> AbstractContextManager[object]:
        """No foreign key is checked row by row. `insert_forms` checks each item once, and deleting needs no check."""
        return nullcontext() if connection.in_atomic_block else connection.constraint_checks_disabled()

    def insert_forms(self, pool_id: int, first: int, items: NDArray[np.int64], table: str) -> None:
        count, length = items.shape
        keys = _distinct(items)
        # The transaction holds SQLite's one write lock, so these cannot be deleted before it ends.
        found = select(f"SELECT COUNT(*) FROM itembank_item WHERE id IN {key_list(keys)}")[0][0]
        if found < len(keys) or not Pool.objects.filter(pk=pool_id).exists():
            raise IntegrityError("The pool, or an item of its forms, no longer exists.")
        with connection.cursor() as cursor:
            cursor.execute(
                f"INSERT INTO {FORMS} (pool_id, number, times_used, withdrawn) "
                "SELECT %s, value, 0, 0 FROM json_each(%s)",
                [pool_id, json.dumps(list(range(first, first + count)))],
            )
            # SQLite has one writer at a time, so one statement's keys are consecutive.
            first_id = cursor.lastrowid - count + 1
            cursor.execute(
                f"INSERT INTO {table} (form_id, position, item_id) "
                "SELECT %s + key / %s, key %% %s + 1, value FROM json_each(%s)",
                [first_id, length, length, _as_json(items.ravel())],
            )

    def is_among_sql(self, column: str, keys: Sequence[int]) -> str:
        """A byte for each possible key is quicker than the search tree that SQLite makes of a list."""
        if (span := keys[-1] - keys[0] + 1) > LONGEST_KEY_TABLE:
            return super().is_among_sql(column, keys)
        table = np.bincount(np.array(keys) - keys[0], minlength=span).astype(np.uint8).tobytes().hex()
        # A place before the first would count from the end.
        return f"SUBSTR(X'{table}', {column} - {keys[0] - 1:d}, 1) = X'01' AND {column} >= {keys[0]:d}"

    def space(self, *, with_used: bool) -> Space:
        ((page, pages, free),) = select("SELECT * FROM pragma_page_size, pragma_page_count, pragma_freelist_count")
        return Space(page * (pages - free), page * free, Path(connection.settings_dict["NAME"]).resolve().parent)

    def has_attribute(self, name: str, value: str) -> Q:
        return Q(_HasAttribute(F("attributes"), Value(name), *([Value(value)] if value else [])))


class _HasAttribute(Func):
    """SQLite has no containment test, and its JSON paths cannot spell every name."""

    output_field = BooleanField()

    def as_sql(self, compiler: Any, connection: Any, *arguments: Any, **context: Any) -> Any:
        (column, _), (_, name), *value = map(compiler.compile, self.get_source_expressions())
        sql = f"SELECT 1 FROM json_each({column}) AS attribute WHERE attribute.key = %s"
        if not value:
            return f"EXISTS({sql})", tuple(name)
        sql += " AND EXISTS(SELECT 1 FROM json_each(attribute.value) AS held WHERE held.value = %s)"
        return f"EXISTS({sql})", (*name, *value[0][1])


def _distinct(keys: NDArray[np.int64]) -> list[int]:
    """Counting is quicker than sorting, where the keys lie close together."""
    if np.ptp(keys) > keys.size:
        return np.unique(keys).tolist()
    return (np.flatnonzero(np.bincount(keys.ravel() - keys.min())) + keys.min()).tolist()


def _as_json(keys: NDArray[np.int64]) -> str:
    """Digit by digit for all keys at once, which is several times quicker than `json.dumps`. None is below 1."""
    text = np.full((len(keys), len(str(keys.max())) + 1), ord(","), dtype=np.uint8)
    rest = keys.astype(np.min_scalar_type(keys.max()))
    for column in reversed(range(text.shape[1] - 1)):
        text[:, column] = np.where(rest > 0, rest % 10 + ord("0"), ord(" "))
        rest //= 10
    return f"[{text.tobytes()[:-1].decode()}]"
