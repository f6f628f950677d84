"""PARSCALE's .PAR file: each block's items, then a line of its category parameters and a line of their errors."""

import re

from django.utils.translation import gettext_lazy as _

from itembank.errors import UserError
from itembank.importing.files.lines import first_lines, lines
from itembank.importing.files.tables import Row, Table
from itembank.importing.layouts.base import Layout
from itembank.importing.layouts.offsets import FIELDS, OFFSETS

# A block's name, the number of categories and the item's name; then slope, location and guessing, each with its error.
ITEM = re.compile(r".{8}([ \d]{4}\d)(.{4})((?:[ \d-]{4}\.\d{5}){6})")
# The test's name, its numbers of blocks and of items, and its model's code.
TEST = re.compile(r".{8}[ \d]{4}\d[ \d]{4}\d {4}([1-8])(?: +\d+)*")
NUMBER = re.compile(r"-?\d{0,20}\.\d{5}")
LAST_GRADED_CODE = 4


def _read(text: str, description: str) -> Table:
    code = 0
    blocks: list[tuple[list[tuple[int, re.Match[str]]], list[str], int]] = []
    for number, line in lines(text):
        if item := ITEM.fullmatch(line):
            if not blocks or blocks[-1][1]:
                blocks.append(([], [], code))
            blocks[-1][0].append((number, item))
        elif blocks and not NUMBER.sub("", line).strip():
            blocks[-1][1].extend(NUMBER.findall(line))
        elif test := TEST.fullmatch(line):
            code = int(test[1])
        elif blocks and NUMBER.search(line):
            raise UserError(f"Row {number} is neither an item nor its categories, as PARSCALE writes them.")
    table = Table([], description, ["id", "model", "a", "b", "c", "a_se", "b_se", "c_se"])
    for items, categories, code in blocks:
        for number, item in items:
            a, a_se, b, b_se, c, c_se = NUMBER.findall(item[3])
            try:
                model, offsets = _steps(int(item[1]), categories, code)
            except ValueError as error:
                model, offsets, table.faults[number] = "", [], str(error)
            # The errors of a location and its offsets do not give those of the steps.
            errors = ["", "", ""] if offsets else [a_se, b_se, c_se]
            table.rows.append(Row(number, [item[2].strip(), model, a, b, c if float(c) else "", *errors, *offsets]))
            table.header += [f"d{place}" for place in range(len(table.header) - 7, len(offsets) + 1)]
    return table


def _steps(count: int, categories: list[str], code: int) -> tuple[str, list[str]]:
    """The model, and the offsets."""
    if not 2 <= count <= len(categories) // 2:
        raise ValueError("The item's category parameters are missing. Check that the file is complete.")
    if count == 2 and not any(map(float, categories[:2])):
        return "", []
    # A graded item's last parameter is always 0, and a partial credit item's first.
    model, fixed, offsets = ("GRM", -1, slice(-1)) if code <= LAST_GRADED_CODE else ("GPCM", 0, slice(1, None))
    if code % 2 == 0 or float(categories[:count][fixed]):
        raise ValueError(f"PARSCALE's model {code} cannot be read. Import the item's a and steps from a CSV file.")
    return model, categories[:count][offsets]


PARSCALE = Layout(
    "parscale",
    _("PARSCALE’s .PAR file"),
    FIELDS,
    OFFSETS.convert,
    is_text=lambda text: any(map(ITEM.fullmatch, first_lines(text))),
    read_text=_read,
)
