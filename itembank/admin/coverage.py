"""How a bank's items spread over the values of each attribute."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q

from itembank.attributes import attributes_of, count_values
from itembank.conditions.spelling import as_number
from itembank.conditions.table import sort_key
from itembank.models import Bank, Item

LISTED_VALUES = 40


@dataclass(frozen=True)
class Row:
    # Blank for the items that lack the attribute.
    value: str
    usable: int
    # Drafts, items in review and items that await calibration.
    coming: int
    # The length of its bar.
    percent: int


@dataclass(frozen=True)
class Coverage:
    name: str
    rows: list[Row]
    distinct: int
    # The least and greatest value of a measure, such as a word count, that has too many values to list.
    span: tuple[str, str] | None

    @property
    def is_partial(self) -> bool:
        return self.distinct > LISTED_VALUES


def coverage(bank: Bank) -> Iterator[Coverage]:
    """Retired items cover nothing."""
    items, is_usable = bank.items.exclude(status=Item.Status.RETIRED), Q(status=Item.Status.ACTIVE) & ~Q(model="")
    usable, coming = attributes_of(items.filter(is_usable)), attributes_of(items.exclude(is_usable))
    now, later = count_values(usable), count_values(coming)
    for name in sorted(now | later, key=sort_key):
        held, awaited = now.get(name, Counter()), later.get(name, Counter())
        values = held + awaited
        span = None
        shown = sorted((value for value, _count in values.most_common(LISTED_VALUES)), key=sort_key)
        if len(values) > LISTED_VALUES and all(as_number(value) is not None for value in values):
            span, shown = (min(values, key=sort_key), max(values, key=sort_key)), []
        counts = [(value, held[value], awaited[value]) for value in shown]
        lacking = [sum(name not in attributes for attributes in group) for group in (usable, coming)]
        if any(lacking):
            counts.append(("", lacking[0], lacking[1]))
        most = max([1, *(count for _value, count, _coming in counts)])
        yield Coverage(name, [Row(*row, percent=round(100 * row[1] / most)) for row in counts], len(values), span)
