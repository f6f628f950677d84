"""flexMIRT's -prm.txt file, which has tabs and no header."""

import math
import re

from django.utils.translation import gettext_lazy as _

from itembank.importing.cells import is_number, read_number
from itembank.importing.files.limits import Extent
from itembank.importing.files.tables import TITLE_ROWS, Row, Table
from itembank.importing.layouts.base import Layout
from itembank.importing.layouts.mirt import FIELDS, from_intercepts


def _is_flexmirt(table: Table) -> bool:
    rows = [cells for _, cells in table.rows[:TITLE_ROWS]]
    fitting = [len(cells) > 7 and cells[0] == "1" and all(cell.isdigit() for cell in cells[2:6]) for cells in rows]
    # At most a title may come first: under a header, the same digits could mean anything.
    return any(fitting) and all(sum(map(bool, cells)) < 3 for cells in rows[: fitting.index(True)])


def _read(source: Table) -> Table:
    """As mirt would print it: slopes and intercepts."""
    items: list[tuple[int, dict[str, str]]] = []
    groups = set()
    table = Table([], source.description, notes=source.notes)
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


FLEXMIRT = Layout(
    "flexmirt", _("a -prm.txt file"), FIELDS, from_intercepts, scale=1.0, is_rows=_is_flexmirt, read_rows=_read
)
