"""Finding and counting items by their attributes, on any database."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import connections
from django.db.models import BooleanField, F, Func, Q, QuerySet, TextField, Value
from django.db.models.functions import Cast

from itembank.conditions.table import sort_key

Attributes = Mapping[str, Sequence[str]]

# Items read for a page's filters and curve: enough to show any value that one item in 500 has, nearly always.
SAMPLE = 3000
# A key times the first, modulo the second (a prime), spreads evenly: their ratio is the golden section.
SCRAMBLE_FACTOR, SCRAMBLE_MODULUS = 6_181, 10_007


class _HoldsOnSqlite(Func):
    """SQLite has no containment test, and its JSON paths cannot spell every name."""

    output_field = BooleanField()

    def as_sql(self, compiler: Any, connection: Any, *arguments: Any, **context: Any) -> Any:
        (column, _), (_, name), *value = map(compiler.compile, self.get_source_expressions())
        sql = f"SELECT 1 FROM json_each({column}) AS attribute WHERE attribute.key = %s"
        if not value:
            return f"EXISTS({sql})", tuple(name)
        sql += " AND EXISTS(SELECT 1 FROM json_each(attribute.value) AS held WHERE held.value = %s)"
        return f"EXISTS({sql})", (*name, *value[0][1])


def holding(rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
    """The rows with this value among the attribute's values. A blank value finds those that lack the attribute."""
    if connections[rows.db].vendor == "sqlite":
        test = Q(_HoldsOnSqlite(F("attributes"), Value(name), *([Value(value)] if value else [])))
    else:
        test = Q(attributes__contains={name: [value] if value else []})
    return rows.filter(test if value else ~test)


def count_values(records: Iterable[Attributes]) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for record in records:
        for name, values in record.items():
            for value in values:
                counts[name][value] += 1
    return {name: counts[name] for name in sorted(counts, key=sort_key)}


def attributes_of(rows: QuerySet[Any]) -> list[Attributes]:
    """Decoded as one document, which is several times quicker than row by row."""
    return json.loads(f"[{','.join(rows.values_list(Cast('attributes', TextField()), flat=True))}]")


def sample_of(rows: QuerySet[Any]) -> tuple[QuerySet[Any], int]:
    """All the rows, or about SAMPLE of them to keep a large bank's pages quick; and the number of all."""
    rows = rows.order_by()
    total = rows.count()
    if total > SAMPLE:
        # Keys are scrambled first, or attributes that repeat down a file would fall between the sampled rows.
        rows = rows.alias(scrambled=F("pk") * SCRAMBLE_FACTOR % SCRAMBLE_MODULUS)
        rows = rows.filter(scrambled__lt=SCRAMBLE_MODULUS * SAMPLE // total)
    return rows, total


def known_values(rows: QuerySet[Any]) -> tuple[dict[str, Counter[str]], bool]:
    """The attributes to offer on a page, and whether they come from a sample."""
    sample, total = sample_of(rows)
    return count_values(attributes_of(sample)), total > SAMPLE
