"""A user's file, and the rows of one as a table with a header."""

from typing import NamedTuple

from itembank.importing.cells import has_decimals, is_number
from itembank.importing.files.tables import Table, take_header
from itembank.importing.names import field_of, is_parameter


class File(NamedTuple):
    name: str
    data: bytes


def with_header(table: Table) -> Table:
    take_header(table, lambda cell: field_of(cell) is not None)
    if _has_row_names(table):
        table.header.insert(0, "")
        table.notes.append("The header is one cell short, as R writes it; the first column was read as row names.")
    _drop_footnotes(table)
    if table.delimiter:
        _mark_uneven_rows(table)
    return table


def _drop_footnotes(table: Table) -> None:
    """Last rows that are a lone phrase, under a first column of single words, in a table of parameters."""
    fields = [field_of(header) or "" for header in table.header]
    rows = list(table.rows)
    while rows and " " in rows[-1].cells[0] and not any(rows[-1].cells[1:]):
        rows.pop()
    is_plain = any(map(is_parameter, fields)) and not any(" " in cells[0] for _, cells in rows)
    if 0 < len(rows) < len(table.rows) and is_plain:
        table.notes.append(f"The text from row {table.rows[len(rows)].number} on was left out, as a footnote.")
        table.rows = rows


def _has_row_names(table: Table) -> bool:
    width = len(table.header)
    if not table.delimiter or not table.rows or any(len(cells) != width + 1 for _, cells in table.rows):
        return False
    names = table.column(0)
    numbered = names == [str(number + 1) for number in range(len(names))]
    # An empty last cell is more often a stray delimiter, unless that would make the row numbers parameters.
    has_last = any(table.column(width)) or numbered and len(names) > 1 and is_parameter(field_of(table.header[0]) or "")
    if not has_last or len(set(names)) < len(names) or has_decimals(names):
        return False
    if "id" in map(field_of, table.header):
        return numbered and field_of(table.header[0]) == "id" and not any(map(is_number, table.column(1)))
    # A decimal comma in a file with commas also makes rows too long, but leaves whole numbers only.
    return any(has_decimals(table.column(column)) for column in range(1, width + 1))


def _mark_uneven_rows(table: Table) -> None:
    """A row with a cell too many or too few may have every value under the wrong header."""
    width, short = len(table.header), []
    for number, cells in table.rows:
        if any(cells[width:]):
            table.faults[number] = (
                f"The row has {len(cells)} cells, but the header has {width}. "
                "Put quotation marks around a value that holds the delimiter, such as a decimal comma."
            )
        elif len(cells) < width and any(table.header[len(cells) :]):
            short.append(number)
    for number in short:
        table.warnings[number] = "The row has fewer cells than the header; its last columns were read as blank."
    if table.delimiter == " ":
        table.faults |= dict.fromkeys(short, "The row has fewer cells than the header. Write NA for a blank.")
