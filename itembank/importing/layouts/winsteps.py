"""Winsteps' item file (IFILE), as it is written or saved as CSV."""

import re

from django.utils.translation import gettext_lazy as _

from itembank.errors import UserError
from itembank.importing.cells import is_number, read_number
from itembank.importing.files.limits import Extent
from itembank.importing.files.lines import first_lines, lines
from itembank.importing.files.tables import Row, Table
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, header_keys
from itembank.importing.names import ATTRIBUTE

WINSTEPS_HEADER = re.compile(r"[; ]*ENTRY +MEASURE(?: |$)", re.IGNORECASE)


def _read(text: str, description: str) -> Table:
    table, heading, commented = Table([], description), "", 0
    extent = Extent()
    for number, line in lines(text):
        if not heading:
            if re.match(r"[; ]*PERSON\b", line):
                raise UserError("This is Winsteps' person file. Import its item file (IFILE).")
            if WINSTEPS_HEADER.match(line):
                heading, table.header = line.upper(), line.lstrip("; ").split()
        elif line.lstrip().startswith(";"):
            commented += 1
        else:
            table.rows.append(Row(number, _winsteps_cells(line, heading, len(table.header))))
            extent.check(0, len(table.header), len(table.rows) * len(table.header))
    if not heading:
        raise UserError("The file has no line of the form ';ENTRY MEASURE ... NAME', as Winsteps' item file does.")
    if commented:
        table.notes.append(f"Rows that Winsteps commented out with ';' were left out: {commented:,}.")
    return table


def _winsteps_cells(line: str, heading: str, width: int) -> list[str]:
    cells = line.split(None, width - 1)
    start = heading.rfind(" NAME")
    # A name may hold spaces and a code before it may be blank, so an aligned row is cut where NAME begins.
    if heading.endswith(" NAME") and line[start : start + 1] == " " and line[start + 1 : start + 2].strip():
        before = line[:start].split()
        measure_ends = heading.index("MEASURE") + len("MEASURE")
        if len(before) < width - 1 and len(line[:measure_ends].split()) == 2 and line[measure_ends - 1] != " ":
            return before[:2] + [""] * (width - 3) + [line[start:].strip()]
    return cells + [""] * (width - len(cells))


def _prepare(table: Table) -> None:
    """Marks the rows whose MEASURE is not the difficulty of a dichotomous item."""
    names = [name.lstrip("; ").upper() for name in table.header]
    for number, cells in table.rows:
        row = dict(zip(names, cells, strict=False))
        score, count = (read_number(row[name]) if is_number(row.get(name, "")) else None for name in ("SCORE", "COUNT"))
        if score and count and score > count:
            table.faults[number] = "SCORE is above COUNT, so the item has steps, which this file does not hold."
        elif row.get("ST", row.get("STATUS")) in ("-2", "-3", "-4", "-5", "-6") and "MEASURE" in row:
            cells[names.index("MEASURE")] = ""
            table.notes.append(f"Winsteps did not estimate the item in row {number}; it is read as uncalibrated.")
        elif row.get("G", row.get("GROUP")) == "0":
            table.warnings[number] = (
                "The item is in group 0, so it may have partial credit. This file holds no steps, so the item was "
                "read as dichotomous."
            )
        if row.get("NAME") == "" and "ENTRY" in row:
            cells[names.index("NAME")] = row["ENTRY"]
    # Its other columns, such as DISCRIM and LOWER, describe the fit.
    table.fields = {
        column: ATTRIBUTE + table.header[column]
        for column, name in enumerate(header_keys(table))
        if name and name not in ("measure", "name", "entry")
    }


def _winsteps(numbers: Numbers, model: str) -> RowParameters:
    return RowParameters("1PL", b=numbers["b"]) if numbers else RowParameters()


WINSTEPS = Layout(
    "winsteps",
    _("an item file"),
    ("b",),
    _winsteps,
    scale=1.0,
    is_text=lambda text: any(map(WINSTEPS_HEADER.match, first_lines(text))),
    read_text=_read,
    is_table=lambda table: {"entry", "measure"} <= set(header_keys(table)),
    prepare=_prepare,
)
