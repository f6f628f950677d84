"""Measures a workbook as a stream, before calamine loads it.

Calamine fills in the whole rectangle around a sheet's cells and copies a shared text into every cell that uses it,
so a workbook of a few kilobytes could otherwise ask for gigabytes.
"""

import copy
import re
from collections.abc import Iterator
from xml.parsers import expat
from zipfile import ZipFile, ZipInfo

from itembank.errors import UserError
from itembank.importing.cells import column_index, column_letter
from itembank.importing.files.limits import Extent, check_unpacked_size

CELL_NAME = re.compile(r"([A-Za-z]{1,7})(\d{1,12})")
# Files in the zip archive. A real workbook has a few for each sheet.
MOST_MEMBERS = 10_000
FAILED_FORMULAS_LISTED = 10


def check_workbook(archive: ZipFile, extent: Extent) -> list[str]:
    """Refuses a workbook past the limits. Returns the cells whose formula has no result, which will read as blank."""
    members = archive.infolist()
    if len(members) > MOST_MEMBERS:
        raise UserError(f"The workbook has more than {MOST_MEMBERS:,} files inside it. Save the items as CSV.")
    check_unpacked_size(sum(member.file_size for member in members))
    sheets, unpacked = [], 0
    for member in members:
        tail, is_sheet = b"", False
        for chunk in _chunks(archive, member):
            unpacked += len(chunk)
            check_unpacked_size(unpacked)
            is_sheet = is_sheet or b"sheetData" in tail + chunk
            tail = chunk[-10:]
        if is_sheet:
            sheets.append(member)
    meter = _ExcelMeter(extent)
    for member in [member for member in members if member.filename.lower().endswith("sharedstrings.xml")] + sheets:
        meter.read(_chunks(archive, member))
    for member in members:
        if member.filename.lower() == "content.xml":
            _OpenDocumentMeter(extent).read(_chunks(archive, member))
    return meter.failed_formulas


def _chunks(archive: ZipFile, member: ZipInfo) -> Iterator[bytes]:
    # zipfile stops at the size that the archive declares, which may be false. Calamine does not.
    unbounded = copy.copy(member)
    unbounded.file_size = 2**62
    with archive.open(unbounded) as stream:
        while chunk := stream.read(2**18):
            yield chunk


def _count(text: str | None, default: int) -> int:
    return default if text is None else max(int(text), 0)


class _Meter:
    def __init__(self, extent: Extent) -> None:
        self.extent = extent
        self.earlier_cells = self.text_size = 0
        self.row = self.column = self.last_row = self.last_column = 0

    def read(self, chunks: Iterator[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = self.start, self.text
        parser.EntityDeclHandler = self.refuse_entities
        for chunk in chunks:
            parser.Parse(chunk)
        parser.Parse(b"", True)

    def refuse_entities(self, *declaration: object) -> None:
        raise ValueError("a workbook declares no entities")

    def next_sheet(self) -> None:
        self.earlier_cells += self.last_row * self.last_column
        self.row = self.column = self.last_row = self.last_column = 0

    def fill(self) -> None:
        if self.row > self.last_row or self.column > self.last_column:
            self.last_row, self.last_column = max(self.row, self.last_row), max(self.column, self.last_column)
            self.extent.check(self.last_row, self.last_column, self.earlier_cells + self.last_row * self.last_column)

    def add_text(self, size: int) -> None:
        # Checked at each megabyte, to keep the cost for each cell low.
        before, self.text_size = self.text_size, self.text_size + size
        if before >> 20 != self.text_size >> 20:
            check_unpacked_size(self.text_size)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        raise NotImplementedError


class _ExcelMeter(_Meter):
    def __init__(self, extent: Extent) -> None:
        super().__init__(extent)
        self.shared_sizes: list[int] = []
        self.failed_formulas: list[str] = []
        self.tag = self.cell_type = ""
        self.in_shared = self.awaits_result = False
        self.values = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.tag = tag = name.rpartition(":")[2]
        if tag == "c":
            self.note_missing_result()
            self.cell_type = attributes.get("t", "")
            self.column += 1
            if "r" in attributes:
                if not (place := CELL_NAME.fullmatch(attributes["r"])):
                    raise ValueError("not the name of a cell")
                self.column, self.row = column_index(place[1]) + 1, int(place[2])
        elif tag in ("v", "is"):
            # A cell that only has a format is not loaded, wherever it lies.
            self.fill()
            self.count_value()
        elif tag == "f":
            self.awaits_result = self.cell_type != "str"
        elif tag == "row":
            self.note_missing_result()
            self.row, self.column = _count(attributes.get("r"), self.row + 1), 0
        elif tag == "si":
            self.shared_sizes.append(0)
            self.extent.check(0, 0, len(self.shared_sizes))
        elif tag == "sst":
            self.in_shared = True
            self.extent.check(0, 0, _count(attributes.get("uniqueCount"), 0))
        elif tag == "sheetData":
            self.in_shared = False
            self.next_sheet()

    def read(self, chunks: Iterator[bytes]) -> None:
        super().read(chunks)
        self.note_missing_result()

    def count_value(self) -> None:
        self.values += 1
        if self.values > self.extent.most_cells:
            self.extent.check(0, 0, self.values)

    def text(self, text: str) -> None:
        if self.in_shared and self.shared_sizes:
            self.shared_sizes[-1] += len(text.encode())
        elif self.tag == "v" and not text.isspace():
            self.awaits_result = self.cell_type == "e" and text != "#N/A"
            if self.cell_type == "s":
                self.add_text(self.shared_sizes[int(text)])

    def note_missing_result(self) -> None:
        if self.awaits_result and len(self.failed_formulas) < FAILED_FORMULAS_LISTED:
            self.failed_formulas.append(f"{column_letter(self.column - 1)}{self.row}")
        self.awaits_result = False


class _OpenDocumentMeter(_Meter):
    def __init__(self, extent: Extent) -> None:
        super().__init__(extent)
        self.row_repeats = self.copies = 1

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("table:table-cell", "table:covered-table-cell"):
            repeats = _count(attributes.get("table:number-columns-repeated"), 1)
            self.column += repeats
            self.copies = max(repeats * self.row_repeats, 1)
            held = [value for key, value in attributes.items() if key.startswith("office:") or key == "table:formula"]
            if held:
                self.fill()
                self.text("".join(held))
        elif name == "table:table-row":
            self.row_repeats = _count(attributes.get("table:number-rows-repeated"), 1)
            self.row, self.column = self.row + max(self.row_repeats, 1), 0
        elif name == "text:s":
            self.add_text(_count(attributes.get("text:c"), 1) * self.copies)
        elif name == "table:table":
            self.next_sheet()

    def text(self, text: str) -> None:
        if not text.isspace() or len(text) > 100:
            self.add_text(len(text.encode()) * self.copies)
