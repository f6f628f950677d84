"""jMetrik's item table, for dichotomous items. It states its D under "scale"."""

from django.utils.translation import gettext_lazy as _

from itembank.importing.files.tables import Table
from itembank.importing.layouts.base import Layout, header_keys, rename_models
from itembank.importing.layouts.standard import FIELDS, standard


def _prepare(table: Table) -> None:
    rename_models(table, {f"L{number}": f"{number}PL" for number in range(1, 5)})
    keys = header_keys(table)
    table.fields = {column: "scale" for column, key in enumerate(keys) if key == "scale"}
    counts = table.column(keys.index("ncat")) if "ncat" in keys else []
    for row, count in zip(table.rows, counts, strict=False):
        if count not in ("2", ""):
            table.faults[row.number] = (
                "jMetrik's steps cannot be read. Import the item's a and absolute steps, as b1, b2 and so on."
            )


JMETRIK = Layout(
    "jmetrik",
    _("an item table"),
    FIELDS,
    standard,
    is_table=lambda table: {"ncat", "bparam", "model", "scale"} <= set(header_keys(table)),
    prepare=_prepare,
)
