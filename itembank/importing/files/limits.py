"""The sizes past which a file is refused, before it can fill memory."""

from pathlib import Path

from itembank.conf import setting
from itembank.errors import UserError

# The row and column limits cannot both be used up: their product would take gigabytes.
CELLS_PER_ROW = 25


def check_file_size(size: int, limit: str = "MAX_FILE_BYTES") -> None:
    if size > (most := setting(limit)):
        raise UserError(f"The file is larger than the limit of {most / 2**20:g} MB. Split it into smaller files.")


def check_unpacked_size(size: int) -> None:
    if size > (most := setting("MAX_UNPACKED_BYTES")):
        raise UserError(f"The workbook unpacks to more than the limit of {most / 2**20:g} MB. Save the items as CSV.")


class Extent:
    """Checks a table's size as it grows. The settings are read once, since this runs for every row."""

    def __init__(self, more_columns: int = 0) -> None:
        self.most_rows, self.most_columns = setting("MAX_ROWS"), setting("MAX_COLUMNS") + more_columns
        self.most_cells = self.most_rows * CELLS_PER_ROW

    def check(self, rows: int, columns: int, cells: int) -> None:
        # The header is not one of the rows.
        if rows > self.most_rows + 1:
            raise UserError(f"The file exceeds the limit of {self.most_rows:,} rows. Split it, or clear stray cells.")
        if columns > self.most_columns:
            raise UserError(
                f"The file exceeds the limit of {self.most_columns:,} columns. Remove the columns that you do not need."
            )
        if cells > self.most_cells:
            raise UserError(
                f"The file exceeds the limit of {self.most_cells:,} cells (rows times columns). Split it, or clear "
                "stray cells."
            )


def read_bytes(path: str | Path, limit: str = "MAX_FILE_BYTES") -> bytes:
    """Reads no further than the limit, since a pipe does not say how long it is."""
    try:
        with open(path, "rb") as file:
            data = file.read(setting(limit) + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    check_file_size(len(data), limit)
    return data
