"""Finding and counting items by their attributes, on any database."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.models import F, QuerySet, TextField
from django.db.models.functions import Cast

from itembank.conditions.table import sort_key
from itembank.storage.databases import database

Attributes = Mapping[str, Sequence[str]]

# Items read for a page's filters and curve: enough to show any value that one item in 500 has, nearly always.
SAMPLE = 3000
# A key times the first, modulo the second (a prime), spreads evenly: their ratio is the golden section.
SCRAMBLE_FACTOR, SCRAMBLE_MODULUS = 6_181, 10_007


def holding(rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
    """The rows with this value among the attribute's values. A blank value finds those that lack the attribute."""
    test = database(rows.db).has_attribute(name, value)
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
