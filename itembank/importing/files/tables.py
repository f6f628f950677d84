"""Any supported file as rows of text, and those rows as a table under its header."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from itembank.errors import UserError
from itembank.exporting.cells import unguard
from itembank.formatting import normalized
from itembank.importing.cells import column_letter, has_decimals, is_number
from itembank.importing.files import delimited, workbooks
from itembank.importing.files.decoding import decode
from itembank.importing.files.limits import Extent, check_file_size

# How far down a header is looked for.
TITLE_ROWS = 30
ENCODING_NAMES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
# What pandas and R call a column that has no name.
NO_NAME = re.compile(r"Unnamed: \d+|\.\.\.\d+")
RULE = re.compile(r"[-=_`~]{3,}")
# Such as B1 or D: the name of a parameter, but also a level, a domain or a key.
SHORT_CODE = re.compile(r"[A-Za-z]{1,2}[0-9.]*")
INVISIBLE = " \t\r\n\xa0\u3000\u202f\u2009\u200b\u200e\u200f\u2060"


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Table:
    rows: list[Row]
    description: str
    header: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""
    # Set where the shape of the file settles it.
    layout: str = ""
    # By column: the field that it holds, where the layout knows better than its header.
    fields: dict[int, str] = field(default_factory=dict)
    # By row number: why a row cannot be read, and why it may have been misread.
    faults: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)

    def label(self, column: int) -> str:
        return self.header[column] or column_letter(column)

    def column(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]


def read_rows(
    data: bytes, *, encoding: str | None = None, sheet: str | None = None, workbook_extent: Extent | None = None
) -> Table:
    """The rows of a CSV, TSV, xlsx or ods file that are not empty, trimmed. No header is taken from them."""
    check_file_size(len(data))
    if workbooks.is_workbook(data):
        rows, name, notes = workbooks.read_sheet(data, sheet, workbook_extent or Extent())
        table = Table(_trimmed(rows), f'workbook, sheet "{name}"')
    else:
        text, description, notes = read_text(data, encoding)
        table = split_text(text, description)
    table.notes += notes
    return table


def read_text(data: bytes, encoding: str | None, limit: str = "MAX_FILE_BYTES") -> tuple[str, str, list[str]]:
    """The text, its description, and notes."""
    check_file_size(len(data), limit)
    text, used = decode(data, encoding)
    name = ENCODING_NAMES.get(used, used.upper())
    is_guess = used in ENCODING_NAMES and not encoding
    return (
        text,
        f"{name} text",
        [f"The file was read as {name}. If any characters look wrong, give --encoding."] * is_guess,
    )


def split_text(text: str, description: str) -> Table:
    rows, delimiter = delimited.split(text)
    return Table(_trimmed(rows), f"{description} with {delimited.DELIMITERS[delimiter]}", delimiter=delimiter)


def _trimmed(rows: list[tuple[int, list[str]]]) -> list[Row]:
    for _, cells in rows:
        cells[:] = [cell if cell.isalnum() and cell.isascii() else cell_text(cell) for cell in cells]
    if kept := [Row(number, cells) for number, cells in rows if any(cells) and not is_rule(cells)]:
        return kept
    raise UserError("The file is empty.")


def cell_text(cell: str) -> str:
    return clean(unguard(cell.strip(INVISIBLE)))


def is_rule(cells: list[str]) -> bool:
    """A line of dashes or backticks, as printed tables have."""
    return bool(RULE.fullmatch(cells[0])) and all(RULE.fullmatch(cell) for cell in cells if cell)


def clean(text: str) -> str:
    """One spelling for line ends and accents, whichever system saved them."""
    text = text.strip(INVISIBLE)
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text)
    return text if text.isascii() else normalized("NFC", text)


def take_header(table: Table, is_known: Callable[[str], bool]) -> Table:
    """Moves the header out of the rows, and drops any title above it. `is_known` tells a column's name from data."""
    top = table.rows[:TITLE_ROWS]
    filled = [[cell for cell in cells if cell] for _, cells in top]
    widest = max(map(len, filled))
    first_wide = next(place for place, cells in enumerate(filled) if 2 * len(cells) > widest)

    codes = Counter(
        column
        for cells in {tuple(cells) for _, cells in top}
        for column, cell in enumerate(cells)
        if SHORT_CODE.fullmatch(cell)
    )

    def names(place: int) -> int:
        cells = top[place].cells
        if place > first_wide and any(map(is_known, filled[first_wide])):
            # Under a row of names, one with measures is data, and so is a code in a column of codes.
            if has_decimals(cells):
                return 0
            cells = [cell for column, cell in enumerate(cells) if codes[column] < 2 or not SHORT_CODE.fullmatch(cell)]
        known = len({cell.lower() for cell in cells if cell and is_known(cell)})
        # Below the first full row, a lone match is more likely data, such as the key "B".
        if place > first_wide and known < 2 or len(filled[place]) == 1 < widest and place < first_wide and known < 1:
            return 0
        return known if known > sum(map(is_number, filled[place])) or place <= first_wide else 0

    place = max(range(len(top)), key=lambda place: (names(place), place == first_wide))
    if not names(place) and any(is_number(cell) and not cell.isdigit() for cell in filled[place]):
        table.header, table.rows = [""] * max(len(cells) for _, cells in table.rows), table.rows[place:]
        return table
    number, cells = top[place]
    if place:
        table.notes.append(f"The header is in row {number}; the rows above it were left out.")
    table.header = ["" if NO_NAME.fullmatch(cell) else " ".join(cell.split()) for cell in cells]
    # Files joined end to end repeat their header.
    table.rows = [row for row in table.rows[place + 1 :] if row.cells != cells]
    return table
