"""Records as conditions see them: each attribute holds no value, one, or several, all written as text."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from itembank.conditions.spelling import ConditionError, as_number, shown, suggestion

Record = Mapping[str, Sequence[str]]
Mask = NDArray[np.bool_]
SortKey = tuple[int, float, tuple[str, ...]]


def sort_key(value: str) -> SortKey:
    """Numbers by size, then text, in which "Q2" comes before "Q10"."""
    if (number := as_number(value)) is not None:
        return 0, number, ()
    pieces = re.split(r"([0-9]+)", value.casefold())
    return 1, 0.0, tuple(piece.zfill(20) if place % 2 else piece for place, piece in enumerate(pieces))


class Column:
    """One attribute of every record."""

    def __init__(self, name: str, cells: Iterable[Sequence[str]], *, is_id: bool) -> None:
        self.name = name
        self.is_id = is_id
        self.cells = [tuple(dict.fromkeys(self.canonical(value) for value in cell if value.strip())) for cell in cells]
        self.filled: Mask = np.array([bool(cell) for cell in self.cells], dtype=bool)

    def canonical(self, value: str) -> str:
        """A spreadsheet's 1.0 is 1. But 007 is not 7, nor 1.10 the same as 1.1: such values are often codes."""
        value = value.strip()
        whole = None if self.is_id or not value.endswith("0") else re.fullmatch(r"(-?[0-9]+)\.0+", value)
        return whole[1] if whole else value

    @cached_property
    def holders(self) -> dict[str, list[int]]:
        """The records that hold each value, in order of value."""
        holders = defaultdict(list)
        for record, cell in enumerate(self.cells):
            for value in cell:
                holders[value].append(record)
        return {value: holders[value] for value in sorted(holders, key=sort_key)}

    @cached_property
    def numbers(self) -> dict[str, float]:
        """The values that are numbers."""
        return {value: number for value in self.holders if (number := as_number(value)) is not None}

    @property
    def is_numeric(self) -> bool:
        return bool(self.numbers) and len(self.numbers) == len(self.holders)

    def holding(self, values: Iterable[str]) -> Mask:
        mask = np.zeros(len(self.cells), dtype=bool)
        mask[[record for value in values for record in self.holders[value]]] = True
        return mask


class Table:
    """Names and values are known if a record has them, or one of the `others`, which are never matched.

    Values under the names in `ids` are equal only as text. Any value may be asked of the names in `measures`.
    `aliases` are further names for a column. Unless `strict`, unknown names and values just match nothing.
    """

    def __init__(
        self,
        records: Sequence[Record],
        *,
        others: Sequence[Record] = (),
        noun: str = "item",
        ids: Collection[str] = ("id",),
        measures: Collection[str] = (),
        aliases: Mapping[str, str] | None = None,
        strict: bool = True,
    ) -> None:
        self.size = len(records)
        self.records = [*records, *others]
        self.noun = noun
        self.ids = ids
        self.measures = measures
        self.aliases = aliases or {}
        self.strict = strict
        self._columns: dict[str, Column] = {}

    def __len__(self) -> int:
        return self.size

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for record in self.records for name in record))

    def values(self, name: str) -> dict[str, int]:
        """How many records hold each value of an attribute, in order of value."""
        holders = self.column(name).holders
        counts = {value: sum(record < self.size for record in records) for value, records in holders.items()}
        return {value: count for value, count in counts.items() if count}

    def column(self, name: str) -> Column:
        """Its cells cover the records, then the others. Letter case matters only where it tells two names apart."""
        name = self._resolve(name)
        if name not in self._columns:
            cells = (record.get(name, ()) for record in self.records)
            self._columns[name] = Column(name, cells, is_id=name in self.ids)
        return self._columns[name]

    @cached_property
    def _own_names(self) -> list[str]:
        return list(dict.fromkeys(name for record in self.records[: self.size] for name in record))

    def _resolve(self, name: str) -> str:
        # The records' own names come first, so that the others never change what a name means.
        for names in (self._own_names, self.names):
            alike = [name] if name in names else [known for known in names if _folded(known) == _folded(name)]
            if len(alike) > 1 and self.strict:
                raise ConditionError(
                    f"{shown(name)} could be {' or '.join(map(shown, alike))}; write one of these names exactly."
                )
            if alike:
                return alike[0]
            if name.casefold() in self.aliases:
                return self.aliases[name.casefold()]
        if self.strict and self.records:
            raise ConditionError(f"No {self.noun} has an attribute {shown(name)}. {suggestion(name, self.names)}")
        return name


def _folded(name: str) -> str:
    """R writes a dot for each space in a column's name."""
    return name.casefold().replace(" ", ".")
