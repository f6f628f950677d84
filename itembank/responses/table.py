"""A table of millions of cells. Each different text is cleaned once, and a cell is that text's number."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.importing.cells import is_blank
from itembank.importing.files import delimited, workbooks
from itembank.importing.files.limits import Extent
from itembank.importing.files.tables import (
    TITLE_ROWS,
    Row,
    Table,
    cell_text,
    is_rule,
    read_rows,
    read_text,
    take_header,
)
from itembank.responses.options import Reading
from itembank.responses.splitting import Splitter

SIZE_LIMIT = "MAX_RESPONSE_BYTES"
# With more rows alive at once, Python's garbage collector takes longer than the reading.
ROWS_AT_ONCE, CELLS_AT_ONCE = 500, 100_000

Ints = NDArray[np.int32]
Read = TypeVar("Read")


class Texts(dict[str, int]):
    """The number of any cell, as it was typed. Number 0 is the empty text. What `has_meaning` is no blank."""

    def __init__(self, has_meaning: Callable[[str], bool]) -> None:
        super().__init__({"": 0})
        self.has_meaning = has_meaning
        self.cleaned = [""]
        self._numbers, self._blank = {"": 0}, bytearray([True])

    def __missing__(self, cell: str) -> int:
        text = cell if cell.isalnum() and cell.isascii() else cell_text(cell)
        if text not in self._numbers:
            self._numbers[text] = len(self.cleaned)
            self.cleaned.append(text)
            self._blank.append(is_blank(text) and not self.has_meaning(text))
        self[cell] = self._numbers[text]
        return self[cell]

    def are_blank(self, cells: Ints) -> NDArray[np.bool_]:
        return np.frombuffer(self._blank, dtype=bool)[cells]


class Block(NamedTuple):
    # As a spreadsheet numbers them.
    rows: Ints
    cells: Ints


@dataclass
class LargeTable:
    header: list[str]
    header_row: int
    notes: list[str]
    texts: Texts
    # Can be read once.
    blocks: Iterator[Block] = field(default_factory=lambda: iter(()))
    # Rows with more cells than the header, and with fewer. Both are left out of the blocks.
    long_rows: list[int] = field(default_factory=list)
    short_rows: list[int] = field(default_factory=list)
    # The first few, if the header had no cell for them.
    row_names: list[str] = field(default_factory=list)


def read_table(
    data: bytes,
    read: Callable[[LargeTable], Read],
    is_known: Callable[[str], bool],
    has_meaning: Callable[[str], bool],
    items: int,
    reading: Reading,
    convert: Callable[[str], str],
) -> Read:
    """What `read` makes of the file's table. `is_known` tells a column's name from data.

    It may have a column for each of so many `items`, besides those that any file may have. A text is first given to
    `convert`.
    """
    extent = Extent(more_columns=items)
    if workbooks.is_workbook(data):
        small = read_rows(data, sheet=reading.sheet, workbook_extent=extent)
        by_number = dict(small.rows)
        rows = (by_number.get(number, []) for number in range(1, small.rows[-1].number + 1))
        return read(_opened(rows, small.notes, is_known, Texts(has_meaning), extent))
    text, _, notes = read_text(data, reading.encoding, SIZE_LIMIT)

    def read_rows_of(text: str, delimiter: str) -> Read:
        splitter = Splitter(text, delimiter)
        try:
            return read(_opened(splitter.rows, notes, is_known, Texts(has_meaning), extent, splitter))
        except csv.Error:
            raise splitter.error() from None

    return delimited.read_with(read_rows_of, convert(text))[0]


def _opened(
    rows: Iterator[list[str]],
    notes: list[str],
    is_known: Callable[[str], bool],
    texts: Texts,
    extent: Extent,
    splitter: Splitter | None = None,
) -> LargeTable:
    top: list[Row] = []
    read: list[list[str]] = []
    for typed in rows:
        extent.check(0, len(typed), 0)
        read.append(typed)
        if any(cells := list(map(cell_text, typed))) and not is_rule(cells):
            top.append(Row(len(read), cells))
        if len(top) > TITLE_ROWS:
            break
    if not top:
        raise UserError("The file is empty.")
    head = take_header(Table(top, "", notes=list(notes)), is_known)
    first = head.rows[0].number if head.rows else len(read) + 1
    number, typed = next((row for row in reversed(top) if row.number < first), Row(0, []))
    table = LargeTable(head.header, number, head.notes, texts)
    names = [cells[0] for _, cells in head.rows]
    if all(len(cells) == len(typed) + 1 and cells[-1] for _, cells in head.rows) and len(set(names)) == len(names) > 0:
        table.header.insert(0, "")
        table.row_names = names
        table.notes.append("The header is one cell short, as R writes it; the first column was read as row names.")
    table.blocks = _blocks(table, chain(read[first - 1 :], rows), splitter, first, typed)
    return table


def _blocks(
    table: LargeTable, rows: Iterator[list[str]], splitter: Splitter | None, first: int, header: list[str]
) -> Iterator[Block]:
    width, texts = len(table.header), table.texts
    named = max((place for place, name in enumerate(table.header, 1) if name), default=0)
    repeated = np.array([texts[cell] for cell in header] + [0] * (width - len(header)))

    def numbered(count: int) -> Ints:
        nonlocal first
        first += count
        return np.arange(first - count, first, dtype=np.int32)

    def block_of(typed: Iterable[str], numbers: Ints) -> Block:
        cells = np.fromiter(map(texts.__getitem__, typed), np.int32).reshape(-1, width)
        if cells[:, 0].all() and repeated[0] not in cells[:, 0]:
            return Block(numbers, cells)
        # Files joined end to end repeat their header.
        kept = cells.any(axis=1) & (cells != repeated).any(axis=1)
        return Block(numbers[kept], cells[kept])

    def blocks_of(rows: Iterator[list[str]]) -> Iterator[Block]:
        while some := list(islice(rows, max(1, min(ROWS_AT_ONCE, CELLS_AT_ONCE // width)))):
            numbers = numbered(len(some))
            if set(map(len, some)) != {width}:
                some = [_evened(table, *row, named) for row in zip(numbers.tolist(), some, strict=True)]
                numbers = numbers[list(map(bool, some))]
            yield block_of(chain.from_iterable(some), numbers)

    yield from blocks_of(rows)
    if splitter:
        for piece in splitter.plain_pieces:
            cells = splitter.cells_of(piece, width)
            yield from (
                [block_of(cells, numbered(len(cells) // width))] if cells else blocks_of(splitter.rows_of([piece]))
            )


def _evened(table: LargeTable, number: int, cells: list[str], named: int) -> list[str]:
    """Empty for a row that is left out. `named` counts the columns up to the last that has a name."""
    width = len(table.header)
    if not any(map(cell_text, cells)) or is_rule(cells):
        return []
    if any(map(cell_text, cells[width:])):
        table.long_rows.append(number)
        return []
    if len(cells) < named:
        table.short_rows.append(number)
        return []
    return cells[:width] + [""] * (width - len(cells))
