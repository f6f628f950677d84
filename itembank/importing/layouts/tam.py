"""TAM's tables: `item_irt`, with beta and tau.Cat1 and on; and `xsi`, with a row for each step."""

import re
from collections import defaultdict

from django.utils.translation import gettext_lazy as _

from itembank.errors import UserError
from itembank.importing.cells import is_number
from itembank.importing.files.limits import Extent
from itembank.importing.files.tables import Row, Table
from itembank.importing.layouts.base import Layout, Numbers, RowParameters, header_keys
from itembank.importing.layouts.offsets import FIELDS, with_offsets
from itembank.importing.layouts.standard import standard

TAU = re.compile(r"taucat([1-9][0-9]?)")
STEP = re.compile(r"(.+)_Cat([1-9][0-9]?)")
# In its other parametrisations, a step's row holds only an offset from its item's.
OFFSET = re.compile(r"(?:.+[:_])?(?:step|Cat)[0-9]+")


def _names_column(table: Table) -> int | None:
    """In `xsi`, the first column that is not of numbers."""
    if "xsi" not in header_keys(table):
        return None
    return next((column for column in range(len(table.header)) if not all(map(is_number, table.column(column)))), None)


def _is_tam(table: Table) -> bool:
    if (names := _names_column(table)) is not None and any(map(OFFSET.fullmatch, table.column(names))):
        return True
    return any(map(TAU.fullmatch, header_keys(table))) or _is_item_table(table)


def _is_item_table(table: Table) -> bool:
    return {"axsicat1", "bcat1dim1"} <= set(header_keys(table))


def _prepare(table: Table) -> None:
    if _is_item_table(table):
        raise UserError("This is TAM's table item, whose steps are cumulative. Import its table item_irt instead.")
    keys = header_keys(table)
    table.fields = {column: f"d{tau[1]}" for column, key in enumerate(keys) if (tau := TAU.fullmatch(key))}
    if table.fields or (names := _names_column(table)) is None:
        return
    steps: dict[str, dict[int, str]] = defaultdict(dict)
    first_rows: dict[str, int] = {}
    faults: dict[int, str] = {}
    for row, name, value in zip(table.rows, table.column(names), table.column(keys.index("xsi")), strict=True):
        if not (step := STEP.fullmatch(name)) and OFFSET.fullmatch(name):
            raise UserError(f'Row {row.number}, "{name}", is an offset. Import TAM\'s table item_irt instead of xsi.')
        item, place = (step[1], int(step[2])) if step else (name, 1)
        number = first_rows.setdefault(item, row.number)
        if place in steps[item] or row.number in table.faults or not is_number(value):
            faults[number] = table.faults.get(row.number, f"The item's step in row {row.number} is repeated or blank.")
        steps[item][place] = value
    places = range(1, max(max(own) for own in steps.values()) + 1)
    Extent().check(0, len(places), len(places) * len(steps))
    table.header, table.faults, table.warnings = ["id", *(f"step{place}" for place in places)], faults, {}
    table.rows = [Row(first_rows[item], [item, *(own.get(n, "") for n in places)]) for item, own in steps.items()]


def _convert(numbers: Numbers, model: str) -> RowParameters:
    if any(name.startswith("step") for name in numbers):
        return standard(numbers, model)
    return with_offsets(1, numbers, model)


TAM = Layout("tam", _("item_irt or xsi"), (*FIELDS, "step#"), _convert, scale=1.0, is_table=_is_tam, prepare=_prepare)
