"""ConQuest's exported parameters: a number, a value, and a comment that says whose it is."""

import re

from django.utils.translation import gettext_lazy as _

from itembank.errors import UserError
from itembank.importing.files.lines import first_lines, lines
from itembank.importing.files.tables import Row, Table
from itembank.importing.layouts.base import Layout
from itembank.importing.layouts.standard import standard

PARAMETER = re.compile(r"\s*\d+\s+(-?\d*\.\d+)\s+/\*(.{0,300})\*/")
ITEM = re.compile(r"item (.+?)( (?:step|category) \d+)?", re.IGNORECASE)
WAY_OUT = "Import a CSV file with id, b, and any steps as b1, b2 and so on."


def _read(text: str, description: str) -> Table:
    table, with_steps = Table([], description, ["id", "b"]), set()
    for number, line in lines(text):
        if not (found := PARAMETER.fullmatch(line)) or not (item := ITEM.fullmatch(" ".join(found[2].split()))):
            raise UserError(f"Row {number} of this ConQuest file is not the difficulty of an item. {WAY_OUT}")
        if item[2]:
            with_steps.add(item[1])
        table.rows.append(Row(number, [item[1], found[1]]))
    # The file leaves out each item's last step, and does not say how the others were constrained.
    fault = f"The item has steps, which cannot be read from ConQuest's file. {WAY_OUT}"
    table.faults = {number: fault for number, cells in table.rows if cells[0] in with_steps}
    table.notes.append(
        "Warning: ConQuest leaves out the last item if the items were constrained. Check that no item is missing."
    )
    return table


CONQUEST = Layout(
    "conquest",
    _("exported parameters"),
    ("b",),
    standard,
    scale=1.0,
    is_text=lambda text: any(map(PARAMETER.fullmatch, first_lines(text)[:2])),
    read_text=_read,
)
