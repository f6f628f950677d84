"""Plain SQL, as for assigning a form and reading its items, and batches of keys.

The ORM takes several times longer to write each of these statements than the database takes to run it, and a site
must assign hundreds of forms a second. JSON columns come back as text.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

# Keeps a statement within SQLite's limit on parameters.
BATCH = 900
Key = TypeVar("Key", int, str)
Row = TypeVar("Row", bound=Model)


def select(sql: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return list(cursor.fetchall())


def write(sql: str, *parameters: Any) -> int:
    """Returns the number of rows written."""
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.rowcount


def key_list(keys: Iterable[int]) -> str:
    """For IN. It matches nothing if there are no keys."""
    return "(" + (",".join([f"{key:d}" for key in keys]) or "0") + ")"


def batches(keys: Iterable[Key]) -> Iterator[list[Key]]:
    """The distinct keys in rising order, as many at a time as one statement can take."""
    rising = sorted(set(keys))
    return (rising[start : start + BATCH] for start in range(0, len(rising), BATCH))


def by_amount(amounts: Mapping[int, int]) -> dict[int, list[int]]:
    """The keys that have each amount, so that one statement can add it to them all."""
    keys = defaultdict(list)
    for key, amount in amounts.items():
        keys[amount].append(key)
    return keys


def in_order(rows: QuerySet[Row], at_a_time: int = 2000) -> Iterator[Row]:
    """By primary key. Not `iterator`, whose cursor on the server is lost behind a pooler such as PgBouncer."""
    rest = rows = rows.order_by("pk")
    while batch := list(rest[:at_a_time]):
        yield from batch
        rest = rows.filter(pk__gt=batch[-1].pk)
