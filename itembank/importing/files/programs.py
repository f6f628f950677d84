"""The parameter files of flexMIRT, BILOG-MG and Winsteps, which have no plain header, as tables that have one."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from itembank.errors import UserError
from itembank.importing.cells import is_number, read_number
from itembank.importing.files.delimited import LINE, LONGEST_ROW, MOST_LINES
from itembank.importing.files.limits import Extent
from itembank.importing.files.tables import TITLE_ROWS, Row, Table

BILOG_ROW = re.compile(r".{8,16}(?:[ \d-]{4}\.\d{5}){12}")
WINSTEPS_HEADER = re.compile(r"[; ]*ENTRY +MEASURE(?: |$)", re.IGNORECASE)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    extent, count = Extent(), 0
    for number, found in enumerate(LINE.finditer(text), 1):
        if len(line := found[0].rstrip().replace("\xa0", " ")) > LONGEST_ROW:
            raise UserError(f"Row {number} is longer than the limit of {LONGEST_ROW:,} characters.")
        count += bool(line)
        extent.check(number if number > MOST_LINES else count, 0, 0)
        if line:
            yield number, line


def fixed_width_layout(text: str) -> str | None:
    for _, line in islice(_lines(text[:20_000]), TITLE_ROWS):
        if WINSTEPS_HEADER.match(line):
            return "winsteps"
        if BILOG_ROW.match(line):
            return "bilog"
    return None


def read_bilog(text: str, description: str) -> Table:
    table = Table([], description, ["id", "subtest", "model", "a", "b", "c"], layout="bilog")
    for number, line in _lines(text):
        # Two lines of title, then counts of subtests and items.
        if not table.rows and not BILOG_ROW.match(line) and (number <= 4 or re.fullmatch(r"[\d ]+", line)):
            continue
        numbers = [line[start : start + 10].strip() for start in range(16, 146, 10)]
        a, b, c = numbers[2], numbers[4], numbers[8]
        model = "2PL" if is_number(c) and not read_number(c) else "3PL"
        table.rows.append(Row(number, [line[:8].strip(), line[8:16].strip(), model, a, b, c]))
        if not all("." in cell and is_number(cell) for cell in numbers[:10]):
            table.faults[number] = "A BILOG-MG row has two names of 8 characters, then 13 numbers of 10."
    return table


def read_winsteps(text: str, description: str) -> Table:
    table, heading, commented = Table([], description, layout="winsteps"), "", 0
    extent = Extent()
    for number, line in _lines(text):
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


def check_winsteps(table: Table) -> None:
    """Marks the rows whose MEASURE is not the difficulty of a right-or-wrong item. Also for files saved as CSV."""
    names = [name.lstrip("; ").upper() for name in table.header]
    for number, cells in table.rows:
        row = dict(zip(names, cells, strict=False))
        score, count = (read_number(row[name]) if is_number(row.get(name, "")) else None for name in ("SCORE", "COUNT"))
        if score and count and score > count:
            table.faults[number] = "SCORE is above COUNT, so the item has steps, which this file does not hold."
        elif row.get("ST", row.get("STATUS")) in ("-2", "-3", "-4", "-5", "-6") and "MEASURE" in row:
            cells[names.index("MEASURE")] = ""
            table.notes.append(f"Winsteps did not estimate the item in row {number}; it is read as uncalibrated.")
        if row.get("NAME") == "" and "ENTRY" in row:
            cells[names.index("NAME")] = row["ENTRY"]


def is_flexmirt(table: Table) -> bool:
    rows = [cells for _, cells in table.rows[:TITLE_ROWS]]
    fitting = [len(cells) > 7 and cells[0] == "1" and all(cell.isdigit() for cell in cells[2:6]) for cells in rows]
    # At most a title may come first: under a header, the same digits could mean anything.
    return any(fitting) and all(sum(map(bool, cells)) < 3 for cells in rows[: fitting.index(True)])


def read_flexmirt(source: Table) -> Table:
    """As mirt would print it: slopes and intercepts."""
    items: list[tuple[int, dict[str, str]]] = []
    groups = set()
    table = Table([], source.description, notes=source.notes, layout="flexmirt")
    for number, cells in source.rows:
        if cells[0] == "0" or not items and sum(map(bool, cells)) < 3:
            continue
        try:
            values = _flexmirt_values(cells)
            groups.add(values["group"])
        except ValueError as error:
            values, table.faults[number] = {"id": "".join(cells[1:2])}, str(error)
        items.append((number, values))
    table.header = list(dict.fromkeys(name for _, values in items for name in values))
    if len(groups) == 1:
        table.header.remove("group")
    Extent().check(0, len(table.header), len(items) * len(table.header))
    table.rows = [Row(number, [values.get(name, "") for name in table.header]) for number, values in items]
    return table


def _flexmirt_values(cells: list[str]) -> dict[str, str]:
    if len(cells) < 8 or cells[0] != "1" or not all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells[2:6]):
        raise ValueError("A flexMIRT row has a type, label, group, dimensions, model, categories and parameters.")
    label, group, dimensions, model, categories, *numbers = cells[1:]
    while numbers and not numbers[-1]:
        numbers.pop()
    if dimensions != "1":
        raise ValueError(f"The item has {dimensions} dimensions; only unidimensional models can be imported.")
    if model not in ("1", "2"):
        raise ValueError(f"flexMIRT's model {model} cannot be read. Import the item's a and steps from a CSV file.")
    expected = 3 if model == "1" else max(int(categories), 2)
    if len(numbers) != expected or not all(map(is_number, numbers)):
        raise ValueError(f"Model {model} with {categories} categories needs {expected} numbers as its parameters.")
    values = {"id": label, "group": group, "a1": numbers.pop()}
    if model == "1":
        guessing = (1 + math.tanh((read_number(numbers[0]) or 0) / 2)) / 2
        return {**values, "model": "3PL", "d": numbers[1], "g": repr(guessing)}
    if len(numbers) == 1:
        return {**values, "model": "2PL", "d": numbers[0]}
    return {**values, "model": "GRM", **{f"d{place}": cell for place, cell in enumerate(numbers, 1)}}
