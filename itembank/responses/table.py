"""A table of millions of cells. Each different text is cleaned once, and a cell is that text's number."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.importing.cells import is_blank
from itembank.importing.files import delimited, workbooks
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

SIZE_LIMIT = "MAX_RESPONSE_BYTES"
# With more rows alive at once, Python's garbage collector takes longer than the reading.
ROWS_AT_ONCE, CELLS_AT_ONCE = 500, 100_000

Ints = NDArray[np.int32]
Read = TypeVar("Read")


class Texts(dict[str, int]):
    """The number of any cell, as it was typed. Number 0 is the empty text."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.cleaned = [""]
        self._numbers, self._blank = {"": 0}, bytearray([True])

    def __missing__(self, cell: str) -> int:
        text = cell if cell.isalnum() and cell.isascii() else cell_text(cell)
        if text not in self._numbers:
            self._numbers[text] = len(self.cleaned)
            self.cleaned.append(text)
            self._blank.append(is_blank(text))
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
    # Can be read once.
    blocks: Iterator[Block] = field(default_factory=lambda: iter(()))
    texts: Texts = field(default_factory=Texts)
    # Rows with more cells than the header, which are left out of the blocks, and with fewer.
    long_rows: list[int] = field(default_factory=list)
    short_rows: list[int] = field(default_factory=list)


def read_table(
    data: bytes, read: Callable[[LargeTable], Read], is_known: Callable[[str], bool], encoding: str, sheet: str
) -> Read:
    """What `read` makes of the file's table. `is_known` tells a column's name from data."""
    if workbooks.is_workbook(data):
        small = read_rows(data, sheet=sheet)
        by_number = dict(small.rows)
        rows = (by_number.get(number, []) for number in range(1, small.rows[-1].number + 1))
        return read(_opened(rows, small.notes, is_known))
    text, _, notes = read_text(data, encoding, SIZE_LIMIT)
    return delimited.read_with(
        lambda text, delimiter: read(_opened(delimited.rows_in_bulk(text, delimiter), notes, is_known)), text
    )[0]


def _opened(rows: Iterator[list[str]], notes: list[str], is_known: Callable[[str], bool]) -> LargeTable:
    top: list[Row] = []
    read: list[list[str]] = []
    for typed in rows:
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
    table = LargeTable(head.header, number, head.notes)
    names = [cells[0] for _, cells in head.rows]
    if all(len(cells) == len(typed) + 1 and cells[-1] for _, cells in head.rows) and len(set(names)) == len(names) > 0:
        table.header.insert(0, "")
        table.notes.append("The header is one cell short, as R writes it; the first column was read as row names.")
    table.blocks = _blocks(table, chain(read[first - 1 :], rows), first, typed)
    return table


def _blocks(table: LargeTable, rows: Iterator[list[str]], first: int, header: list[str]) -> Iterator[Block]:
    width, texts = len(table.header), table.texts
    repeated = np.array([texts[cell] for cell in header] + [0] * (width - len(header)))
    while some := list(islice(rows, max(1, min(ROWS_AT_ONCE, CELLS_AT_ONCE // width)))):
        if set(map(len, some)) != {width}:
            some = [_evened(table, number, cells) for number, cells in enumerate(some, first)]
        cells = np.fromiter(map(texts.__getitem__, chain.from_iterable(some)), np.int32).reshape(-1, width)
        # Files joined end to end repeat their header.
        kept = np.flatnonzero(cells.any(axis=1) & (cells != repeated).any(axis=1))
        yield Block((first + kept).astype(np.int32), cells[kept])
        first += len(some)


def _evened(table: LargeTable, number: int, cells: list[str]) -> list[str]:
    width = len(table.header)
    if any(map(cell_text, cells[width:])):
        table.long_rows.append(number)
        return [""] * width
    if any(map(cell_text, cells)) and any(table.header[len(cells) :]):
        table.short_rows.append(number)
    return cells[:width] + [""] * (width - len(cells))
