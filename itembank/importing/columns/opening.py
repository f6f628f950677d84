"""A file of items as a table, read as the program that wrote it would have it."""

from itembank.errors import UserError
from itembank.importing.files import workbooks
from itembank.importing.files.foreign import refuse_foreign_bytes, refuse_foreign_text
from itembank.importing.files.opening import File, with_header
from itembank.importing.files.tables import Table, read_rows, read_text, split_text
from itembank.importing.layouts import LAYOUTS
from itembank.importing.layouts.base import Layout


def open_items(file: File, *, layout: str = "", encoding: str = "", sheet: str = "") -> Table:
    if layout and layout not in LAYOUTS:
        raise UserError(f'"{layout}" is not a layout. Use one of {", ".join(LAYOUTS)}.')
    asked = LAYOUTS.get(layout)
    refuse_foreign_bytes(file.data)
    table = read_rows(file.data, sheet=sheet) if workbooks.is_workbook(file.data) else _from_text(file, encoding, asked)
    if not table.layout:
        if asked and asked.read_text and not asked.prepare:
            raise UserError(f"The {asked.name} layout is for the text file that the program wrote. Import that file.")
        program = asked or next((one for one in LAYOUTS.values() if one.is_rows and one.is_rows(table)), None)
        if program and program.read_rows:
            table = program.read_rows(table)
            table.layout = program.name
        else:
            table = with_header(table)
    if not table.rows:
        raise UserError("The file has a header but no items.")
    found = LAYOUTS.get(table.layout) or next(
        (one for one in LAYOUTS.values() if one.is_table and one.is_table(table)), None
    )
    if asked and found and asked is not found:
        table.notes.append(f"Warning: the file looks like one of {found.name}'s, but was read as {asked.name}.")
    if (program := asked or found) and program.prepare:
        table.layout = program.name
        program.prepare(table)
    return table


def _from_text(file: File, encoding: str, asked: Layout | None) -> Table:
    text, description, notes = read_text(file.data, encoding)
    program = next((one for one in LAYOUTS.values() if one.is_text and one.is_text(text)), None)
    # One that can also prepare a table may have been saved as CSV.
    if asked and asked.read_text and not asked.prepare:
        program = asked
    if program and program.read_text:
        table = program.read_text(text, description)
        table.layout = program.name
    else:
        refuse_foreign_text(text)
        table = split_text(text, description)
    table.notes += notes
    return table
