"""What is wrong in a response file, by row. Millions of rows may share one fault, so only the first are listed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from itembank.errors import UserError
from itembank.importing.report import counted

MOST_LISTED = 30


class Unreadable(Exception):
    """Of a cell. Its message says why."""


class Faults:
    def __init__(self, source: str, deed: str = "scored") -> None:
        self.source, self.count, self._deed = source, 0, deed
        self._listed: list[tuple[int, str]] = []

    def add(self, rows: ArrayLike, at_fault: ArrayLike, words: Callable[[int], str]) -> None:
        """`at_fault` is a mask over `rows`, and `words` takes a place in them."""
        rows = np.asarray(rows)
        places = np.flatnonzero(np.broadcast_to(at_fault, rows.shape))
        self.count += len(places)
        self._listed += ((int(rows[place]), words(place)) for place in places[:MOST_LISTED].tolist())

    def refuse_if_any(self) -> None:
        if not self.count:
            return
        lines = [f"{self.source}, row {row}: {words}" for row, words in sorted(self._listed)[:MOST_LISTED]]
        rest = [f"and {self.count - len(lines):,} more."] * (self.count > len(lines))
        first = f"Nothing was {self._deed}: the file has {counted(self.count, 'error')}."
        raise UserError("\n".join([first, *lines, *rest]))
