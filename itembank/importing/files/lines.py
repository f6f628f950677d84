"""A text that is not delimited, as numbered lines, within the limits."""

from collections.abc import Iterator
from itertools import islice

from itembank.errors import UserError
from itembank.importing.files.delimited import LINE, LONGEST_ROW, MOST_LINES
from itembank.importing.files.limits import Extent
from itembank.importing.files.tables import TITLE_ROWS

HEAD_CHARACTERS = 20_000


def lines(text: str) -> Iterator[tuple[int, str]]:
    extent, count = Extent(), 0
    for number, found in enumerate(LINE.finditer(text), 1):
        if len(line := found[0].rstrip().replace("\xa0", " ")) > LONGEST_ROW:
            raise UserError(f"Row {number} is longer than the limit of {LONGEST_ROW:,} characters.")
        count += bool(line)
        extent.check(number if number > MOST_LINES else count, 0, 0)
        if line:
            yield number, line


def first_lines(text: str) -> list[str]:
    """Enough to tell a kind of file by."""
    return [line for _number, line in islice(lines(text[:HEAD_CHARACTERS]), TITLE_ROWS)]
