"""Delimited text of millions of rows, split several times as fast as an item file, and with no limit on its rows."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import StringIO
from itertools import chain

from itembank.importing.files.delimited import LONGEST_ROW, unclosed_quotation

# The first piece must hold the header. Later ones stay within the processor's cache.
FIRST_PIECE, PIECE = 2 * LONGEST_ROW, 50_000


class Splitter:
    """`rows` come first, and then `plain_pieces`: whole lines with no quotation mark, for `cells_of` or `rows_of`."""

    def __init__(self, text: str, delimiter: str) -> None:
        self._text, self._delimiter = text, delimiter
        pieces, is_plain = _pieces(text), '"' not in text and delimiter != " "
        self.rows = self.rows_of([next(pieces, "")] if is_plain else pieces)
        self.plain_pieces = pieces if is_plain else iter(())

    def rows_of(self, pieces: Iterable[str]) -> Iterator[list[str]]:
        """Empty ones too. Raises `csv.Error`."""
        lines = chain.from_iterable(StringIO(piece, newline="") for piece in pieces)
        return csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)

    def cells_of(self, piece: str, width: int) -> list[str] | None:
        """The cells of all its rows in one list, unless some row is not `width` cells wide."""
        piece = piece.replace("\r\n", "\n")
        if "\r" in piece or not piece.endswith("\n"):
            return None
        # Each line's end becomes a cell, which then has to stand at every so many places.
        cells = piece.replace("\n", f"{self._delimiter}\n{self._delimiter}").split(self._delimiter)
        rows = piece.count("\n")
        if len(cells) != rows * (width + 1) + 1 or cells[width :: width + 1].count("\n") != rows:
            return None
        del cells[-1], cells[width :: width + 1]
        return cells

    def error(self) -> csv.Error:
        """Names the row at which reading fails. Counting all along would slow every sound file down."""
        count = 0
        with suppress(csv.Error):
            for _ in self.rows_of(_pieces(self._text)):
                count += 1
        return unclosed_quotation(count + 1)


def _pieces(text: str) -> Iterator[str]:
    start, size = 0, FIRST_PIECE
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start, size = end, PIECE
