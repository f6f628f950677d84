"""The responses of many attempts as flat arrays, with an entry for each item that a candidate had."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

# What a candidate did on one item: an answer as text, or a score, or one of the three values below. An answer to a
# choice item is its letters, separated by commas. Records store these values, so their meaning never changes.
Cell = str | int | None
BLANK, SKIPPED, OMITTED = None, -1, ""
# Their numbers in any `Cells`.
BLANK_CELL, SKIPPED_CELL, OMITTED_CELL = range(3)
# Few enough that working on them takes a few tens of megabytes.
ENTRIES_AT_ONCE = 500_000

Numbers = NDArray[Any]


class Cells(dict[Cell, int]):
    """Numbers each different value."""

    def __init__(self) -> None:
        self.known: list[Cell] = [BLANK, SKIPPED, OMITTED]
        super().__init__({value: number for number, value in enumerate(self.known)})

    def __missing__(self, value: Cell) -> int:
        self[value] = len(self.known)
        self.known.append(value)
        return self[value]


@dataclass(frozen=True)
class Sheets:
    """A sheet is one attempt. Its entries follow one another, in a pool in the order of version 1."""

    values: Cells
    # For each sheet: its number of entries, and the pool's revision that the candidate saw.
    lengths: Numbers
    revisions: Numbers
    # For each entry: the item's number, and the cell's.
    items: Numbers
    cells: Numbers

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def starts(self) -> Numbers:
        """The last is the end of the last sheet."""
        return np.append(0, np.cumsum(self.lengths))

    @cached_property
    def owners(self) -> Numbers:
        """For each entry, its sheet."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)

    def having(self, entries: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each sheet, whether it has one of the entries."""
        return np.bincount(self.owners[entries], minlength=len(self)) > 0

    def only(self, sheets: NDArray[np.bool_]) -> "Sheets":
        if sheets.all():
            return self
        kept = sheets[self.owners]
        return Sheets(self.values, self.lengths[sheets], self.revisions[sheets], self.items[kept], self.cells[kept])

    def blocks(self) -> Iterator[tuple[slice, "Sheets"]]:
        size = max(1, ENTRIES_AT_ONCE // int(self.lengths.max(initial=1)))
        for first in range(0, len(self), size):
            some = slice(first, min(first + size, len(self)))
            entries = slice(self.starts[some.start], self.starts[some.stop])
            yield (
                some,
                replace(
                    self,
                    lengths=self.lengths[some],
                    revisions=self.revisions[some],
                    items=self.items[entries],
                    cells=self.cells[entries],
                ),
            )
