"""One sheet of an xlsx or ods workbook, as rows of text."""

import datetime
import zlib
from io import BytesIO
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from itembank.errors import UserError
from itembank.importing.files.foreign import AS_CSV
from itembank.importing.files.limits import Extent
from itembank.importing.files.workbook_size import check_workbook

DAMAGED = "The file is damaged, or is not an xlsx or ods workbook. Save it again, or save it as CSV."
# What zipfile, expat and calamine raise for bytes that make no sense.
FAILURES = (BadZipFile, CalamineError, ExpatError, zlib.error, EOFError, LookupError, OSError, RuntimeError, ValueError)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UserError(
            "This is an old .xls workbook, or has a password. Save it as .xlsx with no password, or as CSV."
        )
    return data.startswith(b"PK\x03\x04")


def read_sheet(data: bytes, name: str | None, extent: Extent) -> tuple[list[tuple[int, list[str]]], str, list[str]]:
    """The numbered rows of the named sheet, or of the only one with cells; its name; and notes."""
    try:
        with ZipFile(BytesIO(data)) as archive:
            paths = {path.lower().replace("\\", "/") for path in archive.namelist()}
            if documents := paths & {"word/document.xml", "ppt/presentation.xml", "index/document.iwa"}:
                program = {"word": "Word", "ppt": "PowerPoint", "index": "Numbers"}[min(documents).partition("/")[0]]
                raise UserError(f"The file is a {program} document, which cannot be imported. {AS_CSV}")
            if not paths & {"xl/workbook.xml", "content.xml"}:
                raise UserError(DAMAGED)
            failed = check_workbook(archive, extent)
        with CalamineWorkbook.from_filelike(BytesIO(data)) as workbook:
            sheet = _choose_sheet(workbook, name)
            rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    except BaseException as error:
        # A panic in calamine's Rust is not an Exception, and its class cannot be imported.
        if isinstance(error, FAILURES) or type(error).__name__ == "PanicException":
            raise UserError(DAMAGED) from error
        raise
    notes = (
        [f"Warning: formulas with an error or with no saved result were read as blank: {', '.join(failed)}."]
        if failed
        else []
    )
    return list(enumerate(rows, 1)), sheet.name, notes


def _choose_sheet(workbook: CalamineWorkbook, name: str | None) -> CalamineSheet:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if name:
        for sheet in sheets:
            if sheet.name.strip().casefold() == name.strip().casefold():
                return workbook.get_sheet_by_name(sheet.name)
        raise UserError(f'The workbook has no sheet "{name}". Sheets: {", ".join(sheet.name for sheet in sheets)}.')
    shown = [workbook.get_sheet_by_name(sheet.name) for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    filled = [sheet for sheet in shown if sheet.height]
    # A cover or a page of notes is one column, or one row, of text.
    tables = [sheet for sheet in filled if sheet.width > 1 and sheet.height > 1] or filled
    if len(tables) > 1:
        names = ", ".join(f'"{sheet.name}"' for sheet in tables)
        raise UserError(f"The workbook has several sheets with tables: {names}. Choose one with --sheet.")
    if not tables:
        raise UserError("The workbook is empty.")
    return tables[0]


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell).replace("\0", "")
