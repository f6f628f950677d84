"""CSV and its kin: finds the delimiter, and splits text into rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from itembank.errors import UserError
from itembank.importing.files.limits import Extent

# In order of preference: a decimal comma splits rows as evenly as a semicolon does.
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
EXCEL_HINT = re.compile(r'"?sep=([\t;,|])"?[\t;,]*(?=[\r\n])', re.IGNORECASE)
# Room for a long reading passage. A longer row is nearly always a quotation mark that is never closed.
LONGEST_ROW = 1_000_000
# The delimiter is judged on this many rows, and is sure once it parts about this share of them.
SAMPLE_ROWS = 200
LEAST_EVENNESS = 0.25
# Empty rows count toward no limit until there are more than any spreadsheet could have saved.
MOST_LINES = 2**21

Read = TypeVar("Read")


def split(text: str) -> tuple[list[tuple[int, list[str]]], str]:
    """Each row that is not empty, with its number as a spreadsheet shows it; and the delimiter."""
    return read_with(_checked_rows, text)


def read_with(read: Callable[[str, str], Read], text: str) -> tuple[Read, str]:
    """What `read(text, delimiter)` returns, and the delimiter. It may raise `csv.Error`, and be called again."""
    # The module's default is shorter than a long reading passage.
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_ROW))
    if hint := EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _find_delimiter(text[:LONGEST_ROW])
    try:
        return read(text, delimiter), delimiter
    except csv.Error:
        # Spaces after a closing quote are harmless; anything else there may have swallowed rows.
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    try:
        return read(text, delimiter), delimiter
    except csv.Error as error:
        raise UserError(str(error)) from error


def _checked_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    # Measured before anything is kept, so that a file past a limit never fills memory.
    extent, widest = Extent(), 0
    for count, (_, cells) in enumerate(_rows(text, delimiter), 1):
        widest = max(widest, len(cells))
        extent.check(count, widest, count * widest)
    return list(_rows(text, delimiter))


def _rows(text: str, delimiter: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    number = length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        for line in LINE.finditer(text):
            length += line.end() - line.start()
            if length > LONGEST_ROW:
                raise UserError(
                    f"Row {number + 1} is longer than the limit of {LONGEST_ROW:,} characters. "
                    "It may have too many columns, or a quotation mark that is never closed."
                )
            yield line[0]

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=strict):
            number, length = number + 1, 0
            if any(cells):
                yield number, cells
            elif number > MOST_LINES:
                Extent().check(number, 0, 0)
    except csv.Error as error:
        raise unclosed_quotation(number + 1) from error


def unclosed_quotation(row: int) -> csv.Error:
    return csv.Error(
        f'Row {row} has a quotation mark that is not closed. Close it, and write "" for one inside a cell.'
    )


def _find_delimiter(head: str) -> str:
    widths = {}
    for delimiter in DELIMITERS:
        widths[delimiter] = Counter[int]()
        with suppress(csv.Error):
            widths[delimiter].update(
                len(cells) for _, cells in islice(_rows(head, delimiter, strict=False), SAMPLE_ROWS)
            )

    def evenness(delimiter: str) -> float:
        parted = [count for width, count in widths[delimiter].items() if width > 1]
        return (sum(parted) + max(parted, default=0)) / (2 * widths[delimiter].total() or 1)

    best = max("\t;,|", key=evenness)
    if evenness(best) > LEAST_EVENNESS:
        return best
    # Spaces are also part of ordinary text, so they count only if they part every row.
    return " " if widths[" "] and 1 not in widths[" "] else best if evenness(best) and widths[best].total() < 4 else ","
